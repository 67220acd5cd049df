//! Paths around the nodes that are not for transit.

use std::collections::{BTreeMap, HashMap};
use std::ops::Add;

use petgraph::algo::dijkstra;
use petgraph::graph::{DiGraph, EdgeReference, NodeIndex};
use petgraph::visit::{EdgeRef, Reversed};

use super::names::Pair;
use super::{Error, MAX_DETOUR_HOPS, Network};
use crate::{Route, check, routing};

/// Two sums along a path, of which the second breaks ties.
#[derive(Debug, Clone, Copy, Default, PartialEq, PartialOrd)]
struct Cost(i128, i128);

impl Add for Cost {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }
}

/// A path for each pair that has a shortest route through a node without transit.
pub(super) fn find(
    network: &Network,
    pairs: impl Iterator<Item = Pair>,
) -> Result<HashMap<Pair, Route>, Error> {
    let mut detours = HashMap::new();
    if !network.is_transit.contains(&false) {
        return Ok(detours);
    }
    let graph = graph(network)?;
    let mut senders = BTreeMap::<_, Vec<_>>::new();
    for (from, to) in pairs {
        senders.entry(to).or_default().push(NodeIndex::new(from));
    }

    let mut hops = 0;
    for (to, mut senders) in senders {
        let to = NodeIndex::new(to);
        let crossing =
            |node: NodeIndex| i128::from(node != to && !network.is_transit[node.index()]);
        // Of equally short routes this finds the one through the most nodes without transit, as a
        // flow may take any of them.
        let shortest = dijkstra(Reversed(&graph), to, None, |edge| {
            Cost(*edge.weight(), -crossing(edge.source()))
        });
        senders.retain(|from| shortest.get(from).is_some_and(|cost| cost.1 < 0));
        if senders.is_empty() {
            continue;
        }
        let around = dijkstra(Reversed(&graph), to, None, |edge| {
            Cost(crossing(edge.source()), *edge.weight())
        });
        let next = |&node: &NodeIndex| {
            let is_best = |edge: &EdgeReference<'_, i128>| {
                let step = Cost(crossing(edge.target()), *edge.weight());
                (around.get(&edge.target())).is_some_and(|&rest| rest + step == around[&node])
            };
            graph.edges(node).find(is_best).map(|edge| edge.target())
        };
        for from in senders {
            let path: Vec<_> = std::iter::successors(Some(from), next).collect();
            hops += path.len() - 1;
            let what = "the number of hops on paths around nodes without transit";
            check::size(what, hops, MAX_DETOUR_HOPS)?;
            let names = path.iter().map(|node| &network.nodes()[node.index()]);
            detours.insert((from.index(), to.index()), Route::path(names));
        }
    }
    Ok(detours)
}

fn graph(network: &Network) -> Result<DiGraph<(), i128>, Error> {
    let mut graph = DiGraph::new();
    let nodes: Vec<_> = network.nodes().iter().map(|_| graph.add_node(())).collect();
    for link in network.links() {
        let from = nodes[network.names.find(link.from())?];
        let to = nodes[network.names.find(link.to())?];
        graph.add_edge(from, to, routing::weight(link) as i128);
    }
    Ok(graph)
}
