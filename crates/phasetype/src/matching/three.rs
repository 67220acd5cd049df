//! Matching three moments with the fewest phases.
//!
//! The bounds and the two structures are those of Bobbio, Horváth and Telek, "Matching three
//! moments with minimal acyclic phase type distributions" (2005). The parameters come from
//! other equations than theirs, chosen not to cancel. Throughout, `r = m₂ / m₁²`,
//! `s = m₃ / (m₁ m₂)`, `n` is the number of phases and `k = n − 1`.

use super::series::{BOUNDARY_TOLERANCE as NEAR, optional_start};
use crate::{Error, PhaseType, check};

const MOMENT_TOLERANCE: f64 = 1e-9;

pub(super) fn fit(moments: [f64; 3], limit: usize) -> Result<PhaseType, Error> {
    let mean = check::positive("the mean", moments[0])?;
    let second = check::positive("the second moment", moments[1])?;
    let third = check::positive("the third moment", moments[2])?;
    let (r, s) = (second / mean / mean, third / mean / second);
    if is_near(r, 1.0) && is_near(s, 1.0) {
        return Err(Error::Constant { value: mean });
    }
    if !(r > 1.0) {
        return Err(Error::ImpossibleSecondMoment {
            second,
            bound: mean * mean,
        });
    }
    if !(s > r) {
        return Err(Error::ImpossibleThirdMoment {
            third,
            bound: second / mean * second,
        });
    }
    // At an Erlang the formulas below are 0/0.
    let n = (1.0 / (r - 1.0)).round();
    if (1.0..=limit as f64).contains(&n) && is_near(r, (n + 1.0) / n) && is_near(s, (n + 2.0) / n) {
        return PhaseType::erlang(n as usize, mean);
    }
    let fit_with = |phases: usize| {
        let n = phases as f64;
        if phases == 2 || r <= n / (n - 1.0) || s <= 2.0 * r - 1.0 {
            verified(erlang_then_exponential(phases, mean, r, s)?, moments)
        } else {
            verified(exponential_then_erlang(phases, mean, r, s)?, moments)
        }
    };
    let fewest = (2..=limit)
        .find(|&n| is_reachable(n as f64, r, s))
        .ok_or(Error::OrderAboveLimit { limit })?;
    // Moments within rounding of an order's edge may lie on the wrong side of it.
    fit_with(fewest).or_else(|error| {
        if fewest < limit {
            fit_with(fewest + 1)
        } else {
            Err(error)
        }
    })
}

fn verified(fitted: PhaseType, moments: [f64; 3]) -> Result<PhaseType, Error> {
    for (order, target) in (1..).zip(moments) {
        let reached = fitted.moment(order)?;
        if !((reached - target).abs() <= MOMENT_TOLERANCE * target) {
            return Err(Error::MomentMissed {
                order,
                target,
                reached,
            });
        }
    }
    Ok(fitted)
}

/// Near enough for a constant or an Erlang to meet [`MOMENT_TOLERANCE`].
fn is_near(value: f64, target: f64) -> bool {
    (value - target).abs() <= MOMENT_TOLERANCE / 10.0 * target
}

fn root(x: f64) -> f64 {
    x.max(0.0).sqrt()
}

/// Whether `n` phases can have these moments.
fn is_reachable(n: f64, r: f64, s: f64) -> bool {
    let above_lower_bound = if r < (n + 4.0) / (n + 1.0) {
        let bend = 2.0 * (2.0 - r) * root((n + 1.0) * (4.0 * (n + 1.0) - 3.0 * n * r));
        s >= (1.0 - NEAR) * ((7.0 * n + 4.0) * r - 8.0 * (n + 1.0) + bend) / (n * r)
    } else {
        // Equality would need an infinite rate.
        s > (1.0 + NEAR) * (n + 1.0) * r / n
    };
    let spare = n * r - n - 1.0;
    let upper_bound = (2.0 * (n - 2.0) * spare * root(spare / (n - 1.0))
        + (n + 2.0) * (3.0 * n * r - 2.0 * n - 2.0))
        / (n * n * r);
    let below_upper_bound = r > n / (n - 1.0) * (1.0 + NEAR) || s <= (1.0 + NEAR) * upper_bound;
    r >= (n + 1.0) / n && above_lower_bound && below_upper_bound
}

/// An optional Erlang of `k` phases, then an exponential.
///
/// In units of the exponential's mean, the Erlang adds `x` to the mean on average, and `x`
/// is a root of `P x² + Q x − R`.
fn erlang_then_exponential(phases: usize, mean: f64, r: f64, s: f64) -> Result<PhaseType, Error> {
    let (n, k) = (phases as f64, (phases - 1) as f64);
    let quadratic = r * (n * s - (n + 1.0) * r);
    let linear = r * (n * (s - 3.0) - 2.0 * (n + 1.0) * (r - 2.0));
    let constant = (n + 1.0) * (r - 2.0).powi(2);
    let spread = root(linear * linear + 4.0 * quadratic * constant);
    let x = if linear > 0.0 {
        2.0 * constant / (linear + spread)
    } else {
        (spread - linear) / (2.0 * quadratic)
    };
    let erlang_mean = k * (1.0 + x) * (r * x + (r - 2.0)) / (n * x);
    let last_rate = (1.0 + x) / mean;
    let mut rates = vec![k * last_rate / erlang_mean; phases];
    rates[phases - 1] = last_rate;
    optional_start(&rates, (x / erlang_mean).min(1.0), phases - 1)
}

/// An optional exponential, then an Erlang of `k` phases.
///
/// At mean 1 the optional phase has a share `y` of the mean and a second moment `w(y)`. The
/// third moment falls from infinity as `y` leaves 0, and the first `y` that meets the target
/// is wanted. It is a root of a quartic, but bisection is more accurate than solving that.
fn exponential_then_erlang(phases: usize, mean: f64, r: f64, s: f64) -> Result<PhaseType, Error> {
    let (n, k) = (phases as f64, (phases - 1) as f64);
    let second = |y: f64| (r - n / k) + y * (2.0 + (k - 1.0) * y) / k;
    let is_before_root = |y: f64| {
        let (e, w, v) = (1.0 - y, second(y), 2.0 * (1.0 + (k - 1.0) * y) / k);
        let erlang_third = n * (n + 1.0) / (k * k);
        let third =
            e.powi(3) * erlang_third + 3.0 * y * e * e * n / k + 3.0 * e * w + 1.5 * w * w / y;
        let slope_over_3 =
            -e * e * erlang_third + n * e * (e - 2.0 * y) / k - w + e * v + w * v / y
                - 0.5 * (w / y).powi(2);
        // The third moment can turn upwards again, past the root.
        third > r * s && slope_over_3 < 0.0
    };
    let (mut low, mut high) = (0.0, (1.0 + root((k - 1.0) * (k * (r - 1.0) - 1.0))) / k);
    let mut y = high / 2.0;
    while low < y && y < high {
        *(if is_before_root(y) {
            &mut low
        } else {
            &mut high
        }) = y;
        y = low.midpoint(high);
    }
    let mut rates = vec![k / ((1.0 - y) * mean); phases];
    rates[0] = 2.0 * y / (second(y) * mean);
    optional_start(&rates, (2.0 * y * y / second(y)).min(1.0), 1)
}
