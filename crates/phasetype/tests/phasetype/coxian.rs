use std::ops::ControlFlow;

use approx::assert_abs_diff_eq;
use phasetype::PhaseType;
use phasetype::fit::{CoxianFit, Error, HyperErlangFit, Samples};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::support::{assert_close, seeded};

/// Samples without noise: the middles of equal shares.
fn quantiles(time: &PhaseType, count: u32) -> Samples {
    let quantile = |rank| {
        time.quantile((f64::from(rank) + 0.5) / f64::from(count))
            .unwrap()
    };
    Samples::new(&(0..count).map(quantile).collect::<Vec<_>>()).unwrap()
}

/// By uniformization, which shares nothing with the fit.
fn log_likelihood(time: &PhaseType, samples: &Samples) -> f64 {
    let pairs = samples.values().iter().zip(samples.probabilities());
    pairs
        .map(|(&x, share)| share * time.pdf(x).unwrap().ln())
        .sum()
}

#[test]
fn a_known_coxian_is_recovered() -> Result<(), Error> {
    let truth = PhaseType::coxian(&[9.0, 3.0, 0.5], &[0.9, 0.3])?;
    let samples = quantiles(&truth, 4000);
    let fit = CoxianFit::new(&samples, 3)?;
    let found = [fit.distribution().rates(), fit.continue_probabilities()].concat();
    for (found, expected) in found.into_iter().zip([9.0, 3.0, 0.5, 0.9, 0.3]) {
        assert_close(found, expected, 0.01);
    }
    assert!(fit.log_likelihood() >= log_likelihood(&truth, &samples));
    assert!(fit.log_likelihood() > HyperErlangFit::new(&samples, 3)?.log_likelihood() + 0.001);
    Ok(())
}

#[test]
fn one_phase_is_the_exponential_of_the_mean() -> Result<(), Error> {
    let fit = CoxianFit::new(&Samples::new(&[0.0, 1.0, 2.0, 9.0])?, 1)?;
    assert_close(fit.distribution().rates()[0], 1.0 / 3.0, 1e-14);
    assert_close(fit.log_likelihood(), -1.0 - 3_f64.ln(), 1e-14);
    assert!(fit.continue_probabilities().is_empty());
    Ok(())
}

#[test]
fn the_unit_of_time_does_not_matter() -> Result<(), Error> {
    let samples = quantiles(&PhaseType::hypoexponential(&[8.0, 3.0, 1.0])?, 200);
    let expected = CoxianFit::new(&samples, 3)?;
    for unit in [1e-9, 1e9] {
        let scaled: Vec<f64> = samples.values().iter().map(|x| x * unit).collect();
        let fit = CoxianFit::new(&Samples::new(&scaled)?, 3)?;
        assert_abs_diff_eq!(
            fit.log_likelihood() + f64::ln(unit),
            expected.log_likelihood(),
            epsilon = 1e-8
        );
    }
    Ok(())
}

#[test]
fn an_outlier_whose_density_underflows_does_not_stop_the_search() -> Result<(), Error> {
    let bulk = quantiles(&PhaseType::hypoexponential(&[5.0, 1.0])?, 200);
    let values = [bulk.values(), &[5000.0]].concat();
    let samples = Samples::weighted(&values, &[&[1.0; 200][..], &[1e-6]].concat())?;
    let fit = CoxianFit::new(&samples, 2)?;
    assert_abs_diff_eq!(
        fit.log_likelihood(),
        CoxianFit::new(&bulk, 2)?.log_likelihood(),
        epsilon = 1e-4
    );
    Ok(())
}

#[test]
fn progress_rises_and_every_stage_can_be_cancelled() -> Result<(), Error> {
    let samples = quantiles(&PhaseType::hypoexponential(&[5.0, 1.0])?, 50);
    let mut seen = Vec::new();
    CoxianFit::new_with_progress(&samples, 2, |progress| {
        seen.push(progress.completed() as f64 / progress.total() as f64);
        ControlFlow::Continue(())
    })?;
    assert!(seen.is_sorted() && seen[seen.len() - 1] <= 1.0);
    for last in [1, seen.len() / 2, seen.len()] {
        let mut calls = 0;
        let result = CoxianFit::new_with_progress(&samples, 2, |_| {
            calls += 1;
            if calls < last {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        });
        assert_eq!((result, calls), (Err(Error::Cancelled), last));
    }
    Ok(())
}

#[test]
fn impossible_orders_and_units_are_refused() -> Result<(), Error> {
    for phases in [0, CoxianFit::MAX_PHASES + 1, usize::MAX] {
        assert!(CoxianFit::new(&Samples::new(&[1.0, 2.0])?, phases).is_err());
    }
    assert!(CoxianFit::new(&Samples::new(&[1e-80, 2e-80])?, 2).is_err());
    Ok(())
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn a_fit_is_what_it_reports_and_no_worse_than_hyper_erlang(
        values in vec(prop_oneof![1 => Just(0.0), 30 => 0.1..3.0, 3 => (-9.0..9.0).prop_map(f64::exp)], 2..30),
        phases in 1..=5_usize,
    ) {
        let samples = Samples::new(&values)?;
        let fit = CoxianFit::new(&samples, phases)?;
        let time = fit.distribution();
        prop_assert!(fit.log_likelihood() >= HyperErlangFit::new(&samples, phases)?.log_likelihood());
        assert_abs_diff_eq!(fit.log_likelihood(), log_likelihood(time, &samples), epsilon = 1e-9);
        assert_close(time.mean(), samples.mean(), if values.contains(&0.0) { 1e-3 } else { 1e-10 });
        prop_assert!(time.phases() == phases && time.initial()[0] == 1.0);
        prop_assert!(time.rates().is_sorted_by(|fast, slow| *fast >= slow * (1.0 - 1e-15)));
        let rebuilt = PhaseType::coxian(time.rates(), fit.continue_probabilities())?;
        assert_close(rebuilt.scv(), time.scv(), 1e-12);
    }
}
