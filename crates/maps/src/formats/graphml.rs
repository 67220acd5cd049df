//! GraphML, whose attributes are `<data>` elements named by `<key>` elements.

use std::collections::{HashMap, HashSet};

use roxmltree::Node as Element;
use traces::MAX_TEXT_BYTES;

use super::xml::{Xml, children, content};
use crate::attributes::{Attribute, Attributes, Meaning, flag};
use crate::draft::Draft;
use crate::error::check_room;
use crate::{Error, MAX_ATTRIBUTES, Map};

pub fn read(xml: &Xml<'_>, mut draft: Draft) -> Result<Map, Error> {
    let root = xml.root();
    let mut graphs = children(root, "graph");
    let graph = graphs.next().ok_or(Error::UnknownXml)?;
    if let Some(second) = graphs.next() {
        let problem = "a second graph begins; keep one graph to a file";
        return Err(Error::malformed(xml.line(second), problem));
    }
    let (node_keys, edge_keys) = (Keys::new(root, "node")?, Keys::new(root, "edge")?);
    draft
        .graph
        .take_units(&Keys::new(root, "graph")?.attributes_of(xml, graph));
    let members = || {
        let all = graph.descendants();
        all.filter(|element| element.parent().is_some_and(is_graph))
    };
    // A default is read again for every element, so it counts as if it were written out each time.
    let mut default_bytes = 0;
    for element in members() {
        let keys = match element.tag_name().name() {
            "node" => &node_keys,
            "edge" => &edge_keys,
            _ => continue,
        };
        let size = |(id, default): &(&str, Attribute<'_>)| {
            id.len() + default.name.len() + default.value.len()
        };
        default_bytes += keys.defaults.iter().map(size).sum::<usize>();
        check_room(
            default_bytes >> 20,
            MAX_TEXT_BYTES >> 20,
            "MiB of defaults, written out",
        )?;
        if keys.owner == "edge" {
            draft.graph.note_label(&keys.attributes_of(xml, element));
        }
    }

    let directed = directed_graphs(graph);
    for element in members() {
        match element.tag_name().name() {
            "node" => {
                let id = xml.required(element, "id")?;
                let is_group = element.children().any(is_graph);
                draft.add_node(id, &node_keys.attributes_of(xml, element), is_group)?;
            }
            "edge" => {
                let ends = [
                    xml.required(element, "source")?,
                    xml.required(element, "target")?,
                ];
                let is_directed = match element.attribute("directed") {
                    Some(text) => flag(text) == Some(true),
                    None => element
                        .parent()
                        .is_some_and(|graph| directed.contains(&graph.id())),
                };
                draft.add_edge(ends, &edge_keys.attributes_of(xml, element), is_directed)?;
            }
            "hyperedge" => {
                let problem = "a hyperedge is no link; replace it by a node with edges";
                return Err(Error::malformed(xml.line(element), problem));
            }
            _ => {}
        }
    }
    draft.finish()
}

fn is_graph(element: Element<'_, '_>) -> bool {
    element.tag_name().name() == "graph"
}

/// Each graph has its own `edgedefault`. One that omits it follows the graph around its node.
fn directed_graphs(top: Element<'_, '_>) -> HashSet<roxmltree::NodeId> {
    let mut directed = HashSet::new();
    for graph in top.descendants().filter(|element| is_graph(*element)) {
        let is_directed = match graph.attribute("edgedefault") {
            Some(default) => default == "directed",
            None => (graph.ancestors().nth(2)).is_some_and(|outer| directed.contains(&outer.id())),
        };
        directed.extend(is_directed.then(|| graph.id()));
    }
    directed
}

/// The `<key>` elements for nodes, for edges or for graphs.
struct Keys<'a> {
    owner: &'static str,
    /// Each key's name and meaning, by its id.
    names: HashMap<&'a str, (&'a str, Meaning)>,
    /// Each with its key's id.
    defaults: Vec<(&'a str, Attribute<'a>)>,
}

impl<'a> Keys<'a> {
    fn new(root: Element<'a, '_>, owner: &'static str) -> Result<Self, Error> {
        let (mut names, mut defaults) = (HashMap::new(), Vec::new());
        let applies = |key: &Element| {
            key.attribute("for")
                .is_none_or(|used| used == owner || used == "all")
        };
        for key in children(root, "key").filter(applies) {
            let Some(id) = key.attribute("id") else {
                continue;
            };
            let name = key.attribute("attr.name").unwrap_or(id).trim();
            let meaning = Meaning::of(name);
            names.insert(id, (name, meaning));
            let default = children(key, "default").next().and_then(content);
            if let Some(value) = default {
                check_room(defaults.len(), MAX_ATTRIBUTES, "keys with a default")?;
                let value = value.into();
                defaults.push((
                    id,
                    Attribute {
                        name,
                        meaning,
                        value,
                    },
                ));
            }
        }
        Ok(Self {
            owner,
            names,
            defaults,
        })
    }

    fn attributes_of(&'a self, xml: &Xml<'_>, element: Element<'a, '_>) -> Attributes<'a> {
        let mut attributes = Attributes::new(self.owner, xml.line(element));
        let mut given = HashSet::new();
        for data in children(element, "data") {
            if let (Some(key), Some(value)) = (data.attribute("key"), content(data)) {
                let declared = self.names.get(key).copied();
                let (name, meaning) = declared.unwrap_or_else(|| (key, Meaning::of(key)));
                let value = value.into();
                attributes.own.push(Attribute {
                    name,
                    meaning,
                    value,
                });
                given.insert(key);
            }
        }
        let defaults = self
            .defaults
            .iter()
            .filter(|default| !given.contains(default.0));
        attributes.defaults = defaults.map(|default| &default.1).collect();
        attributes
    }
}
