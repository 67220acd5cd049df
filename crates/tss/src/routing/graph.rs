//! Finding the paths of one route over the links that are up.

use std::collections::{BTreeMap, HashMap};

use petgraph::algo::dijkstra;
use petgraph::graph::{DiGraph, EdgeReference, NodeIndex};
use petgraph::visit::{EdgeFiltered, EdgeRef, Reversed};
use smallvec::SmallVec;

use crate::scenario::link_name;
use crate::{Error, FlowGroup, Link, MAX_EQUAL_COST_HOPS, MAX_ROUTES, Route, check};

/// The links from a sender to its receiver. A route has several with splits or equal costs.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Path {
    pub links: Vec<u32>,
    /// For each link, the chance with which a split chose it. Empty if there was no split.
    pub choices: Vec<f64>,
    /// The share of connections that take it, among paths of equal cost.
    pub share: f64,
}

impl Path {
    fn along(links: Vec<u32>) -> Self {
        Self {
            links,
            choices: Vec::new(),
            share: 1.0,
        }
    }

    pub(crate) fn probability(&self) -> f64 {
        self.share * self.choices.iter().product::<f64>()
    }
}

/// A route with its names looked up.
pub(super) enum Request {
    Path(Vec<u32>),
    Shortest {
        from: NodeIndex,
        to: NodeIndex,
        splits: BTreeMap<NodeIndex, Vec<(u32, f64)>>,
        equal_cost: bool,
    },
}

/// The delay in picoseconds plus one, so that equal delays compare equal and the fewer hops win.
pub(crate) fn weight(link: &Link) -> u128 {
    (link.delay_s * 1e12).round().min(1e30) as u128 + 1
}

/// The nodes and links, with the links that are up at one time.
pub(super) struct Graph<'a> {
    links: &'a [Link],
    /// Edges are in the order of the links.
    graph: DiGraph<&'a str, u128>,
    nodes: HashMap<&'a str, NodeIndex>,
    link_between: HashMap<(NodeIndex, NodeIndex), u32>,
    pub up: Vec<bool>,
    /// A destination, and each node's next links toward it that are equally good.
    tree: Option<(NodeIndex, Vec<SmallVec<[u32; 4]>>)>,
    /// The hops of all the equal-cost paths found so far.
    hops: usize,
}

impl<'a> Graph<'a> {
    /// If any nodes are `declared`, the links may join no others.
    pub(super) fn new(declared: &'a [String], links: &'a [Link]) -> Result<Self, Error> {
        let mut graph = DiGraph::new();
        let mut nodes: HashMap<_, _> = declared
            .iter()
            .map(|name| (name.as_str(), graph.add_node(name.as_str())))
            .collect();
        let mut link_between = HashMap::new();
        for (index, link) in links.iter().enumerate() {
            let mut node = |name: &'a str| {
                if !declared.is_empty() && !nodes.contains_key(name) {
                    return Err(Error::UnknownNode { node: name.into() }.in_link(link.name()));
                }
                Ok(*nodes.entry(name).or_insert_with(|| graph.add_node(name)))
            };
            let (from, to) = (node(&link.from)?, node(&link.to)?);
            graph.add_edge(from, to, weight(link));
            link_between.insert((from, to), index as u32);
        }
        let up = vec![true; links.len()];
        Ok(Self {
            links,
            graph,
            nodes,
            link_between,
            up,
            tree: None,
            hops: 0,
        })
    }

    pub(super) fn set_time(&mut self, time_s: f64) {
        for (up, link) in self.up.iter_mut().zip(self.links) {
            let begun = link.outages.partition_point(|outage| outage.0 <= time_s);
            *up = link.outages[..begun]
                .last()
                .is_none_or(|last| last.1.is_some_and(|stop| stop <= time_s));
        }
        (self.tree, self.hops) = (None, 0);
    }

    fn node(&self, name: &str) -> Result<NodeIndex, Error> {
        self.nodes
            .get(name)
            .copied()
            .ok_or_else(|| Error::UnknownNode { node: name.into() })
    }

    fn link(&self, from: &str, to: &str) -> Result<u32, Error> {
        let link = self.link_between.get(&(self.node(from)?, self.node(to)?));
        link.copied().ok_or_else(|| Error::UnknownLink {
            link: link_name(from, to),
        })
    }

    pub(super) fn request(&self, group: &FlowGroup) -> Result<Request, Error> {
        match &group.route {
            Route::Path(nodes) if nodes.len() < 2 => Err(Error::ShortPath { nodes: nodes.len() }),
            Route::Path(nodes) => {
                let links = nodes.windows(2).map(|hop| self.link(&hop[0], &hop[1]));
                let links = links.collect::<Result<_, _>>()?;
                let mut sorted: Vec<_> = nodes.iter().collect();
                sorted.sort();
                match sorted.windows(2).find(|pair| pair[0] == pair[1]) {
                    Some(pair) => Err(Error::Loop {
                        node: pair[0].clone(),
                    }),
                    None => Ok(Request::Path(links)),
                }
            }
            Route::Shortest { from, to } | Route::EqualCost { from, to } if from == to => {
                Err(Error::Loop { node: from.clone() })
            }
            Route::Shortest { from, to } | Route::EqualCost { from, to } => {
                let mut splits = BTreeMap::new();
                for (node, next) in &group.splits {
                    let branches = next.iter().map(|(to, &p)| Ok((self.link(node, to)?, p)));
                    splits.insert(self.node(node)?, branches.collect::<Result<_, Error>>()?);
                }
                Ok(Request::Shortest {
                    from: self.node(from)?,
                    to: self.node(to)?,
                    splits,
                    equal_cost: matches!(group.route, Route::EqualCost { .. }),
                })
            }
        }
    }

    fn grow_tree(&mut self, to: NodeIndex) {
        if self.tree.as_ref().is_some_and(|tree| tree.0 == to) {
            return;
        }
        let working = EdgeFiltered::from_fn(&self.graph, |edge| self.up[edge.id().index()]);
        let distance = dijkstra(Reversed(&working), to, None, |edge| *edge.weight());
        let next = self.graph.node_indices().map(|node| {
            let edges = self
                .graph
                .edges(node)
                .filter(|edge| self.up[edge.id().index()]);
            let cost = |edge: &EdgeReference<'_, u128>| {
                Some(distance.get(&edge.target())? + edge.weight())
            };
            let best = edges
                .filter(|edge| cost(edge).is_some_and(|cost| distance.get(&node) == Some(&cost)));
            let mut links: SmallVec<_> = best.map(|edge| edge.id().index() as u32).collect();
            links.sort_unstable();
            links
        });
        self.tree = Some((to, next.collect()));
    }

    /// The paths that are open now. With `strict`, one that leads nowhere is an error.
    pub(super) fn paths(&mut self, request: &Request, strict: bool) -> Result<Vec<Path>, Error> {
        let (from, to, splits, equal_cost) = match request {
            Request::Path(links) => {
                let open = links.iter().all(|&link| self.up[link as usize]);
                return Ok(Vec::from_iter(open.then(|| Path::along(links.clone()))));
            }
            Request::Shortest {
                from,
                to,
                splits,
                equal_cost,
            } => (*from, *to, splits, *equal_cost),
        };
        self.grow_tree(to);
        let tree = self.tree.as_ref().map_or(&[][..], |tree| &tree.1);
        let name = |node: NodeIndex| self.graph[node].to_owned();
        let edge = |link: u32| &self.graph.raw_edges()[link as usize];

        let mut found = Vec::new();
        let mut begun = 1;
        let mut open = vec![(from, Path::along(Vec::new()))];
        while let Some((node, mut path)) = open.pop() {
            if node == to {
                found.push(path);
                continue;
            }
            if !splits.is_empty() && path.links.iter().any(|&link| edge(link).source() == node) {
                if strict {
                    return Err(Error::Loop { node: name(node) });
                }
                continue;
            }
            let branches = splits.get(&node).into_iter().flatten();
            let before = open.len();
            for &(link, chance) in branches.filter(|&&(link, p)| p > 0.0 && self.up[link as usize])
            {
                let mut branch = path.clone();
                branch.links.push(link);
                branch.choices.push(chance);
                open.push((edge(link).target(), branch));
            }
            let next = &tree[node.index()];
            if equal_cost && next.len() > 1 {
                open.extend(next.iter().map(|&link| {
                    let mut branch = path.clone();
                    branch.links.push(link);
                    branch.share /= next.len() as f64;
                    (edge(link).target(), branch)
                }));
            }
            if open.len() > before {
                begun += open.len() - before - 1;
                check::size("the number of routes", begun, MAX_ROUTES)?;
            } else if let Some(&link) = next.first() {
                path.links.push(link);
                path.choices.extend((!splits.is_empty()).then_some(1.0));
                open.push((edge(link).target(), path));
            } else if strict {
                return Err(Error::NoRoute {
                    from: name(node),
                    to: name(to),
                });
            }
        }
        if equal_cost {
            self.hops += found.iter().map(|path| path.links.len()).sum::<usize>();
            check::at_most(
                "the number of hops on equal-cost routes",
                self.hops as f64,
                MAX_EQUAL_COST_HOPS as f64,
            )?;
        }
        let used = |node| {
            found
                .iter()
                .flat_map(|path| &path.links)
                .any(|&link| edge(link).source() == node)
        };
        match splits.keys().find(|&&node| strict && !used(node)) {
            Some(&node) => Err(Error::UnusedSplit { node: name(node) }),
            None => Ok(found),
        }
    }
}
