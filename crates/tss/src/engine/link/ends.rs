//! The *ends* of a step's batches, which are their first and last packets, in order of time.
//!
//! Batch `i` has the ends `2i` and `2i + 1`. Time runs from 0 to 1 over the step.

use super::level::Service;
use crate::batch::Batch;
use crate::bounds::Bounds;

/// A batch that takes less of the step than this arrives all at once, at its first end.
const SHORTEST_STREAM: f64 = 1e-6;

#[derive(Debug, Clone, Default)]
pub(super) struct Ends {
    /// The bits of 1 + time, which sort as the times do, with the end's number in the lowest bits.
    keys: Vec<u64>,
    number_mask: u64,
    /// For each end, the packets that arrive at once and the change in the rate.
    changes: Vec<(f64, f64)>,
}

impl Ends {
    /// Lists the ends of the batches that are not small, and returns the packets of those that are.
    #[inline]
    pub(super) fn sort(&mut self, batches: &[Batch], service: &Service) -> f64 {
        let ends = 2 * batches.len();
        self.number_mask = ends.next_power_of_two() as u64 - 1;
        if self.changes.len() < ends {
            self.changes.resize(ends, (0.0, 0.0));
        }
        self.keys.clear();
        let time_mask = !self.number_mask;
        let key = |time_s: f64| {
            let time = (time_s - service.start_s) * service.steps_per_s;
            (1.0 + time.at_most(1.0)).to_bits() & time_mask
        };
        let mut small = 0.0;
        for ((batch, changes), end) in (batches.iter())
            .zip(self.changes.as_chunks_mut::<2>().0)
            .zip((0_u64..).step_by(2))
        {
            let packets = f64::from(batch.packets);
            if service.is_small(batch) {
                small += packets;
                continue;
            }
            let (first, last) = (key(batch.first_s), key(batch.last_s));
            let span = f64::from_bits(last) - f64::from_bits(first);
            if span > SHORTEST_STREAM && batch.packets > 1 {
                let rate = (packets - 1.0) / span;
                *changes = [(0.5, rate), (0.5, -rate)];
                self.keys.extend([first | end, last | (end + 1)]);
            } else {
                changes[0] = (packets, 0.0);
                self.keys.push(first | end);
            }
        }
        sort(&mut self.keys);
        small
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.keys.len()
    }

    /// The time and the number of the end at `position` in the order. Past the last one, it is the
    /// end of the step.
    #[inline]
    pub(super) fn get(&self, position: usize) -> (f64, Option<usize>) {
        self.keys.get(position).map_or((1.0, None), |key| {
            let time = f64::from_bits(key & !self.number_mask) - 1.0;
            (time, Some((key & self.number_mask) as usize))
        })
    }

    #[inline]
    pub(super) fn change(&self, end: usize) -> (f64, f64) {
        self.changes[end]
    }
}

/// Batches come back nearly in the order in which they left, which suits a sort by insertion.
#[inline]
fn sort(keys: &mut [u64]) {
    const MOST_TO_INSERT: usize = 40;
    if keys.len() > MOST_TO_INSERT {
        return keys.sort_unstable();
    }
    for next in 1..keys.len() {
        let (key, mut place) = (keys[next], next);
        while place > 0 && keys[place - 1] > key {
            keys[place] = keys[place - 1];
            place -= 1;
        }
        keys[place] = key;
    }
}
