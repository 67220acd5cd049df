//! The default kernel.
//!
//! Given the step's counts, the unreflected queue is a bridge from 0 to X = arrivals − service
//! with variance v. Its maximum passes a with probability exp(−2a(a − X)/v), which for whole a
//! is also the reflection principle of a walk in whole packets. So the floor of the maximum
//! gives the overflow, the floor of the minimum gives the idle service, and the queue has the
//! atom at zero that plain reflection lacks.

use rand::{Rng, RngExt};
use rand_distr::{Exp1, StandardNormal};

use super::step::{Outcome, Step};

/// A bridge is taken not to meet both barriers if they are this many deviations apart.
const ONE_BARRIER_DEVIATIONS: f64 = 2.5;
/// A buffer that needs more pieces than this forgets its start within the step.
const MAX_PIECES: f64 = 25.0;
/// Events less likely than exp(−this) are not drawn for.
const NEVER: f64 = 40.0;

pub(crate) fn bridge<R: Rng + ?Sized>(step: &Step, rng: &mut R) -> Outcome {
    bridge_with_variance(step, effective_variance(step), rng)
}

pub(crate) fn bridge_with_variance<R: Rng + ?Sized>(
    step: &Step,
    variance: f64,
    rng: &mut R,
) -> Outcome {
    let limit = step.limit;
    let mut change = step.arrivals - step.service;
    let pieces = variance * (ONE_BARRIER_DEVIATIONS / (limit + 1.0)).powi(2);
    if pieces > MAX_PIECES {
        return stationary(step, variance, rng);
    }

    let pieces = pieces as u32 + 1;
    let variance = variance / f64::from(pieces);
    let (mut held, mut lost) = (step.held, 0.0);
    for left in (1..=pieces).rev().map(f64::from) {
        let mut piece = change;
        if left > 1.0 {
            let deviation = (variance * (1.0 - 1.0 / left)).sqrt();
            piece = (change / left + deviation * rng.sample::<f64, _>(StandardNormal)).round();
        }
        change -= piece;
        let over = excess(piece, limit - held, variance, rng);
        let idle = excess(-piece, held, variance, rng);
        held += piece - over + idle;
        lost += over + (held - limit).max(0.0) - (-held).max(0.0).min(over);
        held = held.clamp(0.0, limit);
    }
    step.settle(lost, held)
}

/// The variance is that of the counts drawn: with the mean service in it, rare losses would come
/// out a third too high.
///
/// The tail of M/M/1 falls by ln(λ/μ) a packet and the diffusion's by 2(λ − μ)/v. Between
/// exponential streams this makes them agree, to third order in λ − μ.
fn effective_variance(step: &Step) -> f64 {
    let (arrivals, service) = (step.arrivals, step.service);
    let variance = arrivals * step.arrival_scv + service * step.service_scv;
    let exponential = step.arrival_scv.min(step.service_scv).min(1.0);
    if exponential * variance == 0.0 {
        return variance;
    }
    variance * (1.0 - exponential * ((arrivals - service) / (arrivals + service)).powi(2) / 3.0)
}

/// How far a bridge from 0 to `end` goes past `room`. It passes its end by whole packets.
#[inline]
fn excess<R: Rng + ?Sized>(end: f64, room: f64, variance: f64, rng: &mut R) -> f64 {
    let next = room.max(end + 1.0);
    if 2.0 * next * (next - end) >= NEVER * variance {
        return (end - room).max(0.0);
    }
    let highest = (end + (end * end + 2.0 * variance * rng.sample::<f64, _>(Exp1)).sqrt()) / 2.0;
    (end + (highest - end).floor() - room).max(0.0)
}

/// A step that is long beside the queue's memory, which then has its stationary law.
#[cold]
fn stationary<R: Rng + ?Sized>(step: &Step, variance: f64, rng: &mut R) -> Outcome {
    let (width, change) = (step.limit + 1.0, step.arrivals - step.service);
    // The density across the buffer changes by a factor exp(tilt).
    let tilt = 2.0 * change * width / variance;
    let steepness = tilt.abs().max(1e-3);

    let depth = -(rng.random::<f64>() * (-steepness).exp_m1()).ln_1p() / steepness;
    let held = (width * if tilt > 0.0 { 1.0 - depth } else { depth }).floor();

    // What is lost and also made up by idling, in units of variance/(2·width), is
    // f = s/(exp(s) − 1). The tilt is itself a draw, whose noise would raise the mean of f.
    let churn = steepness / steepness.exp_m1();
    let curvature = if steepness < 20.0 {
        second_derivative(steepness) / churn
    } else {
        1.0
    };
    let noise = 4.0 * width * width / variance;
    let churn = churn * (-noise / 2.0 * curvature).exp() * variance / (2.0 * width);
    let unheld = (step.held + change - held).max(0.0);
    step.settle(churn + unheld, held)
}

/// Of s/(exp(s) − 1).
fn second_derivative(s: f64) -> f64 {
    let half = s / 2.0;
    (half / half.tanh() - 1.0) / (2.0 * half.sinh().powi(2))
}
