//! Sending a batch on from a link to its next stop.

use super::variability::scv_after_split;
use crate::batch::Batch;
use crate::engine::inbox::{Inbox, SpareLists};
use crate::plan::Hop;

pub(super) struct Forwarder<'a> {
    pub hops: &'a [Hop],
    pub inboxes: &'a mut [Inbox],
    /// This link, unless its arrivals could not have queued at it and so keep their gaps.
    pub spaced_by: Option<u32>,
    /// How much sooner a packet is sent than the hops assume, after the rate was raised.
    pub faster_s: f64,
}

impl Forwarder<'_> {
    /// Reads these batches and their hops ahead of use, so that the cache misses overlap.
    pub(super) fn prefetch<'a>(&self, batches: impl Iterator<Item = &'a Batch>) {
        let next = |batch: &Batch| self.hops[batch.hop as usize + 1].next;
        std::hint::black_box(batches.fold(0, |sum, batch| sum ^ next(batch)));
    }

    /// Posts a batch whose first and last packets have waited this long.
    #[inline(always)]
    pub(super) fn send(&mut self, batch: &Batch, waits_s: (f64, f64), spare: &mut SpareLists) {
        let hop = self.hops[batch.hop as usize + 1];
        let delay_s = f64::from(hop.delay_s) - self.faster_s;
        let (first_s, last_s) = (waits_s.0 + delay_s, waits_s.1 + delay_s);
        let list = self.inboxes[hop.next as usize].list_for(batch.first_s + first_s, spare);
        list.push(Batch {
            hop: batch.hop + 1,
            spaced_by: self.spaced_by.unwrap_or(batch.spaced_by),
            scv: scv_after_split(batch.scv, hop.choice),
            ..batch.later(first_s, last_s)
        });
    }
}
