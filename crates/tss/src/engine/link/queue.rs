//! One step of a first-in first-out queue: admission, overflow and departure.
//!
//! A packet's *turn* is the total service that the link will have offered when it is sent.

use super::forward::Forwarder;
use super::level::{Level, Service};
use super::scan::{Arrivals, Scan};
use super::upstream::ConstantLinks;
use super::verdict::{self, Signals};
use super::waiting::Waiting;
use crate::algebra::Renewal;
use crate::batch::Batch;
use crate::discipline::AnyDiscipline;
use crate::engine::inbox::SpareLists;
use crate::kernel::{self, Laplace, Step};
use crate::random::Stream;
use crate::{Departures, Error, Offer};

/// A batch that has lost all its packets skips a queue longer than this many steps. Otherwise a
/// stalled link would fill the memory with such batches.
const LONGEST_EMPTY_WAIT: f64 = 1024.0;

/// Jitter changes the order of packets that arrive close together, so any of this many latest
/// arrivals may be the one that finds the buffer full. In their exact order, a flow that crosses the
/// link's own steady flows would take half of all losses, however little it sent.
const JITTERED_ARRIVALS: f64 = 10.0;

/// Buffers that every queue reuses.
#[derive(Debug, Clone, Default)]
pub(super) struct QueueScratch {
    scan: Scan,
    turns: Vec<Vec<f64>>,
    streams: Vec<Renewal>,
}

/// What one step of a queue works with and adds to.
pub(super) struct Context<'a, 'b> {
    pub scratch: &'a mut QueueScratch,
    pub spare: &'a mut SpareLists,
    pub constant: &'a ConstantLinks,
    pub rng: &'a mut Stream,
    /// Forwards departures at once. With `None` they collect in `departures`, for a discipline or
    /// for the update of their variability.
    pub forwarder: Option<&'a mut Forwarder<'b>>,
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
        // The margin keeps a rounding error from counting as a waiting packet.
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
            // Restart the total, so that turns stay small and precise.
            self.level.served = 0.0;
        }
        if !unmanaged {
            self.offer(&mut arrivals, service, context);
        }
        if service.upstream.spaced
            && unmanaged
            && service.extra_transmission == 0.0
            && self.waiting.is_empty()
        {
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
        if let Some(forwarder) = context
            .forwarder
            .as_ref()
            .filter(|_| service.small_batch > 0)
        {
            forwarder.prefetch(self.waiting.due(self.level.served));
        }
        match &mut context.forwarder {
            _ if self.waiting.is_empty() => {}
            Some(forwarder) => self.waiting.release(
                (served, true),
                service,
                (context.spare, &mut context.scratch.turns),
                context.rng,
                |batch, first_s, last_s, spare| forwarder.send(batch, (first_s, last_s), spare),
            ),
            None => self.release_to_discipline(served, service, context),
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
        let mut turns = context.scratch.turns.pop().unwrap_or_default();
        turns.clear();
        turns.resize(2 * batches.len(), 0.0);
        let mix = match service.varies || service.small_batch > 0 {
            true => ArrivalMix::new(&batches, service),
            false => ArrivalMix::TIMED,
        };
        let (rng, before) = (&mut *context.rng, self.level.backlog);
        let scanned = mix.timed || !mix.even;
        let (mut lost, mut unassigned) = if scanned {
            let arrivals = Arrivals {
                batches: &mut batches,
                turns: &mut turns,
                variance: mix.variance_in_batches + service.packets * service.scv,
                constant: context.constant,
            };
            context
                .scratch
                .scan
                .run(&mut self.level, arrivals, service, rng)
        } else {
            (
                0,
                self.draw_level(&batches, &mix, service, &mut context.scratch.streams, rng)?,
            )
        };

        if mix.even {
            let is_even = |batch: &Batch| !scanned || service.is_small(batch);
            let taken = verdict::lose(&mut batches, unassigned, is_even, rng);
            (lost, unassigned) = (lost + taken, unassigned - taken);
            let even = batches.iter().zip(turns.as_chunks_mut().0);
            self.give_even_turns(even.filter(|entry| is_even(entry.0)), before, service);
        }
        // Overflow that is still unassigned falls on any batch that has packets left.
        if unassigned > 0 || self.level.unassigned > 1.0 {
            unassigned += self.level.overflow(0.0);
            let can_overflow = |batch: &Batch| service.can_overflow(batch);
            let taken = verdict::lose(&mut batches, unassigned, can_overflow, rng);
            (lost, unassigned) = (lost + taken, unassigned - taken);
            if service.upstream.locked_to.is_some() && (unassigned as f64) < service.buffer / 16.0 {
                // A small excess may come from batches that only seem to collide. Keep it for the
                // locked link's next packets.
                self.level.unassigned += unassigned as f64;
            } else {
                lost += verdict::lose(&mut batches, unassigned, |_| true, rng);
            }
        }
        context.signals.lost += lost;

        if self.level.backlog > LONGEST_EMPTY_WAIT * service.mean {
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
        for turn in context.scratch.scan.overflow.deferred.drain(..) {
            let latest = turn - JITTERED_ARRIVALS.min(service.buffer / 2.0 + 1.0)..turn;
            match self.waiting.lose_within(latest, rng) {
                true => context.signals.lost += 1,
                false => self.level.unassigned += 1.0,
            }
        }
        Ok(())
    }

    /// Gives evenly mixed batches their turns, as if the backlog moved in a straight line from
    /// `before` to its present value.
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
        mix: &ArrivalMix,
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
    fn release_to_discipline(
        &mut self,
        served: f64,
        service: &Service,
        context: &mut Context<'_, '_>,
    ) {
        let (first, mut waiting_s) = (context.departures.len(), (f64::INFINITY, 0.0_f64));
        self.waiting.release(
            (served, self.discipline.is_none() && service.scv == 0.0),
            service,
            (context.spare, &mut context.scratch.turns),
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

    /// Empties the queue into `batches`.
    pub(super) fn flush(&mut self, batches: &mut Vec<Batch>) {
        self.waiting.flush(batches);
        self.level = Level::default();
    }
}

/// What kinds of batch a step has.
struct ArrivalMix {
    /// Whether the times of some are known.
    timed: bool,
    /// Whether some are small or come at random, and so are evenly mixed over the step.
    even: bool,
    packets: f64,
    variance: f64,
    /// The variance without lone packets, whose random times already carry theirs.
    variance_in_batches: f64,
}

impl ArrivalMix {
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
