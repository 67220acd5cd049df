//! Distributions with cycles, against closed forms and nalgebra's dense algebra.

use phasetype::nalgebra::{DMatrix, DVector};
use phasetype::{ArrivalProcess, Complex64, Error, GeneralPhaseType, PhaseType};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::support::{assert_close, distribution, seeded};

/// Up to six phases, sparsely linked in any direction.
fn cyclic() -> impl Strategy<Value = GeneralPhaseType> {
    let weight = || prop_oneof![Just(0.0), 0.05..3.0];
    let parts = (1..=6_usize).prop_flat_map(move |n| (vec(weight(), n), vec(weight(), n * n)));
    parts.prop_filter_map("a phase never ends", |(mut initial, rates)| {
        initial[0] += 0.01;
        let phases = initial.len();
        // The diagonal is drawn as the exit rate.
        let mut generator = DMatrix::from_vec(phases, phases, rates);
        generator.set_diagonal(&-generator.column_sum());
        let initial = DVector::from_vec(initial);
        GeneralPhaseType::from_matrix(&(&initial / initial.sum()), &generator).ok()
    })
}

/// Two phases of rate 1 in a ring, which is left with probability `exit` a round.
fn ring(exit: f64) -> GeneralPhaseType {
    GeneralPhaseType::new(&[1.0, 0.0], &[[-1.0, 1.0], [1.0 - exit, -1.0]]).unwrap()
}

/// A queue of this many places with arrivals at `rate` and services at 1, until it first empties.
fn busy_period(places: usize, rate: f64) -> Result<GeneralPhaseType, Error> {
    let generator = DMatrix::from_fn(places, places, |from, to| match to as i64 - from as i64 {
        1 => rate,
        -1 => 1.0,
        0 if from + 1 < places => -rate - 1.0,
        0 => -1.0,
        _ => 0.0,
    });
    let initial = DVector::from_fn(places, |phase, _| f64::from(phase == 0));
    GeneralPhaseType::from_matrix(&initial, &generator)
}

fn dense_transform(time: &GeneralPhaseType, s: Complex64) -> Complex64 {
    let shifted = DMatrix::from_diagonal_element(time.phases(), time.phases(), s)
        - time.generator_matrix().map(Complex64::from);
    let from_phase = shifted.lu().try_inverse().unwrap() * time.exit_vector().map(Complex64::from);
    time.initial_vector().map(Complex64::from).dot(&from_phase)
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn moments_are_those_of_the_inverse(time in cyclic()) {
        let occupancy = (-time.generator_matrix()).lu().try_inverse().unwrap();
        let [mean, second, third] = [(1, 1.0), (2, 2.0), (3, 6.0)].map(|(order, factorial)| {
            factorial * (time.initial_vector().transpose() * occupancy.pow(order)).sum()
        });
        let variance = second - mean * mean;
        assert_close(time.mean(), mean, 1e-9);
        assert_close(time.moment(3)?, third, 1e-9);
        assert_close(time.variance(), variance, 1e-9);
        assert_close(time.scv(), variance / (mean * mean), 1e-9);
        let central = third - 3.0 * mean * second + 2.0 * mean.powi(3);
        assert_close(time.skewness(), central / variance.powf(1.5), 1e-9);
        assert_close(time.residual_life().mean(), second / (2.0 * mean), 1e-9);
        assert_close(time.with_mean(1e-9)?.moment(2)?, second * (1e-9 / mean).powi(2), 1e-9);
    }

    #[test]
    fn probabilities_are_those_of_the_exponential(time in cyclic(), share in 0.01..0.99) {
        let x = time.quantile(share)?;
        let phases = (time.generator_matrix() * x).exp().tr_mul(&time.initial_vector());
        assert_close(1.0 - share, phases.sum(), 1e-9);
        assert_close(time.cdf(x)?, share, 1e-12);
        assert_close(time.pdf(x)?, phases.dot(&time.exit_vector()), 1e-9);
        let rest = time.residual_life_after(x)?;
        assert_close(rest.survival(x)?, time.survival(2.0 * x)? / (1.0 - share), 1e-10);
    }

    #[test]
    fn transforms_are_those_of_the_resolvent(time in cyclic(), re in -6.0..6.0, im in 0.1..6.0) {
        let s = Complex64::new(re, im);
        let expected = dense_transform(&time, s);
        prop_assert!((time.laplace_transform(s)? / expected - 1.0).norm() < 1e-9);
        prop_assert!((time.survival_transform(s)? * s / (1.0 - expected) - 1.0).norm() < 1e-9);
    }

    #[test]
    fn operations_follow_their_laws(one in cyclic(), other in cyclic(), x in 0.1..5.0) {
        assert_close(one.minimum(&other)?.survival(x)?, one.survival(x)? * other.survival(x)?, 1e-11);
        assert_close(one.maximum(&other)?.cdf(x)?, one.cdf(x)? * other.cdf(x)?, 1e-11);
        assert_close(one.convolution(&other)?.variance(), one.variance() + other.variance(), 1e-11);
        let expected = 0.25 * one.pdf(x)? + 0.75 * other.pdf(x)?;
        assert_close(GeneralPhaseType::mixture(&[0.25, 0.75], &[one, other])?.pdf(x)?, expected, 1e-11);
    }

    #[test]
    fn a_renewal_process_has_these_gaps(time in cyclic()) {
        let process = time.renewal_process()?;
        assert_close(process.moment(3)?, time.moment(3)?, 1e-11);
        prop_assert!(process.autocorrelations().take(3).all(|lag| lag.abs() < 1e-11));
    }

    #[test]
    fn an_acyclic_time_is_the_same_backwards(time in distribution(6.0)) {
        let last = time.phases() - 1;
        let initial: Vec<f64> = time.initial().iter().rev().copied().collect();
        let rows = time.generator();
        let reversed = DMatrix::from_fn(last + 1, last + 1, |i, j| rows[last - i][last - j]);
        let general = GeneralPhaseType::from_matrix(&initial.clone().into(), &reversed)?;
        prop_assert_eq!(general.initial(), initial);
        assert_close(general.scv(), time.scv(), 1e-11);
        assert_close(general.skewness(), time.skewness(), 1e-11);
        assert_close(PhaseType::try_from(general)?.mean(), time.mean(), 1e-11);
        prop_assert_eq!(ArrivalProcess::renewal(&time), time.as_ref().renewal_process());
        prop_assert_eq!(PhaseType::try_from(GeneralPhaseType::from(time.clone()))?, time);
    }
}

#[test]
fn a_rare_exit_keeps_its_accuracy() -> Result<(), Error> {
    let exit = 0.5_f64.powi(45);
    let time = ring(exit);
    assert_close(time.mean(), 2.0 / exit, 1e-14);
    assert_close(time.scv(), 1.0 - exit / 2.0, 1e-14);
    // The slow root of (1 + s)² = 1 − exit.
    let decay = exit / (1.0 + (1.0 - exit).sqrt());
    assert_close(time.survival(500.0 / decay)?, f64::exp(-500.0), 1e-10);
    assert_close(
        time.inverse_survival(1e-200)?,
        -f64::ln(1e-200) / decay,
        1e-12,
    );
    for s in [exit, -exit / 4.0, 1e100] {
        let expected = exit / (s * (2.0 + s) + exit);
        assert_close(time.laplace_transform(s.into())?.re, expected, 1e-14);
    }
    Ok(())
}

#[test]
fn an_overloaded_queue_has_its_long_busy_period() -> Result<(), Error> {
    // A dense solve has no correct digit here.
    let time = busy_period(150, 2.0)?;
    assert_close(time.mean(), 2_f64.powi(150) - 1.0, 1e-13);
    assert!(matches!(
        busy_period(400, 2.0),
        Err(Error::OutOfRange { .. })
    ));
    assert!(matches!(
        busy_period(1100, 2.0),
        Err(Error::OutOfRange { .. })
    ));
    Ok(())
}

#[test]
fn the_transform_is_found_at_a_negated_rate_and_refused_at_a_pole() {
    let time = ring(0.75);
    assert_close(
        time.laplace_transform((-1.0).into()).unwrap().re,
        -3.0,
        1e-14,
    );
    for s in [-0.5, -1.5, f64::INFINITY, f64::NAN] {
        assert!(time.laplace_transform(s.into()).is_err(), "{s}");
    }
}

#[test]
fn a_phase_that_repeats_is_a_slower_one() -> Result<(), Error> {
    let time = GeneralPhaseType::from_branching(&[1.0], &[4.0], &[[0.75]])?;
    assert_eq!(time, PhaseType::exponential(1.0)?.into());
    Ok(())
}

#[test]
fn a_time_without_end_is_refused() {
    let trap = [[-2.0, 1.0, 0.0], [0.0, -1.0, 1.0], [0.0, 1.0, -1.0]];
    assert_eq!(
        GeneralPhaseType::new(&[1.0, 0.0, 0.0], &trap),
        Err(Error::NeverEnds { phase: 1 })
    );
    assert!(matches!(
        PhaseType::new(&[1.0, 0.0, 0.0], &trap),
        Err(Error::Cycle { .. })
    ));
    assert!(GeneralPhaseType::from_branching(&[1.0], &[4.0], &[[1.0]]).is_err());
    let refusal = PhaseType::try_from(ring(0.5)).unwrap_err();
    assert_eq!(refusal, Error::Cycle { phases: vec![0, 1] });
    assert!(refusal.to_string().contains("GeneralPhaseType"));
}
