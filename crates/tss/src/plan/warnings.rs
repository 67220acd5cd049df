//! Warnings for networks on which the engine is known to differ from real ones.

use std::any::Any;

use super::Plan;
use crate::source::{PACING_GAIN, burst_packets};
use crate::{FlowGroup, Pie, Warning};

/// Real senders with offload can get far less than is simulated where the buffer holds fewer bursts.
const FEWEST_BURSTS_IN_BUFFER: usize = 3;
/// With fewer packets in a flow's share of the round trip, the order of single packets matters, and
/// the engine does not follow that.
const FEWEST_IN_FAIR_SHARE: f64 = 12.0;

impl Plan {
    /// Warns of the first link with several queues on which a TCP flow's share is too small.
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

    /// Warns of the first link on which PIE cannot update as often as it was told to.
    pub(super) fn pie_warning(&self) -> Option<Warning> {
        self.scenario.links().iter().find_map(|link| {
            let pie: &Pie = (link.queue.as_deref()? as &dyn Any).downcast_ref()?;
            let (link, update_s) = (link.name(), pie.simulated_update_s(self.step_s));
            (update_s > pie.update_s).then_some(Warning::UpdatesTooFrequent { link, update_s })
        })
    }

    /// Warns of the first bottleneck whose buffer is too small for a sender with offload.
    pub(super) fn offload_warning(&self) -> Option<Warning> {
        let offloads = |group: &FlowGroup| group.stack().is_some_and(|stack| stack.burst.is_none());
        self.paths(offloads)
            .find_map(|(group, path, round_trip_s)| {
                let rate_pps = |link: &u32| self.links[*link as usize].rate_pps;
                let slowest = path
                    .links
                    .iter()
                    .min_by(|a, b| rate_pps(a).total_cmp(&rate_pps(b)))?;
                let link = &self.scenario.links()[*slowest as usize];
                let burst = burst_packets(PACING_GAIN * rate_pps(slowest), round_trip_s);
                (link.buffer_packets < FEWEST_BURSTS_IN_BUFFER * burst as usize).then(|| {
                    Warning::BufferBelowBursts {
                        link: link.name(),
                        group: group.name.clone(),
                        burst_packets: burst.into(),
                    }
                })
            })
    }
}
