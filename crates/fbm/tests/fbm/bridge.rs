use std::ops::ControlFlow;

use fbm::{Bridge, Ensemble, Error, Queue, Traffic};
use serde_json::Value;

use crate::{assert_agrees, brownian_overflow, queue};

/// The references come from another program's fixed-anchor bridge estimator on 100,000 paths.
#[test]
fn the_references_lie_within_the_intervals() {
    let cases: Vec<Value> = serde_json::from_str(include_str!("reference.json")).unwrap();
    assert_eq!(cases.len(), 3);
    for case in cases {
        let number = |pointer: &str| case.pointer(pointer).unwrap().as_f64().unwrap();
        let traffic = Traffic::new(number("/hurst"), number("/mean"), number("/sigma")).unwrap();
        let queue = Queue::new(traffic, number("/rate")).unwrap();
        let ours = Bridge::new(queue, number("/buffer"))
            .unwrap()
            .with_paths(4000)
            .run()
            .unwrap();
        let gap = (ours.mean() - number("/overflow_probability/mean")).abs();
        assert!(
            gap <= ours.ci95() + number("/overflow_probability/ci95"),
            "{ours:?} for {case}"
        );
        assert!(ours.ci95() < 0.04 * ours.mean());
    }
}

#[test]
fn brownian_input_follows_the_formula_at_any_rarity_and_time_scale() {
    for (sigma, buffer) in [
        (1.0, 5.0),
        (1.0, 70.0),
        (1.0, 1500.0),
        (300.0, 5e6),
        (300.0, 1e5),
    ] {
        let bridge = Bridge::new(queue(0.5, sigma), buffer)
            .unwrap()
            .with_paths(2000);
        let (estimate, expected) = (bridge.run().unwrap(), brownian_overflow(sigma, buffer));
        assert_agrees(estimate, expected, 0.0);
        assert!(estimate.ci95() < 0.12 * expected, "{estimate:?}");
    }
}

#[test]
#[ignore = "slow"]
fn slow_skipping_steps_agrees_with_simulating_them_all() {
    for (hurst, sigma, buffer) in [(0.42, 11.0, 600.0), (0.65, 1.0, 200.0), (0.85, 0.15, 4.0)] {
        let bridge = Bridge::new(queue(hurst, sigma), buffer)
            .unwrap()
            .with_paths(1000);
        assert!(
            (16_400.0..50_000.0).contains(&bridge.horizon()),
            "{}",
            bridge.horizon()
        );
        let all = bridge
            .clone()
            .with_steps(bridge.horizon() as usize)
            .with_seed(1)
            .run()
            .unwrap();
        assert_agrees(bridge.run().unwrap(), all.mean(), all.ci95());
    }
}

#[test]
fn frequent_overflow_agrees_with_counting() {
    for (hurst, sigma, buffer) in [(0.2, 1.0, 2.0), (0.6, 0.5, 0.0), (0.7, 0.3, 1.0)] {
        let queue = queue(hurst, sigma);
        let plan = Ensemble::new(queue, &[buffer])
            .unwrap()
            .with_paths(400)
            .with_steps(1 << 13);
        let counted = plan.run().unwrap()[0].overflow_probability();
        let bridged = Bridge::new(queue, buffer)
            .unwrap()
            .with_paths(3000)
            .run()
            .unwrap();
        assert_agrees(bridged, counted.mean(), counted.ci95());
    }
}

/// The count of 200 intervals that cover has mean 190 and standard deviation 3.1.
#[test]
fn the_intervals_cover_a_rare_probability() {
    let bridge = Bridge::new(queue(0.5, 0.5), 15.0)
        .unwrap()
        .with_paths(200)
        .with_threads(1);
    let expected = brownian_overflow(0.5, 15.0);
    let estimates = (0..200).map(|seed| bridge.clone().with_seed(seed).run().unwrap());
    let covered = estimates
        .filter(|e| (e.mean() - expected).abs() <= e.ci95())
        .count();
    assert!(covered >= 178, "{covered}");
}

#[test]
fn a_horizon_of_one_step_is_a_normal_tail() {
    // P(Z > 3), from the tables.
    let bridge = Bridge::new(queue(0.8, 0.1), 0.1).unwrap().with_steps(1);
    assert_agrees(bridge.run().unwrap(), 1.349_898e-3, 0.0);
}

#[test]
fn overflow_stays_between_its_bounds_as_the_horizon_explodes() {
    for hurst in [0.9, 0.99] {
        let queue = queue(hurst, 0.1);
        let estimate = Bridge::new(queue, 100.0)
            .unwrap()
            .with_paths(500)
            .run()
            .unwrap();
        // Crossing at the likeliest time alone has the probability P(Z > g).
        let asymptote = queue.asymptote(100.0).unwrap();
        let at_one_time = 0.5 * libm::erfc((-asymptote.ln()).sqrt());
        assert!(
            (at_one_time..asymptote).contains(&estimate.mean()),
            "{estimate:?}"
        );
    }
}

#[test]
fn the_random_line_and_the_impossible_need_no_paths() {
    let line = Bridge::new(queue(1.0, 0.2), 7.0).unwrap().run().unwrap();
    assert!((line.mean() - 0.158_655_254).abs() < 1e-9);
    let never = Bridge::new(queue(0.5, 0.1), 1e9).unwrap().run().unwrap();
    assert_eq!((never.mean(), never.ci95()), (0.0, f64::MIN_POSITIVE));
}

#[test]
fn threads_do_not_change_the_result_and_progress_can_cancel() {
    let bridge = Bridge::new(queue(0.7, 0.3), 5.0).unwrap().with_paths(301);
    assert_eq!(
        bridge.clone().with_threads(1).run(),
        bridge.clone().with_threads(3).run()
    );
    assert_ne!(bridge.run(), bridge.clone().with_seed(1).run());
    assert_eq!(
        bridge.run_with_progress(|_| ControlFlow::Break(())),
        Err(Error::Cancelled)
    );
}
