//! Constructors that say whether they take means or rates, and the warnings about fits.

use phasetype::PhaseType;
use phasetype::fit::{HeavyTail, Samples, TailFit, Warning};

use crate::{Outcome, assert_close};

#[test]
fn a_name_says_mean_or_rate() -> Outcome {
    let times = [
        PhaseType::exponential_with_mean(4.0)?,
        PhaseType::exponential_with_rate(0.25)?,
        PhaseType::hypoexponential_with_means(&[1.5, 2.5])?,
        PhaseType::hypoexponential_with_rates(&[0.5, 0.5])?,
        PhaseType::hyperexponential_with_means(&[0.75, 0.25], &[2.0, 10.0])?,
        PhaseType::hyperexponential_with_rates(&[0.75, 0.25], &[0.5, 0.1])?,
    ];
    for time in times {
        assert_close(time.mean(), 4.0);
    }
    Ok(())
}

#[test]
fn two_moments_are_matched() -> Outcome {
    assert_close(PhaseType::from_two_moments([2.0, 20.0])?.scv(), 4.0);
    Ok(())
}

#[test]
fn a_fit_says_what_it_misses() -> Outcome {
    let constant = Warning::of_samples(&PhaseType::erlang(3, 2.0)?, &Samples::new(&[2.0])?);
    assert_eq!(constant, [Warning::Constant { phases: 3 }]);
    let tail = HeavyTail::pareto(0.9, 1.0)?;
    let warnings = Warning::of_tail(&TailFit::new(&tail, 3, 1e-2)?, &tail);
    assert!(warnings.contains(&Warning::NoFiniteMean));
    Ok(())
}
