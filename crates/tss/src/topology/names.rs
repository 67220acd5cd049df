//! Unique names for nodes, and the way back from a name, label or id.

use std::collections::{HashMap, HashSet};

use super::{Assumption, Error, Node};

/// The indices of a sender and a receiver.
pub(super) type Pair = (usize, usize);

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Names {
    pub list: Vec<String>,
    pub by_id: HashMap<String, usize>,
    by_name: HashMap<String, usize>,
    /// A node that has the label, and whether it is the only one.
    by_label: HashMap<String, (usize, bool)>,
}

impl Names {
    pub(crate) fn new(nodes: &[Node], assumptions: &mut Vec<Assumption>) -> Result<Self, Error> {
        let mut by_id = HashMap::new();
        let mut by_label = HashMap::new();
        for (position, node) in nodes.iter().enumerate() {
            if node.id.is_empty() || by_id.insert(node.id.clone(), position).is_some() {
                return Err(Error::NodeId {
                    id: node.id.clone(),
                    position,
                });
            }
            by_label
                .entry(label(node).to_owned())
                .and_modify(|(_, is_unique)| *is_unique = false)
                .or_insert((position, true));
        }

        // With no arrow inside a node's name, two links can never have one name.
        let is_usable = |label: &str| by_label[label].1 && !label.contains("->");
        let mut taken: HashSet<String> = by_label.keys().cloned().collect();
        let mut list = Vec::new();
        for node in nodes {
            let label = label(node);
            if is_usable(label) {
                list.push(label.to_owned());
                continue;
            }
            let mut name = format!("{label}#{}", node.id).replace("->", "→");
            while !taken.insert(name.clone()) {
                name = format!("{name}#{}", list.len());
            }
            assumptions.push(Assumption::Name {
                node: name.clone(),
                label: label.to_owned(),
            });
            list.push(name);
        }
        let by_name = list.iter().cloned().zip(0..).collect();
        Ok(Self {
            list,
            by_id,
            by_name,
            by_label,
        })
    }

    pub(crate) fn find(&self, key: &str) -> Result<usize, Error> {
        match (self.by_name.get(key), self.by_label.get(key)) {
            (Some(&node), _) | (_, Some(&(node, true))) => Ok(node),
            (_, Some(&(node, false))) => Err(Error::AmbiguousLabel {
                label: key.to_owned(),
                name: self.list[node].clone(),
            }),
            _ => (self.by_id.get(key).copied())
                .ok_or_else(|| Error::UnknownNode { node: key.into() }),
        }
    }
}

fn label(node: &Node) -> &str {
    let label = node.label.as_deref().map(str::trim);
    label.filter(|label| !label.is_empty()).unwrap_or(&node.id)
}
