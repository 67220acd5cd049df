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

    #[test]
    fn the_loss_leaves_a_new_low_only_where_a_size_begins_to_fit(
        load in 0.02..2.0_f64,
        sizes in prop::collection::vec((2..40_usize, 0.0..9.0_f64), 2..6),
    ) {
        let sizes: Vec<_> = sizes.iter().map(|&(bytes, log)| (bytes, log.exp())).collect();
        let (mut lowest, mut previous) = (1.0_f64, 1.0);
        for buffer in 0..120 {
            let loss = solve(load, &sizes, buffer).loss_probability();
            if previous == lowest && loss > lowest * (1.0 + 1e-11) {
                prop_assert!(sizes.iter().any(|size| size.0 == buffer + 1));
            }
            (lowest, previous) = (lowest.min(loss), loss);
        }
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

#[test]
fn a_buffer_that_shuts_out_a_size_is_found_however_large() {
    let sizes = [(100, 1.0), (200_000, 1e-3)];
    let loss = |buffer| solve(2.5, &sizes, buffer).loss_probability();
    // Shutting out the large packets removes the overload.
    let target = 1.001e-3;
    assert!(loss(199_999) > target);
    let buffer = smallest_buffer(&Arrivals::mix(2.5, &sizes).unwrap(), target).unwrap();
    assert_eq!(Some(buffer), (0..).find(|&buffer| loss(buffer) <= target));
}
