//! The rate at which the probabilities grow from level to level, far from both ends of a buffer.
//!
//! It is the θ for which weights e^(θj) balance the cuts. It is negative below a load of 1.

use crate::Arrivals;

/// e^θ stays finite up to this.
const STEEPEST: f64 = 700.0;

/// θ for each byte of the slotted queue, when packets above `room` bytes never fit.
pub(crate) fn slotted(arrivals: &Arrivals, room: usize) -> f64 {
    let (p, sizes) = (arrivals.probability(), arrivals.sizes());
    let (fitting, oversized) = sizes.split_at(sizes.partition_point(|size| size.0 <= room));
    let total = |term: &dyn Fn(f64) -> f64| -> f64 {
        let terms = fitting.iter().map(|&(m, share)| share * term(m as f64));
        terms.sum()
    };
    let overload = p.mul_add(total(&|m| m), -1.0);
    if overload.abs() < 0.5 {
        // The same balance with the load taken out of both sides, where it would cancel.
        return root(overload, |theta| {
            let bend = curvature(theta);
            p * total(&|m| (m - 1.0) * bend + curvature(theta * (1.0 - m))) / theta.exp_m1()
                > overload
        });
    }
    let down = (1.0 - p) + p * oversized.iter().map(|size| size.1).sum::<f64>();
    root(overload, |theta| {
        p * total(&|m| -(theta * (1.0 - m)).exp_m1()) / theta.exp_m1() < down
    })
}

/// θ for each packet of the M/D/1/k queue, which solves `load`·(1 − e^(−θ)) = θ.
pub(crate) fn continuous(load: f64) -> f64 {
    let overload = load - 1.0;
    root(overload, |theta| {
        if overload.abs() < 0.5 {
            load * curvature(-theta) / theta > overload
        } else {
            load * -(-theta).exp_m1() / theta < 1.0
        }
    })
}

/// Whether `weights` are geometric but for rounding.
///
/// If they are all that the next weight depends on, then so are the later ones: each is a mean of
/// earlier ones, with positive coefficients.
pub(crate) fn has_settled(weights: &[f64], growth: f64) -> bool {
    // The sums behind a weight have about this many terms to round.
    let tolerance = (weights.len() + 1024) as f64 * f64::EPSILON;
    let peak = if growth > 0.0 { weights.len() - 1 } else { 0 };
    weights.iter().enumerate().all(|(index, weight)| {
        let expected = weights[peak] * (-growth.abs() * index.abs_diff(peak) as f64).exp();
        (weight - expected).abs() <= tolerance * expected + 1e-305
    })
}

/// The θ with the sign of `overload` at which `is_above` turns true, to the last bit.
fn root(overload: f64, is_above: impl Fn(f64) -> bool) -> f64 {
    if overload == 0.0 {
        return 0.0;
    }
    // Positive numbers are in the order of their bits.
    let theta = |bits| f64::from_bits(bits).copysign(overload);
    let (mut near, mut far) = (1e-100_f64.to_bits(), STEEPEST.to_bits());
    while far - near > 1 {
        let middle = near.midpoint(far);
        if is_above(theta(middle)) == (overload > 0.0) {
            far = middle;
        } else {
            near = middle;
        }
    }
    theta(near)
}

/// eˣ − 1 − x, without cancellation.
fn curvature(x: f64) -> f64 {
    if x.abs() > 0.5 {
        return x.exp_m1() - x;
    }
    let series = (3..=16).rfold(1.0, |sum, n| 1.0 + sum * x / f64::from(n));
    0.5 * x * x * series
}
