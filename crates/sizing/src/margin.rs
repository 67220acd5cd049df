//! The buffer for the next capture.
//!
//! The next stretch of real traffic differs from this one in its rate and in its worst bursts. The
//! first is met by sizing for somewhat more traffic. The second matters less the more bursts the
//! answer rests on, and falls as the root of their number. The constants were chosen on
//! consecutive stretches of public traces, to be enough nine times in ten.

use crate::curve::{LossCurve, Need, is_beyond};
use crate::replay::{Replay, Unit};
use crate::tail::Tail;

pub(crate) const MORE_TRAFFIC: f64 = 1.1;
/// The margin is this over the root of the number of bursts that the answer rests on.
const PER_BURST: f64 = 4.0 / 3.0;

/// The safe capacity is at most this many times the recommended one. A larger jump comes from
/// one long busy period, which seldom comes again.
const LARGEST_FACTOR: u64 = 3;

/// The relative precision of the search, which may be low for a margin.
const TOLERANCE: f64 = 0.02;

/// The need of somewhat more traffic than this replay's, which offers this load.
pub(crate) fn busier_need(replay: &Replay, target: f64, load: f64) -> Need {
    // No buffer makes up for an overload, so the added traffic fills at most half of the link's
    // idle time.
    let most = if load <= 1.0 {
        0.5 + 0.5 / load
    } else {
        MORE_TRAFFIC
    };
    LossCurve::of(replay.sped_up(MORE_TRAFFIC.min(most))).need(Unit::Packets, target, TOLERANCE)
}

pub(crate) fn safe_capacity(curve: &LossCurve, target: f64, own: Need, busier: Need) -> u64 {
    let with_margin = |capacity: u64, bursts: f64| {
        (capacity as f64 * (1.0 + PER_BURST / bursts.max(1.0).sqrt())).ceil() as u64
    };
    let (replayed, expected) = (
        own.replayed.max(busier.replayed),
        own.expected.max(busier.expected),
    );
    let bursts_above = |capacity| curve.profile.peaks(Unit::Packets).0.above(capacity) as f64;
    let safe = match &curve.tail(Unit::Packets).0 {
        // Each repeat of the highest burst confirms it.
        Tail::Bounded => with_margin(replayed, bursts_above(own.replayed - 1)),
        Tail::Fitted(fit) if is_beyond(curve.replay.trace, target) => {
            with_margin(replayed, bursts_above(own.replayed)).max(with_margin(expected, fit.peaks))
        }
        _ => with_margin(replayed, bursts_above(own.replayed)),
    };
    safe.min(own.expected.saturating_mul(LARGEST_FACTOR))
}
