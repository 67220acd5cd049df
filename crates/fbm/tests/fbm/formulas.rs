use approx::assert_relative_eq;
use fbm::{Error, Queue, Replay, Traffic};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::queue;

#[test]
fn the_random_line_loses_what_equation_2_8_says() {
    assert_relative_eq!(
        queue(1.0, 1.0).random_line_loss_probability(),
        0.383_618,
        epsilon = 1e-6
    );
    // E(Z − 10)⁺ = 7.474560254589328e-25.
    let far = queue(1.0, 0.02).random_line_loss_probability();
    assert_relative_eq!(
        far,
        7.474_560_254_589e-25 * 0.02 / 0.8,
        epsilon = 0.0,
        max_relative = 1e-11
    );
}

#[test]
fn no_buffer_helps_a_random_line() {
    let queue = queue(1.0, 0.1);
    assert_relative_eq!(
        queue.asymptote(1e6).unwrap(),
        (-2.0_f64).exp(),
        epsilon = 1e-15
    );
    assert_eq!(queue.smallest_buffer(0.2), Ok(0.0));
    assert_eq!(
        queue.smallest_buffer(0.1),
        Err(Error::Unreachable { target: 0.1 })
    );
}

#[test]
fn no_rate_is_enough_without_a_buffer() {
    let queue = queue(0.8, 1.0);
    assert_eq!(queue.asymptote(0.0), Ok(1.0));
    assert_eq!(
        queue.traffic().smallest_rate(0.0, 0.1),
        Err(Error::Unreachable { target: 0.1 })
    );
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_asymptote_is_equation_2_5_in_any_unit(
        h in 0.05..0.99_f64, sigma in 0.3..3.0_f64, buffer in 0.0..20.0_f64, power in -200..200,
    ) {
        let theta = 0.2_f64.powf(2.0 * h) / (2.0 * sigma * sigma * h.powf(2.0 * h) * (1.0 - h).powf(2.0 - 2.0 * h));
        let expected = (-theta * buffer.powf(2.0 - 2.0 * h)).exp();
        let unit = 10.0_f64.powi(power);
        let queue = Queue::new(Traffic::new(h, 0.8 * unit, sigma * unit)?, unit)?;
        prop_assert!((queue.asymptote(buffer * unit)? - expected).abs() <= 1e-10 * expected);
    }

    #[test]
    fn sizing_inverts_the_asymptote(h in 0.3..0.95_f64, sigma in 0.05..3.0_f64, digits in 1..30) {
        let (queue, target) = (queue(h, sigma), 0.1_f64.powi(digits));
        let buffer = queue.smallest_buffer(target)?;
        prop_assert!((queue.asymptote(buffer)? / target - 1.0).abs() < 1e-11);
        prop_assert!((queue.traffic().smallest_rate(buffer, target)? - 1.0).abs() < 1e-12);
    }

    #[test]
    fn the_unbounded_workload_is_the_largest_recent_surplus(
        inputs in prop::collection::vec(-3.0..5.0_f64, 1..40),
    ) {
        let replay = Replay::new(1.0)?.run(&inputs)?;
        for (t, workload) in replay.workloads().iter().enumerate() {
            let surplus = |start: usize| inputs[start..=t].iter().map(|x| x - 1.0).sum::<f64>();
            prop_assert!((workload - (0..=t).map(surplus).fold(0.0, f64::max)).abs() < 1e-12);
        }
        prop_assert_eq!(replay.lost(), 0.0);
    }

    #[test]
    fn a_finite_buffer_conserves_volume_and_resumes(
        inputs in prop::collection::vec(0.0..3.0_f64, 2..40), buffer in 0.0..4.0_f64,
    ) {
        let queue = Replay::new(1.0)?.with_buffer(buffer)?;
        let replay = queue.run(&inputs)?;
        let workloads = replay.workloads();
        let before = std::iter::once(&0.0).chain(workloads);
        let served: f64 = before.zip(&inputs).map(|(q, x)| (q + x).min(1.0)).sum();
        let left = workloads[inputs.len() - 1];
        prop_assert!((replay.offered() - served - replay.lost() - left).abs() < 1e-12);
        prop_assert_eq!(replay.overflow_probability(buffer)?, 0.0);
        let resumed = queue.with_initial_workload(workloads[0])?.run(&inputs[1..])?;
        prop_assert_eq!(resumed.workloads(), &workloads[1..]);
    }
}
