//! Marking above a threshold, as data-centre switches do.

use rand::Rng;

use super::definition::Discipline;
use super::offer::{Offer, Verdict};
use crate::{Error, check, random};

/// Marks each packet that finds more than a threshold waiting, as DCTCP expects (RFC 8257, 3.1).
///
/// Packets that cannot be marked pass, until the buffer is full.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct StepMark {
    pub(crate) threshold: f64,
}

impl StepMark {
    /// Marks above this many waiting packets.
    ///
    /// # Errors
    ///
    /// If the threshold is negative or not finite.
    pub fn new(threshold_packets: f64) -> Result<Self, Error> {
        let threshold = check::non_negative("mark_threshold_packets", threshold_packets)?;
        Ok(Self { threshold })
    }
}

impl Discipline for StepMark {
    fn admit<R: Rng + ?Sized>(&mut self, offer: &Offer, rng: &mut R) -> Verdict {
        // The straight line stands for whole packets, so it exceeds the threshold once it is half a
        // packet above it.
        let share = match self.threshold < offer.buffer() as f64 {
            true => offer.share_above(self.threshold.floor() + 0.5),
            false => 0.0,
        };
        Verdict::default().with_marked_if_able(random::round(share * offer.markable() as f64, rng))
    }

    fn label(&self) -> String {
        format!("step_mark {}", self.threshold)
    }
}
