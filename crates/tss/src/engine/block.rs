//! A block: groups of senders that are run together. It is the unit of work for a thread.
//!
//! A block is run once in each *period*, which is one or more steps.

use std::hint::black_box;

use super::group::Group;
use super::sharing::Shared;
use crate::Error;
use crate::batch::Batch;
use crate::plan::Schedule;
use crate::source::{Outbox, Period};

/// Buffers that one thread reuses for all its blocks.
#[derive(Debug, Clone, Default)]
pub(super) struct Scratch {
    unpacked: Vec<Batch>,
    outbox: Outbox,
}

#[derive(Debug, Clone)]
pub(super) struct Block {
    pub schedule: Schedule,
    pub groups: Vec<Group>,
    /// The index of each group in the scenario.
    pub group_indices: Vec<usize>,
    pub flows: usize,
    pub is_due: bool,
    /// The batches that come back in the current period, and those sent in it.
    pub returned: Vec<Batch>,
    pub sent: Vec<Batch>,
    /// The group that could not go on, and why.
    pub error: Option<(usize, Error)>,
    pub shared: Shared,
}

impl Block {
    pub(super) fn new(schedule: Schedule) -> Self {
        Self {
            schedule,
            groups: Vec::new(),
            group_indices: Vec::new(),
            flows: 0,
            is_due: false,
            returned: Vec::new(),
            sent: Vec::new(),
            error: None,
            shared: Shared::default(),
        }
    }

    /// Adds the network's group number `index`, which has this many flows.
    pub(super) fn add(&mut self, group: Group, index: usize, flows: usize) {
        self.groups.push(group);
        self.group_indices.push(index);
        self.flows += flows;
    }

    /// The length in steps of the period that begins at `step`, if one does.
    #[inline]
    pub(super) fn due(&self, step: u64) -> Option<u32> {
        let Schedule { stride, phase, .. } = self.schedule;
        match step {
            _ if stride == 1 => Some(1),
            0 => Some(stride - phase),
            _ => (step + u64::from(phase))
                .is_multiple_of(stride.into())
                .then_some(stride),
        }
    }

    /// Runs each group for the period that begins at `step`, if there is one.
    #[inline]
    pub(super) fn run(&mut self, step: u64, step_s: f64, scratch: &mut Scratch) {
        let Some(steps) = self.due(step) else {
            return;
        };
        let steps = step..step + u64::from(steps);
        let period = &mut Period {
            start_s: steps.start as i64 as f64 * step_s,
            end_s: steps.end as i64 as f64 * step_s,
            steps,
            step_s,
            routed: true,
            round_trip_s: 0.0,
            latest_round_trip_s: 0.0,
        };
        if self.groups.len() > 1 {
            self.returned.sort_by_key(|batch| batch.group);
        }
        let mut returned = &self.returned[..];
        if self.shared.parts > 0 {
            // Only networks too large for the cache share batches, so prefetching pays here.
            black_box(self.shared.prefetch(returned));
            scratch.unpacked.clear();
            for batch in returned {
                let rng = &mut self.groups[batch.group as usize].rng;
                self.shared.unpack(batch, &mut scratch.unpacked, rng);
            }
            returned = &scratch.unpacked;
            for own in returned.chunk_by(|a, b| a.group == b.group) {
                let group = &self.groups[own[0].group as usize];
                black_box(group.flows.prefetch(own, group.first_flow));
            }
        }
        let last = self.groups.len() - 1;
        for (place, group) in self.groups.iter_mut().enumerate() {
            let is_own = |batch: &&Batch| batch.group as usize == place;
            let count = if place == last {
                returned.len()
            } else {
                returned.iter().take_while(is_own).count()
            };
            let own;
            (own, returned) = returned.split_at(count);
            let space = (&mut self.shared, &mut scratch.outbox);
            if let Err(error) = group.run(period, own, space, &mut self.sent) {
                self.error = Some((self.group_indices[place], error));
                return;
            }
        }
    }
}
