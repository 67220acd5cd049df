//! What the engine needs to know of each link beyond its description.

use crate::{Error, Link};

/// By default no link counts as crowded in a network with fewer flows than this, which runs about
/// as fast as real time without the approximation.
pub(super) const LARGE_NETWORK: usize = 100_000;
/// A link with this many flows can count as *crowded*: one flow's packets are too few to shape its
/// queue.
pub(super) const CROWD: usize = 256;

/// A small batch is at most this share of the buffer, and of the packets in a round trip.
const SMALL_SHARE: f64 = 1.0 / 64.0;
/// It is also at most this share of a step's packets, or it would take too much of one step's losses.
const STEP_SHARE: f64 = 1.0 / 64.0;

#[derive(Debug, Clone, Default)]
pub(crate) struct LinkPlan {
    /// The rate before any change.
    pub rate_pps: f64,
    /// The time to send a packet at the highest scheduled rate.
    pub transmission_s: f64,
    /// That, and the propagation delay.
    pub crossing_s: f64,
    /// Its place in the order of stepping.
    pub position: usize,
    /// Whether all its packets go on to the same link.
    pub feeds_one_link: bool,
    /// Whether some of its packets come from a sender, or from a link too fast to space them.
    pub jittered: bool,
    /// On a crowded link, a batch of up to this many packets counts as part of an even stream.
    /// Elsewhere it is zero.
    pub small_batch: u32,
}

impl LinkPlan {
    pub(super) fn new(link: &Link, packet_bytes: f64) -> Result<Self, Error> {
        let rate_pps = link.rate.pps(packet_bytes)?;
        let changes = link.rate_schedule.iter();
        let later = changes.filter_map(|change| change.1.pps(packet_bytes).ok());
        let transmission_s = 1.0 / later.fold(rate_pps, f64::max);
        Ok(Self {
            rate_pps,
            transmission_s,
            crossing_s: link.delay_s + transmission_s,
            position: usize::MAX,
            feeds_one_link: false,
            jittered: false,
            small_batch: 0,
        })
    }

    /// Decides whether the link is crowded, given its `flows` and their shortest round trip.
    ///
    /// A discipline may react to a few packets more or less, so its link is never crowded.
    pub(super) fn set_small_batch(
        &mut self,
        link: &Link,
        flows: usize,
        round_trip_s: f64,
        step_s: f64,
    ) {
        if flows >= CROWD && link.queue.is_none() {
            let room = (self.rate_pps * round_trip_s).min(link.buffer_packets as f64);
            self.small_batch = (room * SMALL_SHARE).min(self.rate_pps * step_s * STEP_SHARE) as u32;
        }
    }
}
