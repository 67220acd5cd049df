use phasetype::nalgebra::{DMatrix, DVector};
use phasetype::{ArrivalProcess, Error, GeneralPhaseType, PhaseType};

use crate::support::assert_close;

/// The phases are visited in the order 1, 2, 0, which is not its own inverse.
fn shuffled() -> (DVector<f64>, DMatrix<f64>) {
    let generator = [-1.0, 0.0, 0.0, 0.5, -4.0, 3.0, 2.0, 0.0, -8.0];
    (
        DVector::from_vec(vec![0.125, 0.5, 0.375]),
        DMatrix::from_row_slice(3, 3, &generator),
    )
}

#[test]
fn a_renumbered_distribution_gives_back_the_order_it_was_given() -> Result<(), Error> {
    let (initial, generator) = shuffled();
    let general = GeneralPhaseType::from_matrix(&initial, &generator)?;
    assert_eq!(general.generator_matrix(), generator);
    for time in [
        PhaseType::from_matrix(&initial, &generator)?,
        general.try_into()?,
    ] {
        assert_eq!(time.rates(), [4.0, 8.0, 1.0]);
        assert_eq!(time.initial_vector(), initial);
        assert_eq!(time.generator_matrix(), generator);
        assert_eq!(time.exit_vector(), -generator.column_sum());
        assert_eq!(time.scaled(2.0)?.generator_matrix(), &generator / 2.0);
        let occupancy = (-generator.transpose()).lu().solve(&initial).unwrap();
        assert!((time.residual_life().initial_vector() * time.mean() - occupancy).amax() < 1e-15);
        assert_eq!(time, PhaseType::new(time.initial(), &time.generator())?);
    }
    Ok(())
}

#[test]
fn a_process_goes_in_and_out_as_matrices() -> Result<(), Error> {
    let hidden = DMatrix::from_row_slice(2, 2, &[-3.0, 1.0, 0.5, -8.0]);
    let arrivals = DMatrix::from_row_slice(2, 2, &[2.0, 0.0, 1.5, 6.0]);
    let process = ArrivalProcess::from_matrices(&hidden, &arrivals)?;
    assert_eq!(process.hidden_matrix(), hidden);
    assert_eq!(process.arrival_matrix(), arrivals);
    let shares = process.probability_vector();
    assert!((hidden + &arrivals).tr_mul(&shares).amax() < 1e-15);
    assert_close(arrivals.tr_mul(&shares).sum(), process.rate(), 1e-15);
    Ok(())
}

#[test]
fn matrices_of_the_wrong_shape_are_refused() {
    let (initial, square) = shuffled();
    for (rows, columns) in [(3, 2), (2, 3), (0, 0), (3, 0), (usize::MAX, 0)] {
        let wrong = DMatrix::from_vec(rows, columns, vec![-1.0; rows * columns]);
        assert!(PhaseType::from_matrix(&initial, &wrong).is_err());
        assert!(GeneralPhaseType::from_matrix(&initial, &wrong).is_err());
        assert!(ArrivalProcess::from_matrices(&square, &wrong).is_err());
    }
}
