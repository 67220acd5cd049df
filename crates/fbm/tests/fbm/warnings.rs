//! Runs that are too short, and sizes that must meet a target.

use std::ops::ControlFlow;

use fbm::{Bridge, Ensemble, Error, GeneratorKind, Progress, Warning};

use crate::{assert_agrees, queue};

fn go_on(_: Progress) -> ControlFlow<()> {
    ControlFlow::Continue(())
}

fn warnings(plan: &Ensemble) -> Vec<Warning> {
    plan.warnings(&plan.run().unwrap()[0])
}

#[test]
fn the_warm_up_that_is_asked_for_reaches_the_steady_state() {
    for (hurst, sigma, buffer) in [
        (0.2, 2.0, 8.0),
        (0.5, 1.0, 5.0),
        (0.7, 0.5, 0.0),
        (1.0, 0.2, 1.0),
    ] {
        let queue = queue(hurst, sigma);
        let plan = Ensemble::new(queue, &[buffer]).unwrap().with_paths(400);
        let short = warnings(&plan.clone().with_steps(64).with_warmup(8));
        let [
            Warning::ShortWarmup {
                warmup: 8, needed, ..
            },
        ] = short[..]
        else {
            panic!("{short:?} at H = {hurst}");
        };
        let warmup = needed as usize;
        let plan = plan.with_steps(warmup + 64).with_warmup(warmup);
        assert_eq!(warnings(&plan), []);

        let bridge = Bridge::new(queue, buffer).unwrap().with_paths(4000);
        let steady = bridge.clone().with_seed(1).run().unwrap();
        assert_agrees(
            bridge.with_steps(warmup).run().unwrap(),
            steady.mean(),
            steady.ci95(),
        );
    }
}

#[test]
fn a_fixed_horizon_is_checked_at_any_hurst_parameter() {
    for hurst in [0.3, 0.8, 1.0] {
        let plan = Bridge::new(queue(hurst, 0.1), 2.0).unwrap();
        assert_eq!(plan.warnings(), []);
        let short = plan.clone().with_steps(3).warnings();
        assert!(matches!(
            short[..],
            [Warning::ShortHorizon { steps: 3, .. }]
        ));
        assert_eq!(plan.with_steps(1 << 20).warnings(), []);
    }
}

#[test]
fn a_biased_generator_and_thin_evidence_are_named() {
    let plan = |hurst, buffer| {
        let plan = Ensemble::new(queue(hurst, 0.3), &[buffer]).unwrap();
        plan.with_steps(8192).with_paths(20)
    };
    let midpoint = |hurst| plan(hurst, 0.5).with_generator(GeneratorKind::MidpointDisplacement);
    assert_eq!(warnings(&midpoint(0.6)), [Warning::BiasedGenerator]);
    assert_eq!(warnings(&midpoint(0.5)), []);
    assert_eq!(warnings(&plan(0.5, 20.0)), [Warning::NoOverflow]);
    let few = warnings(&plan(0.5, 0.5).with_paths(5));
    assert!(matches!(few[..], [Warning::FewOverflows { paths: 5, .. }]));
}

#[test]
fn a_sufficient_buffer_meets_its_target_with_little_to_spare() {
    for (hurst, target) in [(0.1, 1e-9), (0.2, 0.2), (0.3, 1e-100)] {
        let queue = queue(hurst, 4.0);
        let sizing = Bridge::new(queue, 0.0)
            .unwrap()
            .sufficient_buffer(target, go_on)
            .unwrap();
        assert!(sizing.buffer() > queue.smallest_buffer(target).unwrap());
        let plan = Bridge::new(queue, sizing.buffer())
            .unwrap()
            .with_paths(2000);
        let overflow = plan.with_seed(1).run().unwrap().mean();
        assert!((0.7 * target..target).contains(&overflow), "{overflow:e}");
    }
}

#[test]
fn an_overflow_too_slow_to_simulate_is_held_to_a_bound() {
    let (hurst, sigma, target) = (0.3, 400.0, 1e-6);
    let plan = Bridge::new(queue(hurst, sigma), 0.0).unwrap();
    let sizing = plan.sufficient_buffer(target, go_on).unwrap();
    let chance = |step: u32| {
        let time = f64::from(step);
        let height = (sizing.buffer() + 0.2 * time) / (sigma * time.powf(hurst));
        0.5 * libm::erfc(height / 2.0_f64.sqrt())
    };
    let (sum, bound) = (
        (1..2_000_000).map(chance).sum::<f64>(),
        sizing.overflow_probability(),
    );
    assert_eq!(bound.mean(), 0.0);
    assert!(0.7 * target < sum && sum <= bound.ci95() && bound.ci95() <= target);
}

#[test]
fn sizing_refuses_a_bad_target_and_can_be_cancelled() {
    let plan = Bridge::new(queue(0.3, 1.0), 5.0).unwrap();
    let bad = plan.sufficient_rate(f64::NAN, go_on);
    assert!(matches!(bad, Err(Error::InvalidTarget { .. })));
    let cancelled = plan.sufficient_buffer(1e-3, |_| ControlFlow::Break(()));
    assert_eq!(cancelled, Err(Error::Cancelled));
}
