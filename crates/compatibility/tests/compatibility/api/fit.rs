use std::ops::ControlFlow;

use phasetype::fit::{Branch, Error, HeavyTail, HyperErlangFit, Samples, TailFit};
use phasetype::{ArrivalProcess, ModulatedFit, MomentFit, PhaseType, Progress, SampleMoments};

use crate::{Outcome, assert_close, assert_within};

const VALUES: [f64; 4] = [1.0, 1.0, 1.0, 9.0];

#[test]
fn moments_are_measured_and_matched() -> Outcome {
    let moments = SampleMoments::new(&VALUES)?;
    assert_eq!(moments.count(), 4_usize);
    assert_close(moments.mean(), 3.0);
    assert_close(moments.variance(), 12.0);
    assert_close(moments.scv(), 4.0 / 3.0);
    assert_close(moments.skewness(), 2.0 / 3.0_f64.sqrt());
    assert_close(moments.raw()[2], 183.0);
    assert_close(
        PhaseType::from_samples(&[1.0, 2.0, 3.0, 14.0])?.moment(3)?,
        695.0,
    );

    let fit = MomentFit::new(&moments, 2)?;
    assert_eq!(fit.matched_moments(), 2);
    assert_close(fit.distribution().variance(), 12.0);
    Ok(())
}

#[test]
fn the_likeliest_exponential_has_the_mean_of_the_samples() -> Outcome {
    let samples = Samples::new(&VALUES)?;
    assert_eq!(samples.values(), [1.0, 9.0]);
    assert_close(samples.probabilities()[0], 0.75);
    assert_close(Samples::weighted(&[1.0, 9.0], &[3.0, 1.0])?.mean(), 3.0);
    for fit in [
        HyperErlangFit::new(&samples, 1)?,
        HyperErlangFit::from_branch_phases(&samples, &[1])?,
    ] {
        let branch: Branch = fit.branches()[0];
        assert_eq!((branch.phases(), branch.probability()), (1, 1.0));
        assert_close(branch.rate(), 1.0 / 3.0);
        assert_close(branch.mean(), fit.distribution().mean());
        assert_close(fit.log_likelihood(), -1.0 - 3.0_f64.ln());
    }
    Ok(())
}

#[test]
fn a_fit_reports_progress_and_can_be_cancelled_at_any_point() -> Outcome {
    let samples = Samples::new(&VALUES)?;
    let mut seen: Vec<Progress> = Vec::new();
    let watched = HyperErlangFit::new_with_progress(&samples, 3, |progress| {
        seen.push(progress);
        ControlFlow::Continue(())
    })?;
    assert_eq!(watched, HyperErlangFit::new(&samples, 3)?);
    assert!(seen.is_sorted_by_key(Progress::completed));
    assert!(
        seen.iter()
            .all(|progress| progress.completed() <= progress.total())
    );

    for last in (1..seen.len()).step_by(7).chain([seen.len()]) {
        let mut calls = 0;
        let cancelled = HyperErlangFit::new_with_progress(&samples, 3, |_| {
            calls += 1;
            if calls < last {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        });
        assert_eq!((cancelled, calls), (Err(Error::Cancelled), last));
    }
    assert_eq!(
        HyperErlangFit::from_branch_phases_with_progress(
            &samples,
            &[1, 2],
            |_| ControlFlow::Break(())
        ),
        Err(Error::Cancelled)
    );
    Ok(())
}

#[test]
fn a_tail_is_followed_within_the_error_that_is_reported() -> Outcome {
    assert_close(HeavyTail::weibull(0.5, 1.0)?.mean(), 2.0);
    assert_close(HeavyTail::lognormal(0.0, 2.0)?.survival(1.0)?, 0.5);
    for fit in [
        TailFit::new(&HeavyTail::pareto(2.0, 1.0)?, 8, 1e-6)?,
        TailFit::from_survival(|x| (1.0 + x).powi(-2), Some(1.0), 8, 1e-6)?,
    ] {
        assert!(fit.branches().len() <= 8 && fit.relative_error() < 0.2);
        assert_within(fit.range_end(), 999.0, 1e-6);
        assert_within(
            fit.distribution().survival(99.0)?,
            1e-4,
            fit.relative_error(),
        );
    }
    Ok(())
}

#[test]
fn a_modulated_fit_keeps_the_rates_of_its_trace() -> Outcome {
    let mut times = vec![0.0];
    for packet in 0..2000 {
        times.push(times[packet] + if packet % 200 < 100 { 0.1 } else { 0.9 });
    }
    let fit = ModulatedFit::new(&times, &[1500.0; 2001])?;
    assert_within(fit.arrivals().rate(), 2.0, 1e-3);
    assert!(fit.regimes() >= 2);
    assert_eq!(fit.sizes().len(), fit.arrivals().phases());
    assert_close(fit.services(6000.0)?[0].mean(), 0.25);
    assert_within(ArrivalProcess::from_times(&times)?.rate(), 2.0, 1e-3);
    Ok(())
}
