//! A group of flows in the scenario file.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::field::{Count, is_default, required};
use super::stack::{StackFields, StackName};
use crate::scenario::Arrivals;
use crate::{
    AdaptiveUdp, Bbr, Cubic, Dctcp, Error, FlowGroup, NewReno, Route, Traffic, TransferSize,
    Transfers, Udp,
};

const POISSON_SCV: f64 = 1.0;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a group of flows")]
pub(super) struct GroupRecord {
    name: String,
    kind: Kind,
    count: Option<Count>,
    #[serde(skip_serializing_if = "Option::is_none")]
    path: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    from: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    to: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    ecmp: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    start_s: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    stop_s: Option<f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    start_spread_s: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    reverse_delay_s: Option<f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    access_delay_s: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    ecn: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    stack: Option<StackName>,
    #[serde(skip_serializing_if = "Option::is_none")]
    initial_window_packets: Option<Count>,
    #[serde(skip_serializing_if = "Option::is_none")]
    max_window_packets: Option<Count>,
    #[serde(skip_serializing_if = "Option::is_none")]
    delayed_ack: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sack: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    hystart: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    burst_packets: Option<Count>,
    #[serde(skip_serializing_if = "Option::is_none")]
    rate_pps: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    scv: Option<f64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    rate_schedule: Vec<RateChange>,
    #[serde(skip_serializing_if = "Option::is_none")]
    adaptive: Option<Box<AdaptiveRecord>>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    splits: BTreeMap<String, BTreeMap<String, f64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    transfers: Option<TransfersRecord>,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Kind {
    TcpNewreno,
    TcpCubic,
    TcpBbr,
    TcpDctcp,
    Udp,
    UdpAdaptive,
}

impl Kind {
    /// The stack of a TCP whose file names none.
    fn stack(self) -> StackName {
        match self {
            Self::TcpNewreno | Self::TcpCubic => StackName::Classic,
            _ => StackName::Linux,
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a change of rate")]
struct RateChange {
    at_s: f64,
    rate_pps: f64,
    scv: Option<f64>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "the settings of an adaptive source")]
struct AdaptiveRecord {
    low_rate_pps: f64,
    high_rate_pps: f64,
    low_round_trip_s: f64,
    high_round_trip_s: f64,
    low_scv: Option<f64>,
    high_scv: Option<f64>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "the settings of transfers")]
struct TransfersRecord {
    #[serde(skip_serializing_if = "Option::is_none")]
    arrivals_per_s: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    at_s: Option<Vec<f64>>,
    max_concurrent: Option<Count>,
    #[serde(skip_serializing_if = "Option::is_none")]
    size_classes_packets: Option<Vec<Count>>,
    size: TransferSize,
}

impl TransfersRecord {
    fn new(transfers: &Transfers) -> Self {
        let (arrivals_per_s, at_s) = match &transfers.arrivals {
            Arrivals::Poisson { per_s } => (Some(*per_s), None),
            Arrivals::At(times_s) => (None, Some(times_s.to_vec())),
        };
        let classes = transfers
            .size_classes
            .iter()
            .map(|&most| Count(most as usize));
        Self {
            arrivals_per_s,
            at_s,
            max_concurrent: Some(Count(transfers.max_concurrent)),
            size_classes_packets: (transfers.size_classes != Transfers::DEFAULT_SIZE_CLASSES)
                .then(|| classes.collect()),
            size: transfers.size.clone(),
        }
    }

    fn into_transfers(self) -> Result<Transfers, Error> {
        let mut transfers = match (self.arrivals_per_s, self.at_s) {
            (Some(_), Some(_)) => {
                return Err(Error::ConflictingField {
                    field: "at_s",
                    other: "arrivals_per_s",
                });
            }
            (None, Some(times_s)) => Transfers::at(times_s, self.size),
            (per_s, None) => Transfers::new(required("arrivals_per_s or at_s", per_s)?, self.size),
        };
        if let Some(Count(most)) = self.max_concurrent {
            transfers = transfers.with_max_concurrent(most);
        }
        if let Some(classes) = self.size_classes_packets {
            transfers = transfers.with_size_classes(classes.iter().map(|most| most.0 as u64));
        }
        Ok(transfers)
    }
}

impl GroupRecord {
    pub(super) fn new(group: &FlowGroup) -> Result<Self, Error> {
        let udp = group.traffic.downcast::<Udp>();
        let adaptive = group.traffic.downcast::<AdaptiveUdp>();
        let kind = if udp.is_some() {
            Kind::Udp
        } else if adaptive.is_some() {
            Kind::UdpAdaptive
        } else if group.traffic.downcast::<NewReno>().is_some() {
            Kind::TcpNewreno
        } else if group.traffic.downcast::<Cubic>().is_some() {
            Kind::TcpCubic
        } else if group.traffic.downcast::<Bbr>().is_some() {
            Kind::TcpBbr
        } else if group.traffic.downcast::<Dctcp>().is_some() {
            Kind::TcpDctcp
        } else {
            let foreign = Error::ConflictingField {
                field: "a custom source",
                other: "a scenario file",
            };
            return Err(foreign.in_group(&group.name));
        };
        let (path, from, to) = match group.route.clone() {
            Route::Path(nodes) => (Some(nodes), None, None),
            Route::Shortest { from, to } | Route::EqualCost { from, to } => {
                (None, Some(from), Some(to))
            }
        };
        let fields = |stack| StackFields::new(stack, kind.stack());
        let stack = group.stack().map(fields).unwrap_or_default();
        let changes = udp.iter().flat_map(|udp| udp.schedule.iter());
        Ok(Self {
            name: group.name.clone(),
            kind,
            count: Some(Count(group.count)),
            path,
            from,
            to,
            ecmp: matches!(group.route, Route::EqualCost { .. }),
            start_s: group.start_s,
            stop_s: group.stop_s,
            start_spread_s: group.start_spread_s,
            reverse_delay_s: group.reverse_delay_s,
            access_delay_s: group.access_delay_s,
            ecn: group.ecn,
            stack: stack.stack,
            initial_window_packets: stack.initial_window_packets,
            max_window_packets: stack.max_window_packets,
            delayed_ack: stack.delayed_ack,
            sack: stack.sack,
            hystart: stack.hystart,
            burst_packets: stack.burst_packets,
            rate_pps: udp.map(|udp| udp.sending.rate),
            scv: udp.map(|udp| udp.sending.scv),
            rate_schedule: changes
                .map(|&(at_s, sending)| RateChange {
                    at_s,
                    rate_pps: sending.rate,
                    scv: Some(sending.scv),
                })
                .collect(),
            adaptive: adaptive.map(|source| {
                Box::new(AdaptiveRecord {
                    low_rate_pps: source.low.rate,
                    high_rate_pps: source.high.rate,
                    low_round_trip_s: source.low_round_trip_s,
                    high_round_trip_s: source.high_round_trip_s,
                    low_scv: Some(source.low.scv),
                    high_scv: Some(source.high.scv),
                })
            }),
            splits: group.splits.clone(),
            transfers: group.transfers.as_ref().map(TransfersRecord::new),
        })
    }

    /// `stack` is the one that the file names at its top.
    pub(super) fn into_group(mut self, stack: Option<StackName>) -> Result<FlowGroup, Error> {
        let route = self.route().map_err(|error| error.in_group(&self.name))?;
        let traffic = self
            .traffic(stack)
            .map_err(|error| error.in_group(&self.name))?;
        let transfers = self
            .transfers
            .map(TransfersRecord::into_transfers)
            .transpose()
            .map_err(|error| error.in_group(&self.name))?;
        Ok(FlowGroup {
            name: self.name,
            traffic,
            route,
            count: self.count.map_or(1, |count| count.0),
            start_s: self.start_s,
            start_spread_s: self.start_spread_s,
            stop_s: self.stop_s,
            reverse_delay_s: self.reverse_delay_s,
            access_delay_s: self.access_delay_s,
            ecn: self.ecn,
            splits: self.splits,
            transfers,
        })
    }

    fn route(&mut self) -> Result<Route, Error> {
        match (self.path.take(), self.from.take(), self.to.take()) {
            (Some(_), ..) if self.ecmp => Err(Error::ConflictingField {
                field: "ecmp",
                other: "an explicit path",
            }),
            (Some(nodes), None, None) => Ok(Route::Path(nodes)),
            (Some(_), ..) => Err(Error::ConflictingField {
                field: "path",
                other: "from or to",
            }),
            (None, None, None) => Err(Error::MissingField {
                field: "path, or from and to,",
            }),
            (None, from, to) => {
                let (from, to) = (required("from", from)?, required("to", to)?);
                Ok(if self.ecmp {
                    Route::EqualCost { from, to }
                } else {
                    Route::Shortest { from, to }
                })
            }
        }
    }

    fn traffic(&self, stack: Option<StackName>) -> Result<Traffic, Error> {
        let fields = [
            ("rate_pps", self.rate_pps.is_some(), Kind::Udp),
            ("scv", self.scv.is_some(), Kind::Udp),
            ("rate_schedule", !self.rate_schedule.is_empty(), Kind::Udp),
            ("adaptive", self.adaptive.is_some(), Kind::UdpAdaptive),
        ];
        let settings = StackFields {
            stack: self.stack,
            initial_window_packets: self.initial_window_packets,
            max_window_packets: self.max_window_packets,
            delayed_ack: self.delayed_ack,
            sack: self.sack,
            hystart: self.hystart,
            burst_packets: self.burst_packets,
        };
        let misplaced = fields
            .iter()
            .find(|&&(_, given, kind)| given && kind != self.kind);
        let misplaced = misplaced.map(|field| field.0).or(match self.kind {
            Kind::Udp | Kind::UdpAdaptive => settings.first_given(),
            // BBR has its own start-up in place of slow start.
            Kind::TcpBbr if self.hystart == Some(true) => Some("hystart"),
            _ => None,
        });
        if let Some(field) = misplaced {
            return Err(Error::ConflictingField {
                field,
                other: "this kind of flow",
            });
        }
        let stack = settings.stack(stack.unwrap_or(self.kind.stack()))?;
        Ok(match self.kind {
            Kind::TcpNewreno => NewReno::new().with_stack(stack).into(),
            Kind::TcpCubic => Cubic::new().with_stack(stack).into(),
            Kind::TcpBbr => Bbr::new().with_stack(stack).into(),
            Kind::TcpDctcp => Dctcp::new().with_stack(stack).into(),
            Kind::Udp => {
                let mut scv = self.scv.unwrap_or(POISSON_SCV);
                let mut udp = Udp::new(required("rate_pps", self.rate_pps)?, scv)?;
                for change in &self.rate_schedule {
                    scv = change.scv.unwrap_or(scv);
                    udp = udp.with_rate_change(change.at_s, change.rate_pps, scv)?;
                }
                udp.into()
            }
            Kind::UdpAdaptive => {
                let a = required("adaptive", self.adaptive.as_ref())?;
                AdaptiveUdp::new(
                    a.low_rate_pps,
                    a.high_rate_pps,
                    a.low_round_trip_s,
                    a.high_round_trip_s,
                )?
                .with_scvs(
                    a.low_scv.unwrap_or(POISSON_SCV),
                    a.high_scv.unwrap_or(POISSON_SCV),
                )?
                .into()
            }
        })
    }
}
