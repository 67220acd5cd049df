//! Warnings for networks on which the engine is known to differ from real ones.

use super::Plan;
use crate::Warning;
use crate::source::burst_packets;

/// Real hosts merge and delay bursts at both ends, so that several reach the link at once.
const BURSTS_AT_ONCE: usize = 3;
/// With fewer packets in a flow's share of the round trip, the turns of single packets matter.
const FEWEST_IN_FAIR_SHARE: f64 = 12.0;

impl Plan {
    /// For the first link with several queues on which TCP's windows are that small.
    pub(super) fn fair_queue_warning(&self) -> Option<Warning> {
        let links = self.scenario.links().iter().enumerate();
        let mut fair = links.filter(|(_, link)| {
            link.queue
                .as_ref()
                .is_some_and(|queue| queue.queue_count() > 1)
        });
        fair.find_map(|(index, link)| {
            let (flows, round_trip_s) = self.traffic_on(index, |group| group.stack().is_some())?;
            let share = self.links[index].rate_pps * round_trip_s / flows;
            (flows > 1.0 && share < FEWEST_IN_FAIR_SHARE)
                .then(|| Warning::SmallFairShares { link: link.name() })
        })
    }

    /// For the first link that a sender with offload can overflow in that way.
    pub(super) fn offload_warning(&self) -> Option<Warning> {
        self.ways().find_map(|(group, way, round_trip_s)| {
            group.stack().filter(|stack| stack.burst.is_none())?;
            let rate_pps = |link: &u32| self.links[*link as usize].rate_pps;
            let slowest = way
                .links
                .iter()
                .min_by(|a, b| rate_pps(a).total_cmp(&rate_pps(b)))?;
            let link = &self.scenario.links()[*slowest as usize];
            let burst = burst_packets(1.2 * rate_pps(slowest), round_trip_s);
            (link.buffer_packets < BURSTS_AT_ONCE * burst as usize).then(|| {
                Warning::BufferBelowBursts {
                    link: link.name(),
                    group: group.name.clone(),
                    burst_packets: burst.into(),
                }
            })
        })
    }
}
