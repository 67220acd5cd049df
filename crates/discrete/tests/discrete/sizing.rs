use discrete::{Arrivals, Error, Queue};
use proptest::prelude::*;

use crate::{seeded, solve};

fn smallest_buffer(arrivals: &Arrivals, loss_target: f64) -> Result<usize, Error> {
    let sizing = Queue::new(arrivals.clone(), 0)?.smallest_buffer(loss_target)?;
    let solution = Queue::new(arrivals.clone(), sizing.buffer())?.solve()?;
    assert_eq!(sizing.loss_probability(), solution.loss_probability());
    Ok(sizing.buffer())
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn no_smaller_buffer_meets_the_target(
        load in 0.05..2.0_f64,
        sizes in prop::collection::vec((2..40_usize, 0.01..1.0_f64), 1..4),
        buffer in 1..150_usize,
    ) {
        let loss = |buffer| solve(load, &sizes, buffer).loss_probability();
        let target = loss(buffer) * (1.0 + 1e-9);
        prop_assume!(target < 1.0);
        let first = (0..=buffer).find(|&buffer| loss(buffer) <= target);
        prop_assert_eq!(smallest_buffer(&Arrivals::mix(load, &sizes)?, target).ok(), first);
    }
}

#[test]
fn a_large_buffer_is_found_to_the_byte() {
    let buffer = smallest_buffer(&Arrivals::new(0.95, 1500).unwrap(), 1e-12).unwrap();
    let loss = |buffer| solve(0.95, &[(1500, 1.0)], buffer).loss_probability();
    assert!(loss(buffer) <= 1e-12 && loss(buffer - 1) > 1e-12);
}

#[test]
fn hopeless_and_bad_targets_are_errors() {
    for (load, target) in [(1.25, 0.19), (1.0, 1e-200)] {
        let result = smallest_buffer(&Arrivals::new(load, 100).unwrap(), target);
        assert!(
            matches!(result, Err(Error::Unreachable { .. })),
            "{result:?}"
        );
    }
    for target in [0.0, 1.0, f64::NAN] {
        let result = smallest_buffer(&Arrivals::new(0.5, 100).unwrap(), target);
        assert!(matches!(result, Err(Error::InvalidTarget { .. })));
    }
}
