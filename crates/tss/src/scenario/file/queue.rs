//! A link's discipline in the scenario file.

use std::any::Any;

use serde::{Deserialize, Serialize};

use super::field::{Count, required};
use crate::{Codel, Error, FqCodel, Link, Pie, Red, StepMark};

/// The fields of a link that describe its queue.
#[derive(Default)]
pub(super) struct QueueFields {
    pub queue: Option<QueueKind>,
    pub red: Option<RedRecord>,
    pub codel: Option<CodelRecord>,
    pub fq_codel: Option<CodelRecord>,
    pub pie: Option<PieRecord>,
    pub mark_threshold_packets: Option<f64>,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum QueueKind {
    #[serde(rename = "droptail")]
    DropTail,
    Red,
    Codel,
    FqCodel,
    Pie,
    StepMark,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "the settings of RED")]
pub(super) struct RedRecord {
    min_threshold_packets: f64,
    max_threshold_packets: f64,
    max_p: f64,
    ewma_weight: Option<f64>,
    gentle: Option<bool>,
    #[serde(default)]
    ecn: bool,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "the settings of CoDel")]
pub(super) struct CodelRecord {
    target_s: Option<f64>,
    interval_s: Option<f64>,
    ecn: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    queues: Option<Count>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "the settings of PIE")]
pub(super) struct PieRecord {
    target_s: Option<f64>,
    update_s: Option<f64>,
    max_burst_s: Option<f64>,
    ecn: Option<bool>,
}

impl RedRecord {
    fn new(red: &Red) -> Self {
        Self {
            min_threshold_packets: red.min_threshold,
            max_threshold_packets: red.max_threshold,
            max_p: red.max_p,
            ewma_weight: Some(red.ewma_weight),
            gentle: Some(red.gentle),
            ecn: red.ecn,
        }
    }

    fn into_red(self) -> Result<Red, Error> {
        let red = Red::new(
            self.min_threshold_packets,
            self.max_threshold_packets,
            self.max_p,
        )?;
        let (weight, gentle) = (
            self.ewma_weight.unwrap_or(red.ewma_weight),
            self.gentle.unwrap_or(red.gentle),
        );
        red.with_gentle(gentle)
            .with_ecn(self.ecn)
            .with_ewma_weight(weight)
    }
}

impl CodelRecord {
    fn new(codel: &Codel, queues: Option<usize>) -> Self {
        Self {
            target_s: Some(codel.target_s),
            interval_s: Some(codel.interval_s),
            ecn: Some(codel.ecn),
            queues: queues.map(Count),
        }
    }

    fn codel(&self) -> Result<Codel, Error> {
        let usual = Codel::default();
        let codel = Codel::new(
            self.target_s.unwrap_or(usual.target_s),
            self.interval_s.unwrap_or(usual.interval_s),
        )?;
        Ok(codel.with_ecn(self.ecn.unwrap_or(usual.ecn)))
    }
}

impl PieRecord {
    fn new(pie: &Pie) -> Self {
        Self {
            target_s: Some(pie.target_s),
            update_s: Some(pie.update_s),
            max_burst_s: Some(pie.max_burst_s),
            ecn: Some(pie.ecn),
        }
    }

    fn into_pie(self) -> Result<Pie, Error> {
        let usual = Pie::default();
        let pie = Pie::new(
            self.target_s.unwrap_or(usual.target_s),
            self.update_s.unwrap_or(usual.update_s),
            self.max_burst_s.unwrap_or(usual.max_burst_s),
        )?;
        Ok(pie.with_ecn(self.ecn.unwrap_or(usual.ecn)))
    }
}

impl QueueFields {
    pub(super) fn new(link: &Link) -> Result<Self, Error> {
        let Some(queue) = link.queue.as_deref().map(|queue| queue as &dyn Any) else {
            return Ok(Self::default());
        };
        let fields = Self {
            queue: None,
            red: queue.downcast_ref().map(RedRecord::new),
            codel: queue
                .downcast_ref()
                .map(|codel| CodelRecord::new(codel, None)),
            fq_codel: (queue.downcast_ref())
                .map(|fq: &FqCodel| CodelRecord::new(&fq.codel, Some(fq.queues))),
            pie: queue.downcast_ref().map(PieRecord::new),
            mark_threshold_packets: queue.downcast_ref().map(|mark: &StepMark| mark.threshold),
        };
        let (_, kind) = fields.given().next().ok_or(Error::ConflictingField {
            field: "a custom discipline",
            other: "a scenario file",
        })?;
        Ok(Self {
            queue: Some(kind),
            ..fields
        })
    }

    /// The settings that are given, and the kind of queue that each is for.
    fn given(&self) -> impl Iterator<Item = (&'static str, QueueKind)> + use<> {
        let fields = [
            self.red.is_some().then_some(("red", QueueKind::Red)),
            self.codel.is_some().then_some(("codel", QueueKind::Codel)),
            self.fq_codel
                .is_some()
                .then_some(("fq_codel", QueueKind::FqCodel)),
            self.pie.is_some().then_some(("pie", QueueKind::Pie)),
            self.mark_threshold_packets
                .map(|_| ("mark_threshold_packets", QueueKind::StepMark)),
        ];
        fields.into_iter().flatten()
    }

    pub(super) fn apply(self, link: Link) -> Result<Link, Error> {
        let implied = self.given().next().map(|field| field.1);
        let kind = self.queue.or(implied).unwrap_or(QueueKind::DropTail);
        if let Some((field, _)) = self.given().find(|field| field.1 != kind) {
            let other = match kind {
                QueueKind::DropTail => "queue \"droptail\"",
                _ => "another kind of queue",
            };
            return Err(Error::ConflictingField { field, other });
        }
        Ok(match kind {
            QueueKind::DropTail => link,
            QueueKind::Red => link.with_queue(required("red", self.red)?.into_red()?),
            QueueKind::Codel => {
                let record = self.codel.unwrap_or_default();
                if record.queues.is_some() {
                    return Err(Error::ConflictingField {
                        field: "queues",
                        other: "queue \"codel\"",
                    });
                }
                link.with_queue(record.codel()?)
            }
            QueueKind::FqCodel => {
                let record = self.fq_codel.unwrap_or_default();
                let queues = record
                    .queues
                    .map_or(FqCodel::default().queues, |count| count.0);
                link.with_queue(FqCodel::new(record.codel()?, queues)?)
            }
            QueueKind::Pie => link.with_queue(self.pie.unwrap_or_default().into_pie()?),
            QueueKind::StepMark => {
                let threshold = required("mark_threshold_packets", self.mark_threshold_packets)?;
                link.with_queue(StepMark::new(threshold)?)
            }
        })
    }
}
