//! What a source learns in one step.

use crate::{Error, MAX_PACKETS, check};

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
    /// When the first and the last of them came back, and how many came ahead of the first loss.
    /// Feedback made by hand does not say.
    pub(crate) order: Option<(f64, f64, u32)>,
}

impl Feedback {
    /// Feedback made by hand, to test a source alone. Nothing has come back in it.
    ///
    /// # Errors
    ///
    /// If a time is not from 0 to [`MAX_SECONDS`](crate::MAX_SECONDS), or the step is zero.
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
            order: None,
        }
    }

    /// Sets the packets acknowledged.
    ///
    /// # Errors
    ///
    /// If they are more than [`MAX_PACKETS`].
    pub fn with_acknowledged(self, acknowledged: u64) -> Result<Self, Error> {
        let acknowledged = packets("acknowledged", acknowledged)?;
        Ok(Self {
            acknowledged,
            ..self
        })
    }

    /// Sets the packets lost.
    ///
    /// # Errors
    ///
    /// If they are more than [`MAX_PACKETS`].
    pub fn with_lost(self, lost: u64) -> Result<Self, Error> {
        let lost = packets("lost", lost)?;
        Ok(Self { lost, ..self })
    }

    /// Sets the acknowledgments that echo an ECN mark.
    ///
    /// # Errors
    ///
    /// If they are more than [`MAX_PACKETS`].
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

    /// The round trip of this flow's last acknowledged packet, queueing included.
    ///
    /// Until there is one, it is that of the path with empty queues.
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
