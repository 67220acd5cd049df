//! From a map and the settings to the links, the flows and the description of a scenario.

use std::collections::{BTreeSet, HashSet};

use traces::quoted;
use tss::topology::{Flows, Network};
use tss::{Bbr, Cubic, Dctcp, FlowGroup, NewReno, Route, Stack, StepMark};

use super::{Conversion, Converter, Tcp};
use crate::finding::{DETOUR, MATRIX_UNIT, MATRIX_UNREAD_UNIT, TRANSIT};
use crate::map::Origin;
use crate::wording::{milliseconds, number, rate};
use crate::{Error, Finding, Map};

/// The threshold that DCTCP's authors chose for 10 Gbps.
const DCTCP_THRESHOLD_PACKETS: f64 = 65.0;

/// The times that were set, or the defaults for this kind of network.
struct Times {
    duration_s: f64,
    access_delay_s: f64,
    start_spread_s: f64,
    buffer_s: f64,
}

impl Converter {
    /// Makes the scenario.
    ///
    /// # Errors
    ///
    /// A setting is out of range. There are neither demands nor a number of flows, no demand joins
    /// two nodes, or demands without a unit are not whole numbers. The traffic has no route, or
    /// passes a limit of [`tss`].
    pub fn convert(&self, map: &Map) -> Result<Conversion, Error> {
        let times = self.times(map.origin);
        let network = self.network(map, &times)?;
        let mut findings = Vec::new();
        // A shape is meant to take the defaults, so nothing about it is a guess.
        if map.origin == Origin::File {
            findings.extend(network.assumptions().iter().map(Finding::assumed));
        }
        findings.extend_from_slice(&map.findings);
        let (groups, traffic) = self.traffic(map, &network, &times, &mut findings)?;
        findings.extend(detours(map, &groups));
        findings.sort_by_key(Finding::kind);

        let is_marked = self.mark_threshold_packets.is_some();
        let scenario = network
            .scenario(times.duration_s)
            .with_description(self.description(&network, &traffic, &times))
            .with_groups(groups.into_iter().map(|group| group.with_ecn(is_marked)))
            .build()?;
        Ok(Conversion {
            scenario,
            network,
            findings,
        })
    }

    fn times(&self, origin: Origin) -> Times {
        let time_s = |set_s: Option<f64>, usual_s, data_centre_s| match origin {
            Origin::DataCentre => set_s.unwrap_or(data_centre_s),
            _ => set_s.unwrap_or(usual_s),
        };
        Times {
            duration_s: time_s(self.duration_s, 60.0, 0.1),
            access_delay_s: time_s(self.access_delay_s, 0.04, 5e-5),
            start_spread_s: time_s(self.start_spread_s, 1.0, 0.01),
            buffer_s: time_s(self.buffer_s, 0.05, 5e-4),
        }
    }

    fn network(&self, map: &Map, times: &Times) -> Result<Network, Error> {
        let mut builder = (map.builder.clone())
            .with_default_rate(self.default_rate_bps)
            .with_packet_bytes(self.packet_bytes)
            .with_buffer_time(times.buffer_s);
        if let Some(packets) = self.buffer_packets {
            builder = builder.with_buffer(packets);
        }
        if let Some(delay_s) = self.default_delay_s {
            builder = builder.with_default_delay(delay_s);
        }
        let network = builder.build().map_err(Error::Network)?;
        let usual = (self.tcp == Tcp::Dctcp).then_some(DCTCP_THRESHOLD_PACKETS);
        Ok(match self.mark_threshold_packets.or(usual) {
            Some(threshold) => network.with_queue(StepMark::new(threshold)?),
            None => network,
        })
    }

    /// The flows, and the name of their TCP.
    fn flows(&self, origin: Origin, times: &Times) -> (Flows, &'static str) {
        let stack = self.stack.unwrap_or(match self.tcp {
            Tcp::NewReno | Tcp::Cubic => Stack::classic(),
            Tcp::Bbr | Tcp::Dctcp => Stack::linux(),
        });
        let (flows, name) = match self.tcp {
            Tcp::NewReno => (Flows::new(NewReno::new().with_stack(stack)), "NewReno"),
            Tcp::Cubic => (Flows::new(Cubic::new().with_stack(stack)), "CUBIC"),
            Tcp::Bbr => (Flows::new(Bbr::new().with_stack(stack)), "BBR"),
            Tcp::Dctcp => (Flows::new(Dctcp::new().with_stack(stack)), "DCTCP"),
        };
        let flows = flows
            .with_ecmp(self.ecmp || origin == Origin::DataCentre)
            .with_access_delay(times.access_delay_s)
            .with_start_spread(times.start_spread_s);
        (flows, name)
    }

    /// The groups of flows, and a phrase that describes them.
    fn traffic(
        &self,
        map: &Map,
        network: &Network,
        times: &Times,
        findings: &mut Vec<Finding>,
    ) -> Result<(Vec<FlowGroup>, String), Error> {
        let (flows, mut name) = self.flows(map.origin, times);
        let (groups, source) = if let Some(demands) = &map.demands {
            findings.extend(demands.findings.iter().cloned().chain(demands.loops()));
            let groups = match (self.flows, self.matrix_unit.or(demands.unit)) {
                (Some(count), _) => {
                    let (groups, small) = demands.shared(network, &flows, count)?;
                    findings.extend(small);
                    groups
                }
                (None, Some(unit)) => {
                    name = "Poisson UDP";
                    let is_assumed = demands.is_unit_assumed && self.matrix_unit.is_none();
                    findings.extend(is_assumed.then(|| Finding::new(MATRIX_UNIT, "")));
                    demands.poisson(network, &flows, unit, self.packet_bytes)?
                }
                (None, None) => {
                    let unread = demands.unread_unit.as_deref().map(quoted);
                    findings.extend(unread.map(|unit| Finding::new(MATRIX_UNREAD_UNIT, unit)));
                    demands.counted(network, &flows)?
                }
            };
            let source = if demands.is_from_map {
                "its demands"
            } else {
                &self.matrix_name
            };
            (groups, format!(" from {source}"))
        } else {
            let (count, seed) = (self.flows.ok_or(Error::NoTraffic)?, self.seed);
            let (groups, source) = match network.demands() {
                [] => (
                    flows.random(network, count, seed),
                    format!(" drawn with seed {seed}"),
                ),
                demands => (flows.shared(network, count, demands), String::new()),
            };
            (groups.map_err(Error::Flows)?, source)
        };
        let count: usize = groups.iter().map(FlowGroup::count).sum();
        let phrase = format!(
            "{count} {name} flows between {} pairs{source}",
            groups.len()
        );
        Ok((groups, phrase))
    }

    fn description(&self, network: &Network, traffic: &str, times: &Times) -> String {
        let buffers = match self.buffer_packets {
            Some(packets) => format!("{packets} packets"),
            None => milliseconds(times.buffer_s),
        };
        format!(
            "{}: {} nodes, {} links, {traffic}; default rate {}, buffers of {buffers}, \
             access delay {}, packets of {} bytes",
            self.map_name,
            network.nodes().len(),
            network.links().len(),
            rate(self.default_rate_bps),
            milliseconds(times.access_delay_s),
            number(self.packet_bytes),
        )
    }
}

/// Names the pairs that were routed around external nodes, and the external nodes that could not
/// be avoided.
fn detours(map: &Map, groups: &[FlowGroup]) -> Vec<Finding> {
    let external: HashSet<_> = map.external.iter().collect();
    let (mut findings, mut crossed) = (Vec::new(), BTreeSet::new());
    for group in groups {
        if let Route::Path(path) = group.route()
            && let [from, between @ .., to] = &path[..]
        {
            findings.push(Finding::new(DETOUR, "").at(&[from, to]));
            crossed.extend(between.iter().filter(|node| external.contains(node)));
        }
    }
    findings.extend(
        crossed
            .into_iter()
            .map(|node| Finding::new(TRANSIT, "").at(&[node])),
    );
    findings
}
