//! A link in the scenario file.

use serde::{Deserialize, Serialize};

use super::field::{Count, is_default};
use super::queue::{CodelRecord, PieRecord, QueueFields, QueueKind, RedRecord};
use crate::scenario::link_name;
use crate::{Error, Link, Rate};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a link")]
pub(super) struct LinkRecord {
    from: String,
    to: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    rate_pps: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    rate_bps: Option<f64>,
    buffer_packets: Count,
    #[serde(default)]
    delay_s: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    service_scv: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    loss_probability: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    queue: Option<QueueKind>,
    #[serde(skip_serializing_if = "Option::is_none")]
    red: Option<RedRecord>,
    #[serde(skip_serializing_if = "Option::is_none")]
    codel: Option<CodelRecord>,
    #[serde(skip_serializing_if = "Option::is_none")]
    fq_codel: Option<CodelRecord>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pie: Option<PieRecord>,
    #[serde(skip_serializing_if = "Option::is_none")]
    mark_threshold_packets: Option<f64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    rate_schedule: Vec<RateChange>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    outages: Vec<Outage>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a change of rate")]
struct RateChange {
    at_s: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    rate_pps: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    rate_bps: Option<f64>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "an outage")]
struct Outage {
    start_s: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    stop_s: Option<f64>,
}

fn rate(pps: Option<f64>, bps: Option<f64>) -> Result<Rate, Error> {
    match (pps, bps) {
        (Some(pps), None) => Ok(Rate::PacketsPerSecond(pps)),
        (None, Some(bps)) => Ok(Rate::BitsPerSecond(bps)),
        (None, None) => Err(Error::MissingField {
            field: "rate_pps or rate_bps",
        }),
        (Some(_), Some(_)) => Err(Error::ConflictingField {
            field: "rate_bps",
            other: "rate_pps",
        }),
    }
}

fn rate_fields(rate: Rate) -> (Option<f64>, Option<f64>) {
    match rate {
        Rate::PacketsPerSecond(pps) => (Some(pps), None),
        Rate::BitsPerSecond(bps) => (None, Some(bps)),
    }
}

impl LinkRecord {
    pub(super) fn new(link: &Link) -> Result<Self, Error> {
        let queue = QueueFields::new(link).map_err(|error| error.in_link(link.name()))?;
        let (rate_pps, rate_bps) = rate_fields(link.rate);
        let change = |&(at_s, rate)| {
            let (rate_pps, rate_bps) = rate_fields(rate);
            RateChange {
                at_s,
                rate_pps,
                rate_bps,
            }
        };
        Ok(Self {
            from: link.from.clone(),
            to: link.to.clone(),
            rate_pps,
            rate_bps,
            buffer_packets: Count(link.buffer_packets),
            delay_s: link.delay_s,
            service_scv: link.service_scv,
            loss_probability: link.loss_probability,
            queue: queue.queue,
            red: queue.red,
            codel: queue.codel,
            fq_codel: queue.fq_codel,
            pie: queue.pie,
            mark_threshold_packets: queue.mark_threshold_packets,
            rate_schedule: link.rate_schedule.iter().map(change).collect(),
            outages: link
                .outages
                .iter()
                .map(|&(start_s, stop_s)| Outage { start_s, stop_s })
                .collect(),
        })
    }

    pub(super) fn into_link(self) -> Result<Link, Error> {
        let name = link_name(&self.from, &self.to);
        self.convert().map_err(|error| error.in_link(name))
    }

    fn convert(self) -> Result<Link, Error> {
        let mut link = Link::new(
            self.from,
            self.to,
            rate(self.rate_pps, self.rate_bps)?,
            self.buffer_packets.0,
        )
        .with_delay(self.delay_s)
        .with_service_scv(self.service_scv)
        .with_loss_probability(self.loss_probability);
        for change in self.rate_schedule {
            link = link.with_rate_change(change.at_s, rate(change.rate_pps, change.rate_bps)?);
        }
        for outage in self.outages {
            link = link.with_outage(outage.start_s, outage.stop_s);
        }
        let queue = QueueFields {
            queue: self.queue,
            red: self.red,
            codel: self.codel,
            fq_codel: self.fq_codel,
            pie: self.pie,
            mark_threshold_packets: self.mark_threshold_packets,
        };
        queue.apply(link)
    }
}
