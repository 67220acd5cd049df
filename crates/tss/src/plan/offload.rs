//! The warning for buffers that are too small for segmentation offload.

use super::Plan;
use crate::Warning;
use crate::source::burst_packets;

/// Real hosts merge and delay bursts at both ends, so that several reach the link at once.
const BURSTS_AT_ONCE: usize = 3;

impl Plan {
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
