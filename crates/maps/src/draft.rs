//! Gathers the nodes and edges that a format gives, and checks them as a whole.

use std::collections::HashMap;

use traces::quoted;
use tss::topology::{self, Edge, Location, MAX_EDGES, MAX_NODES, Network, Node};

use crate::attributes::{self, Attributes};
use crate::error::{check_length, check_room};
use crate::finding::PLANNED;
use crate::map::Origin;
use crate::settings::Settings;
use crate::{Error, Finding, Map};

const LATITUDE: &[&str] = &["latitude", "lat"];
const LONGITUDE: &[&str] = &["longitude", "lon", "lng", "long"];

pub struct Draft {
    pub settings: Settings,
    pub graph: attributes::Graph,
    /// Each with its line.
    nodes: Vec<(Node, u64)>,
    edges: Vec<(Edge, u64)>,
    /// The index of the node with each id.
    positions: HashMap<String, usize>,
    /// The nodes of other networks, which routes avoid.
    external: Vec<usize>,
    /// The number of edges that were left out as only planned.
    planned: usize,
    /// These name nodes by id until `finish` knows their names.
    findings: Vec<Finding>,
}

impl Draft {
    pub fn new(settings: Settings) -> Self {
        Self {
            settings,
            graph: attributes::Graph::default(),
            nodes: Vec::new(),
            edges: Vec::new(),
            positions: HashMap::new(),
            external: Vec::new(),
            planned: 0,
            findings: Vec::new(),
        }
    }

    pub fn note(&mut self, findings: impl IntoIterator<Item = Finding>) {
        self.findings.extend(findings);
    }

    pub fn push_node(&mut self, line: u64, id: &str, node: Node) -> Result<(), Error> {
        check_room(self.nodes.len(), MAX_NODES, "nodes")?;
        self.positions.insert(id.to_owned(), self.nodes.len());
        self.nodes.push((node, line));
        Ok(())
    }

    pub fn push_edge(&mut self, line: u64, edge: Edge) -> Result<(), Error> {
        check_room(self.edges.len() + self.planned, MAX_EDGES, "edges")?;
        self.edges.push((edge, line));
        Ok(())
    }

    /// Adds a node of GraphML or GML. A group is a node that only encloses others.
    pub fn add_node(
        &mut self,
        id: &str,
        data: &Attributes<'_>,
        is_group: bool,
    ) -> Result<(), Error> {
        let line = data.line;
        // The Topology Zoo draws a shared medium as a nameless node.
        let is_junction = is_group || data.flag("hyperedge") == Some(true);
        let mut node = Node::new(check_length(line, id)?).with_endpoint(!is_junction);
        if let Some(label) = data.get(&["label", "name"]) {
            node = node.with_label(check_length(line, label)?);
        }
        if let (Some(latitude), Some(longitude)) = (data.number(LATITUDE)?, data.number(LONGITUDE)?)
        {
            node = node.with_location(location(line, latitude, longitude)?);
        }
        let is_external =
            data.flag("internal") == Some(false) || data.flag("external") == Some(true);
        // A shared medium has nothing but transit traffic.
        if is_external && !is_junction && !self.settings.has_external_transit {
            node = node.with_transit(false);
            self.external.push(self.nodes.len());
        }
        self.note(attributes::unused_of_node(data).map(|finding| finding.at(&[id])));
        self.push_node(line, id, node)
    }

    /// Adds an edge of GraphML or GML.
    pub fn add_edge(
        &mut self,
        ends: [&str; 2],
        data: &Attributes<'_>,
        is_directed: bool,
    ) -> Result<(), Error> {
        let line = data.line;
        let edge = Edge::new(check_length(line, ends[0])?, check_length(line, ends[1])?)
            .with_one_way(is_directed && !self.settings.is_undirected);
        if let Some(words) = attributes::planned(data).filter(|_| !self.settings.keeps_planned) {
            check_room(self.edges.len() + self.planned, MAX_EDGES, "edges")?;
            self.planned += 1;
            self.note([Finding::new(PLANNED, quoted(words)).at(&ends)]);
            return Ok(());
        }
        let mut findings = Vec::new();
        let rate_bps = attributes::rate_bps(data, &self.graph, &self.settings, &mut findings)?;
        let delay_s = attributes::delay_s(data, &self.graph, &self.settings, &mut findings)?;
        self.note(findings.into_iter().map(|finding| finding.at(&ends)));
        let edge = rate_bps.into_iter().fold(edge, Edge::with_rate);
        self.push_edge(line, delay_s.into_iter().fold(edge, Edge::with_delay))
    }

    pub fn finish(self) -> Result<Map, Error> {
        let (nodes, node_lines): (Vec<_>, Vec<_>) = self.nodes.into_iter().unzip();
        let (edges, edge_lines): (Vec<_>, Vec<_>) = self.edges.into_iter().unzip();
        let builder = Network::builder().with_nodes(nodes).with_edges(edges);
        let mut map = Map::new(builder, Origin::File).map_err(|cause| {
            let line = match cause {
                topology::Error::NodeId { position, .. } => node_lines[position],
                topology::Error::LooseEdge { position, .. }
                | topology::Error::InEdge { position, .. } => edge_lines[position],
                topology::Error::NoEdges if self.planned > 0 => return Error::OnlyPlanned,
                _ => return Error::Network(cause),
            };
            Error::Entry { line, cause }
        })?;
        let names = map.network.nodes();
        map.external = self
            .external
            .iter()
            .map(|&node| names[node].clone())
            .collect();
        map.findings = self.findings;
        for node in map
            .findings
            .iter_mut()
            .flat_map(|finding| &mut finding.nodes)
        {
            // A planned edge may end at a node that is not drawn yet.
            if let Some(&position) = self.positions.get(node) {
                node.clone_from(&names[position]);
            }
        }
        Ok(map)
    }
}

pub fn location(line: u64, latitude: f64, longitude: f64) -> Result<Location, Error> {
    Location::new(latitude, longitude).map_err(|cause| Error::Entry { line, cause })
}
