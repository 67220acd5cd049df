//! A network: a map whose missing values have been filled in.

use super::links::{self, Places, Span};
use super::names::Names;
use super::reach::Reach;
use super::{Assumption, Demand, Edge, Error, Location, MAX_EDGES, MAX_NODES, Node};
use crate::{Discipline, Link, MAX_PACKETS, Rate, Scenario, ScenarioBuilder, check};

/// Nodes with unique names, and links that each have a rate, a buffer and a delay.
#[derive(Debug, Clone, PartialEq)]
pub struct Network {
    pub(super) names: Names,
    pub(super) reach: Reach,
    pub(super) is_endpoint: Vec<bool>,
    pub(super) is_transit: Vec<bool>,
    places: Places,
    links: Vec<Link>,
    packet_bytes: f64,
    demands: Vec<Demand>,
    assumptions: Vec<Assumption>,
}

impl Network {
    /// Starts an empty map.
    pub fn builder() -> NetworkBuilder {
        NetworkBuilder {
            nodes: Vec::new(),
            edges: Vec::new(),
            default_rate_bps: 10e9,
            default_delay_s: None,
            buffer: Buffer::Seconds(0.05),
            packet_bytes: 1500.0,
            demands: Vec::new(),
        }
    }

    /// The names of the nodes, in the order given.
    pub fn nodes(&self) -> &[String] {
        &self.names.list
    }

    /// The name of the node that has this name, or else this label, or else this id.
    ///
    /// # Errors
    ///
    /// If there is no such node, or several have this label.
    pub fn node(&self, node: &str) -> Result<&str, Error> {
        Ok(&self.names.list[self.names.find(node)?])
    }

    /// Where a node is, as given or as guessed; `None` if that is unknown, or the node is.
    pub fn location(&self, node: &str) -> Option<Location> {
        self.places[self.names.find(node).ok()?]
    }

    /// The links, in the order of the edges.
    pub fn links(&self) -> &[Link] {
        &self.links
    }

    /// The pairs that a dumbbell or parking lot is made for, each with an amount of 1.
    ///
    /// Other networks have none.
    pub fn demands(&self) -> &[Demand] {
        &self.demands
    }

    /// Everything that had to be filled in or changed.
    pub fn assumptions(&self) -> &[Assumption] {
        &self.assumptions
    }

    /// Gives every link this queue discipline in place of drop-tail.
    #[must_use]
    pub fn with_queue<D: Discipline>(self, discipline: D) -> Self {
        let links = self.links.into_iter();
        let links = links.map(|link| link.with_queue(discipline.clone()));
        Self {
            links: links.collect(),
            ..self
        }
    }

    /// A scenario with these nodes and links, and as yet no traffic.
    pub fn scenario(&self, duration_s: f64) -> ScenarioBuilder {
        Scenario::builder(duration_s)
            .with_packet_bytes(self.packet_bytes)
            .with_nodes(&self.names.list)
            .with_links(self.links.iter().cloned())
    }
}

/// A map that is not yet checked, with the defaults for its missing values.
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct NetworkBuilder {
    pub(super) nodes: Vec<Node>,
    pub(super) edges: Vec<Edge>,
    pub(super) default_rate_bps: f64,
    pub(super) default_delay_s: Option<f64>,
    pub(super) demands: Vec<Demand>,
    buffer: Buffer,
    packet_bytes: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Buffer {
    Packets(usize),
    Seconds(f64),
}

impl NetworkBuilder {
    /// Adds a node.
    pub fn with_node(self, node: Node) -> Self {
        self.with_nodes([node])
    }

    /// Adds nodes.
    pub fn with_nodes(mut self, nodes: impl IntoIterator<Item = Node>) -> Self {
        self.nodes.extend(nodes);
        self
    }

    /// Adds an edge.
    pub fn with_edge(self, edge: Edge) -> Self {
        self.with_edges([edge])
    }

    /// Adds edges.
    pub fn with_edges(mut self, edges: impl IntoIterator<Item = Edge>) -> Self {
        self.edges.extend(edges);
        self
    }

    /// Sets the rate of the edges that have none, 10 Gbit/s by default.
    pub fn with_default_rate(self, rate_bps: f64) -> Self {
        Self {
            default_rate_bps: rate_bps,
            ..self
        }
    }

    /// Sets the delay of the edges whose length is unknown.
    ///
    /// By default it is the median of the other delays above zero, or else 5 ms.
    pub fn with_default_delay(self, delay_s: f64) -> Self {
        Self {
            default_delay_s: Some(delay_s),
            ..self
        }
    }

    /// Gives every link a buffer of so many packets.
    pub fn with_buffer(self, buffer_packets: usize) -> Self {
        Self {
            buffer: Buffer::Packets(buffer_packets),
            ..self
        }
    }

    /// Gives each link a buffer of what it sends in this time, at least a packet; 50 ms by default.
    pub fn with_buffer_time(self, buffer_s: f64) -> Self {
        Self {
            buffer: Buffer::Seconds(buffer_s),
            ..self
        }
    }

    /// Sets the size of a packet, 1,500 bytes by default.
    pub fn with_packet_bytes(self, packet_bytes: f64) -> Self {
        Self {
            packet_bytes,
            ..self
        }
    }

    /// Checks the map and fills its gaps.
    ///
    /// An edge's delay is its length along the great circle over 200,000 km/s.
    ///
    /// # Errors
    ///
    /// If there are too many nodes or edges, an id is empty or repeated, an edge ends at an unknown
    /// id, no edge joins two nodes, or a rate, delay, buffer or packet size is out of range.
    pub fn build(self) -> Result<Network, Error> {
        check::size("the number of nodes", self.nodes.len(), MAX_NODES)?;
        check::size("the number of edges", self.edges.len(), MAX_EDGES)?;
        check::positive("the default rate", self.default_rate_bps)?;
        check::non_negative("the default delay", self.default_delay_s.unwrap_or(0.0))?;
        check::positive("packet_bytes", self.packet_bytes)?;

        let mut assumptions = Vec::new();
        let names = Names::new(&self.nodes, &mut assumptions)?;
        let (spans, places) = links::spans(&self, &names, &mut assumptions)?;
        let links = spans.iter().map(|span| self.link(span, &names));
        let links = links.collect::<Result<_, _>>()?;
        let reach = Reach::new(self.nodes.len(), &spans);
        let cut_off = reach.parts.iter().skip(1).flatten();
        assumptions.extend(cut_off.map(|&node| Assumption::CutOff {
            node: names.list[node].clone(),
        }));
        Ok(Network {
            names,
            reach,
            is_endpoint: self.nodes.iter().map(|node| node.is_endpoint).collect(),
            is_transit: self.nodes.iter().map(|node| node.is_transit).collect(),
            places,
            links,
            packet_bytes: self.packet_bytes,
            demands: self.demands,
            assumptions,
        })
    }

    fn link(&self, span: &Span, names: &Names) -> Result<Link, crate::Error> {
        let (from, to) = (&names.list[span.from], &names.list[span.to]);
        let packets = match self.buffer {
            Buffer::Packets(packets) => packets as f64,
            Buffer::Seconds(buffer_s) => {
                let bits = check::positive("the buffer's time", buffer_s)? * span.rate_bps;
                (bits / (8.0 * self.packet_bytes)).round().max(1.0)
            }
        };
        let rate = Rate::BitsPerSecond(span.rate_bps);
        let link = Link::new(from, to, rate, packets as usize).with_delay(span.delay_s);
        check::positive("rate_bps", span.rate_bps)
            .and(check::at_most(
                "buffer_packets",
                packets,
                MAX_PACKETS as f64,
            ))
            .map_err(|error| error.in_link(link.name()))?;
        Ok(link)
    }
}
