//! Reads a map from GraphML, with the attributes of the Internet Topology Zoo.

mod speed;
mod xml;

use std::collections::HashMap;
use std::fmt::Display;
use std::path::Path;

use roxmltree::Node as Element;
use tss::topology::{self, Edge, Location, MAX_EDGES, MAX_NODES, Network, NetworkBuilder, Node};

use crate::error::{Error, quoted};
use xml::{Keys, MAX_TEXT_BYTES, children};

const LATITUDE: &[&str] = &["latitude", "lat"];
const LONGITUDE: &[&str] = &["longitude", "lon", "lng", "long"];
/// Attributes that are meant to hold a speed, and then those that may mention one.
const SPEED_FIELDS: [&str; 4] = ["linkspeed", "bandwidth", "capacity", "speed"];
const LABEL_FIELDS: [&str; 3] = ["linklabel", "linktype", "label"];

/// The nodes and edges of a file.
#[derive(Debug)]
pub struct Map<'a> {
    path: &'a Path,
    text: &'a str,
    /// Each with its offset in the document.
    nodes: Vec<(Node, usize)>,
    edges: Vec<(Edge, usize)>,
    pub speed_notes: Vec<SpeedNote>,
}

/// An edge whose speed was taken from words, or whose speed field could not be used.
#[derive(Debug)]
pub struct SpeedNote {
    /// The positions of its ends among the nodes.
    pub ends: [usize; 2],
    pub words: String,
    pub rate_bps: Option<f64>,
}

/// With `undirected`, every edge goes both ways.
pub fn parse<'a>(path: &'a Path, text: &'a str, undirected: bool) -> Result<Map<'a>, Error> {
    let document = xml::parse(path, text)?;
    let root = document.root_element();
    let mut map = Map {
        path,
        text,
        nodes: Vec::new(),
        edges: Vec::new(),
        speed_notes: Vec::new(),
    };
    let mut graphs = children(root, "graph").filter(|_| root.tag_name().name() == "graphml");
    let graph = graphs.next().ok_or_else(|| {
        Error::file(path, "this XML has no <graph> in a <graphml>").remedy("export it as GraphML")
    })?;
    if let Some(second) = graphs.next() {
        return Err(map
            .error(second, "a second graph begins")
            .remedy("keep one graph to a file"));
    }

    let (node_keys, edge_keys) = (Keys::new(root, "node"), Keys::new(root, "edge"));
    let is_directed = graph.attribute("edgedefault") == Some("directed");
    let (mut positions, mut notes) = (HashMap::new(), Vec::new());
    for element in graph
        .descendants()
        .filter(|element| element.parent().is_some_and(is_graph))
    {
        match element.tag_name().name() {
            "node" => {
                let id = map.required(element, "id")?;
                positions.insert(id, map.nodes.len());
                let node = map.node(element, id, &node_keys)?;
                map.nodes.push((node, element.range().start));
            }
            "edge" => {
                let ends = [
                    map.required(element, "source")?,
                    map.required(element, "target")?,
                ];
                let directed = element.attribute("directed").map_or(is_directed, is_true);
                let mut edge = Edge::new(ends[0], ends[1]).with_one_way(directed && !undirected);
                if let Some(delay_s) = map.number(element, &edge_keys, &["delay_s"])? {
                    edge = edge.with_delay(delay_s);
                }
                let (rate_bps, words) = map.speed(element, &edge_keys)?;
                edge = rate_bps.into_iter().fold(edge, Edge::with_rate);
                notes.extend(words.map(|words| (ends, quoted(words), rate_bps)));
                map.edges.push((edge, element.range().start));
            }
            "hyperedge" => {
                return Err(map
                    .error(element, "a hyperedge is no link")
                    .remedy("replace it by a node with edges"));
            }
            _ => {}
        }
        if map.nodes.len() > MAX_NODES || map.edges.len() > MAX_EDGES {
            let problem = format!("the graph has more than {MAX_NODES} nodes or {MAX_EDGES} edges");
            return Err(Error::file(path, problem).remedy("take a part of it"));
        }
    }
    // An edge with a loose end fails when the network is built.
    let notes = notes
        .into_iter()
        .filter_map(|([from, to], words, rate_bps)| {
            Some(SpeedNote {
                ends: [*positions.get(from)?, *positions.get(to)?],
                words,
                rate_bps,
            })
        });
    map.speed_notes = notes.collect();
    Ok(map)
}

fn is_graph(element: Element<'_, '_>) -> bool {
    element.tag_name().name() == "graph"
}

fn is_true(text: &str) -> bool {
    ["true", "1", "1.0"]
        .iter()
        .any(|word| text.eq_ignore_ascii_case(word))
}

impl Map<'_> {
    pub fn builder(&self) -> NetworkBuilder {
        Network::builder()
            .with_nodes(self.nodes.iter().map(|node| node.0.clone()))
            .with_edges(self.edges.iter().map(|edge| edge.0.clone()))
    }

    /// Adds the file and the line to the library's complaint.
    pub fn explain(&self, error: topology::Error) -> Error {
        match error {
            topology::Error::NodeId { position, .. } => self
                .error_at(self.nodes[position].1, error)
                .remedy("give each node an id of its own"),
            topology::Error::LooseEdge { position, .. }
            | topology::Error::InEdge { position, .. } => self
                .error_at(self.edges[position].1, error)
                .remedy("correct or remove the edge"),
            _ => Error::file(self.path, error),
        }
    }

    fn node<'a>(&self, element: Element<'a, '_>, id: &str, keys: &Keys<'a>) -> Result<Node, Error> {
        // The Zoo draws a shared medium as a nameless node, and yEd a group as a node around others.
        let is_junction = keys.value(element, &["hyperedge"]).is_some_and(is_true)
            || element.children().any(is_graph);
        let mut node = Node::new(id).with_endpoint(!is_junction);
        if let Some(label) = keys.value(element, &["label", "name"]) {
            node = node.with_label(self.short(element, label)?);
        }
        match (
            self.number(element, keys, LATITUDE)?,
            self.number(element, keys, LONGITUDE)?,
        ) {
            (Some(latitude), Some(longitude)) => Location::new(latitude, longitude)
                .map(|location| node.with_location(location))
                .map_err(|error| self.error(element, error).remedy("correct or remove them")),
            _ => Ok(node),
        }
    }

    /// The speed, and the words behind it unless the file states it outright.
    fn speed<'a>(
        &self,
        element: Element<'a, '_>,
        keys: &Keys<'a>,
    ) -> Result<(Option<f64>, Option<&'a str>), Error> {
        let stated = self.number(element, keys, &["rate_bps", "linkspeedraw"])?;
        // Exporters fill an empty column with zeros.
        if let Some(rate_bps) = stated.filter(|&rate_bps| rate_bps != 0.0) {
            return Ok((Some(rate_bps), None));
        }
        let value = |name| {
            keys.value(element, &[name])
                .filter(|text| text.len() <= MAX_TEXT_BYTES)
        };
        let unit = value("linkspeedunits").unwrap_or_default();
        let mut speeds = SPEED_FIELDS.into_iter().filter_map(value);
        let with_unit =
            |text| speed::from_words(text).or_else(|| speed::from_words(&format!("{text}{unit}")));
        if let Some(rate_bps) = speeds.clone().find_map(with_unit) {
            return Ok((Some(rate_bps), None));
        }
        let mut labels = LABEL_FIELDS.into_iter().filter_map(value);
        Ok(
            match labels.find_map(|words| Some((speed::from_words(words)?, words))) {
                Some((rate_bps, words)) => (Some(rate_bps), Some(words)),
                None => (None, speeds.next()),
            },
        )
    }

    fn number<'a>(
        &self,
        element: Element<'a, '_>,
        keys: &Keys<'a>,
        names: &[&str],
    ) -> Result<Option<f64>, Error> {
        let is_missing = |text: &&str| {
            ["none", "null", "na", "nan"]
                .iter()
                .any(|word| text.eq_ignore_ascii_case(word))
        };
        let Some(text) = keys.value(element, names).filter(|text| !is_missing(text)) else {
            return Ok(None);
        };
        self.short(element, text)?.parse().map(Some).map_err(|_| {
            let tag = element.tag_name().name();
            self.error(
                element,
                format!("the {tag}'s {} is {}", names[0], quoted(text)),
            )
            .remedy("write a plain number with a decimal point")
        })
    }

    fn required<'a>(&self, element: Element<'a, '_>, name: &str) -> Result<&'a str, Error> {
        let text = element.attribute(name).ok_or_else(|| {
            let tag = element.tag_name().name();
            self.error(element, format!("the {tag} has no {name}"))
                .remedy("add one")
        })?;
        self.short(element, text)
    }

    /// Names are copied for every link and flow, so a huge one would multiply.
    fn short<'a>(&self, element: Element<'_, '_>, text: &'a str) -> Result<&'a str, Error> {
        if text.len() > MAX_TEXT_BYTES {
            let problem = format!("{} is longer than {MAX_TEXT_BYTES} bytes", quoted(text));
            return Err(self.error(element, problem).remedy("shorten it"));
        }
        Ok(text)
    }

    fn error(&self, element: Element<'_, '_>, problem: impl Display) -> Error {
        self.error_at(element.range().start, problem)
    }

    fn error_at(&self, offset: usize, problem: impl Display) -> Error {
        let skipped = self.text.len() - self.text.trim_start().len();
        Error::line(
            self.path,
            xml::line_at(self.text, skipped + offset),
            problem,
        )
    }
}
