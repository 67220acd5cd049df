//! The smallest buffer in which a replay meets its target.

use crate::profile::Profile;
use crate::replay::{Replay, Unit};

/// How many buffers in a row must miss a target before smaller ones are not tried. With mixed
/// sizes, more room can admit a long packet and so lose more short ones.
const MISSES_IN_A_ROW: usize = 12;

/// With this many losses, their number is a smooth function of the buffer.
const SMOOTH_LOSSES: usize = 2000;

/// Once a search has replayed this many packets, it settles for its tolerance.
const EFFORT: usize = 10_000_000;

/// The smallest buffer that loses at most `allowed` packets, or in a long trace one within a
/// relative `tolerance` above that.
///
/// A replay's loss does not fall strictly with its buffer. The search narrows a bracket, then
/// tries smaller buffers until twelve in a row miss.
pub(crate) fn smallest(
    profile: &Profile,
    replay: &Replay,
    unit: Unit,
    allowed: usize,
    tolerance: f64,
) -> u64 {
    let (mut missing, mut enough) = (0, profile.peak.of(unit));
    if allowed == 0 {
        return enough;
    }
    let mut effort = 0;
    // The last two buffers that lost any packets, each with the logarithm of its excess.
    let mut trials = [(f64::NAN, f64::NAN); 2];
    let mut widths = [u64::MAX; 3];
    while enough > missing + 1 {
        if effort > EFFORT && (enough - missing) as f64 <= tolerance * enough as f64 {
            return enough;
        }
        let [earlier, last] = trials;
        let secant = last.0 - last.1 * (last.0 - earlier.0) / (last.1 - earlier.1);
        let trusts_secant = allowed >= SMOOTH_LOSSES
            && (missing as f64..=enough as f64).contains(&secant)
            && enough - missing < widths[0] / 2;
        widths = [widths[1], widths[2], enough - missing];
        let amount = if trusts_secant {
            // Aiming a little past the root closes the bracket from the other side.
            let past = (0.4 * tolerance * secant).max(0.5).copysign(last.1);
            ((secant + past).round() as u64).clamp(missing + 1, enough - 1)
        } else {
            missing.midpoint(enough)
        };
        // The secant needs to know by how much a buffer misses, so counting goes past the target.
        let limit = if allowed >= SMOOTH_LOSSES {
            2 * allowed
        } else {
            allowed
        };
        let (counter, packets) = profile.count(replay, unit.room(amount), limit);
        effort += counter.replayed;
        if counter.lost <= allowed {
            enough = counter.least_room.max(1);
        } else {
            missing = counter.most_room;
        }
        if counter.lost > 0 {
            let lost = counter.lost as f64 * packets as f64 / counter.replayed as f64;
            trials = [last, (amount as f64, (lost / allowed as f64).ln())];
        }
    }

    let (mut next, mut misses) = (enough - 1, 0);
    while next > 0 && misses < MISSES_IN_A_ROW && effort <= EFFORT {
        let counter = profile.count(replay, unit.room(next), allowed).0;
        effort += counter.replayed;
        misses += 1;
        if counter.lost <= allowed {
            (enough, misses) = (counter.least_room.max(1), 0);
        }
        next = counter.least_room.saturating_sub(1);
    }
    enough
}
