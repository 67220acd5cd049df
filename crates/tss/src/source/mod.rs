//! Traffic sources.

mod cubic;
mod reno;
mod tcp;
mod traffic;
mod udp;

use std::fmt::Debug;

use rand::Rng;

use crate::{Error, MAX_PACKETS, check};

pub use cubic::Cubic;
pub use reno::NewReno;
pub(crate) use tcp::Connection;
pub use traffic::Traffic;
pub use udp::{AdaptiveUdp, Udp};

/// One flow's sender, advanced a step at a time.
///
/// The value given to a [`FlowGroup`](crate::FlowGroup) is the initial state, which each flow
/// of each replication clones. Its `Debug` text identifies it when shards are merged. The numbers
/// that it returns must be finite and not negative.
pub trait Source: Clone + Debug + Send + Sync + 'static {
    /// Whether the source reacts to feedback, so that the step must be well under its round trip.
    const REACTIVE: bool = true;

    /// Takes in what came back during this step, and returns the packets sent during it.
    ///
    /// It is called on each step from the flow's start to its stop, unless the flow has no route.
    fn step<R: Rng + ?Sized>(&mut self, feedback: &Feedback, rng: &mut R) -> u64;

    /// The squared coefficient of variation of the gaps between the packets of the last step.
    ///
    /// It shapes the queue within a step. The noise in the count is for `step` to draw.
    #[inline]
    fn scv(&self) -> f64 {
        0.0
    }

    /// The congestion window in packets, or 0 for a source that has none.
    fn window(&self) -> f64 {
        0.0
    }

    /// How many packets so far reached a receiver that already had them. Goodput leaves them out.
    fn duplicates(&self) -> u64 {
        0
    }

    /// How many retransmission timeouts there have been so far.
    fn timeouts(&self) -> u64 {
        0
    }

    /// Changes the sending rate from outside, and tells whether the source has one to change.
    fn set_rate(&mut self, _rate_pps: f64) -> bool {
        false
    }
}

/// What reaches a source during one step.
///
/// Every packet sent is later either acknowledged or reported lost, in the order sent. A loss
/// is reported when its acknowledgment would have come; a real sender must still infer it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Feedback {
    pub(crate) time_s: f64,
    pub(crate) step_s: f64,
    pub(crate) round_trip_s: f64,

    pub(crate) acknowledged: u32,
    pub(crate) lost: u32,
    pub(crate) marked: u32,
}

impl Feedback {
    /// Feedback made by hand, to test a source alone. Nothing has come back in it.
    ///
    /// No time may be negative or above [`MAX_SECONDS`](crate::MAX_SECONDS), and the step must be
    /// positive.
    pub fn new(time_s: f64, step_s: f64, round_trip_s: f64) -> Result<Self, Error> {
        Ok(Self::unchecked(
            check::delay("time_s", time_s)?,
            check::delay("step_s", check::positive("step_s", step_s)?)?,
            check::delay("round_trip_s", round_trip_s)?,
        ))
    }

    #[inline]
    pub(crate) fn unchecked(time_s: f64, step_s: f64, round_trip_s: f64) -> Self {
        Self {
            time_s,
            step_s,
            round_trip_s,
            acknowledged: 0,
            lost: 0,
            marked: 0,
        }
    }

    /// Sets the packets acknowledged, up to [`MAX_PACKETS`].
    pub fn with_acknowledged(self, acknowledged: u64) -> Result<Self, Error> {
        let acknowledged = packets("acknowledged", acknowledged)?;
        Ok(Self {
            acknowledged,
            ..self
        })
    }

    /// Sets the packets lost, up to [`MAX_PACKETS`].
    pub fn with_lost(self, lost: u64) -> Result<Self, Error> {
        let lost = packets("lost", lost)?;
        Ok(Self { lost, ..self })
    }

    /// Sets the acknowledgments that echo an ECN mark, up to [`MAX_PACKETS`].
    pub fn with_marked(self, marked: u64) -> Result<Self, Error> {
        let marked = packets("marked", marked)?;
        Ok(Self { marked, ..self })
    }

    /// When the step begins.
    pub fn time_s(&self) -> f64 {
        self.time_s
    }

    /// The length of the step.
    pub fn step_s(&self) -> f64 {
        self.step_s
    }

    /// The round trip of the last few packets acknowledged on this path, queueing included.
    pub fn round_trip_s(&self) -> f64 {
        self.round_trip_s
    }

    /// Packets acknowledged.
    pub fn acknowledged(&self) -> u64 {
        self.acknowledged.into()
    }

    /// Packets lost.
    pub fn lost(&self) -> u64 {
        self.lost.into()
    }

    /// How many of the acknowledgments echo an ECN mark.
    pub fn marked(&self) -> u64 {
        self.marked.into()
    }
}

fn packets(what: &'static str, count: u64) -> Result<u32, Error> {
    check::at_most(what, count as f64, MAX_PACKETS as f64).map(|_| count as u32)
}
