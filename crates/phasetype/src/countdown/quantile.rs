//! Inverts the distribution function by Newton's method inside a bracket.

use std::cell::OnceCell;

use super::Countdown;
use super::evaluator::Evaluator;
use super::point::Wanted;
use crate::Error;

const RELATIVE_TOLERANCE: f64 = 1e-14;

/// The time with probability `below` under it and `above` over it.
///
/// The smaller of the two is matched, on a log scale, so that both tails are accurate.
pub(super) fn find(countdown: &Countdown, below: f64, above: f64) -> Result<f64, Error> {
    let (start, in_lower_tail) = (&countdown.start, below < above);
    let (wanted, goal, at_zero) = match in_lower_tail {
        true => (Wanted::Below, below, start.cdf()),
        false => (Wanted::Above, above, start.survival()),
    };
    // Positive when the time is too late.
    let excess = |tail: f64| {
        if in_lower_tail {
            (tail / goal).ln()
        } else {
            (goal / tail).ln()
        }
    };
    if below == 0.0 || start.is_finished() || excess(at_zero) >= 0.0 {
        return Ok(0.0);
    }
    if above == 0.0 {
        return Ok(f64::INFINITY);
    }

    let setup = OnceCell::new();
    let mut evaluator = Evaluator::new(countdown, &setup);
    let (mut low, mut high, mut last_miss) = (0.0, f64::INFINITY, f64::INFINITY);
    let mut time = first_trial(countdown, &evaluator, above);
    loop {
        let point = evaluator.at(time, wanted, Some(goal))?;
        let (tail, density) = (point.get(wanted), point.density.value);
        let miss = excess(tail.value);
        // The lower tail is near a power of the time, and the upper near an exponential.
        let newton = if in_lower_tail {
            time * (-miss * tail.value / (density * time)).exp()
        } else {
            time - miss * tail.value / density
        };
        if miss == 0.0 || (newton - time).abs() <= RELATIVE_TOLERANCE * time {
            return Ok(time);
        }
        // The miss is within the inversion's own error, so further steps would gain nothing.
        let is_close = tail.error > 0.0 && miss.abs() <= 1e-7 + 2.0 * tail.error / goal;
        if is_close && point.fixes_quantile(wanted, time) && (newton - time).abs() < 1e-5 * time {
            return Ok(newton);
        }
        if miss > 0.0 {
            high = time;
        } else {
            low = time;
        }
        if high - low <= RELATIVE_TOLERANCE * low || high < f64::MIN_POSITIVE {
            return Ok(high);
        }
        let is_closing_in = miss.abs() <= last_miss / 2.0;
        last_miss = miss.abs();
        time = if is_closing_in && newton > low && newton < high.min(4.0 * time) {
            newton
        } else if high == f64::INFINITY {
            2.0 * low
        } else if low == 0.0 {
            high / 16.0
        } else {
            low.sqrt() * high.sqrt()
        };
    }
}

/// A first guess: the typical time for the number of counts that is exceeded with probability
/// `above`. With many counts the tails are so steep that they would be 0 or 1 at a cruder guess.
fn first_trial(countdown: &Countdown, evaluator: &Evaluator, above: f64) -> f64 {
    let Countdown {
        chain,
        start,
        abandonment_rate,
    } = countdown;
    let mut beyond = 0.0;
    let rows = start.mass.chunks(chain.phases).take_while(|row| {
        beyond += row.iter().sum::<f64>();
        beyond < above.min(1.0 - 1e-9)
    });
    let counts = (chain.goal - rows.count()).max(1);
    let shortest = 1.0 / (chain.jump_rate + counts as f64 * abandonment_rate);
    match (chain.goal > 1).then(|| evaluator.setup().ok()).flatten() {
        Some(setup) => (setup
            .typical_time(counts)
            .min(-above.ln() / abandonment_rate))
        .max(shortest),
        None => counts as f64 * shortest,
    }
}
