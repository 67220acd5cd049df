//! Buffers so long that their middle is kept as a formula, and the searches that reach them.

use discrete::{Arrivals, Error, Queue, continuous};
use proptest::prelude::*;

use crate::oracles::level_by_level;
use crate::{assert_close, seeded, solve};

const MIX: [(usize, f64); 3] = [(40, 7.0), (576, 4.0), (1500, 1.0)];

#[track_caller]
fn assert_same(ours: f64, expected: f64) {
    assert!(
        (ours - expected).abs() <= 1e-9 * expected + 1e-285,
        "{ours:e} against {expected:e}"
    );
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, ..seeded() })]

    #[test]
    fn every_result_matches_a_sweep_of_every_level(
        load in prop_oneof![0.05..1.02_f64, 0.999..1.001_f64, Just(1.0)],
        mut sizes in prop::collection::vec((2..60_usize, 0.01..1.0_f64), 1..4),
        has_oversized: bool,
        buffer in 4000..12_000_usize,
    ) {
        sizes.extend(has_oversized.then_some((20_000, 1e-7)));
        let arrivals = Arrivals::mix(load, &sizes)?;
        let found = level_by_level(&arrivals, buffer);
        let solution = solve(load, &sizes, buffer);
        for (&ours, &expected) in solution.probabilities()[2..].iter().zip(&found[1..]) {
            assert_same(ours, expected);
        }
        let mut delays = vec![0.0; buffer + 2];
        for class in solution.sizes() {
            let (fits, lost) = found.split_at((buffer + 2).saturating_sub(class.bytes()));
            assert_same(class.loss_probability(), lost.iter().sum());
            for (level, chance) in fits.iter().enumerate() {
                delays[level + class.bytes()] += class.share() * chance;
            }
        }
        let moment = |law: &[f64], center: f64, power: i32| -> f64 {
            let term = |(n, chance): (usize, &f64)| chance * (n as f64 - center).powi(power);
            law.iter().enumerate().map(term).sum::<f64>() / law.iter().sum::<f64>()
        };
        assert_same(solution.mean_bytes(), moment(solution.probabilities(), 0.0, 1));

        let (delay, admitted) = (solution.delay()?, delays.iter().sum::<f64>());
        assert_same(delay.mean(), moment(&delays, 0.0, 1));
        assert_same(delay.variance(), moment(&delays, delay.mean(), 2));
        for (&ours, expected) in delay.probabilities().iter().zip(&delays) {
            assert_same(ours, expected / admitted);
        }
        for slots in (0..=buffer).step_by(683).chain(2047..2052) {
            let (below, above) = delays.split_at(slots + 1);
            assert_same(delay.cdf(slots as f64)?, below.iter().sum::<f64>() / admitted);
            assert_same(delay.survival(slots as f64)?, above.iter().sum::<f64>() / admitted);
        }
    }

    #[test]
    fn the_loss_of_a_buffer_leads_back_to_it(
        load in prop_oneof![0.9999..1.00001_f64, Just(1.0)],
        sizes in prop::collection::vec((500..1500_usize, 0.01..1.0_f64), 1..3),
        buffer in 100_000..100_000_000_usize,
    ) {
        let queue = Queue::new(Arrivals::mix(load, &sizes)?, buffer)?;
        let sizing = queue.smallest_buffer(queue.solve()?.loss_probability())?;
        prop_assert_eq!(sizing.buffer(), buffer);
    }
}

/// A bisection over sweeps of every level gives this buffer.
#[test]
fn a_load_near_one_is_sized_to_the_byte() {
    let queue = Queue::new(Arrivals::new(0.9999, 1500).unwrap(), 0).unwrap();
    assert_eq!(queue.smallest_buffer(1e-6).unwrap().buffer(), 34_590_168);
}

/// Packets of two bytes make a simple random walk, which at a load of 1 is uniform.
#[test]
fn the_largest_buffer_keeps_every_digit() {
    let buffer = discrete::MAX_BUFFER;
    let solution = solve(1.0, &[(2, 1.0)], buffer);
    let levels = buffer as f64;
    assert_close(solution.loss_probability(), 0.5 / (levels + 0.5), 1e-14);
    let delay = solution.delay().unwrap();
    assert_close(delay.variance(), (levels * levels - 1.0) / 12.0, 1e-13);
}

#[test]
fn a_heavy_overload_does_not_feel_the_length_of_the_buffer() {
    for load in [1.4, 3.0, 39.9, 40.0] {
        let sizes = [(20, 1.0), (60, 1.0)];
        let [short, long] = [2000, 90_002_000].map(|buffer| solve(load, &sizes, buffer));
        assert_close(long.byte_loss_ratio(), 1.0 - 1.0 / load, 1e-12);
        assert_close(long.loss_probability(), short.loss_probability(), 1e-12);
        let [short, long] = [short, long].map(|solution| solution.delay().unwrap());
        assert_close(long.mean(), short.mean() + 9e7, 1e-14);
        assert_eq!(long.quantile(0.5), short.quantile(0.5).map(|it| it + 9e7));
    }
}

#[test]
fn a_target_just_beyond_the_largest_buffer_is_refused() {
    for load in [0.9999, 1.0, 1.00001] {
        let queue = Queue::new(Arrivals::mix(load, &MIX).unwrap(), discrete::MAX_BUFFER).unwrap();
        let least = queue.solve().unwrap().loss_probability();
        assert_eq!(
            queue.smallest_buffer(least).unwrap().buffer(),
            queue.buffer()
        );
        let beyond = queue.smallest_buffer(least * (1.0 - 1e-9));
        assert!(matches!(beyond, Err(Error::Unreachable { .. })));
    }
}

#[test]
fn the_continuous_queue_is_sized_near_a_load_of_one() {
    let queue = |load, capacity| continuous::Queue::new(load, capacity).unwrap();
    let loss = |load, capacity| queue(load, capacity).solve().unwrap().loss_probability();
    // At a load of 1 the loss tends to 1/(2·capacity − 1/3).
    assert_close(loss(1.0, 500_000), 1.0 / (1e6 - 1.0 / 3.0), 1e-11);
    for load in [0.9999, 1.0, 1.000_001] {
        let found = queue(load, 1).smallest_capacity(loss(load, 300_000));
        assert_eq!(found.unwrap().capacity(), 300_000);
    }
    let beyond = queue(1.0, 1).smallest_capacity(4e-7);
    assert!(matches!(beyond, Err(Error::Unreachable { .. })));
}
