//! Where an increasing function reaches a value.

/// A function's value and its first derivatives.
type Taylor = [f64; 8];

/// The point of `[low, high]` where an increasing `function` is within `tolerance` of `target`.
///
/// One evaluation gives many derivatives for little more than the value, so each step solves
/// the Taylor polynomial, and a step whose last terms are negligible is not checked again.
/// `is_smooth` says whether the series at one point can be trusted as far as another.
pub(crate) fn solve_by_series(
    function: impl Fn(f64) -> Taylor,
    is_smooth: impl Fn(f64, f64) -> bool,
    (target, tolerance): (f64, f64),
    [mut low, mut x, mut high]: [f64; 3],
) -> f64 {
    const INVERSE_FACTORIALS: Taylor = [
        1.0,
        1.0,
        0.5,
        1.0 / 6.0,
        1.0 / 24.0,
        1.0 / 120.0,
        1.0 / 720.0,
        1.0 / 5040.0,
    ];
    for attempt in 0..200 {
        let mut series = function(x);
        series[0] -= target;
        if series[0].abs() <= tolerance {
            break;
        }
        *(if series[0] < 0.0 { &mut low } else { &mut high }) = x;
        for (term, factor) in series.iter_mut().zip(INVERSE_FACTORIALS) {
            *term *= factor;
        }
        let (step, error) = polynomial_root(&series);
        let next = x + step;
        let inside = low < next && next < high;
        if next == x || (inside && error <= tolerance && is_smooth(x, next)) {
            return next;
        }
        // Halving now and then bounds the work where the series is of no use.
        x = if inside && attempt % 4 != 3 {
            next
        } else {
            0.5 * (low + high)
        };
        if x == low || x == high {
            break;
        }
    }
    x
}

/// The root of a truncated series nearest to zero, and how far from zero the full series may be
/// there.
fn polynomial_root(series: &Taylor) -> (f64, f64) {
    let newton = -series[0] / series[1];
    let damped = newton / (1.0 + newton * series[2] / series[1]).clamp(0.5, 2.0);
    let mut step = damped;
    let mut residual = f64::INFINITY;
    for _ in 0..3 {
        let (value, slope) = (series.iter().rev()).fold((0.0, 0.0), |(value, slope), term| {
            (value * step + term, slope * step + value)
        });
        let correction = value / slope;
        step -= correction;
        residual = series[2].abs() * correction * correction;
    }
    let [.., before_last, last] = series;
    // Two terms, because either may pass through zero.
    let error = residual + ((last * step).abs() + 0.01 * before_last.abs()) * step.powi(6);
    if error < series[0].abs() {
        (step, error)
    } else {
        (damped, f64::INFINITY)
    }
}

/// The least non-negative float up to `high` at which `reached` holds, by halving its bits.
pub(crate) fn bisect(high: f64, reached: impl Fn(f64) -> bool) -> f64 {
    let (mut low, mut high) = (0, high.to_bits());
    while low < high {
        let middle = low + (high - low) / 2;
        if reached(f64::from_bits(middle)) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    f64::from_bits(high)
}
