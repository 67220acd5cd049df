//! The crate against closed forms, slow oracles and reference values.
//!
//! Statistical checks are seeded. They allow four standard errors, a false-alarm rate of 6e-5 each,
//! or five where hundreds are made at once, unless they say otherwise.

mod anomalies;
mod bad_input;
mod bridge;
mod ensemble;
mod fit;
mod formulas;
mod generators;
#[cfg(feature = "serde")]
mod serialization;
mod warnings;

use fbm::rand::SeedableRng;
use fbm::{ChaCha8Rng, Estimate, Queue, Traffic};

fn rng(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

/// The paper's queue: mean 0.8 and rate 1.
fn queue(hurst: f64, sigma: f64) -> Queue {
    Queue::new(Traffic::new(hurst, 0.8, sigma).unwrap(), 1.0).unwrap()
}

/// Requires agreement within two 95% half-widths, where `expected` has one of `ci95`.
#[track_caller]
fn assert_agrees(estimate: Estimate, expected: f64, ci95: f64) {
    let allowed = 2.0 * estimate.ci95().hypot(ci95);
    assert!(
        (estimate.mean() - expected).abs() <= allowed,
        "{estimate:?} against {expected:e} ± {ci95:e}"
    );
}

/// P(Q > b) for H = ½ and r = 0.2, by Siegmund's corrected diffusion approximation.
fn brownian_overflow(sigma: f64, buffer: f64) -> f64 {
    (-2.0 * 0.2 * (buffer + 0.5826 * sigma) / (sigma * sigma)).exp()
}
