//! Gathering flows into bundles, and bundles into pools of one type of source.

use std::collections::HashMap;
use std::ops::Range;

use super::Plan;

/// Bundles whose flows have one type of source, so that one loop can step them all.
#[derive(Debug)]
pub(crate) struct PoolPlan {
    pub bundles: Range<usize>,
    pub shifts: Vec<Shift>,
}

/// Bundles that are stepped together, whenever the step is `phase` modulo `stride`.
#[derive(Debug)]
pub(crate) struct Shift {
    pub bundles: Range<usize>,
    pub stride: u32,
    pub phase: u32,
}

#[derive(Debug)]
pub(crate) struct BundlePlan {
    pub groups: Vec<usize>,
    pub itinerary: usize,
    pub lanes: Range<usize>,
    /// Its place among the flows of its pool.
    pub flows: Range<usize>,
    /// The rows of history for its packets in flight.
    pub rows: usize,
    /// Its flows are stepped once in `stride` steps.
    pub stride: u32,
}

#[derive(Debug)]
pub(crate) struct LanePlan {
    pub bundle: u32,
    /// Its place in `Plan::lane_links`.
    pub hops: Range<u32>,
    pub ecn: bool,
    /// Whether its source spaces packets evenly, as TCP does by its acknowledgments.
    pub paced: bool,
    /// The round trip with empty queues.
    pub round_trip_s: f64,
    /// From leaving the last link to reaching the source: at least one, and not whole.
    pub return_steps: f64,
    /// The round trip with empty queues as simulated, which is longer only if the step is too long.
    pub round_trip_steps: f64,
}

/// Where a group's flows are kept.
#[derive(Debug, Clone, Default)]
pub(crate) struct Seat {
    pub pool: usize,
    pub bundle: usize,
    pub flows: Range<usize>,
}

impl Plan {
    /// Lays the bundles out afresh. `rhythm` gives the stride and phase of a bundle by its first
    /// group.
    pub(super) fn bundle_flows(&mut self, rhythm: impl Fn(usize) -> (u32, u32)) {
        (self.pools, self.bundles, self.lanes, self.lane_links) = Default::default();
        let scenario = self.scenario.clone();
        let mut pools: Vec<Vec<Vec<usize>>> = Vec::new();
        let (mut pool_indices, mut bundle_indices) = (HashMap::new(), HashMap::new());
        for (index, group) in scenario.groups().iter().enumerate() {
            let shared = group
                .traffic
                .tcp_kind()
                .filter(|_| group.transfers.is_none());
            let pool = *pool_indices
                .entry(shared.ok_or(index))
                .or_insert(pools.len());
            pools.resize_with(pool_indices.len(), Vec::new);
            let delays = (
                group.reverse_delay_s.map(f64::to_bits),
                group.access_delay_s.to_bits(),
            );
            let key = (
                pool,
                scenario.routing.itinerary_of_group[index],
                delays,
                group.ecn,
            );
            let bundles = &mut pools[pool];
            let bundle = *bundle_indices.entry(key).or_insert(bundles.len());
            if bundle == bundles.len() {
                bundles.push(Vec::new());
            }
            bundles[bundle].push(index);
        }

        self.seats = vec![Seat::default(); scenario.groups().len()];
        for mut bundles in pools {
            bundles.sort_by_key(|groups| rhythm(groups[0]));
            let first = self.bundles.len();
            let mut flows = 0;
            let mut shifts = Vec::new();
            for together in bundles.chunk_by_mut(|a, b| rhythm(a[0]) == rhythm(b[0])) {
                let ((stride, phase), start) = (rhythm(together[0][0]), self.bundles.len());
                for groups in together {
                    flows = self.add_bundle(stride, std::mem::take(groups), flows);
                }
                shifts.push(Shift {
                    bundles: start..self.bundles.len(),
                    stride,
                    phase,
                });
            }
            self.pools.push(PoolPlan {
                bundles: first..self.bundles.len(),
                shifts,
            });
        }
    }

    /// Seats the groups from `first_flow` on, and returns the next free place.
    fn add_bundle(&mut self, stride: u32, groups: Vec<usize>, first_flow: usize) -> usize {
        let bundle = self.bundles.len();
        let mut next_flow = first_flow;
        for &group in &groups {
            let flows = next_flow..next_flow + self.scenario.groups()[group].senders();
            next_flow = flows.end;
            self.seats[group] = Seat {
                pool: self.pools.len(),
                bundle,
                flows,
            };
        }

        let group = &self.scenario.groups()[groups[0]];
        let itinerary = self.scenario.routing.itinerary_of_group[groups[0]];
        let first_lane = self.lanes.len();
        for way in &self.scenario.routing.itineraries[itinerary].ways {
            let links = || way.links.iter().map(|&link| link as usize);
            let propagation_s = links()
                .map(|link| self.scenario.links()[link].delay_s)
                .sum();
            let forward_s: f64 = links().map(|link| self.links[link].crossing_s).sum();
            let first_hop = self.lane_links.len() as u32;
            self.lane_links.extend(&way.links);
            self.lanes.push(LanePlan {
                bundle: bundle as u32,
                hops: first_hop..self.lane_links.len() as u32,
                ecn: group.ecn,
                paced: group.traffic.scv() < 0.5,
                round_trip_s: forward_s
                    + group.reverse_delay_s.unwrap_or(propagation_s)
                    + group.access_delay_s,
                return_steps: 1.0,
                round_trip_steps: 1.0,
            });
        }
        let lanes = first_lane..self.lanes.len();
        self.bundles.push(BundlePlan {
            groups,
            itinerary,
            lanes,
            flows: first_flow..next_flow,
            rows: 0,
            stride,
        });
        next_flow
    }
}
