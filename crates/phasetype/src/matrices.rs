//! Vectors and generators as nalgebra's, in the caller's order of phases.

use nalgebra::{DMatrix, DVector};

use crate::{ArrivalProcess, Error, GeneralPhaseType, PhaseType, check};

/// Vectors and generators as [`nalgebra`]'s.
impl GeneralPhaseType {
    /// As [`new`](Self::new), from a vector and a matrix.
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new).
    pub fn from_matrix(initial: &DVector<f64>, generator: &DMatrix<f64>) -> Result<Self, Error> {
        Self::new(initial.as_slice(), &rows(generator)?)
    }

    /// The probability of starting in each phase.
    pub fn initial_vector(&self) -> DVector<f64> {
        DVector::from_column_slice(self.initial())
    }

    /// The rate of exit from each phase.
    pub fn exit_vector(&self) -> DVector<f64> {
        DVector::from_column_slice(self.exit_rates())
    }

    /// The generator, whose entry `(i, j)` is the rate from phase `i` to phase `j`.
    pub fn generator_matrix(&self) -> DMatrix<f64> {
        matrix(&self.generator())
    }
}

/// Vectors and generators as [`nalgebra`]'s. Unlike the slices, they number the phases as
/// the constructor was given them.
///
/// Scaling and the residual lives keep that order. A distribution made of several others is
/// numbered afresh.
///
/// ```
/// use phasetype::PhaseType;
/// use phasetype::nalgebra::{DMatrix, DVector};
///
/// let generator = DMatrix::from_row_slice(2, 2, &[-4.0, 0.0, 2.0, -2.0]);
/// let two_steps = PhaseType::from_matrix(&DVector::from_vec(vec![0.0, 1.0]), &generator)?;
/// assert_eq!(two_steps.generator_matrix(), generator);
/// assert_eq!(two_steps.rates(), [2.0, 4.0]);
/// # Ok::<(), phasetype::Error>(())
/// ```
impl PhaseType {
    /// As [`new`](Self::new), from a vector and a matrix.
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new).
    pub fn from_matrix(initial: &DVector<f64>, generator: &DMatrix<f64>) -> Result<Self, Error> {
        Self::new(initial.as_slice(), &rows(generator)?)
    }

    /// The probability of starting in each phase.
    pub fn initial_vector(&self) -> DVector<f64> {
        self.in_given_order(self.initial())
    }

    /// The rate of exit from each phase.
    pub fn exit_vector(&self) -> DVector<f64> {
        self.in_given_order(self.exit_rates())
    }

    /// The generator, whose entry `(i, j)` is the rate from phase `i` to phase `j`.
    pub fn generator_matrix(&self) -> DMatrix<f64> {
        let rows = self.generator();
        DMatrix::from_fn(self.phases(), self.phases(), |from, to| {
            rows[self.place(from)][self.place(to)]
        })
    }

    fn in_given_order(&self, values: &[f64]) -> DVector<f64> {
        DVector::from_fn(self.phases(), |given, _| values[self.place(given)])
    }
}

/// Vectors and matrices as [`nalgebra`]'s. Entry `(i, j)` is a rate from phase `i` to phase `j`.
impl ArrivalProcess {
    /// As [`new`](Self::new), from the matrices `D₀` and `D₁`.
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new).
    pub fn from_matrices(hidden: &DMatrix<f64>, arrivals: &DMatrix<f64>) -> Result<Self, Error> {
        Self::new(&rows(hidden)?, &rows(arrivals)?)
    }

    /// `D₀`: the rates of transition without an arrival, and each phase's negated total rate.
    pub fn hidden_matrix(&self) -> DMatrix<f64> {
        matrix(&self.matrices().0)
    }

    /// `D₁`: the rates of transition with an arrival.
    pub fn arrival_matrix(&self) -> DMatrix<f64> {
        matrix(&self.matrices().1)
    }

    /// The share of time spent in each phase.
    pub fn probability_vector(&self) -> DVector<f64> {
        DVector::from_column_slice(self.probabilities())
    }
}

fn rows(matrix: &DMatrix<f64>) -> Result<Vec<Vec<f64>>, Error> {
    check::phases(matrix.nrows())?;
    let rows = matrix.row_iter().map(|row| row.iter().copied().collect());
    Ok(rows.collect())
}

fn matrix(rows: &[Vec<f64>]) -> DMatrix<f64> {
    DMatrix::from_fn(rows.len(), rows.len(), |from, to| rows[from][to])
}
