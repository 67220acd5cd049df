//! Completion times by the size of the transfer.

use crate::engine::SizeClass;
use crate::{Error, check};

/// The completed transfers of one range of sizes, over all replications. It has at least one.
///
/// A transfer's *slowdown* is its completion time over the least possible: the round trip with
/// empty queues, and the time that the slowest link needs for its other packets.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SizeClassSummary<'a> {
    pub(super) least_packets: u64,
    pub(super) class: &'a SizeClass,
}

impl SizeClassSummary<'_> {
    /// The smallest size in the class.
    pub fn least_packets(&self) -> u64 {
        self.least_packets
    }

    /// The largest, unless it is the class of all that are larger than the rest.
    pub fn most_packets(&self) -> Option<u64> {
        self.class.most_packets
    }

    /// How many there were.
    pub fn completed(&self) -> u64 {
        self.class.times_s.count()
    }

    /// Their mean completion time.
    pub fn mean_time_s(&self) -> f64 {
        self.class.sum_s / self.completed() as f64
    }

    /// Their mean slowdown.
    pub fn mean_slowdown(&self) -> f64 {
        self.class.slowdown_sum / self.completed() as f64
    }

    /// A quantile of the completion time.
    ///
    /// # Errors
    ///
    /// If `probability` is not between 0 and 1.
    pub fn time_quantile_s(&self, probability: f64) -> Result<f64, Error> {
        Ok(self
            .class
            .times_s
            .quantile(check::probability("probability", probability)?))
    }

    /// A quantile of the slowdown.
    ///
    /// # Errors
    ///
    /// If `probability` is not between 0 and 1.
    pub fn slowdown_quantile(&self, probability: f64) -> Result<f64, Error> {
        Ok(self
            .class
            .slowdowns
            .quantile(check::probability("probability", probability)?))
    }
}
