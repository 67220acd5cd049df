//! The content of an SNDlib file in either format, and the map and demands that it gives.

use std::collections::HashSet;

use traces::quoted;
use tss::Rate;
use tss::topology::{Edge, MAX_EDGES, MAX_NODES, Network, Node};

use crate::demands::Demands;
use crate::draft::{Draft, location};
use crate::error::check_room;
use crate::finding::{MAP_DEGREES, MAP_DRAWING, MAP_UNIT, MATRIX_ONE_WAY, MATRIX_ROUTES, MODULES};
use crate::nodes::Nodes;
use crate::units::bits_per_second;
use crate::wording::rate;
use crate::{Error, Finding, MAX_DEMANDS, Map};

/// The unit of SNDlib's measured matrices. Its design problems name none.
const USUAL_UNIT_BPS: f64 = 1e6;

#[derive(Default)]
pub struct File<'a> {
    unit_bps: Option<f64>,
    /// Whether the coordinates are degrees, if the file says.
    pub is_geographical: Option<bool>,
    /// Whether it restricts the routes of demands.
    pub has_route_rules: bool,
    sites: Vec<Site<'a>>,
    links: Vec<Link<'a>>,
    demands: Vec<Demand<'a>>,
}

pub(super) struct Site<'a> {
    pub line: u64,
    pub id: &'a str,
    /// Longitude and latitude, or a place in a drawing.
    pub place: Option<[f64; 2]>,
}

pub(super) struct Link<'a> {
    pub line: u64,
    pub ends: [&'a str; 2],
    pub installed: f64,
    /// The largest capacity that could be bought, or 0.
    pub largest_module: f64,
}

pub(super) struct Demand<'a> {
    pub line: u64,
    pub ends: [&'a str; 2],
    /// The capacity that one unit of `value` takes.
    pub routing_unit: f64,
    pub value: f64,
}

impl<'a> File<'a> {
    pub(super) fn set_unit(&mut self, line: u64, unit: &str) -> Result<(), Error> {
        let problem = || {
            format!(
                "the unit {} is not known; write one such as MBITPERSEC",
                quoted(unit)
            )
        };
        self.unit_bps =
            Some(bits_per_second(unit).ok_or_else(|| Error::malformed(line, problem()))?);
        Ok(())
    }

    pub(super) fn add_site(&mut self, site: Site<'a>) -> Result<(), Error> {
        check_room(self.sites.len(), MAX_NODES, "nodes").map(|()| self.sites.push(site))
    }

    pub(super) fn add_link(&mut self, link: Link<'a>) -> Result<(), Error> {
        check_room(self.links.len(), MAX_EDGES, "edges").map(|()| self.links.push(link))
    }

    pub(super) fn add_demand(&mut self, demand: Demand<'a>) -> Result<(), Error> {
        if !(demand.routing_unit > 0.0) {
            let problem = "the routing unit is not above 0; write 1 if the value is the rate";
            return Err(Error::malformed(demand.line, problem));
        }
        check_room(self.demands.len(), MAX_DEMANDS, "demands").map(|()| self.demands.push(demand))
    }

    pub fn into_map(self, mut draft: Draft) -> Result<Map, Error> {
        if self.links.is_empty() && !self.demands.is_empty() {
            return Err(Error::OnlyDemands);
        }
        let is_geographical = self.judge_coordinates(&mut draft);
        for &Site { line, id, place } in &self.sites {
            let node = match place.filter(|_| is_geographical) {
                Some([x, y]) => Node::new(id).with_location(location(line, y, x)?),
                None => Node::new(id),
            };
            draft.push_node(line, id, node)?;
        }

        let known_unit_bps = self.unit_bps.or(draft.settings.speed_unit_bps);
        let unit_bps = known_unit_bps.unwrap_or(USUAL_UNIT_BPS);
        if known_unit_bps.is_none() && self.links.iter().any(|link| link.installed != 0.0) {
            draft.note([Finding::new(MAP_UNIT, "")]);
        }
        for link in &self.links {
            let mut edge = Edge::new(link.ends[0], link.ends[1]);
            if link.installed != 0.0 {
                edge = edge.with_rate(link.installed * unit_bps);
            } else if link.largest_module > 0.0 {
                // The file is a design problem: which modules to buy is left open, so the speed is too.
                let remark = format!("modules of up to {}", rate(link.largest_module * unit_bps));
                draft.note([Finding::new(MODULES, remark).at(&link.ends)]);
            }
            draft.push_edge(link.line, edge)?;
        }

        let mut map = draft.finish()?;
        if !self.demands.is_empty() {
            let mut demands = self.demands(&map.network, known_unit_bps)?;
            demands.is_from_map = true;
            map.demands = Some(demands);
        }
        Ok(map)
    }

    /// Whether to take the coordinates for degrees. The native format does not say if they are.
    fn judge_coordinates(&self, draft: &mut Draft) -> bool {
        let places = || self.sites.iter().filter_map(|site| site.place);
        let fit_the_globe = places().all(|[x, y]| location(0, y, x).is_ok());
        // Converters write zeros for places that they do not know.
        let first = places().next();
        let is_one_place = places().all(|place| Some(place) == first);
        let is_geographical = self
            .is_geographical
            .unwrap_or(fit_the_globe && !is_one_place);
        let are_whole = places().flatten().all(|value| value.fract() == 0.0);
        if !is_geographical && first.is_some() {
            draft.note([Finding::new(MAP_DRAWING, "")]);
        } else if is_geographical && self.is_geographical.is_none() && are_whole {
            draft.note([Finding::new(MAP_DEGREES, "")]);
        }
        is_geographical
    }

    /// The demands, in `unit_bps` if the file names no unit.
    pub fn demands(&self, network: &Network, unit_bps: Option<f64>) -> Result<Demands, Error> {
        let nodes = Nodes::new(network);
        let unit_bps = self.unit_bps.or(unit_bps);
        let mut demands = Demands {
            unit: Some(Rate::BitsPerSecond(unit_bps.unwrap_or(USUAL_UNIT_BPS))),
            is_unit_assumed: unit_bps.is_none(),
            ..Demands::default()
        };
        for demand in &self.demands {
            let [from, to] = demand.ends.map(|end| nodes.find(demand.line, end));
            demands.add(
                demand.line,
                [from?, to?],
                demand.routing_unit * demand.value,
            )?;
        }
        // Only the model file, which is not read, says whether such a matrix is meant both ways.
        let pairs: HashSet<_> = demands.pairs().collect();
        if !pairs.iter().any(|&(from, to)| pairs.contains(&(to, from))) {
            demands.findings.push(Finding::new(MATRIX_ONE_WAY, ""));
        }
        demands.findings.extend(
            self.has_route_rules
                .then(|| Finding::new(MATRIX_ROUTES, "")),
        );
        Ok(demands)
    }
}

pub(super) fn number(line: u64, what: &str, text: &str) -> Result<f64, Error> {
    let value = text.parse().ok().filter(|value: &f64| value.is_finite());
    value.ok_or_else(|| {
        let remedy = "write a plain number with a decimal point";
        Error::malformed(line, format!("the {what} is {}; {remedy}", quoted(text)))
    })
}
