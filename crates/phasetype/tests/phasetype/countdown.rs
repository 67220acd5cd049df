use phasetype::{Countdown, Error, PhaseType, Transition};
use proptest::prelude::*;

use crate::support::{assert_close, distribution, poisson, seeded};

fn step(from: usize, to: usize, rate: f64) -> Transition {
    Transition { from, to, rate }
}

#[test]
fn a_long_countdown_is_an_erlang() {
    let mut start = vec![0.0; 5001];
    start[5000] = 1.0;
    let wait = Countdown::new(1, &[], &[step(0, 0, 1.0)], &start).unwrap();
    assert_close(
        wait.survival(7000.0).unwrap(),
        (0..5000).map(|k| poisson(k, 7000.0)).sum(),
        1e-10,
    );
}

#[test]
fn a_stiff_cycle_keeps_its_accuracy() {
    // Both phases count at rate 1, so their flickering changes nothing.
    let flicker = [step(0, 1, 1e9), step(1, 0, 3e8)];
    let start = [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.5, 0.5];
    let wait = Countdown::new(2, &flicker, &[step(0, 0, 1.0), step(1, 0, 1.0)], &start).unwrap();
    assert_close(
        wait.survival(300.0).unwrap(),
        (0..3).map(|k| poisson(k, 300.0)).sum(),
        1e-11,
    );
}

#[test]
fn mass_at_zero_is_a_quantile_of_zero() {
    let wait = Countdown::new(1, &[], &[step(0, 0, 1.0)], &[0.75, 0.25]).unwrap();
    assert_eq!((wait.cdf(0.0), wait.quantile(0.75)), (Ok(0.75), Ok(0.0)));
    assert_close(wait.quantile(0.875).unwrap(), 2_f64.ln(), 1e-13);
    let none = Countdown::new(1, &[], &[step(0, 0, 1.0)], &[1.0]).unwrap();
    assert_eq!(
        (none.survival(0.0), none.quantile(1.0), none.pdf(1.0)),
        (Ok(0.0), Ok(0.0), Ok(0.0))
    );
}

#[test]
fn bad_chains_and_absurd_work_are_refused() {
    let count = [step(0, 0, 1.0)];
    assert_eq!(
        Countdown::new(2, &[], &count, &[0.5; 2]).unwrap_err(),
        Error::NeverCounts { phase: 1 }
    );
    assert!(matches!(
        Countdown::new(1, &[step(0, 1, 1.0)], &count, &[1.0]),
        Err(Error::UnknownPhase { .. })
    ));
    assert!(matches!(
        Countdown::new(1, &[], &count, &[]),
        Err(Error::LengthMismatch { .. })
    ));
    let dense: Vec<_> = (0..360_000).map(|k| step(k / 600, k % 600, 1e9)).collect();
    let huge = Countdown::new(600, &dense, &count, &vec![1.0 / 6e4; 60_000]).unwrap();
    assert!(matches!(huge.quantile(0.5), Err(Error::TooMuchWork { .. })));
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn renewals_add_up_like_a_convolution(task in distribution(4.0), count in 1..6_usize, exponent in -3.0..1.5) {
        let phases = task.phases();
        let restarts: Vec<_> = (0..phases * phases)
            .map(|k| step(k / phases, k % phases, task.exit_rates()[k / phases] * task.initial()[k % phases]))
            .collect();
        let start = [&vec![0.0; count * phases], task.initial()].concat();
        let countdown = Countdown::new(phases, task.transitions(), &restarts, &start).unwrap();
        let sum = (1..count).fold(task.clone(), |sum: PhaseType, _| sum.convolution(&task).unwrap());
        let x = sum.mean() * 10_f64.powf(exponent);
        assert_close(countdown.cdf(x).unwrap(), sum.cdf(x).unwrap(), 1e-11);
        assert_close(countdown.survival(x).unwrap(), sum.survival(x).unwrap(), 1e-11);
        assert_close(countdown.pdf(x).unwrap(), sum.pdf(x).unwrap(), 1e-11);
    }
}
