//! One step of a first-in first-out queue: who is admitted, who overflows, and who leaves.

use super::feed::Clocks;
use super::level::{Level, Service};
use super::onward::Onward;
use super::sweep::{Arrivals, Sweep};
use super::verdict::{self, Signals};
use super::waiting::Waiting;
use crate::algebra::Renewal;
use crate::batch::Batch;
use crate::discipline::AnyDiscipline;
use crate::engine::inbox::Spare;
use crate::kernel::{self, Laplace, Step};
use crate::random::Stream;
use crate::{Departures, Error, Offer};

/// A batch with no packets left does not wait in a queue of more steps than this, or a stalled
/// link would fill the memory with them.
const LONGEST_IDLE_WAIT: f64 = 1024.0;

/// Jitter changes the order of packets that arrive close together, so any of this many latest
/// arrivals may be the one that finds the buffer full. In their exact order, a flow that crosses the
/// link's own steady flows would take half of all losses, however little it sent.
const JITTERED_ARRIVALS: f64 = 10.0;

/// Space that queues use in turn.
#[derive(Debug, Clone, Default)]
pub(super) struct Space {
    sweep: Sweep,
    turns: Vec<Vec<f64>>,
    streams: Vec<Renewal>,
}

/// What one step of a queue works with and adds to.
pub(super) struct Context<'a, 'b> {
    pub space: &'a mut Space,
    pub spare: &'a mut Spare,
    pub clocks: &'a Clocks,
    pub rng: &'a mut Stream,
    /// Where departures go at once, unless they must wait in `departures` to be looked at.
    pub onward: Option<&'a mut Onward<'b>>,
    pub departures: &'a mut Vec<Batch>,
    pub signals: Signals,
}

#[derive(Debug, Clone)]
pub(super) struct Queue {
    pub level: Level,
    pub waiting: Waiting,
    discipline: Option<Box<dyn AnyDiscipline>>,
    laplace: Option<Box<Laplace>>,
}

impl Queue {
    pub(super) fn new(discipline: Option<Box<dyn AnyDiscipline>>, laplace: bool) -> Self {
        Self {
            level: Level::default(),
            waiting: Waiting::default(),
            discipline,
            laplace: laplace.then(Box::default),
        }
    }

    /// The packets waiting, without the one in transmission.
    fn length(&self) -> u64 {
        // Rounding must not make a packet of nothing.
        (self.level.backlog - 1e-6) as u64
    }

    /// Takes in a step's arrivals, and sends on those whose turn comes in it.
    #[inline(always)]
    pub(super) fn step(
        &mut self,
        mut arrivals: Vec<Batch>,
        service: &Service,
        context: &mut Context<'_, '_>,
    ) -> Result<(), Error> {
        let unmanaged = self.discipline.is_none();
        if self.waiting.is_empty() {
            // Small numbers keep their precision.
            self.level.served = 0.0;
        }
        if !unmanaged {
            self.offer(&mut arrivals, service, context);
        }
        if service.feed.spaced && unmanaged && service.slower == 0.0 && self.waiting.is_empty() {
            context.departures.append(&mut arrivals);
        }
        if arrivals.is_empty() {
            self.level.backlog = (self.level.backlog - service.packets).max(0.0);
            context.spare.put(arrivals);
        } else {
            self.enqueue(arrivals, service, context)?;
        }

        let served = self.level.served;
        self.level.served += service.packets;
        if let Some(onward) = context.onward.as_ref().filter(|_| service.small_batch > 0) {
            onward.prefetch(self.waiting.due(self.level.served));
        }
        match &mut context.onward {
            _ if self.waiting.is_empty() => {}
            Some(onward) => self.waiting.release(
                (served, true),
                service,
                (context.spare, &mut context.space.turns),
                context.rng,
                |batch, first_s, last_s, spare| onward.send(batch, (first_s, last_s), spare),
            ),
            None => self.release_for_judgment(served, service, context),
        }
        Ok(())
    }

    #[inline(never)]
    fn offer(&mut self, arrivals: &mut [Batch], service: &Service, context: &mut Context<'_, '_>) {
        let (served, (packets, markable)) = (self.level.served, verdict::count(arrivals));
        let offer = Offer {
            queue: self.length().min(service.buffer as u64),
            buffer: service.buffer as u64,
            arrivals: packets,
            markable,
            service: (served + service.packets + 0.5) as u64 - (served + 0.5) as u64,
            time_s: service.start_s,
            step_s: service.step_s,
            waiting_s: self.level.backlog / service.mean * service.step_s,
            rate_pps: service.mean * service.steps_per_s,
        };
        if let Some(discipline) = &mut self.discipline {
            let verdict = discipline.on_arrivals(&offer, context.rng);
            context
                .signals
                .add(verdict::apply(verdict, arrivals, context.rng));
        }
    }

    /// Gives each batch its turns and its losses, and moves the level to the end of the step.
    #[inline]
    fn enqueue(
        &mut self,
        mut batches: Vec<Batch>,
        service: &Service,
        context: &mut Context<'_, '_>,
    ) -> Result<(), Error> {
        let mut turns = context.space.turns.pop().unwrap_or_default();
        turns.clear();
        turns.resize(2 * batches.len(), 0.0);
        let mix = match service.varies || service.small_batch > 0 {
            true => Mix::new(&batches, service),
            false => Mix::TIMED,
        };
        let (rng, before) = (&mut *context.rng, self.level.backlog);
        let swept = mix.timed || !mix.even;
        let (mut lost, mut owed) = if swept {
            let arrivals = Arrivals {
                batches: &mut batches,
                turns: &mut turns,
                variance: mix.variance_in_batches + service.packets * service.scv,
                clocks: context.clocks,
            };
            context
                .space
                .sweep
                .run(&mut self.level, arrivals, service, rng)
        } else {
            (
                0,
                self.draw_level(&batches, &mix, service, &mut context.space.streams, rng)?,
            )
        };

        if mix.even {
            let is_even = |batch: &Batch| !swept || service.is_small(batch);
            let taken = verdict::lose(&mut batches, owed, is_even, rng);
            (lost, owed) = (lost + taken, owed - taken);
            let even = batches.iter().zip(turns.as_chunks_mut().0);
            self.give_even_turns(even.filter(|entry| is_even(entry.0)), before, service);
        }
        // What no batch could be charged with as it came falls on any that has packets left.
        if owed > 0 || self.level.owed > 1.0 {
            owed += self.level.overflow(0.0);
            let exposed = |batch: &Batch| service.is_exposed(batch);
            let taken = verdict::lose(&mut batches, owed, exposed, rng);
            (lost, owed) = (lost + taken, owed - taken);
            if service.feed.locked_to.is_some() && (owed as f64) < service.buffer / 16.0 {
                // Batches that only seem to overlap must not cost the other feeders a packet.
                self.level.owed += owed as f64;
            } else {
                lost += verdict::lose(&mut batches, owed, |_| true, rng);
            }
        }
        context.signals.lost += lost;

        if self.level.backlog > LONGEST_IDLE_WAIT * service.mean {
            let mut kept = batches.iter().flat_map(|batch| [batch.packets > 0; 2]);
            turns.retain(|_| kept.next() == Some(true));
            context
                .departures
                .extend(batches.extract_if(.., |batch| batch.packets == 0));
        }
        if !batches.is_empty() {
            self.waiting
                .push(batches, turns, self.level.served + (before - 1.0).max(0.0));
        }
        for turn in context.space.sweep.overflow.singles.drain(..) {
            let latest = turn - JITTERED_ARRIVALS.min(service.buffer / 2.0 + 1.0)..turn;
            match self.waiting.lose_within(latest, rng) {
                true => context.signals.lost += 1,
                false => self.level.owed += 1.0,
            }
        }
        Ok(())
    }

    /// Lets these wait as long as the straight line from the backlog `before` the step says.
    fn give_even_turns<'a>(
        &self,
        batches: impl Iterator<Item = (&'a Batch, &'a mut [f64; 2])>,
        before: f64,
        service: &Service,
    ) {
        let wait = |backlog: f64| (backlog + service.in_service - 1.0).max(0.0);
        let (first_wait, rise) = (wait(before), wait(self.level.backlog) - wait(before));
        let turn = |time_s: f64| {
            let along = (time_s - service.start_s) * service.steps_per_s;
            self.level.served + along * service.packets + first_wait + rise * along.min(1.0)
        };
        for (batch, turns) in batches {
            *turns = [turn(batch.first_s), turn(batch.last_s) + 0.5];
        }
    }

    /// Draws the end of a step whose arrivals are all evenly mixed, and returns its losses.
    fn draw_level(
        &mut self,
        batches: &[Batch],
        mix: &Mix,
        service: &Service,
        streams: &mut Vec<Renewal>,
        rng: &mut Stream,
    ) -> Result<u64, Error> {
        let (in_transmission, limit) = (
            1.0 - service.in_service,
            service.buffer + service.in_service,
        );
        let held = (self.level.backlog - in_transmission).max(0.0);
        let mut step = Step {
            held: held.min(limit),
            limit,
            arrivals: mix.packets,
            arrival_scv: mix.variance / mix.packets.max(1.0),
            service: service.packets,
            mean_service: service.mean,
            service_scv: service.scv,
        };
        let outcome = match &mut self.laplace {
            None => kernel::bridge(&step, rng),
            Some(laplace) => {
                streams.clear();
                streams.extend(batches.iter().map(|batch| Renewal {
                    rate: batch.packets.into(),
                    scv: batch.scv.into(),
                }));
                let mean_service = service.mean.max(f64::MIN_POSITIVE);
                step.arrival_scv = Renewal::merge_albin(streams, mean_service)?.scv;
                laplace.advance(&step, rng)?
            }
        };
        self.level.backlog = outcome.held
            + if outcome.held > 0.0 {
                in_transmission
            } else {
                0.0
            };
        Ok(self.level.overflow(outcome.lost + held - step.held))
    }

    /// Adds those whose turn has come to the departures, and lets the discipline drop or mark them.
    #[inline(never)]
    fn release_for_judgment(
        &mut self,
        served: f64,
        service: &Service,
        context: &mut Context<'_, '_>,
    ) {
        let (first, mut waiting_s) = (context.departures.len(), (f64::INFINITY, 0.0_f64));
        self.waiting.release(
            (served, self.discipline.is_none() && service.scv == 0.0),
            service,
            (context.spare, &mut context.space.turns),
            context.rng,
            |batch, first_s, last_s, _| {
                if batch.packets > 0 {
                    waiting_s.0 = waiting_s.0.min(first_s.min(last_s));
                    waiting_s.1 = waiting_s.1.max(first_s.max(last_s));
                }
                context.departures.push(batch.later(first_s, last_s));
            },
        );
        let (queue, leaving) = (self.length(), &mut context.departures[first..]);
        let (packets, markable) = verdict::count(leaving);
        let Some(discipline) = self.discipline.as_mut().filter(|_| packets > 0) else {
            return;
        };
        let departures = Departures {
            time_s: service.start_s,
            step_s: service.step_s,
            packets,
            markable,
            queue,
            waiting_s,
        };
        let verdict = discipline.on_departures(&departures, context.rng);
        let signals = verdict::apply(verdict, leaving, context.rng);
        let unused = self.level.backlog.min(signals.lost as f64);
        self.level.backlog -= unused;
        self.level.served += unused;
        context.signals.add(signals);
    }

    /// Gives up everything that waits.
    pub(super) fn flush(&mut self, batches: &mut Vec<Batch>) {
        self.waiting.flush(batches);
        self.level = Level::default();
    }
}

/// What kinds of batch a step has.
struct Mix {
    /// Whether the times of some are known.
    timed: bool,
    /// Whether some are small or come at random, and so are evenly mixed over the step.
    even: bool,
    packets: f64,
    variance: f64,
    /// That without the packets that came alone, which are at their own random times already.
    variance_in_batches: f64,
}

impl Mix {
    const TIMED: Self = Self {
        timed: true,
        even: false,
        packets: 0.0,
        variance: 0.0,
        variance_in_batches: 0.0,
    };

    fn new(batches: &[Batch], service: &Service) -> Self {
        let mut mix = Self {
            timed: false,
            ..Self::TIMED
        };
        for batch in batches {
            let (small, random) = (service.is_small(batch), !batch.clocked && batch.scv > 0.0);
            let variance = f64::from(batch.packets) * f64::from(batch.scv);
            mix.timed |= !small && !random;
            mix.even |= small || random && batch.packets > 1;
            mix.packets += f64::from(batch.packets);
            mix.variance += variance;
            mix.variance_in_batches += if small || batch.packets > 1 {
                variance
            } else {
                0.0
            };
        }
        mix
    }
}
