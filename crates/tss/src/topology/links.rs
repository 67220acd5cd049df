//! From the edges of a map to one-way links, each with a rate and a delay.

use std::collections::HashMap;

use super::names::Names;
use super::{Assumption, Edge, Error, Location, NetworkBuilder, geography};
use crate::check;

/// Light in glass fiber covers about 200,000 km a second.
const KM_PER_S: f64 = 200_000.0;
const SHORTEST_KM: f64 = 1.0;
/// The default delay where no edge has a length to go by.
const FALLBACK_DELAY_S: f64 = 0.005;

/// One direction between two nodes, with all its parallel edges.
#[derive(Debug, Clone, Copy)]
pub(super) struct Span {
    pub from: usize,
    pub to: usize,
    pub rate_bps: f64,
    pub delay_s: f64,
    edges: usize,
}

/// Where each node is, as given or as guessed.
pub(super) type Places = Vec<Option<Location>>;

/// An edge with the indices of its ends.
type Joined<'a> = (&'a Edge, usize, usize);

pub(super) fn spans(
    map: &NetworkBuilder,
    names: &Names,
    assumptions: &mut Vec<Assumption>,
) -> Result<(Vec<Span>, Places), Error> {
    let edges = join(map, names, assumptions)?;
    let places = place(map, names, &edges, assumptions);
    let length_km = |&(_, from, to): &Joined<'_>| Some(places[from]?.distance_km(places[to]?));
    let lengths_km: Vec<_> = edges.iter().map(length_km).collect();
    let default_delay_s = map.default_delay_s.unwrap_or_else(|| {
        let known = edges
            .iter()
            .zip(&lengths_km)
            .filter_map(|((edge, ..), km)| {
                edge.delay_s
                    .or(km.filter(|&km| km >= SHORTEST_KM).map(|km| km / KM_PER_S))
            });
        median(known.filter(|&delay_s| delay_s > 0.0).collect()).unwrap_or(FALLBACK_DELAY_S)
    });

    let mut spans = Vec::new();
    for (&(edge, from, to), length_km) in edges.iter().zip(lengths_km) {
        let ends = || (names.list[from].clone(), names.list[to].clone());
        let rate_bps = edge.rate_bps.unwrap_or_else(|| {
            let ((from, to), rate_bps) = (ends(), map.default_rate_bps * edge.speedup);
            assumptions.push(Assumption::Rate { from, to, rate_bps });
            rate_bps
        });
        let delay_s = edge.delay_s.unwrap_or_else(|| {
            let (from, to) = ends();
            let delay_s = length_km.map_or(default_delay_s, |km| km.max(SHORTEST_KM) / KM_PER_S);
            match length_km {
                Some(SHORTEST_KM..) => {}
                Some(_) => assumptions.push(Assumption::ZeroLength { from, to, delay_s }),
                None => assumptions.push(Assumption::Delay { from, to, delay_s }),
            }
            delay_s
        });
        let span = Span {
            from,
            to,
            rate_bps,
            delay_s,
            edges: 1,
        };
        spans.push(span);
        spans.extend((!edge.is_one_way).then_some(Span {
            from: to,
            to: from,
            ..span
        }));
    }
    Ok((merge_parallel(spans, names, assumptions), places))
}

/// Checks the edges, and leaves out loops.
fn join<'a>(
    map: &'a NetworkBuilder,
    names: &Names,
    assumptions: &mut Vec<Assumption>,
) -> Result<Vec<Joined<'a>>, Error> {
    let mut joined = Vec::new();
    for (position, edge) in map.edges.iter().enumerate() {
        let index = |id: &String| {
            (names.by_id.get(id).copied()).ok_or_else(|| Error::LooseEdge {
                id: id.clone(),
                position,
            })
        };
        let (from, to) = (index(&edge.from)?, index(&edge.to)?);
        check::positive("rate_bps", edge.rate_bps.unwrap_or(1.0))
            .and(check::non_negative("delay_s", edge.delay_s.unwrap_or(0.0)))
            .map_err(|cause| Error::InEdge {
                from: edge.from.clone(),
                to: edge.to.clone(),
                position,
                cause,
            })?;
        if from == to {
            assumptions.push(Assumption::Loop {
                node: names.list[from].clone(),
            });
        } else {
            joined.push((edge, from, to));
        }
    }
    if joined.is_empty() {
        return Err(Error::NoEdges);
    }
    Ok(joined)
}

fn place(
    map: &NetworkBuilder,
    names: &Names,
    edges: &[Joined<'_>],
    assumptions: &mut Vec<Assumption>,
) -> Places {
    let mut neighbors = vec![Vec::new(); map.nodes.len()];
    for &(_, from, to) in edges {
        neighbors[from].push(to);
        neighbors[to].push(from);
    }
    for list in &mut neighbors {
        list.sort_unstable();
        list.dedup();
    }
    let known: Vec<_> = map.nodes.iter().map(|node| node.location).collect();
    let places = geography::interpolate(&known, &neighbors);
    for ((name, known), place) in names.list.iter().zip(known).zip(&places) {
        if let (None, &Some(location)) = (known, place) {
            assumptions.push(Assumption::Location {
                node: name.clone(),
                location,
            });
        }
    }
    places
}

fn median(mut values: Vec<f64>) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}

fn merge_parallel(spans: Vec<Span>, names: &Names, assumptions: &mut Vec<Assumption>) -> Vec<Span> {
    let mut merged: Vec<Span> = Vec::new();
    let mut indices = HashMap::new();
    for span in spans {
        let index = *indices.entry((span.from, span.to)).or_insert(merged.len());
        match merged.get_mut(index) {
            Some(first) => {
                first.rate_bps += span.rate_bps;
                first.delay_s = first.delay_s.min(span.delay_s);
                first.edges += 1;
            }
            None => merged.push(span),
        }
    }
    for (index, span) in merged.iter().enumerate().filter(|(_, span)| span.edges > 1) {
        let is_reported = indices.get(&(span.to, span.from)).is_some_and(|&back| {
            back < index
                && (merged[back].edges, merged[back].rate_bps) == (span.edges, span.rate_bps)
        });
        assumptions.extend((!is_reported).then(|| Assumption::Parallel {
            from: names.list[span.from].clone(),
            to: names.list[span.to].clone(),
            edges: span.edges,
            rate_bps: span.rate_bps,
        }));
    }
    merged
}
