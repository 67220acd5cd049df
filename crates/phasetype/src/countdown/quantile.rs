//! Inverts the distribution function by Newton's method inside a bracket.

use super::chain::Chain;
use super::clock::Clock;
use super::state::State;
use crate::Error;

const RELATIVE_TOLERANCE: f64 = 1e-14;

/// About how many times over a search covers the way to its answer.
const TYPICAL_PASSES: f64 = 4.0;

/// The time with probability `below` under it and `above` over it.
///
/// The smaller of the two is matched, on a log scale, so that both tails are accurate. The
/// state at the bracket's lower end is kept, and each trial only pays for the way from there.
pub(super) fn find(chain: &Chain, start: &State, below: f64, above: f64) -> Result<f64, Error> {
    let in_lower_tail = below < above;
    // Positive when the time is too late.
    let excess = |state: &State| {
        if in_lower_tail {
            (state.cdf() / below).ln()
        } else {
            (above / state.survival()).ln()
        }
    };
    if below == 0.0 || start.is_finished() || excess(start) >= 0.0 {
        return Ok(0.0);
    }
    if above == 0.0 {
        return Ok(f64::INFINITY);
    }

    let mut clock = Clock::new(chain);
    let (mut low, mut high, mut at_low) = (0.0, f64::INFINITY, start.clone());
    let mut time = chain.goal as f64 / chain.jump_rate;
    clock.check_affordable(start, time, TYPICAL_PASSES)?;
    let mut last_miss = f64::INFINITY;
    loop {
        let state = clock.advance(&at_low, time - low)?;
        let miss = excess(&state);
        let density = chain.density(&state);
        // The lower tail is near a power of the time, and the upper near an exponential.
        let newton = if in_lower_tail {
            time * (-miss * state.cdf() / (density * time)).exp()
        } else {
            time - miss * state.survival() / density
        };
        if miss == 0.0 || (newton - time).abs() <= RELATIVE_TOLERANCE * time {
            return Ok(time);
        }
        if miss > 0.0 {
            high = time;
        } else {
            (low, at_low) = (time, state);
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
