//! The slowest link on which a trace meets a target in a given buffer.

use crate::counter::Counter;
use crate::curve::{LossCurve, allowed_losses, is_beyond};
use crate::offered::Offered;
use crate::progress::Steps;
use crate::replay::Replay;
use crate::search::{Bound, lowest_rate};
use crate::{Buffer, Error};

/// The relative width to which a rate is found, by replay and by its continuation.
const REPLAY_TOLERANCE: f64 = 1e-6;
const CONTINUED_TOLERANCE: f64 = 2e-3;

/// Rates in work a second.
pub(crate) struct Rates {
    pub replayed: f64,
    pub expected: f64,
    /// Whether the replay met the target at any rate.
    pub holds_all: bool,
}

/// `replay` may be on any link.
pub(crate) fn find(
    replay: &Replay,
    offered: &Offered,
    buffer: Buffer,
    target: f64,
    steps: &mut Steps,
) -> Result<Rates, Error> {
    let (packets, allowed) = (replay.trace.packets(), allowed_losses(replay.trace, target));
    let expected_loss = |rate: f64| {
        let curve = LossCurve::of(replay.with_rate(rate));
        let room = buffer.room(curve.replay.link());
        curve.continued(room, curve.lost(room))
    };
    let too_small = |fastest| Error::BufferTooSmall {
        stream: None,
        target,
        floor: expected_loss(fastest),
    };

    let mut replay_excess = |rate: f64| {
        steps.advance()?;
        let replay = replay.with_rate(rate);
        let mut counter = Counter::new(&replay, buffer.room(replay.link()), allowed);
        counter.run(0..packets);
        let meets = counter.lost <= allowed && offered.floor(rate) <= target;
        Ok(if meets { 0.0 } else { f64::INFINITY })
    };
    let (replayed, holds_all) = match lowest_rate(
        2.0 * offered.rate,
        offered.rate,
        REPLAY_TOLERANCE,
        &mut replay_excess,
    )? {
        Bound::Found(rate) => (rate, false),
        Bound::Any => (offered.rate, true),
        Bound::None(fastest) => return Err(too_small(fastest)),
    };
    let mut rates = Rates {
        replayed,
        expected: replayed,
        holds_all,
    };
    if !is_beyond(replay.trace, target) {
        return Ok(rates);
    }
    let at_replayed = expected_loss(replayed) / target;
    if at_replayed > 1.0 {
        let mut excess = |rate: f64| {
            steps.advance()?;
            Ok(if rate == replayed {
                at_replayed
            } else {
                expected_loss(rate) / target
            })
        };
        match lowest_rate(replayed, offered.rate, CONTINUED_TOLERANCE, &mut excess)? {
            Bound::Found(rate) => rates.expected = rate,
            Bound::Any => {}
            Bound::None(fastest) => return Err(too_small(fastest)),
        }
    }
    Ok(rates)
}
