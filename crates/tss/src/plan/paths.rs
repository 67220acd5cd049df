//! The hops of a route, with the delay after each.

use super::links::LinkPlan;
use crate::routing::Path;
use crate::{FlowGroup, Link};

/// A sender's packets leave up to this many transmission times late, as a host's would. Without
/// that, flows with equal round trips would keep their order for ever.
const JITTER_PACKETS: f64 = 1.0;
/// The most jitter, as a share of the round trip.
const MOST_JITTER: f64 = 0.1;

/// The move from one stop to the next. A stop is a link or a block of senders.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Hop {
    /// The link that it leads to. Numbers past the links stand for blocks of senders.
    pub next: u32,
    pub delay_s: f32,
    /// The chance with which a split chose it.
    pub choice: f32,
}

/// A path with its hops and delays, from a group's senders back to them.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct TimedPath {
    /// The hop from the sender to the first link.
    pub first_hop: u32,
    /// The most packets that several flows may send as one batch, or zero if they may not.
    pub small_batch: u32,
    pub least_buffer: u32,
    /// The round trip with empty queues.
    pub round_trip_s: f64,
    /// What the hops add to that, which is nothing unless the step is too long for the route.
    pub stretch_s: f64,
    /// The time that its slowest link takes for a packet.
    pub packet_s: f64,
    /// The width of the senders' jitter. The hops are shorter by its mean, to keep the round trip.
    pub jitter_s: f64,
    pub probability: f64,
    /// The chance with which a split chose its first link.
    pub first_choice: f32,
}

/// What paths are laid out on.
pub(crate) struct Layout<'a> {
    pub links: &'a [Link],
    pub plans: &'a [LinkPlan],
    pub step_s: f64,
}

impl Layout<'_> {
    /// The time from the last link back to the sender.
    fn return_s(&self, group: &FlowGroup, path: &Path) -> f64 {
        let propagation_s = || {
            path.links
                .iter()
                .map(|&l| self.links[l as usize].delay_s)
                .sum()
        };
        group.reverse_delay_s.unwrap_or_else(propagation_s) + group.access_delay_s
    }

    pub(super) fn round_trip_s(&self, group: &FlowGroup, path: &Path) -> f64 {
        let crossing_s = |&link: &u32| {
            self.links[link as usize].delay_s + 1.0 / self.plans[link as usize].rate_pps
        };
        path.links.iter().map(crossing_s).sum::<f64>() + self.return_s(group, path)
    }

    pub(super) fn small_batch(&self, path: &Path) -> u32 {
        let sizes = path
            .links
            .iter()
            .map(|&l| self.plans[l as usize].small_batch);
        sizes.min().filter(|_| path.choices.is_empty()).unwrap_or(0)
    }

    /// The hops of a path to a link that is stepped earlier. Each takes a whole step.
    pub(super) fn backward_hops(&self, path: &Path) -> usize {
        path.links
            .windows(2)
            .filter(|pair| self.is_backward(pair))
            .count()
    }

    fn is_backward(&self, pair: &[u32]) -> bool {
        self.plans[pair[1] as usize].position < self.plans[pair[0] as usize].position
    }

    /// Adds a path's hops. The last leads back to `block_stop`, which must have its batches `lead`
    /// steps ahead.
    ///
    /// A batch must reach each stop before that is run, so some hops have a least delay. The other
    /// hops are shortened by as much, so that the round trip stays the same.
    pub(crate) fn add_hops(
        &self,
        group: &FlowGroup,
        path: &Path,
        (block_stop, lead): (u32, u32),
        hops: &mut Vec<Hop>,
    ) -> TimedPath {
        let plans = || path.links.iter().map(|&link| &self.plans[link as usize]);
        let round_trip_s = self.round_trip_s(group, path);
        let slowest_s = plans().map(|plan| plan.transmission_s).fold(0.0, f64::max);
        let jitter_s = match group.traffic.reactive() {
            true => (JITTER_PACKETS * slowest_s).min(MOST_JITTER * round_trip_s),
            false => 0.0,
        };

        let pairs = path.links.windows(2).zip(plans());
        let onward = pairs.map(|(pair, plan)| {
            (
                plan.crossing_s,
                if self.is_backward(pair) {
                    self.step_s
                } else {
                    0.0
                },
            )
        });
        let last_s = plans().next_back().map_or(0.0, |plan| plan.crossing_s);
        let back_s = last_s + self.return_s(group, path) - jitter_s / 2.0;
        let delays = onward.chain([(back_s, f64::from(lead) * self.step_s)]);
        let (mut short_s, mut spare_s) = (0.0, 0.0);
        for (delay_s, least_s) in delays.clone() {
            short_s += (least_s - delay_s).max(0.0);
            spare_s += (delay_s - least_s).max(0.0);
        }
        let kept = if spare_s > short_s {
            1.0 - short_s / spare_s
        } else {
            0.0
        };
        let delays = delays.map(|(delay_s, least_s)| least_s + kept * (delay_s - least_s).max(0.0));

        let buffers = path
            .links
            .iter()
            .map(|&link| self.links[link as usize].buffer_packets);
        let first_hop = hops.len() as u32;
        let stops = path.links.iter().copied().chain([block_stop]).enumerate();
        hops.extend(
            stops
                .zip([0.0].into_iter().chain(delays))
                .map(|((index, next), delay_s)| Hop {
                    next,
                    delay_s: delay_s as f32,
                    choice: path.choices.get(index).map_or(1.0, |&choice| choice as f32),
                }),
        );
        TimedPath {
            first_hop,
            small_batch: self.small_batch(path),
            least_buffer: buffers.min().unwrap_or(0) as u32,
            round_trip_s,
            packet_s: slowest_s,
            stretch_s: (short_s - spare_s).max(0.0),
            jitter_s,
            probability: path.probability(),
            first_choice: hops[first_hop as usize].choice,
        }
    }
}
