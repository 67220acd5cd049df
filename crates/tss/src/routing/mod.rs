//! The routes of every group, at every time at which the set of working links changes.

mod graph;

use std::collections::HashMap;

use graph::{Graph, Request};
pub(crate) use graph::{Path, weight};

use crate::{Error, FlowGroup, Link};

/// The paths that groups with the same route take over time.
#[derive(Debug, Default)]
pub(crate) struct PathTable {
    pub paths: Vec<Path>,
    /// From each time on, the indices of the paths in use. There are none while there is no route.
    pub changes: Vec<(f64, Vec<usize>)>,
}

#[derive(Debug)]
pub(crate) struct Routing {
    pub tables: Vec<PathTable>,
    pub table_of_group: Vec<usize>,
}

impl Routing {
    pub(crate) fn of_group(&self, group: usize) -> &PathTable {
        &self.tables[self.table_of_group[group]]
    }

    pub(crate) fn new(
        nodes: &[String],
        links: &[Link],
        groups: &[FlowGroup],
    ) -> Result<Self, Error> {
        let mut graph = Graph::new(nodes, links)?;
        let mut known = HashMap::new();
        let mut requests = Vec::new();
        let mut table_of_group = Vec::with_capacity(groups.len());
        for (index, group) in groups.iter().enumerate() {
            let key = (&group.route, (!group.splits.is_empty()).then_some(index));
            let table = *known.entry(key).or_insert(requests.len());
            if table == requests.len() {
                requests.push((
                    group,
                    graph.request(group).map_err(|e| e.in_group(&group.name))?,
                ));
            }
            table_of_group.push(table);
        }

        let order = by_destination(&requests);
        let mut tables: Vec<_> = requests.iter().map(|_| PathTable::default()).collect();
        for &index in &order {
            let (group, request) = &requests[index];
            let paths = graph
                .paths(request, true)
                .map_err(|error| error.in_group(&group.name))?;
            tables[index].record(0.0, paths);
        }
        for time_s in outage_times(links) {
            graph.set_time(time_s);
            for &index in &order {
                let (group, request) = &requests[index];
                let paths = graph
                    .paths(request, false)
                    .map_err(|e| e.in_group(&group.name))?;
                tables[index].record(time_s, paths);
            }
        }
        Ok(Self {
            tables,
            table_of_group,
        })
    }
}

/// The paths open to each of `groups` while the links flagged in `up` work.
///
/// With `strict`, a group that has none is an error.
pub(crate) fn paths_now<'a>(
    nodes: &[String],
    links: &[Link],
    groups: impl Iterator<Item = &'a FlowGroup>,
    up: Vec<bool>,
    strict: bool,
) -> Result<Vec<Vec<Path>>, Error> {
    let mut graph = Graph::new(nodes, links)?;
    graph.up = up;
    let request = |group| match graph.request(group) {
        Ok(request) => Ok((group, request)),
        Err(error) => Err(error.in_group(&group.name)),
    };
    let requests = groups.map(request).collect::<Result<Vec<_>, _>>()?;
    let mut paths = vec![Vec::new(); requests.len()];
    for index in by_destination(&requests) {
        let (group, request) = &requests[index];
        let found = graph.paths(request, strict);
        paths[index] = found.map_err(|error| error.in_group(&group.name))?;
    }
    Ok(paths)
}

/// The requests in order of destination, so that one shortest-path tree is needed at a time.
fn by_destination(requests: &[(&FlowGroup, Request)]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..requests.len()).collect();
    order.sort_by_key(|&index| match requests[index].1 {
        Request::Shortest { to, .. } => Some(to),
        Request::Path(_) => None,
    });
    order
}

impl PathTable {
    fn record(&mut self, time_s: f64, paths: Vec<Path>) {
        let known = self.paths.len();
        let mut in_use = Vec::with_capacity(paths.len());
        for path in paths {
            in_use.push(
                self.paths[..known]
                    .iter()
                    .position(|old| *old == path)
                    .unwrap_or_else(|| {
                        self.paths.push(path);
                        self.paths.len() - 1
                    }),
            );
        }
        if self.changes.last().is_none_or(|last| last.1 != in_use) {
            self.changes.push((time_s, in_use));
        }
    }
}

fn outage_times(links: &[Link]) -> Vec<f64> {
    let outages = links.iter().flat_map(|link| &link.outages);
    let mut times: Vec<f64> = outages
        .flat_map(|&(start, stop)| [Some(start), stop])
        .flatten()
        .collect();
    times.sort_by(f64::total_cmp);
    times.dedup();
    times
}
