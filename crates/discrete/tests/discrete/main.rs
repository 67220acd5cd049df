//! The crate against reference values, slow oracles and closed forms.

mod continuous;
mod edges;
mod long;
mod oracles;
#[cfg(feature = "serde")]
mod serialization;
mod sizing;
mod slotted;

use discrete::{Arrivals, Queue, Solution};
use proptest::test_runner::{Config, RngSeed};

fn solve(load: f64, sizes: &[(usize, f64)], buffer: usize) -> Solution {
    Queue::new(Arrivals::mix(load, sizes).unwrap(), buffer)
        .unwrap()
        .solve()
        .unwrap()
}

#[track_caller]
fn assert_close(ours: f64, expected: f64, relative: f64) {
    assert!(
        (ours - expected).abs() <= relative * expected.abs(),
        "{ours:e} against {expected:e}"
    );
}

fn seeded() -> Config {
    Config {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}
