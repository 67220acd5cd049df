//! One direction of a link, with its queue.

use std::any::TypeId;

use crate::discipline::AnyDiscipline;
use crate::{Discipline, DropTail, Error, MAX_PACKETS, check};

/// How fast a link sends.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Rate {
    /// Packets a second.
    PacketsPerSecond(f64),
    /// Bits a second, in packets of the scenario's size.
    BitsPerSecond(f64),
}

impl Rate {
    pub(crate) fn pps(self, packet_bytes: f64) -> Result<f64, Error> {
        let pps = match self {
            Self::PacketsPerSecond(pps) => pps,
            Self::BitsPerSecond(bps) => check::positive("rate_bps", bps)? / (8.0 * packet_bytes),
        };
        check::link_rate(pps)
    }
}

/// A one-way link with a first-in first-out queue. Its values are checked when the scenario is
/// built.
#[derive(Debug, Clone, PartialEq)]
pub struct Link {
    pub(crate) from: String,
    pub(crate) to: String,
    pub(crate) rate: Rate,
    pub(crate) buffer_packets: usize,
    pub(crate) delay_s: f64,
    pub(crate) service_scv: f64,
    pub(crate) loss_probability: f64,
    /// `None` is drop-tail, which needs no call.
    pub(crate) queue: Option<Box<dyn AnyDiscipline>>,
    pub(crate) rate_schedule: Vec<(f64, Rate)>,
    pub(crate) outages: Vec<(f64, Option<f64>)>,
}

impl Link {
    /// A drop-tail link with constant service and no delay.
    ///
    /// `buffer_packets` can wait, beside the one in transmission.
    pub fn new(
        from: impl Into<String>,
        to: impl Into<String>,
        rate: Rate,
        buffer_packets: usize,
    ) -> Self {
        Self {
            from: from.into(),
            to: to.into(),
            rate,
            buffer_packets,
            delay_s: 0.0,
            service_scv: 0.0,
            loss_probability: 0.0,
            queue: None,
            rate_schedule: Vec::new(),
            outages: Vec::new(),
        }
    }

    /// Sets the propagation delay, which follows transmission.
    #[must_use]
    pub fn with_delay(self, delay_s: f64) -> Self {
        Self { delay_s, ..self }
    }

    /// Sets the squared coefficient of variation of the transmission time.
    #[must_use]
    pub fn with_service_scv(self, service_scv: f64) -> Self {
        Self {
            service_scv,
            ..self
        }
    }

    /// Loses each arriving packet independently with this probability, ahead of the queue.
    #[must_use]
    pub fn with_loss_probability(self, loss_probability: f64) -> Self {
        Self {
            loss_probability,
            ..self
        }
    }

    /// Sets the queue discipline.
    #[must_use]
    pub fn with_queue<D: Discipline>(self, discipline: D) -> Self {
        let active = TypeId::of::<D>() != TypeId::of::<DropTail>();
        Self {
            queue: active.then(|| Box::new(discipline) as _),
            ..self
        }
    }

    /// Changes the rate at `at_s`, which must follow any earlier change.
    #[must_use]
    pub fn with_rate_change(mut self, at_s: f64, rate: Rate) -> Self {
        self.rate_schedule.push((at_s, rate));
        self
    }

    /// Takes the link down from `start_s` until `stop_s`, or for good, after any earlier outage.
    ///
    /// It loses what it holds and what reaches it. Flows on shortest routes go round it.
    #[must_use]
    pub fn with_outage(mut self, start_s: f64, stop_s: Option<f64>) -> Self {
        self.outages.push((start_s, stop_s));
        self
    }

    /// `"from->to"`, the name by which results and probes refer to the link.
    pub fn name(&self) -> String {
        link_name(&self.from, &self.to)
    }

    /// The node that sends.
    pub fn from(&self) -> &str {
        &self.from
    }

    /// The node that receives.
    pub fn to(&self) -> &str {
        &self.to
    }

    /// The rate before any scheduled change.
    pub fn rate(&self) -> Rate {
        self.rate
    }

    /// The most packets that can wait.
    pub fn buffer_packets(&self) -> usize {
        self.buffer_packets
    }

    /// The propagation delay.
    pub fn delay_s(&self) -> f64 {
        self.delay_s
    }

    pub(super) fn validate(&self, packet_bytes: f64) -> Result<(), Error> {
        if self.from.is_empty() || self.to.is_empty() {
            return Err(Error::Empty {
                what: "a node's name",
            });
        }
        if self.from == self.to {
            return Err(Error::Loop {
                node: self.from.clone(),
            });
        }
        self.rate.pps(packet_bytes)?;
        check::at_most(
            "buffer_packets",
            self.buffer_packets as f64,
            MAX_PACKETS as f64,
        )?;
        check::delay("delay_s", self.delay_s)?;
        check::scv("service_scv", self.service_scv)?;
        check::probability("loss_probability", self.loss_probability)?;

        let queues = self.queue.as_ref().map_or(1, |queue| queue.queue_count());
        check::positive("the number of queues", queues as f64)?;

        let mut previous = None;
        for &(at_s, rate) in &self.rate_schedule {
            previous = Some(check::next_change(previous, at_s)?);
            rate.pps(packet_bytes)?;
        }
        let mut recovered_s = f64::NEG_INFINITY;
        for &(start_s, stop_s) in &self.outages {
            let start = (
                "an outage's start_s",
                check::non_negative("an outage's start_s", start_s)?,
            );
            check::ordered(("the end of the previous outage", recovered_s), start)?;
            recovered_s = stop_s.map_or(Ok(f64::INFINITY), |s| {
                check::positive("an outage's stop_s", s)
            })?;
            check::ordered(start, ("an outage's stop_s", recovered_s))?;
        }
        Ok(())
    }
}

pub(crate) fn link_name(from: &str, to: &str) -> String {
    format!("{from}->{to}")
}
