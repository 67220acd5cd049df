//! Quantities that can be recorded over time.

use std::fmt;

use super::measure::ratio;
use crate::plan::Plan;
use crate::{Error, Simulation};

/// A quantity to record, with the name of its link (`"from->to"`) or group.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum Probe {
    /// The packets waiting at a link.
    Queue(String),
    /// The seconds that a link's queue takes to drain.
    QueueingDelay(String),
    /// The share of a link's service that it used since the time before.
    Utilization(String),
    /// A link's losses over its arrivals since the time before.
    LossRatio(String),
    /// A group's new packets a second since the time before.
    Goodput(String),
    /// The mean congestion window of a group's active flows, in packets.
    Window(String),
    /// A group's round trip in seconds.
    RoundTrip(String),
}

impl Probe {
    /// The name of the link or group.
    pub fn subject(&self) -> &str {
        match self {
            Self::Queue(name)
            | Self::QueueingDelay(name)
            | Self::Utilization(name)
            | Self::LossRatio(name)
            | Self::Goodput(name)
            | Self::Window(name)
            | Self::RoundTrip(name) => name,
        }
    }

    /// The name of the quantity with its unit, such as `queue` or `goodput_pps`.
    pub fn quantity(&self) -> &'static str {
        match self {
            Self::Queue(_) => "queue",
            Self::QueueingDelay(_) => "queueing_delay_s",
            Self::Utilization(_) => "utilization",
            Self::LossRatio(_) => "loss_ratio",
            Self::Goodput(_) => "goodput_pps",
            Self::Window(_) => "window",
            Self::RoundTrip(_) => "round_trip_s",
        }
    }

    pub(super) fn attach(&self, plan: &Plan) -> Result<Meter<'_>, Error> {
        let index = match self {
            Self::Goodput(group) | Self::Window(group) | Self::RoundTrip(group) => {
                plan.group_index(group)?
            }
            _ => plan.link_index(self.subject())?,
        };
        Ok(Meter {
            probe: self,
            index,
            before: (0.0, 0.0),
        })
    }
}

impl fmt::Display for Probe {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.subject(), self.quantity())
    }
}

/// A probe on one replication.
#[derive(Clone)]
pub(super) struct Meter<'a> {
    probe: &'a Probe,
    index: usize,
    /// The two totals whose changes it divides, at the last reading.
    before: (f64, f64),
}

impl Meter<'_> {
    pub(super) fn read(&mut self, simulation: &Simulation) -> f64 {
        let (link, group) = (
            || simulation.link_at(self.index),
            || simulation.group_at(self.index),
        );
        let totals = match self.probe {
            Probe::Queue(_) => return link().queue() as f64,
            Probe::QueueingDelay(_) => return link().queueing_delay_s(),
            Probe::Window(_) => return group().window(),
            Probe::RoundTrip(_) => return group().round_trip_s(),
            Probe::Utilization(_) => (link().departures() as f64, link().service() as f64),
            Probe::LossRatio(_) => (link().lost() as f64, link().arrivals() as f64),
            Probe::Goodput(_) => (
                group().delivered_by_now().max(self.before.0),
                simulation.time_s(),
            ),
        };
        let before = std::mem::replace(&mut self.before, totals);
        let value = ratio(totals.0 - before.0, totals.1 - before.1);
        // A link that fails also loses what arrived earlier.
        if matches!(self.probe, Probe::LossRatio(_)) {
            value.min(1.0)
        } else {
            value
        }
    }
}
