//! The routes of every group, at every time at which the set of working links changes.

mod graph;

use std::collections::HashMap;

use graph::{Graph, Request};
pub(crate) use graph::{Way, weight};

use crate::{Error, FlowGroup, Link};

/// The ways that groups with the same route take over time.
#[derive(Debug, Default)]
pub(crate) struct Itinerary {
    pub ways: Vec<Way>,
    /// From each time on, the indices of the ways in use. There are none while there is no route.
    pub changes: Vec<(f64, Vec<usize>)>,
}

#[derive(Debug)]
pub(crate) struct Routing {
    pub itineraries: Vec<Itinerary>,
    pub itinerary_of_group: Vec<usize>,
}

impl Routing {
    pub(crate) fn of_group(&self, group: usize) -> &Itinerary {
        &self.itineraries[self.itinerary_of_group[group]]
    }

    pub(crate) fn new(
        nodes: &[String],
        links: &[Link],
        groups: &[FlowGroup],
    ) -> Result<Self, Error> {
        let mut graph = Graph::new(nodes, links)?;
        let mut known = HashMap::new();
        let mut requests = Vec::new();
        let mut itinerary_of_group = Vec::with_capacity(groups.len());
        for (index, group) in groups.iter().enumerate() {
            let key = (&group.route, (!group.splits.is_empty()).then_some(index));
            let itinerary = *known.entry(key).or_insert(requests.len());
            if itinerary == requests.len() {
                requests.push((
                    group,
                    graph.request(group).map_err(|e| e.in_group(&group.name))?,
                ));
            }
            itinerary_of_group.push(itinerary);
        }

        let order = by_destination(&requests);
        let mut itineraries: Vec<_> = requests.iter().map(|_| Itinerary::default()).collect();
        for &index in &order {
            let (group, request) = &requests[index];
            let ways = graph
                .ways(request, true)
                .map_err(|error| error.in_group(&group.name))?;
            itineraries[index].adopt(0.0, ways);
        }
        for time_s in outage_times(links) {
            graph.set_time(time_s);
            for &index in &order {
                let (group, request) = &requests[index];
                let ways = graph
                    .ways(request, false)
                    .map_err(|e| e.in_group(&group.name))?;
                itineraries[index].adopt(time_s, ways);
            }
        }
        Ok(Self {
            itineraries,
            itinerary_of_group,
        })
    }
}

/// The ways open to each of `groups` while the links flagged in `up` work.
///
/// With `strict`, a group that has none is an error.
pub(crate) fn ways_now<'a>(
    nodes: &[String],
    links: &[Link],
    groups: impl Iterator<Item = &'a FlowGroup>,
    up: Vec<bool>,
    strict: bool,
) -> Result<Vec<Vec<Way>>, Error> {
    let mut graph = Graph::new(nodes, links)?;
    graph.up = up;
    let request = |group| match graph.request(group) {
        Ok(request) => Ok((group, request)),
        Err(error) => Err(error.in_group(&group.name)),
    };
    let requests = groups.map(request).collect::<Result<Vec<_>, _>>()?;
    let mut ways = vec![Vec::new(); requests.len()];
    for index in by_destination(&requests) {
        let (group, request) = &requests[index];
        let found = graph.ways(request, strict);
        ways[index] = found.map_err(|error| error.in_group(&group.name))?;
    }
    Ok(ways)
}

/// Taking destinations in turn needs only one shortest-path tree at a time.
fn by_destination(requests: &[(&FlowGroup, Request)]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..requests.len()).collect();
    order.sort_by_key(|&index| match requests[index].1 {
        Request::Shortest { to, .. } => Some(to),
        Request::Path(_) => None,
    });
    order
}

impl Itinerary {
    fn adopt(&mut self, time_s: f64, ways: Vec<Way>) {
        let known = self.ways.len();
        let mut in_use = Vec::with_capacity(ways.len());
        for way in ways {
            in_use.push(
                self.ways[..known]
                    .iter()
                    .position(|old| *old == way)
                    .unwrap_or_else(|| {
                        self.ways.push(way);
                        self.ways.len() - 1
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
