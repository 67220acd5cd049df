//! What a discipline is shown, and what it decides.

use crate::{Error, check};

/// A queue's state, arrivals and service in one step.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Offer {
    pub(crate) queue: u64,
    pub(crate) buffer: u64,
    pub(crate) arrivals: u64,
    pub(crate) markable: u64,
    pub(crate) service: u64,
    pub(crate) time_s: f64,
    pub(crate) step_s: f64,
    pub(crate) waiting_s: f64,
    pub(crate) rate_pps: f64,
}

impl Offer {
    /// An offer made by hand, to test a discipline alone. The step begins at time zero, and all its
    /// arrivals can be marked.
    ///
    /// # Errors
    ///
    /// If `queue` exceeds `buffer`, or `step_s` is not above zero and at most
    /// [`MAX_SECONDS`](crate::MAX_SECONDS).
    pub fn new(
        queue: u64,
        buffer: u64,
        arrivals: u64,
        service: u64,
        step_s: f64,
    ) -> Result<Self, Error> {
        check::at_most("queue", queue as f64, buffer as f64)?;
        check::delay("step_s", check::positive("step_s", step_s)?)?;
        Ok(Self {
            queue,
            buffer,
            arrivals,
            markable: arrivals,
            service,
            time_s: 0.0,
            step_s,
            waiting_s: step_s * queue as f64 / service.max(1) as f64,
            rate_pps: service.max(1) as f64 / step_s,
        })
    }

    /// When the step begins.
    pub fn time_s(&self) -> f64 {
        self.time_s
    }

    /// How long a packet would wait if it arrived as the step begins.
    pub fn waiting_s(&self) -> f64 {
        self.waiting_s
    }

    /// The rate at which the queue is served.
    pub fn rate_pps(&self) -> f64 {
        self.rate_pps
    }

    /// How many of the arrivals can be marked.
    pub fn markable(&self) -> u64 {
        self.markable
    }

    /// Packets waiting when the step begins.
    pub fn queue(&self) -> u64 {
        self.queue
    }

    /// The most packets that can wait.
    pub fn buffer(&self) -> u64 {
        self.buffer
    }

    /// Packets that arrive during the step.
    pub fn arrivals(&self) -> u64 {
        self.arrivals
    }

    /// Packets that the link can send during the step.
    pub fn service(&self) -> u64 {
        self.service
    }

    /// The length of the step.
    pub fn step_s(&self) -> f64 {
        self.step_s
    }

    /// The share of the step in which the queue is above `level`, if it moves in a straight line.
    pub(super) fn share_above(&self, level: f64) -> f64 {
        let start = self.queue as f64;
        let end = start + self.arrivals as f64 - self.service as f64;
        match (start > level, end > level) {
            (true, true) => 1.0,
            (false, false) => 0.0,
            _ => (start.max(end) - level) / (start - end).abs(),
        }
    }
}

/// The packets that are about to leave a queue in one step.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Departures {
    pub(crate) time_s: f64,
    pub(crate) step_s: f64,
    pub(crate) packets: u64,
    pub(crate) markable: u64,
    pub(crate) queue: u64,
    pub(crate) waiting_s: (f64, f64),
}

impl Departures {
    /// When the step begins.
    pub fn time_s(&self) -> f64 {
        self.time_s
    }

    /// The length of the step.
    pub fn step_s(&self) -> f64 {
        self.step_s
    }

    /// How many there are, which is at least one.
    pub fn packets(&self) -> u64 {
        self.packets
    }

    /// How many of them can be marked.
    pub fn markable(&self) -> u64 {
        self.markable
    }

    /// The packets that they leave waiting.
    pub fn queue(&self) -> u64 {
        self.queue
    }

    /// The shortest time that any of them has waited.
    pub fn shortest_wait_s(&self) -> f64 {
        self.waiting_s.0
    }

    /// The longest time that any of them has waited.
    pub fn longest_wait_s(&self) -> f64 {
        self.waiting_s.1
    }
}

/// A discipline's decision. The default lets everything through.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Verdict {
    dropped: u64,
    marked: u64,
    marked_if_able: u64,
}

impl Verdict {
    /// Drops this many packets, or all if there are fewer.
    #[must_use]
    pub fn with_dropped(self, dropped: u64) -> Self {
        Self { dropped, ..self }
    }

    /// Marks this many of the other packets. Those that cannot be marked are dropped instead.
    #[must_use]
    pub fn with_marked(self, marked: u64) -> Self {
        Self { marked, ..self }
    }

    /// Marks this many of the packets that can be marked, and leaves the others alone.
    #[must_use]
    pub fn with_marked_if_able(self, marked_if_able: u64) -> Self {
        Self {
            marked_if_able,
            ..self
        }
    }

    /// Marks these packets if `ecn` allows, and else drops them.
    pub(super) fn signal(packets: u64, ecn: bool) -> Self {
        match ecn {
            true => Self::default().with_marked(packets),
            false => Self::default().with_dropped(packets),
        }
    }

    /// Packets to mark, of those that can be marked.
    pub fn marked_if_able(&self) -> u64 {
        self.marked_if_able
    }

    /// Packets to drop.
    pub fn dropped(&self) -> u64 {
        self.dropped
    }

    /// Packets to mark.
    pub fn marked(&self) -> u64 {
        self.marked
    }
}
