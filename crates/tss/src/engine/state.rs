//! What can be read between steps.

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
    /// Over the ends of all steps. Whole numbers, so that differences of them are exact.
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

    /// Whether the link is outside its outages.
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
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct FlowState {
    pub(crate) acknowledged: u64,
    pub(crate) lost: u64,
    pub(crate) in_flight: u64,
    pub(crate) duplicates: u64,
    pub(crate) timeouts: u64,
    pub(crate) active: usize,
    pub(crate) window_sum: f64,
    pub(crate) round_trip_s: f64,
}

impl FlowState {
    /// The packets sent, retransmissions included.
    pub fn sent(&self) -> u64 {
        self.acknowledged + self.lost + self.in_flight
    }

    /// The packets whose acknowledgment has come back.
    pub fn acknowledged(&self) -> u64 {
        self.acknowledged
    }

    /// The packets acknowledged, counting each once however often it was sent.
    pub fn delivered(&self) -> u64 {
        self.acknowledged.saturating_sub(self.duplicates)
    }

    /// The packets whose loss has been reported to the source.
    pub fn lost(&self) -> u64 {
        self.lost
    }

    /// The packets sent and not yet acknowledged or reported lost.
    pub fn in_flight(&self) -> u64 {
        self.in_flight
    }

    /// The retransmission timeouts.
    pub fn timeouts(&self) -> u64 {
        self.timeouts
    }

    /// How many flows or transfers were under way in the last step.
    pub fn active(&self) -> usize {
        self.active
    }

    /// Their mean congestion window in packets, or 0 if there were none.
    pub fn window(&self) -> f64 {
        self.window_sum / self.active.max(1) as f64
    }

    /// The round trip of the last few packets acknowledged on the route.
    pub fn round_trip_s(&self) -> f64 {
        self.round_trip_s
    }
}
