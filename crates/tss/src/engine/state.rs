//! What can be read between steps.

use crate::source::Totals;

/// A link now, with its totals since time zero.
///
/// Always `arrivals = departures + lost + held`.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct LinkState {
    pub(crate) rate_pps: f64,
    pub(crate) up: bool,
    pub(crate) queue: u64,
    pub(crate) held: u64,
    pub(crate) arrivals: u64,
    pub(crate) departures: u64,
    pub(crate) lost: u64,
    pub(crate) marked: u64,
    pub(crate) service: u64,
    /// Sums of the queue at the end of every step. They are integers, so differences are exact.
    pub(crate) queue_sum: u64,
    pub(crate) queue_square_sum: u128,
}

impl LinkState {
    #[inline]
    pub(super) fn record(&mut self, service: u64, departures: u64, held: u64, in_service: u64) {
        self.service += service;
        self.departures += departures;
        self.held = held;
        self.queue = held.saturating_sub(in_service);
        self.queue_sum += self.queue;
        self.queue_square_sum += u128::from(self.queue * self.queue);
    }

    /// The packets waiting, without the one in transmission.
    pub fn queue(&self) -> u64 {
        self.queue
    }

    /// The packets that have arrived and neither left nor been lost.
    ///
    /// With a `service_scv` under 0.5 a packet leaves as its transmission begins, and this equals
    /// the queue.
    pub fn held(&self) -> u64 {
        self.held
    }

    /// How long the queue takes to drain at the current rate.
    pub fn queueing_delay_s(&self) -> f64 {
        self.queue as f64 / self.rate_pps
    }

    /// The current rate.
    pub fn rate_pps(&self) -> f64 {
        self.rate_pps
    }

    /// Whether the link works.
    pub fn is_up(&self) -> bool {
        self.up
    }

    /// The packets that have arrived.
    pub fn arrivals(&self) -> u64 {
        self.arrivals
    }

    /// The packets sent on.
    pub fn departures(&self) -> u64 {
        self.departures
    }

    /// The packets lost, for any cause.
    pub fn lost(&self) -> u64 {
        self.lost
    }

    /// The packets given an ECN mark.
    pub fn marked(&self) -> u64 {
        self.marked
    }

    /// The packets that it could have sent. It stays zero on a link that no route uses.
    pub fn service(&self) -> u64 {
        self.service
    }
}

/// A flow, or the sum of a group's flows, with its totals since time zero.
///
/// A sender that reacts to feedback is run for about a quarter of its round trip at a time, or for
/// up to a whole one on crowded links. Where that is several steps, its totals are ahead by up to
/// that much.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct FlowState {
    pub(crate) totals: Totals,
    pub(crate) round_trip_s: f64,
    /// How many of the whole group's acknowledgments are counted already but arrive later.
    pub(crate) ahead: f64,
}

impl FlowState {
    /// What a whole group has delivered by now, which rises smoothly from step to step.
    pub(crate) fn delivered_by_now(&self) -> f64 {
        (self.delivered() as f64 - self.ahead).max(0.0)
    }

    /// The packets sent, retransmissions included.
    pub fn sent(&self) -> u64 {
        self.totals.acknowledged + self.totals.lost + self.totals.in_flight
    }

    /// The packets whose acknowledgment has come back.
    pub fn acknowledged(&self) -> u64 {
        self.totals.acknowledged
    }

    /// The packets acknowledged, counting each once however often it was sent.
    pub fn delivered(&self) -> u64 {
        self.totals
            .acknowledged
            .saturating_sub(self.totals.duplicates)
    }

    /// The packets whose loss has been reported to the source.
    pub fn lost(&self) -> u64 {
        self.totals.lost
    }

    /// The acknowledgments that echoed an ECN mark.
    pub fn marked(&self) -> u64 {
        self.totals.marked
    }

    /// The packets sent and not yet acknowledged or reported lost.
    pub fn in_flight(&self) -> u64 {
        self.totals.in_flight
    }

    /// The retransmission timeouts.
    pub fn timeouts(&self) -> u64 {
        self.totals.timeouts
    }

    /// How many flows or transfers were under way in the last step.
    pub fn active(&self) -> usize {
        self.totals.active
    }

    /// Their mean congestion window in packets, or 0 if there were none.
    pub fn window(&self) -> f64 {
        self.totals.window_sum / self.totals.active.max(1) as f64
    }

    /// The mean round trip of the group's packets in the last step that acknowledged any.
    pub fn round_trip_s(&self) -> f64 {
        self.round_trip_s
    }
}
