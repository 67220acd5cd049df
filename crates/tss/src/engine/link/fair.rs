//! Several queues on one link, which share its service and its buffer equally.

use std::collections::BTreeMap;

use super::level::Service;
use super::queue::{Context, Queue};
use super::verdict;
use crate::Error;
use crate::batch::Batch;

#[derive(Debug, Clone)]
pub(super) struct FairQueues {
    count: u32,
    /// The queue that new ones are cloned from.
    empty: Queue,
    /// Each queue that has had a packet.
    queues: BTreeMap<u32, Queue>,
    /// Those with work to do, in order, and their arrivals in the step at hand.
    busy: BTreeMap<u32, Vec<Batch>>,
    /// Service that a queue was given and could not use, while others had packets waiting.
    unused: f64,
}

impl FairQueues {
    pub(super) fn new(count: usize, empty: Queue) -> Self {
        Self {
            count: count.min(u32::MAX as usize) as u32,
            empty,
            queues: BTreeMap::new(),
            busy: BTreeMap::new(),
            unused: 0.0,
        }
    }

    pub(super) fn busy(&self) -> impl Iterator<Item = &Queue> {
        self.busy.keys().map(|key| &self.queues[key])
    }

    pub(super) fn flush(&mut self, batches: &mut Vec<Batch>) {
        self.queues
            .values_mut()
            .for_each(|queue| queue.flush(batches));
        (self.busy, self.unused) = Default::default();
    }

    /// Returns the backlog of all the queues.
    #[inline(never)]
    pub(super) fn step(
        &mut self,
        mut arrivals: Vec<Batch>,
        service: &Service,
        context: &mut Context<'_, '_>,
    ) -> Result<f64, Error> {
        for batch in arrivals.drain(..) {
            let key = batch.flow % self.count;
            self.queues.entry(key).or_insert_with(|| self.empty.clone());
            let own = self.busy.entry(key).or_default();
            if own.capacity() == 0 {
                *own = context.spare.take();
            }
            own.push(batch);
        }
        context.spare.put(arrivals);

        let demand = |(key, own): (&u32, &Vec<Batch>)| {
            self.queues[key].level.backlog + verdict::count(own).0 as f64
        };
        let mut demands: Vec<f64> = self.busy.iter().map(demand).collect();
        demands.sort_unstable_by(f64::total_cmp);
        let offered = service.packets + self.unused;
        let packets = fair_share(demands.iter().copied(), offered);
        let left = demands.iter().map(|demand| (demand - packets).max(0.0));
        let share = Service {
            packets,
            mean: service.mean
                * if offered > 0.0 {
                    packets / offered
                } else {
                    1.0
                },
            buffer: (fair_share(left, service.buffer + 1.0) - 1.0).max(0.0),
            ..*service
        };

        let (lost, mut backlog) = (context.signals.lost, 0.0);
        for (key, own) in &mut self.busy {
            if let Some(queue) = self.queues.get_mut(key) {
                let mut share = share;
                if queue.level.backlog > share.buffer + 0.5 {
                    // A queue over its share keeps its packets, but loses the arrivals that would
                    // leave it over.
                    let demand = queue.level.backlog + verdict::count(own).0 as f64;
                    let excess = (demand - packets - share.buffer - 1.0) as u64;
                    context.signals.lost += verdict::lose(own, excess, |_| true, context.rng);
                    share.buffer = demand;
                }
                queue.step(std::mem::take(own), &share, context)?;
                backlog += queue.level.backlog;
            }
        }
        let used = demands.iter().sum::<f64>() - backlog - (context.signals.lost - lost) as f64;
        self.unused = (offered - used)
            .min(backlog - 1.0)
            .min(service.mean)
            .max(0.0);
        let queues = &self.queues;
        self.busy
            .retain(|key, _| !queues[key].waiting.is_empty() || queues[key].level.backlog > 0.0);
        Ok(backlog)
    }
}

/// The max-min fair share of `total` among `demands`, which are sorted upward. The largest demand
/// may have all that the others leave.
fn fair_share(demands: impl ExactSizeIterator<Item = f64>, mut total: f64) -> f64 {
    let count = demands.len();
    for (index, demand) in demands.enumerate() {
        let share = total / (count - index) as f64;
        if demand >= share || index + 1 == count {
            return share;
        }
        total -= demand;
    }
    total
}
