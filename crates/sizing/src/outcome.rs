//! What happens on one link: the buffer for a target, or the loss in a buffer, or both.

use crate::curve::{LossCurve, is_beyond};
use crate::replay::{Replay, Room, Unit};
use crate::threads::join;
use crate::{Delay, FEWEST_LOSSES, Point, margin};

/// The relative precision of a buffer in bytes for a long trace, where each replay is slow.
const BYTES_TOLERANCE: f64 = 2e-3;

pub(crate) struct Outcome<'a> {
    pub curve: LossCurve<'a>,
    pub recommended: Point,
    pub replay: Point,
    pub delay: Delay,
    pub safe_capacity: Option<u64>,
    /// The unit of the buffer, if its loss is too rare for the trace to show.
    pub extrapolated: Option<Unit>,
}

impl<'a> Outcome<'a> {
    /// In a buffer that is given.
    pub fn in_room(replay: Replay<'a>, room: Room) -> Self {
        let (curve, (delay, held)) = join(|| LossCurve::of(replay), || Delay::of(&replay, room));
        let lost = curve.lost(room);
        let amount = |unit| {
            if unit == room.unit {
                room.amount
            } else {
                held.of(unit)
            }
        };
        let point = point(
            &replay,
            amount(Unit::Packets),
            Some(amount(Unit::Bytes)),
            lost,
        );
        Self {
            recommended: Point {
                loss_probability: curve.continued(room, lost),
                ..point
            },
            replay: point,
            delay,
            safe_capacity: None,
            extrapolated: (lost < FEWEST_LOSSES).then_some(room.unit),
            curve,
        }
    }

    /// In a buffer that was found to meet `target` on this link, which has this load.
    pub fn in_room_for(replay: Replay<'a>, room: Room, target: f64, load: f64) -> Self {
        let (mut outcome, busier) = join(
            || Self::in_room(replay, room),
            || margin::busier_need(&replay, target, load),
        );
        let own = outcome.curve.need(Unit::Packets, target, 0.0);
        let safe = margin::safe_capacity(&outcome.curve, target, own, busier);
        outcome.safe_capacity = Some(safe.max(outcome.recommended.capacity as u64));
        outcome.extrapolated = is_beyond(replay.trace, target).then_some(room.unit);
        if outcome.extrapolated.is_none() {
            outcome.recommended = outcome.replay;
        }
        outcome
    }

    /// In the smallest buffers of packets and of bytes that meet `target`.
    pub fn for_target(replay: Replay<'a>, target: f64, load: f64) -> Self {
        let own = || {
            let curve = LossCurve::of(replay);
            let packets = curve.need(Unit::Packets, target, 0.0);
            (curve, packets)
        };
        let ((curve, packets), busier) = join(own, || margin::busier_need(&replay, target, load));
        let room = Unit::Packets.room(packets.expected);
        let in_bytes = || {
            replay
                .trace
                .sizes()
                .map(|_| curve.need(Unit::Bytes, target, BYTES_TOLERANCE))
        };
        let (bytes, (delay, _)) = join(in_bytes, || Delay::of(&replay, room));

        let lost = curve.lost(room);
        let mut recommended = point(
            &replay,
            packets.expected,
            bytes.map(|need| need.expected),
            lost,
        );
        let mut replayed = recommended;
        let extrapolated = is_beyond(replay.trace, target).then_some(Unit::Packets);
        if extrapolated.is_some() {
            recommended.loss_probability = curve.continued(room, lost);
            let lost = curve.lost(Unit::Packets.room(packets.replayed));
            replayed = point(
                &replay,
                packets.replayed,
                bytes.map(|need| need.replayed),
                lost,
            );
        }
        let safe_capacity = Some(margin::safe_capacity(&curve, target, packets, busier));
        Self {
            curve,
            recommended,
            replay: replayed,
            delay,
            safe_capacity,
            extrapolated,
        }
    }
}

fn point(replay: &Replay, packets: u64, bytes: Option<u64>, lost: usize) -> Point {
    Point {
        link: replay.link(),
        capacity: packets as usize,
        capacity_bytes: replay.trace.sizes().and(bytes),
        loss_probability: lost as f64 / replay.trace.packets() as f64,
    }
}
