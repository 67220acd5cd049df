//! The default kernel.
//!
//! Given the step's counts, the queue without its barriers (empty and full) is a Brownian bridge
//! from 0 to X = arrivals − service with variance v. Its maximum passes a with probability
//! exp(−2a(a − X)/v), which also holds for a random walk in whole packets. The maximum gives the
//! overflow, and the minimum the unused service. Both are rounded down to whole packets, so the
//! queue is exactly empty for a share of the time, as a real one is.

use rand::{Rng, RngExt};
use rand_distr::{Exp1, StandardNormal};

use super::step::{Outcome, Step};

/// A step is cut into pieces so short that the barriers are this many deviations apart. A piece is
/// then assumed to meet only one of them.
const ONE_BARRIER_DEVIATIONS: f64 = 2.5;
/// With more pieces than this the queue forgets its start, and its stationary law is used.
const MAX_PIECES: f64 = 25.0;
/// No random number is drawn for an event less likely than exp(−this).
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

/// The variance of arrivals less service. It uses the service as drawn, since the mean service
/// would make rare losses a third too high.
///
/// The logarithm of the M/M/1 tail falls by ln(λ/μ) a packet, and the diffusion's by 2(λ − μ)/v.
/// For exponential streams the last factor makes them agree, to third order in λ − μ.
fn effective_variance(step: &Step) -> f64 {
    let (arrivals, service) = (step.arrivals, step.service);
    let variance = arrivals * step.arrival_scv + service * step.service_scv;
    let exponential = step.arrival_scv.min(step.service_scv).min(1.0);
    if exponential * variance == 0.0 {
        return variance;
    }
    variance * (1.0 - exponential * ((arrivals - service) / (arrivals + service)).powi(2) / 3.0)
}

/// How far a bridge from 0 to `end` goes past `room`. Its rise above `end` is rounded down to whole
/// packets.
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

    // Beyond the net change, the queue both overflows and idles by an equal amount, the churn. In
    // units of variance/(2·width) it is f = s/(exp(s) − 1) at steepness s. The tilt is itself
    // random, which would raise the mean of f, so a term in f″ takes that off again.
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

/// The second derivative of s/(exp(s) − 1).
fn second_derivative(s: f64) -> f64 {
    let half = s / 2.0;
    (half / half.tanh() - 1.0) / (2.0 * half.sinh().powi(2))
}
