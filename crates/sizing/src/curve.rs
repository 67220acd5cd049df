//! Loss against buffer: the replay as far as it shows the loss, and its continuation beyond.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use traces::Trace;

use crate::profile::Profile;
use crate::replay::{Replay, Room, Unit};
use crate::smallest::smallest;
use crate::tail::{Fit, SPACINGS, Tail};
use crate::{Buffer, Error, FEWEST_LOSSES, Link, MAX_CAPACITY, Question};

/// The loss of one trace on one link, for any buffer.
///
/// ```
/// use sizing::{Buffer, Link, LossCurve, Question, traces::Trace};
///
/// // Three packets at once, every second.
/// let times: Vec<f64> = (0..300).map(|packet| f64::from(packet / 3)).collect();
/// let link = Link::from_packets_per_second(10.0)?;
/// let trace = Trace::from_times(&times)?;
/// let curve = LossCurve::new(&trace, link, Question::buffer(link, 0.0)?)?;
/// assert_eq!(curve.loss(Buffer::Packets(2))?, 1.0 / 3.0);
/// assert_eq!(curve.losses(&[2, 3])?, [(1.0 / 3.0, None), (0.0, Some(0.0))]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct LossCurve<'a> {
    pub(crate) replay: Replay<'a>,
    pub(crate) profile: Profile,
    /// For packets and for bytes: the tail, and the buffer in which the replay loses ten packets.
    tails: [OnceLock<(Tail, f64)>; 2],
}

/// Rising capacities at which to draw a curve of loss: from 1 to half as much again as `capacity`,
/// which is among them. Up to 80 they are 1 apart, and then about 2.5%. None is above
/// [`MAX_CAPACITY`].
///
/// ```
/// assert_eq!(sizing::capacities_around(8), Vec::from_iter(1..=12));
/// assert!(sizing::capacities_around(1_000_000).len() < 500);
/// ```
pub fn capacities_around(capacity: usize) -> Vec<usize> {
    let capacity = capacity.clamp(1, MAX_CAPACITY);
    let last = (capacity + capacity / 2).clamp(10, MAX_CAPACITY);
    let steps = std::iter::successors(Some(1), |&at| Some(at + (at / 40).max(1)));
    let capacities = steps.take_while(|&at| at < last).chain([capacity, last]);
    Vec::from_iter(BTreeSet::from_iter(capacities))
}

/// The buffer that meets a target in the replay, and the one that is expected to.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Need {
    pub replayed: u64,
    pub expected: u64,
}

/// An expected number of losses below this counts as none.
const LEAST_LOSSES: f64 = 1e-300;

impl<'a> LossCurve<'a> {
    /// The curve on this link, with the overhead and the scale or load of `question`.
    ///
    /// # Errors
    ///
    /// The trace has no sizes and the link counts bits, the question has an overhead and the link
    /// counts packets, or no allowed scale gives the trace the question's load.
    pub fn new(trace: &'a Trace, link: Link, question: Question) -> Result<Self, Error> {
        let question = question.on(link).scaled_for([trace])?;
        Ok(Self::of(Replay::new(
            trace,
            question.cost(trace)?,
            link.rate,
            question.scale,
        )))
    }

    pub(crate) fn of(replay: Replay<'a>) -> Self {
        Self {
            profile: Profile::new(&replay, SPACINGS + 1),
            replay,
            tails: Default::default(),
        }
    }

    /// The share of its own packets that the trace loses.
    ///
    /// # Errors
    ///
    /// The buffer is invalid, or counts bytes and the trace has no sizes.
    pub fn replayed_loss(&self, buffer: Buffer) -> Result<f64, Error> {
        Ok(self.lost(self.room(buffer)?) as f64 / self.packets())
    }

    /// The loss to expect: the replay's where that loses ten packets or more, and otherwise its
    /// continuation.
    ///
    /// # Errors
    ///
    /// As for [`replayed_loss`](Self::replayed_loss).
    pub fn loss(&self, buffer: Buffer) -> Result<f64, Error> {
        let room = self.room(buffer)?;
        Ok(self.continued(room, self.lost(room)))
    }

    /// For each capacity in packets, the [replayed loss](Self::replayed_loss), and the
    /// [loss to expect](Self::loss) if the replay loses too few packets to show that.
    ///
    /// # Errors
    ///
    /// A capacity is 0 or above [`MAX_CAPACITY`].
    pub fn losses(&self, capacities: &[usize]) -> Result<Vec<(f64, Option<f64>)>, Error> {
        let losses = |&capacity: &usize| {
            let room = self.room(Buffer::Packets(capacity))?;
            let lost = self.lost(room);
            let expected = (lost < FEWEST_LOSSES).then(|| self.continued(room, lost));
            Ok((lost as f64 / self.packets(), expected))
        };
        capacities.iter().map(losses).collect()
    }

    fn room(&self, buffer: Buffer) -> Result<Room, Error> {
        Question::loss(self.replay.link(), buffer)?.cost(self.replay.trace)?;
        Ok(buffer.room(self.replay.link()))
    }

    fn packets(&self) -> f64 {
        self.replay.trace.packets() as f64
    }

    pub(crate) fn lost(&self, room: Room) -> usize {
        self.profile.count(&self.replay, room, usize::MAX).0.lost
    }

    /// The loss to expect in a buffer in which the replay loses `lost` packets.
    pub(crate) fn continued(&self, room: Room, lost: usize) -> f64 {
        let mut expected = lost as f64;
        if lost < FEWEST_LOSSES
            && let (Tail::Fitted(fit), anchor) = self.tail(room.unit)
        {
            let is_enough = |losses: f64| continuation(fit, *anchor, losses) <= room.amount as f64;
            let (mut few, mut many) = (LEAST_LOSSES, FEWEST_LOSSES as f64);
            if !is_enough(few) {
                for _ in 0..50 {
                    let middle = few.sqrt() * many.sqrt();
                    *(if is_enough(middle) {
                        &mut many
                    } else {
                        &mut few
                    }) = middle;
                }
                expected = expected.max(many);
            }
        }
        (expected / self.packets()).min(1.0)
    }

    /// The smallest buffer for the target, to within `tolerance` in a long trace.
    pub(crate) fn need(&self, unit: Unit, target: f64, tolerance: f64) -> Need {
        let trace = self.replay.trace;
        let replayed = smallest(
            &self.profile,
            &self.replay,
            unit,
            allowed_losses(trace, target),
            tolerance,
        );
        let mut expected = replayed;
        if is_beyond(trace, target)
            && let (Tail::Fitted(fit), anchor) = self.tail(unit)
        {
            let losses = (target * self.packets()).max(LEAST_LOSSES);
            expected = replayed.max(continuation(fit, *anchor, losses).ceil() as u64);
        }
        Need { replayed, expected }
    }

    pub(crate) fn tail(&self, unit: Unit) -> &(Tail, f64) {
        self.tails[unit as usize].get_or_init(|| {
            let anchor = smallest(&self.profile, &self.replay, unit, FEWEST_LOSSES, 0.0);
            (
                Tail::new(&self.profile, self.replay.trace.ticks(), unit),
                anchor as f64,
            )
        })
    }
}

/// The buffer for fewer than ten losses. The curve starts at `anchor`, the buffer in which the
/// replay loses ten.
///
/// Those ten often come from a single burst, so the anchor varies much by chance. If it is below
/// the fitted curve, the difference fades out between ten losses and one. If it is above, the
/// difference is kept, which is the cautious choice.
fn continuation(fit: &Fit, anchor: f64, losses: f64) -> f64 {
    let shown = FEWEST_LOSSES as f64;
    let offset = anchor - fit.buffer(shown);
    let kept = if offset > 0.0 {
        1.0
    } else {
        losses.log(shown).max(0.0)
    };
    fit.buffer(losses) + kept * offset
}

/// The most packets that the trace may lose.
pub(crate) fn allowed_losses(trace: &Trace, target: f64) -> usize {
    let packets = trace.packets() as f64;
    let nearest = (target * packets).round();
    nearest as usize - usize::from(nearest / packets > target)
}

/// Whether the target is a loss that the trace is too short to show.
pub(crate) fn is_beyond(trace: &Trace, target: f64) -> bool {
    target > 0.0 && allowed_losses(trace, target) < FEWEST_LOSSES
}
