//! Distributions with cycles, nalgebra's types, the Coxian fit and missed moments.

use std::fmt::Debug;
use std::hash::Hash;
use std::ops::ControlFlow;

use phasetype::fit::{self, CoxianFit, HeavyTail, MissedMoment, Moment, Samples};
use phasetype::nalgebra::{DMatrix, DVector};
use phasetype::rand::distr::Distribution;
use phasetype::{ArrivalProcess, Error, GeneralPhaseType, PhaseType, Progress};
use serde_json::{Value, from_str, to_value};

use crate::stored::sample;
use crate::{Outcome, assert_close};

const _: () = {
    const fn value<T: Debug + Clone + PartialEq + Send + Sync>() {}
    const fn copy<T: Debug + Copy + PartialEq + Send + Sync>() {}
    const fn key<T: Copy + Eq + Hash>() {}
    const fn drawn<T: Distribution<f64>>() {}
    value::<GeneralPhaseType>();
    value::<CoxianFit>();
    copy::<MissedMoment>();
    key::<Moment>();
    drawn::<GeneralPhaseType>();
};

#[test]
fn a_stored_cyclic_distribution_loads_and_is_written_the_same() -> Outcome {
    let text = sample("distribution-1-cyclic.json");
    let retries: GeneralPhaseType = from_str(&text)?;
    assert_eq!(to_value(&retries)?, from_str::<Value>(&text)?);
    assert_eq!(
        retries,
        GeneralPhaseType::from_branching(&[1.0, 0.0], &[2.0, 4.0], &[[0.0, 1.0], [0.25, 0.0]])?
    );
    assert_eq!((retries.phases(), retries.transitions().len()), (2, 2));
    assert_eq!(
        [retries.initial(), retries.rates(), retries.exit_rates()],
        [[1.0, 0.0], [2.0, 4.0], [0.0, 3.0]]
    );
    assert_eq!(retries.generator(), [[-2.0, 2.0], [1.0, -4.0]]);
    assert!(from_str::<PhaseType>(&text).is_err());
    assert!(matches!(
        PhaseType::try_from(retries),
        Err(Error::Cycle { .. })
    ));

    let acyclic: PhaseType = from_str(&sample("distribution-1.json"))?;
    let general: GeneralPhaseType = from_str(&sample("distribution-1.json"))?;
    assert_eq!(&general, acyclic.as_ref());
    assert_eq!(general, GeneralPhaseType::from(acyclic));
    Ok(())
}

#[test]
fn a_cycle_with_equal_exit_rates_is_exponential() -> Outcome {
    let time = GeneralPhaseType::new(&[1.0, 0.0], &[[-3.0, 2.0], [5.0, -6.0]])?;
    let (tail, median) = (f64::exp(-2.0), f64::ln(2.0));
    for (found, expected) in [
        (time.mean(), 1.0),
        (time.variance(), 1.0),
        (time.scv(), 1.0),
        (time.skewness(), 2.0),
        (time.moment(3)?, 6.0),
        (time.pdf(2.0)?, tail),
        (time.cdf(2.0)?, 1.0 - tail),
        (time.survival(2.0)?, tail),
        (time.quantile(0.5)?, median),
        (time.inverse_survival(tail)?, 2.0),
        (time.laplace_transform(3.0.into())?.re, 0.25),
        (time.survival_transform(3.0.into())?.re, 0.25),
        (time.scaled(3.0)?.mean(), 3.0),
        (time.with_mean(3.0)?.variance(), 9.0),
        (time.convolution(&time)?.scv(), 0.5),
        (time.minimum(&time)?.mean(), 0.5),
        (time.maximum(&time)?.mean(), 1.5),
        (time.residual_life().mean(), 1.0),
        (time.residual_life_after(2.0)?.mean(), 1.0),
        (time.renewal_process()?.rate(), 1.0),
    ] {
        assert_close(found, expected);
    }
    assert_close(
        GeneralPhaseType::mixture(&[0.5, 0.5], &[time.scaled(3.0)?, time])?.mean(),
        2.0,
    );
    let endless = GeneralPhaseType::new(&[1.0, 0.0], &[[-1.0, 1.0], [1.0, -1.0]]);
    assert_eq!(endless, Err(Error::NeverEnds { phase: 0 }));
    Ok(())
}

#[test]
fn vectors_and_matrices_keep_their_order() -> Outcome {
    let (initial, exit) = (
        DVector::from_vec(vec![0.0, 1.0]),
        DVector::from_vec(vec![4.0, 0.0]),
    );
    let generator = DMatrix::from_row_slice(2, 2, &[-4.0, 0.0, 2.0, -2.0]);
    let expected = (initial.clone(), generator.clone(), exit.clone());
    let time = PhaseType::from_matrix(&initial, &generator)?;
    assert_eq!(
        (
            time.initial_vector(),
            time.generator_matrix(),
            time.exit_vector()
        ),
        expected
    );
    let time = GeneralPhaseType::from_matrix(&initial, &generator)?;
    assert_eq!(
        (
            time.initial_vector(),
            time.generator_matrix(),
            time.exit_vector()
        ),
        expected
    );

    let restarts = exit * initial.transpose();
    let process = ArrivalProcess::from_matrices(&generator, &restarts)?;
    assert_eq!(
        (process.hidden_matrix(), process.arrival_matrix()),
        (generator, restarts)
    );
    assert_close(process.probability_vector()[0], 1.0 / 3.0);
    Ok(())
}

#[test]
fn the_likeliest_coxian_for_close_values_is_an_erlang() -> Outcome {
    let samples = Samples::new(&[1.0, 3.0])?;
    let fit = CoxianFit::new(&samples, 2)?;
    assert_close(fit.continue_probabilities()[0], 1.0);
    assert_close(fit.distribution().scv(), 0.5);
    assert_close(fit.log_likelihood(), f64::ln(3.0) / 2.0 - 2.0);
    let cancelled = CoxianFit::new_with_progress(&samples, 2, |_: Progress| ControlFlow::Break(()));
    assert_eq!(cancelled, Err(fit::Error::Cancelled));
    const { assert!(CoxianFit::MAX_PHASES >= 64) };
    Ok(())
}

#[test]
fn missed_moments_carry_both_values() -> Outcome {
    let fit = PhaseType::exponential(2.0)?;
    for (missed, scv) in [
        (
            MissedMoment::against_samples(&fit, &Samples::weighted(&[1.0, 3.0], &[500.0; 2])?),
            0.25,
        ),
        (
            MissedMoment::against_tail(&fit, &HeavyTail::pareto(4.0, 6.0)?),
            2.0,
        ),
        (MissedMoment::against_moments(&fit, &[2.0, 16.0])?, 3.0),
    ] {
        assert_eq!(missed[0].moment(), Moment::Scv);
        assert_close(missed[0].target(), scv);
        assert_close(missed[0].fitted(), 1.0);
    }
    let names = [Moment::Mean, Moment::Scv, Moment::Skewness].map(|moment| moment.to_string());
    assert_eq!(names, ["mean", "SCV", "skewness"]);
    Ok(())
}
