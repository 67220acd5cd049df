//! Timing for the programs that `peers/` sets beside other tools.

use std::hint::black_box;
use std::time::{Duration, Instant};

/// Seconds that one call of `work` takes, as the best of several batches.
///
/// Noise on a shared machine only ever adds time, so the best batch is the
/// steadiest figure. `peers/harness.py` times the peers by the same rule.
pub fn best_seconds<T>(mut work: impl FnMut() -> T) -> f64 {
    const BATCH: Duration = Duration::from_millis(20);
    const BUDGET: Duration = Duration::from_secs(1);
    const FEWEST_BATCHES: usize = 3;

    let begun = Instant::now();
    let mut best = f64::INFINITY;
    let mut batches = 0;
    let mut calls = 1_u32;
    while batches < FEWEST_BATCHES || begun.elapsed() < BUDGET {
        let batch_begun = Instant::now();
        for _ in 0..calls {
            black_box(work());
        }
        let spent = batch_begun.elapsed();
        best = best.min(spent.as_secs_f64() / f64::from(calls));
        batches += 1;
        if spent < BATCH {
            calls = calls.saturating_mul(2);
        }
    }
    best
}
