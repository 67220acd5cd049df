//! Several flows' packets in one batch, for routes whose links are all crowded.
//!
//! Those links count small batches as an even stream, so they treat the packets of several flows
//! alike whether they come in one batch or in many. Each flow's packets keep their own times.

use rand::RngExt;

use crate::batch::Batch;
use crate::random::{RandomSample, Stream};

/// One flow's part of a shared batch.
#[derive(Debug, Clone, Copy)]
struct Part {
    flow: u32,
    packets: u32,
    /// The time from the batch's start to this part's first packet, and from there to its last.
    offset_s: f32,
    span_s: f32,
}

/// The parts of the shared batches in flight. Such a batch's `flow` is an index into `lists`.
#[derive(Debug, Clone, Default)]
pub(super) struct Shared {
    lists: Vec<Vec<Part>>,
    free: Vec<u32>,
    pub parts: usize,
}

impl Shared {
    pub(super) const PART_BYTES: usize = size_of::<Part>();

    /// Moves the batches of up to `most` packets into shared ones of up to that size.
    ///
    /// A shared batch travels at the time of its earliest part, so that no part is back later than
    /// its own time. None holds parts more than `longest_s` apart.
    pub(super) fn pack(
        &mut self,
        batches: &mut Vec<Batch>,
        most: u32,
        longest_s: f64,
        rng: &mut Stream,
    ) {
        let unclocked = |batch: &&mut Batch| batch.packets <= most && !batch.clocked;
        for batch in batches.iter_mut().filter(unclocked) {
            // Every flow's first packet is early in the step, so those times would bunch.
            batch.first_s += (batch.last_s - batch.first_s) * rng.random::<f64>();
            batch.last_s = batch.first_s;
        }
        batches.sort_unstable_by_key(|batch| batch.first_s.to_bits());
        let (mut filling, mut kept) = (usize::MAX, 0);
        for index in 0..batches.len() {
            let batch = batches[index];
            let fits = |shared: &&mut Batch| {
                shared.packets + batch.packets <= most
                    && batch.first_s - shared.first_s <= longest_s
            };
            if let Some(shared) = batches.get_mut(filling).filter(fits) {
                self.add(shared, &batch);
            } else if batch.packets > most {
                (batches[kept], kept) = (batch, kept + 1);
            } else {
                (batches[kept], filling, kept) = (self.begin(&batch), kept, kept + 1);
            }
        }
        batches.truncate(kept);
        for batch in batches.iter_mut().filter(|batch| batch.shared) {
            batch.intact = batch.packets;
            batch.scv /= batch.packets as f32;
            self.parts += self.lists[batch.flow as usize].len();
        }
    }

    fn begin(&mut self, batch: &Batch) -> Batch {
        let flow = self.free.pop().unwrap_or_else(|| {
            self.lists.push(Vec::new());
            self.lists.len() as u32 - 1
        });
        let mut shared = Batch {
            last_s: batch.first_s,
            packets: 0,
            scv: 0.0,
            flow,
            shared: true,
            ..*batch
        };
        self.add(&mut shared, batch);
        shared
    }

    #[inline]
    fn add(&mut self, shared: &mut Batch, batch: &Batch) {
        self.lists[shared.flow as usize].push(Part {
            flow: batch.flow,
            packets: batch.packets,
            offset_s: (batch.first_s - shared.first_s) as f32,
            span_s: (batch.last_s - batch.first_s) as f32,
        });
        shared.packets += batch.packets;
        shared.scv += batch.scv * batch.packets as f32;
    }

    /// Reads the parts of these batches ahead of use, so that the cache misses overlap.
    pub(super) fn prefetch(&self, batches: &[Batch]) -> u32 {
        let lists = batches
            .iter()
            .filter(|batch| batch.shared)
            .map(|batch| &self.lists[batch.flow as usize]);
        lists.fold(0, |sum, parts| {
            sum ^ parts[0].flow ^ parts[parts.len() - 1].flow
        })
    }

    /// Adds the parts of a batch that has come back to `batches`, with its losses among
    /// them. It has no marks, as a crowded link has no discipline.
    pub(super) fn unpack(&mut self, shared: &Batch, batches: &mut Vec<Batch>, rng: &mut Stream) {
        if !shared.shared {
            return batches.push(*shared);
        }
        let parts = &mut self.lists[shared.flow as usize];
        self.parts -= parts.len();
        let mut losses =
            RandomSample::new(shared.lost.into(), shared.sent().into(), parts.len(), rng);
        batches.extend(parts.drain(..).map(|part| {
            let first_s = shared.first_s + f64::from(part.offset_s);
            let mut batch = Batch {
                first_s,
                last_s: first_s + f64::from(part.span_s),
                last_delay_s: shared.first_delay_s,
                packets: part.packets,
                lost: 0,
                intact: part.packets,
                flow: part.flow,
                shared: false,
                ..*shared
            };
            match losses.pick(part.packets, rng) {
                0 => {}
                lost => batch.lose_at_random(lost, rng),
            }
            batch
        }));
        self.free.push(shared.flow);
    }
}
