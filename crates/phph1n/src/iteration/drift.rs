//! How far the iteration still is from its limit when it stops.
//!
//! Rates that change little in a sweep may still have far to go, if they go on for many sweeps.
//! So a copy is swept further, and what it has not covered is extrapolated from the rate at which
//! its steps shrink.

use super::sweep::{Levels, Sweeper};
use crate::{Error, Queue, Solution};

/// The copy is swept in up to so many stages, each an eighth as long as the iteration was.
const STAGES: usize = 16;

/// The estimated largest relative error of any probability. `on_sweep` may cancel.
pub(super) fn remaining(
    sweeper: &mut Sweeper,
    stopped: &Levels,
    sweeps: usize,
    mut on_sweep: impl FnMut() -> Result<(), Error>,
) -> Result<f64, Error> {
    let rounding = 8.0 * f64::EPSILON * (stopped.capacity() + 8) as f64;
    let (mut levels, first) = (stopped.clone(), logarithms(stopped));
    let (mut last, mut step, mut ahead) = (first.clone(), f64::INFINITY, 0.0);
    for _ in 0..STAGES {
        for _ in 0..(sweeps / 8).max(8) {
            sweeper.sweep(&mut levels)?;
            on_sweep()?;
        }
        let now = logarithms(&levels);
        let before = std::mem::replace(&mut step, distance(&last, &now));
        last = now;
        if step <= rounding {
            ahead = rounding;
            break;
        }
        ahead = if step < before {
            step * step / (before - step)
        } else {
            f64::INFINITY
        };
    }
    Ok((distance(&first, &last) + ahead).exp_m1())
}

/// The logarithms of α(n) and u(n), or 0 where there is no such rate.
fn logarithms(levels: &Levels) -> Vec<[f64; 2]> {
    let rates = levels.arrival_rates.iter().zip(&levels.service_rates);
    let ln = |rate: f64| if rate > 0.0 { rate.ln() } else { 0.0 };
    rates.map(|(&up, &down)| [ln(up), ln(down)]).collect()
}

/// The largest change in the logarithm of the ratio of two probabilities, or of two flows of
/// arrivals. Probabilities add up to 1, so this also bounds the change in the logarithm of each.
fn distance(old: &[[f64; 2]], new: &[[f64; 2]]) -> f64 {
    let (mut moved, mut least, mut most) = (0.0, 0.0, 0.0);
    for (old, new) in old.iter().zip(new) {
        for change in [old[1] - new[1], new[0] - old[0]] {
            moved += change;
            (least, most) = (f64::min(least, moved), f64::max(most, moved));
        }
    }
    most - least
}

/// How far the solution misses the mean gap and the mean service time that it was given. This
/// shows a phase that is so slow that it has not moved at all.
pub(super) fn imbalance(queue: &Queue, solution: &Solution, levels: &Levels) -> f64 {
    let running = solution.probabilities().iter().zip(&levels.arrival_rates);
    let (time, arrivals) = (running.filter(|(_, rate)| **rate > 0.0))
        .fold((0.0, 0.0), |(time, arrivals), (p, rate)| {
            (time + p, arrivals + p * rate)
        });
    let service = solution.utilization() / solution.throughput();
    let ratios = [
        arrivals / time / queue.arrival_rate(),
        service / queue.mean_service(),
    ];
    ratios
        .into_iter()
        .map(|ratio| (ratio - 1.0).abs())
        .fold(0.0, f64::max)
}
