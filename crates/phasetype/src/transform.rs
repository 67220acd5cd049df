//! Laplace transforms.

use nalgebra::DMatrix;

use crate::elimination::Factors;
use crate::{Complex64, Error, GeneralPhaseType, PhaseType};

impl PhaseType {
    /// The Laplace transform of the density, `E[exp(−sX)]`, continued to every `s` but its poles.
    ///
    /// # Errors
    ///
    /// `s` is not finite, or is at a pole: the negated rate of a phase.
    pub fn laplace_transform(&self, s: Complex64) -> Result<Complex64, Error> {
        self.as_ref().laplace_transform(s)
    }

    /// The Laplace transform of the survival function, `(1 − E[exp(−sX)]) / s`, without the
    /// cancellation of that form near zero.
    ///
    /// # Errors
    ///
    /// As for [`laplace_transform`](Self::laplace_transform).
    pub fn survival_transform(&self, s: Complex64) -> Result<Complex64, Error> {
        self.as_ref().survival_transform(s)
    }
}

/// With cycles, each value takes up to the cube of the phases in operations.
impl GeneralPhaseType {
    /// The Laplace transform of the density, `E[exp(−sX)]`, continued to every `s` but its poles.
    ///
    /// # Errors
    ///
    /// `s` is not finite, or is at a pole: an eigenvalue of the generator.
    pub fn laplace_transform(&self, s: Complex64) -> Result<Complex64, Error> {
        self.resolvent(s, |phase| self.exit_rates()[phase])
    }

    /// The Laplace transform of the survival function, `(1 − E[exp(−sX)]) / s`, without the
    /// cancellation of that form near zero.
    ///
    /// # Errors
    ///
    /// As for [`laplace_transform`](Self::laplace_transform).
    pub fn survival_transform(&self, s: Complex64) -> Result<Complex64, Error> {
        self.resolvent(s, |_| 1.0)
    }

    /// `initial · (sI − generator)⁻¹ · reward`.
    fn resolvent(&self, s: Complex64, reward: impl Fn(usize) -> f64) -> Result<Complex64, Error> {
        if s.is_nan() {
            return Err(Error::NotANumber {
                what: "the argument",
            });
        }
        let sum = match self.factors() {
            None => Some(self.resolvent_by_phase(s, reward)),
            Some(_) => self.resolvent_with_cycles(s, reward),
        };
        sum.filter(|sum| sum.is_finite()).ok_or(Error::OutOfRange {
            what: "the transform at this argument",
        })
    }

    fn resolvent_by_phase(&self, s: Complex64, reward: impl Fn(usize) -> f64) -> Complex64 {
        // Callers invert transforms in inner loops, where an allocation would show.
        let mut on_stack = [Complex64::ZERO; 16];
        let mut on_heap;
        let inflow = match on_stack.get_mut(..self.phases()) {
            Some(inflow) => inflow,
            None => {
                on_heap = vec![Complex64::ZERO; self.phases()];
                &mut on_heap
            }
        };
        let mut transitions = self.transitions().iter().peekable();
        let mut sum = Complex64::ZERO;
        for (phase, (start, rate)) in self.initial().iter().zip(self.rates()).enumerate() {
            let weight = (inflow[phase] + start) * reciprocal(s + rate);
            sum += weight * reward(phase);
            while let Some(t) = transitions.next_if(|t| t.from == phase) {
                inflow[t.to] += weight * t.rate;
            }
        }
        sum
    }

    fn resolvent_with_cycles(
        &self,
        s: Complex64,
        reward: impl Fn(usize) -> f64,
    ) -> Option<Complex64> {
        let exit_rates = self.exit_rates().iter().map(|rate| s + rate).collect();
        let factors = Factors::new(exit_rates, self.transitions());
        let mut weights = self.initial_vector().map(Complex64::from);
        if factors.is_stable() {
            factors.solve(weights.as_mut_slice());
        } else {
            // For a negative real part a pivot can be near zero, so this needs an LU with pivoting.
            let shifted = DMatrix::from_diagonal_element(self.phases(), self.phases(), s)
                - self.generator_matrix().map(Complex64::from);
            weights = shifted.transpose().lu().solve(&weights)?;
        }
        let rewards = weights.iter().enumerate();
        Some(rewards.map(|(phase, weight)| weight * reward(phase)).sum())
    }
}

/// `1 / z`, taking the slow path only where the squared norm leaves the range of `f64`.
fn reciprocal(z: Complex64) -> Complex64 {
    if z.norm_sqr().is_normal() {
        z.inv()
    } else {
        z.finv()
    }
}
