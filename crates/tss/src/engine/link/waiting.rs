//! The batches in a queue, each waiting for its turn.
//!
//! A turn is the service that the link will have offered when a packet is sent. A batch leaves when
//! the service reaches its turn, so a later change of rate changes its wait.

use std::collections::VecDeque;
use std::ops::Range;

use rand::RngExt;

use super::level::Service;
use crate::batch::Batch;
use crate::bounds::Bounds;
use crate::engine::inbox::SpareLists;
use crate::random::Stream;

/// The turn of a batch that has left.
const GONE: f64 = f64::INFINITY;

/// The batches that arrived in one step.
#[derive(Debug, Clone)]
struct Arrived {
    earliest_turn: f64,
    remaining: usize,
    batches: Vec<Batch>,
    /// Two for each batch: the turns of its first and last end. The last includes half of the last
    /// packet. A batch that came all at once has no last end, and a zero there.
    turns: Vec<f64>,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Waiting {
    steps: VecDeque<Arrived>,
    /// The batches in `steps`, for the check on memory. Some may have left.
    pub batches: usize,
}

impl Waiting {
    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.steps.is_empty()
    }

    /// Adds a step's batches, none of which has a turn before `earliest_turn`.
    #[inline]
    pub(super) fn push(&mut self, batches: Vec<Batch>, turns: Vec<f64>, earliest_turn: f64) {
        self.batches += batches.len();
        self.steps.push_back(Arrived {
            earliest_turn,
            remaining: batches.len(),
            batches,
            turns,
        });
    }

    /// Calls `send` with each batch whose turn comes in the step that begins with `served`, and
    /// with the waits of its first and last packets.
    ///
    /// With `whole`, a batch that will have left by the end of the next step is not cut.
    #[inline(always)]
    pub(super) fn release(
        &mut self,
        (served, whole): (f64, bool),
        service: &Service,
        (spare, spare_turns): (&mut SpareLists, &mut Vec<Vec<f64>>),
        rng: &mut Stream,
        mut send: impl FnMut(&Batch, f64, f64, &mut SpareLists),
    ) {
        let served = served - service.extra_transmission;
        let until = served + service.packets;
        let reach = until + if whole { service.packets } else { 0.0 };
        let packet_s = service.step_s / service.packets;
        let time_s = |turn: f64| service.start_s + (turn - served).at_least(0.0) * packet_s;
        let mut place = 0;
        while let Some(arrived) = self
            .steps
            .get_mut(place)
            .filter(|step| step.earliest_turn < until)
        {
            for (batch, turns) in arrived
                .batches
                .iter_mut()
                .zip(arrived.turns.as_chunks_mut().0)
            {
                let [first, last] = *turns;
                if first >= until {
                    continue;
                }
                let spacing = if batch.shared {
                    0
                } else {
                    batch.packets.saturating_sub(1)
                };
                let mut last = (last - 0.5).at_least(first + f64::from(spacing));
                let front;
                let leaving = if last < reach || batch.packets <= 1 || service.is_small(batch) {
                    (turns[0], arrived.remaining) = (GONE, arrived.remaining - 1);
                    &*batch
                } else {
                    let gap = (last - first) / batch.gaps();
                    let packets = (((until - first) / gap) as u32).min(batch.packets - 2) + 1;
                    *turns = [first + gap * f64::from(packets), last + 0.5];
                    last = turns[0] - gap;
                    front = batch.split_front(packets, rng);
                    &front
                };
                let first_wait_s = (time_s(first) - leaving.first_s).at_least(0.0);
                let last_wait_s = (time_s(last) - leaving.last_s).at_least(0.0);
                send(leaving, first_wait_s, last_wait_s, spare);
            }
            if arrived.remaining > 0 {
                place += 1;
            } else if let Some(done) = self.steps.remove(place) {
                self.batches -= done.batches.len();
                spare.put(done.batches);
                spare_turns.push(done.turns);
            }
        }
    }

    /// Loses one of the packets whose turns lie within `turns`, and tells whether there is any.
    pub(super) fn lose_within(&mut self, turns: Range<f64>, rng: &mut Stream) -> bool {
        // Reservoir sampling over the batches, weighted by their packets in the range.
        let (mut packets, mut chosen) = (0.0, None);
        for arrived in self.steps.iter_mut().rev() {
            for (batch, &[first, last]) in
                arrived.batches.iter_mut().zip(arrived.turns.as_chunks().0)
            {
                let end = (last + 0.5).at_least(first + f64::from(batch.packets));
                let within = first.at_least(turns.start)..end.at_most(turns.end);
                if within.is_empty() || batch.packets == 0 {
                    continue;
                }
                let density = f64::from(batch.packets) / (end - first);
                let own = density * (within.end - within.start);
                packets += own;
                let place = packets * rng.random::<f64>();
                if place <= own {
                    chosen = Some((batch, density * (within.start - first) + place));
                }
            }
            if arrived.earliest_turn < turns.start {
                break;
            }
        }
        chosen
            .map(|(batch, ahead)| batch.lose(1, ahead as u32, rng))
            .is_some()
    }

    /// The batches that may leave before the service reaches `until`.
    pub(super) fn due(&self, until: f64) -> impl Iterator<Item = &Batch> {
        let steps = self
            .steps
            .iter()
            .take_while(move |step| step.earliest_turn < until);
        steps.flat_map(|step| &step.batches)
    }

    /// Empties the queue into `batches`.
    pub(super) fn flush(&mut self, batches: &mut Vec<Batch>) {
        for arrived in self.steps.drain(..) {
            let all = arrived.batches.iter().zip(arrived.turns.iter().step_by(2));
            batches.extend(all.filter(|entry| *entry.1 != GONE).map(|entry| entry.0));
        }
        self.batches = 0;
    }
}
