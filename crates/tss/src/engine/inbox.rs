//! Batches on their way to a link or to a block of senders.

use std::collections::BTreeMap;

use crate::batch::Batch;

/// Batches due this many periods ahead or more go into a map, to keep the ring short.
const LONGEST_RING: u64 = 4096;

/// Emptied lists of batches, to be used again.
#[derive(Debug, Clone, Default)]
pub(super) struct SpareLists(Vec<Vec<Batch>>);

impl SpareLists {
    #[inline]
    pub(super) fn take(&mut self) -> Vec<Batch> {
        self.0.pop().unwrap_or_default()
    }

    #[inline]
    pub(super) fn put(&mut self, mut batches: Vec<Batch>) {
        if batches.capacity() > 0 {
            batches.clear();
            self.0.push(batches);
        }
    }
}

/// A list of batches for each period to come, in the order in which they were posted.
#[derive(Debug, Clone)]
pub(super) struct Inbox {
    /// The period at a time is the whole part of `time × periods_per_s + phase`.
    periods_per_s: f64,
    phase: f64,
    next: u64,
    /// Its length is a power of two.
    ring: Vec<Vec<Batch>>,
    distant: BTreeMap<u64, Vec<Batch>>,
    pub batches: usize,
}

impl Inbox {
    pub(super) fn new(period_s: f64, phase: f64) -> Self {
        Self {
            periods_per_s: 1.0 / period_s,
            phase,
            next: 0,
            ring: vec![Vec::new()],
            distant: BTreeMap::new(),
            batches: 0,
        }
    }

    /// Makes `period` the next of an inbox that has not been used.
    pub(super) fn begin_at(&mut self, period: u64) {
        self.next = period;
    }

    /// The list on which the caller must push one batch that arrives at `time_s`. Returning the
    /// list saves copying the batch. A batch whose period has passed goes into the next.
    #[inline(always)]
    pub(super) fn list_for(&mut self, time_s: f64, spare: &mut SpareLists) -> &mut Vec<Batch> {
        let period =
            ((time_s * self.periods_per_s + self.phase) as i64).max(self.next as i64) as u64;
        self.batches += 1;
        if period - self.next >= self.ring.len() as u64 {
            return self.list_beyond_ring(period);
        }
        let slot = period as usize & (self.ring.len() - 1);
        let list = &mut self.ring[slot];
        if list.capacity() == 0 {
            *list = spare.take();
        }
        list
    }

    #[cold]
    fn list_beyond_ring(&mut self, period: u64) -> &mut Vec<Batch> {
        let ahead = period - self.next;
        if ahead >= LONGEST_RING {
            return self.distant.entry(period).or_default();
        }
        let length = (ahead + 1).next_power_of_two();
        let mut ring = vec![Vec::new(); length as usize];
        for period in self.next..self.next + self.ring.len() as u64 {
            let slot = period as usize & (self.ring.len() - 1);
            ring[(period % length) as usize] = std::mem::take(&mut self.ring[slot]);
        }
        self.ring = ring;
        &mut self.ring[(period % length) as usize]
    }

    /// The batches of the next period.
    #[inline]
    pub(super) fn take(&mut self) -> Vec<Batch> {
        let slot = self.next as usize & (self.ring.len() - 1);
        let mut batches = std::mem::take(&mut self.ring[slot]);
        if !self.distant.is_empty()
            && let Some(earlier) = self.distant.remove(&self.next)
        {
            batches.splice(0..0, earlier);
        }
        self.next += 1;
        self.batches -= batches.len();
        batches
    }
}
