//! Where each link finds its arrivals, and how much history it keeps.
//!
//! One array of *outputs* holds what every source and link sent in recent steps: first a cell
//! for each lane's source, then a ring of rows for each link.

use std::ops::Range;

use super::{FEW_LANES, Plan};
use crate::{Error, Scenario};

/// The most rows of history in a queue or a bundle. Beyond that a row spans several steps.
const MAX_ROWS: f64 = 48.0;

/// The columns of a link that come from one place with one delay.
#[derive(Debug)]
pub(crate) struct Inflow {
    /// The link before, or `None` for sources.
    pub upstream: Option<usize>,
    pub lag: u32,
    /// The chance with which a split sent these lanes here.
    pub choice: f64,
    /// Whether this link and the one before both have constant service.
    pub constant_service: bool,
    pub columns: Range<usize>,
    pub ring: Ring,
}

/// A ring of rows within the outputs. Its length is a power of two.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Ring {
    start: usize,
    width: usize,
    mask: usize,
}

impl Ring {
    #[inline]
    pub(crate) fn row(&self, step: u32) -> Range<usize> {
        let start = self.start + (step as usize & self.mask) * self.width;
        start..start + self.width
    }
}

#[derive(Debug, Default)]
pub(crate) struct LinkPlan {
    /// Transmission and propagation.
    pub crossing_s: f64,
    /// The part of that which is not spent in the link's own count of packets.
    pub fixed_s: f64,
    /// 1 if the count includes the packet in transmission, and 0 if it counts only those waiting.
    ///
    /// A random walk on the number in the system fits exponential service, and one on the
    /// number waiting fits constant service: each then has the mean of M/G/1 in heavy traffic.
    pub in_service: u64,
    pub inflows: Vec<Inflow>,
    /// For each column, its place in the row that it comes from.
    pub origins: Vec<u32>,
    /// For each column, its lane and the steps of fixed delay from here back to the source.
    pub lanes: Vec<(u32, f32)>,
    /// The column and lane of each lane that ends here.
    pub exits: Vec<(u32, u32)>,
    pub ring: Ring,
    pub rows: usize,
    slowest_pps: f64,
}

impl LinkPlan {
    pub(super) fn all(scenario: &Scenario) -> Result<Vec<Self>, Error> {
        let links = scenario.links().iter().map(|link| {
            let pps = link.rate.pps(scenario.packet_bytes())?;
            let later = link
                .rate_schedule
                .iter()
                .filter_map(|change| change.1.pps(scenario.packet_bytes()).ok());
            let in_service = link.service_scv >= 0.5;
            let crossing_s = link.delay_s + 1.0 / pps;
            Ok(Self {
                crossing_s,
                fixed_s: if in_service { link.delay_s } else { crossing_s },
                in_service: in_service.into(),
                slowest_pps: later.fold(pps, f64::min),
                ..Self::default()
            })
        });
        links.collect()
    }

    pub(crate) fn width(&self) -> usize {
        self.origins.len()
    }

    pub(super) fn held_s(&self) -> f64 {
        self.crossing_s - self.fixed_s
    }
}

/// A lane at a link. Sorting brings those of one inflow together.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Column {
    upstream: Option<u32>,
    lag: u32,
    choice_bits: u64,
    lane: u32,
    hop: u32,
}

impl Plan {
    pub(super) fn wire(&mut self, lags: &[u32]) {
        let columns = self.columns(lags);
        let mut column_of_hop = vec![0; lags.len()];
        let mut longest_lag = vec![0; self.links.len()];
        for (index, column) in columns
            .iter()
            .flat_map(|columns| columns.iter().enumerate())
        {
            column_of_hop[column.hop as usize] = index as u32;
            if let Some(upstream) = column.upstream {
                longest_lag[upstream as usize] = longest_lag[upstream as usize].max(column.lag);
            }
        }

        let sources = Ring {
            start: 0,
            width: self.lanes.len(),
            mask: 0,
        };
        self.output_cells = sources.width;
        for ((link, columns), lag) in self.links.iter_mut().zip(&columns).zip(longest_lag) {
            let rows = (lag as usize + 1).next_power_of_two();
            link.ring = Ring {
                start: self.output_cells,
                width: columns.len(),
                mask: rows - 1,
            };
            self.output_cells = self
                .output_cells
                .saturating_add(rows.saturating_mul(columns.len()));
        }

        for (index, columns) in columns.iter().enumerate() {
            let same = |a: &Column, b: &Column| {
                (a.upstream, a.lag, a.choice_bits) == (b.upstream, b.lag, b.choice_bits)
            };
            let mut start = 0;
            for run in columns.chunk_by(same) {
                let upstream = run[0].upstream.map(|link| link as usize);
                let ring = upstream.map_or(sources, |link| self.links[link].ring);
                let (lag, choice) = (run[0].lag, f64::from_bits(run[0].choice_bits));
                let constant = |link: usize| self.scenario.links()[link].service_scv == 0.0;
                let constant_service = upstream.is_some_and(constant) && constant(index);
                self.links[index].inflows.push(Inflow {
                    constant_service,
                    upstream,
                    lag,
                    choice,
                    columns: start..start + run.len(),
                    ring,
                });
                start += run.len();
            }
            let link = &mut self.links[index];
            for (
                column,
                &Column {
                    upstream,
                    lane,
                    hop,
                    ..
                },
            ) in columns.iter().enumerate()
            {
                let planned = &self.lanes[lane as usize];
                let later = &lags[hop as usize + 1..planned.hops.end as usize];
                let remaining =
                    later.iter().map(|&lag| f64::from(lag)).sum::<f64>() + planned.return_steps;
                link.origins
                    .push(upstream.map_or(lane, |_| column_of_hop[hop as usize - 1]));
                link.lanes.push((lane, remaining as f32));
                if later.is_empty() {
                    link.exits.push((column as u32, lane));
                }
            }
        }
        self.size_histories();
    }

    fn columns(&self, lags: &[u32]) -> Vec<Vec<Column>> {
        let mut columns: Vec<Vec<Column>> = self.links.iter().map(|_| Vec::new()).collect();
        for bundle in &self.bundles {
            let ways = &self.scenario.routing.itineraries[bundle.itinerary].ways;
            for (lane, way) in bundle.lanes.clone().zip(ways) {
                for (index, hop) in self.lanes[lane].hops.clone().enumerate() {
                    columns[way.links[index] as usize].push(Column {
                        upstream: index.checked_sub(1).map(|before| way.links[before]),
                        lag: lags[hop as usize],
                        choice_bits: way.choices.get(index).unwrap_or(&1.0).to_bits(),
                        lane: lane as u32,
                        hop,
                    });
                }
            }
        }
        columns
            .iter_mut()
            .for_each(|columns| columns.sort_unstable());
        columns
    }

    fn size_histories(&mut self) {
        let specs = self.scenario.links().iter().zip(&self.links);
        let waits: Vec<f64> = specs
            .map(|(spec, link)| spec.buffer_packets as f64 / link.slowest_pps / self.step_s)
            .collect();
        // Rows begin to merge once half are in use.
        let rows = |steps: f64| (2.0 * steps + 6.0).min(MAX_ROWS) as usize;
        for (link, &wait) in self.links.iter_mut().zip(&waits) {
            link.rows = if link.width() > 0 { rows(wait) } else { 0 };
        }
        for index in 0..self.bundles.len() {
            let longest = self.lanes[self.bundles[index].lanes.clone()]
                .iter()
                .map(|lane| {
                    let links = || self.links_of(lane).iter().map(|&link| link as usize);
                    let crowded = links().all(|link| self.links[link].width() > FEW_LANES);
                    // Crowded links do not feel the order of one bundle's flows, and short
                    // histories stay in the cache.
                    lane.round_trip_steps
                        + if crowded {
                            0.0
                        } else {
                            links().map(|link| waits[link]).sum()
                        }
                });
            self.bundles[index].rows =
                rows(longest.fold(0.0, f64::max) / f64::from(self.bundles[index].stride));
        }
    }
}
