//! How full a queue is, and the service that it gets in a step.

use super::upstream::Upstream;
use crate::batch::Batch;

/// A queue's share of its link in one step.
#[derive(Debug, Clone, Copy)]
pub(super) struct Service {
    pub start_s: f64,
    pub step_s: f64,
    pub steps_per_s: f64,
    /// The packets that it can send, as drawn and on average. They need not be whole.
    pub packets: f64,
    pub mean: f64,
    pub scv: f64,
    /// The hops' delays assume the link's highest rate. At a lower one a transmission takes longer,
    /// and this is the share of it that they leave out.
    pub extra_transmission: f64,
    /// The most packets that can wait.
    pub buffer: f64,
    /// 1 if the count of packets includes the one in transmission, and 0 if not.
    ///
    /// A random walk on the number in the system fits exponential service, and one on the
    /// number waiting fits constant service: each then has the mean of M/G/1 in heavy traffic.
    pub in_service: f64,
    /// The most packets in a small batch, or zero if the link is not crowded.
    pub small_batch: u32,
    /// Whether some of its arrivals still have their sender's jitter.
    pub jittered: bool,
    /// Whether any of the step's arrivals have random gaps.
    pub varies: bool,
    pub upstream: Upstream,
}

impl Service {
    /// Whether a batch can lose packets to a full buffer.
    #[inline]
    pub(super) fn can_overflow(&self, batch: &Batch) -> bool {
        self.upstream
            .locked_to
            .is_none_or(|link| link == batch.spaced_by)
    }

    /// Whether a batch on a crowded link is small enough to count as part of an even stream,
    /// whatever its times.
    #[inline]
    pub(super) fn is_small(&self, batch: &Batch) -> bool {
        self.small_batch > 0 && (batch.shared || batch.clocked && batch.sent() <= self.small_batch)
    }
}

#[derive(Debug, Clone, Default)]
pub(super) struct Level {
    /// The work in the queue in packets, with what is left of the one in transmission.
    pub backlog: f64,
    /// The service offered so far, used or not.
    pub served: f64,
    /// Overflow that has not yet been assigned to a batch as whole lost packets.
    pub unassigned: f64,
}

impl Level {
    /// Adds some overflow, and returns the whole packets that are now due to be lost.
    #[inline]
    pub(super) fn overflow(&mut self, packets: f64) -> u64 {
        let lost = (self.unassigned + packets + 0.5) as i64;
        self.unassigned += packets - lost as f64;
        lost as u64
    }
}
