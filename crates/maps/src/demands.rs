//! The demands between nodes, and the flows that they give.

use std::collections::HashSet;

use tss::topology::{self, Demand, Flows, Network};
use tss::{FlowGroup, Rate};

use crate::error::check_unit;
use crate::finding::{MATRIX_LOOPS, MATRIX_SMALL};
use crate::{Error, Finding};

#[derive(Debug, Clone, Default)]
pub struct Demands {
    /// The demands above zero.
    pub list: Vec<Demand>,
    /// The unit of the amounts, if they are rates.
    pub unit: Option<Rate>,
    /// What looks like a unit of rate and is not understood, such as `MBPS`.
    pub unread_unit: Option<String>,
    pub is_unit_assumed: bool,
    pub is_from_map: bool,
    pub findings: Vec<Finding>,
}

impl Demands {
    pub fn add(&mut self, line: u64, [from, to]: [&str; 2], amount: f64) -> Result<(), Error> {
        let demand = Demand::new(from, to, amount).map_err(|cause| Error::Entry { line, cause })?;
        self.list.extend((amount > 0.0).then_some(demand));
        Ok(())
    }

    /// The ends of each demand between two different nodes.
    pub fn pairs(&self) -> impl Iterator<Item = (&str, &str)> {
        let pairs = self.list.iter().map(|demand| (demand.from(), demand.to()));
        pairs.filter(|(from, to)| from != to)
    }

    /// A finding if some demands go from a node to itself.
    pub fn loops(&self) -> Option<Finding> {
        let count = self.list.len() - self.pairs().count();
        (count > 0).then(|| Finding::new(MATRIX_LOOPS, count.to_string()))
    }

    /// Shares `count` flows in proportion to the amounts, with a finding if some pairs get none.
    pub fn shared(
        &self,
        network: &Network,
        flows: &Flows,
        count: usize,
    ) -> Result<(Vec<FlowGroup>, Option<Finding>), Error> {
        let groups = flows
            .shared(network, count, &self.list)
            .map_err(Error::Demands)?;
        let pairs = self.pairs().collect::<HashSet<_>>().len();
        let small = pairs - groups.len();
        let remark = format!("{small} of {pairs} pairs are too small for one of the flows");
        Ok((
            groups,
            (small > 0).then(|| Finding::new(MATRIX_SMALL, remark)),
        ))
    }

    /// Takes the amounts as numbers of flows.
    pub fn counted(&self, network: &Network, flows: &Flows) -> Result<Vec<FlowGroup>, Error> {
        flows
            .counted(network, &self.list)
            .map_err(|error| match error {
                topology::Error::NoDemand => Error::Demands(error),
                _ => Error::Counts(error),
            })
    }

    /// Takes the amounts as the rates of Poisson streams.
    pub fn poisson(
        &self,
        network: &Network,
        flows: &Flows,
        unit: Rate,
        packet_bytes: f64,
    ) -> Result<Vec<FlowGroup>, Error> {
        let (size, per_packet) = match unit {
            Rate::BitsPerSecond(bps) => (bps, 8.0 * packet_bytes),
            Rate::PacketsPerSecond(pps) => (pps, 1.0),
            // A kind of rate that is not known here is refused below.
            _ => (f64::NAN, 1.0),
        };
        check_unit("the unit of the demands", Some(size))?;
        let in_packets = |demand: &Demand| {
            Demand::new(
                demand.from(),
                demand.to(),
                demand.amount() * size / per_packet,
            )
        };
        let demands: Result<Vec<_>, _> = self.list.iter().map(in_packets).collect();
        demands
            .and_then(|demands| flows.poisson(network, &demands))
            .map_err(Error::Demands)
    }
}
