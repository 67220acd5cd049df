//! The trait of a sender that is advanced in steps.

use std::fmt::Debug;

use rand::Rng;

use super::feedback::Feedback;
use super::flows::Connections;
use super::tcp::Stack;

/// One flow's sender, advanced a step at a time.
///
/// The value given to a [`FlowGroup`](crate::FlowGroup) is the initial state, which each flow
/// of each replication clones. The numbers that it returns must be finite and not negative.
///
/// A new TCP is easier to write as a [`CongestionControl`](crate::CongestionControl).
pub trait Source: Clone + Debug + Send + Sync + 'static {
    /// Whether the source reacts to feedback, so that the step must be well under its round trip.
    const REACTIVE: bool = true;

    /// Takes in what came back during this step, and returns the packets sent during it.
    ///
    /// It is called on each step from the flow's start to its stop. While the flow has no route
    /// it is called only if it has a [`window`](Self::window), so that its timers can run.
    ///
    /// If the source reacts to feedback and its `scv` is 0, the packets leave as the step's
    /// acknowledgments arrive. Otherwise they are spread over the step.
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

    /// Names the source with all its settings. Scenarios are equal, and their shards merge, only
    /// if their labels are. The default is the `Debug` text, which no result depends on.
    fn label(&self) -> String {
        format!("{self:?}")
    }

    /// The stack of a source that runs on [`Tcp`](crate::Tcp).
    #[doc(hidden)]
    fn stack(&self) -> Option<Stack> {
        None
    }

    /// Flows that take each acknowledgment at its own time, in place of whole steps.
    #[doc(hidden)]
    fn connections(&self) -> Option<Connections> {
        None
    }
}
