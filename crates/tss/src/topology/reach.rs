//! Which nodes can reach each other, and in how many hops.

use std::cmp::Reverse;
use std::collections::VecDeque;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::links::Span;

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Reach {
    /// Sets of nodes that can all reach each other, the largest first, each in order.
    pub parts: Vec<Vec<usize>>,
    /// About the most hops that a route takes, at least 1.
    pub hops_across: usize,
}

impl Reach {
    pub(crate) fn new(nodes: usize, spans: &[Span]) -> Self {
        let mut graph = DiGraph::<(), ()>::new();
        let indices: Vec<_> = (0..nodes).map(|_| graph.add_node(())).collect();
        graph.extend_with_edges(
            spans
                .iter()
                .map(|span| (indices[span.from], indices[span.to])),
        );
        let mut parts: Vec<Vec<usize>> = kosaraju_scc(&graph)
            .into_iter()
            .map(|part| part.into_iter().map(NodeIndex::index).collect())
            .collect();
        parts.iter_mut().for_each(|part| part.sort_unstable());
        parts.sort_by_key(|part| (Reverse(part.len()), part[0]));

        // From any node, the farthest is at least half of the way across.
        let mut hops = vec![None; nodes];
        for part in &parts {
            let mut queue = VecDeque::from([(indices[part[0]], 0)]);
            while let Some((node, depth)) = queue.pop_front() {
                if hops[node.index()].is_none() {
                    hops[node.index()] = Some(depth);
                    queue.extend(graph.neighbors(node).map(|next| (next, depth + 1)));
                }
            }
        }
        let hops_across = hops.into_iter().flatten().fold(1, usize::max);
        Self { parts, hops_across }
    }
}
