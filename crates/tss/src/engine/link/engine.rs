//! A link: its rate, its random losses, its queues and its counters.

use rand::RngExt;
use rand_distr::Exp1;

use super::fair::FairQueues;
use super::forward::Forwarder;
use super::level::Service;
use super::queue::{Context, Queue, QueueScratch};
use super::upstream::{ConstantLinks, Upstream};
use super::variability;
use super::verdict::{self, Signals};
use crate::batch::Batch;
use crate::bounds::Bounds;
use crate::engine::inbox::{Inbox, SpareLists};
use crate::engine::state::LinkState;
use crate::plan::{Hop, Plan};
use crate::random::{self, RenewalCount, Stream};
use crate::{Error, Kernel, MAX_PACKETS};

/// State that all links share, and buffers that each reuses.
#[derive(Debug, Clone)]
pub(in crate::engine) struct Scratch {
    constant: ConstantLinks,
    departures: Vec<Batch>,
    queue: QueueScratch,
    parts: Vec<(u32, f64)>,
}

impl Scratch {
    pub(in crate::engine) fn new(links: usize) -> Self {
        Self {
            constant: ConstantLinks {
                rates_pps: vec![f64::NAN; links],
                saturating: vec![false; links],
            },
            departures: Vec::new(),
            queue: QueueScratch::default(),
            parts: Vec::new(),
        }
    }
}

/// The inboxes that a link takes its arrivals from and posts its departures to.
pub(in crate::engine) struct Transport<'a> {
    pub hops: &'a [Hop],
    pub inboxes: &'a mut [Inbox],
    pub spare: &'a mut SpareLists,
}

#[derive(Debug, Clone)]
enum Queues {
    One(Queue),
    Several(Box<FairQueues>),
}

#[derive(Debug, Clone)]
pub(in crate::engine) struct LinkEngine {
    pub state: LinkState,
    index: usize,
    queues: Queues,
    /// Whether it has a queue discipline.
    managed: bool,
    /// Whether all its packets go on to the same link.
    feeds_one_link: bool,
    /// The packets that arrive after the step at hand, from batches that began in it.
    unfinished: Vec<Batch>,
    /// The service of the current step. Most of its fields never change.
    service: Service,
    service_scv: f64,
    /// Whether its service, or anything in its queue, has random gaps.
    varies: bool,
    transmission_s: f64,
    /// The recent offered load.
    load: f64,
    drawn_service: RenewalCount,
    /// The fraction of a packet's service that `state` has yet to count.
    uncounted_service: f64,
    /// Losses that the state has yet to count.
    uncounted_losses: u64,
    loss_probability: f64,
    /// The packets that will pass before the next random loss.
    until_loss: f64,
    rng: Stream,
}

impl LinkEngine {
    pub(in crate::engine) fn new(plan: &Plan, index: usize, replication: &Stream) -> Self {
        let (spec, planned) = (&plan.scenario.links()[index], &plan.links[index]);
        let queue = Queue::new(spec.queue.clone(), plan.kernel == Kernel::Laplace);
        let mut link = Self {
            state: LinkState {
                up: true,
                ..LinkState::default()
            },
            queues: match spec.queue.as_ref().map_or(1, |queue| queue.queue_count()) {
                0 | 1 => Queues::One(queue),
                count => Queues::Several(Box::new(FairQueues::new(count, queue))),
            },
            index,
            managed: spec.queue.is_some(),
            feeds_one_link: planned.feeds_one_link,
            unfinished: Vec::new(),
            service: Service {
                start_s: 0.0,
                step_s: plan.step_s,
                steps_per_s: 1.0 / plan.step_s,
                packets: 0.0,
                mean: 0.0,
                scv: 0.0,
                extra_transmission: 0.0,
                buffer: spec.buffer_packets as f64,
                in_service: u8::from(spec.service_scv >= 0.5).into(),
                small_batch: planned.small_batch,
                jittered: planned.jittered,
                varies: false,
                upstream: Upstream::UNKNOWN,
            },
            service_scv: spec.service_scv,
            varies: spec.service_scv > 0.0,
            transmission_s: planned.transmission_s,
            load: 0.0,
            drawn_service: RenewalCount::with_phase(0.5),
            // Start just below half a packet, so that rounding in rate × step cannot add or drop one.
            uncounted_service: 0.499,
            uncounted_losses: 0,
            loss_probability: spec.loss_probability,
            until_loss: 0.0,
            rng: replication.named("link", &spec.name()),
        };
        link.draw_next_loss();
        link
    }

    /// Drops the plan's assumptions about the routes through this link, as one has been added.
    pub(in crate::engine) fn forget_upstream(&mut self) {
        (self.feeds_one_link, self.service.jittered) = (false, true);
    }

    pub(in crate::engine) fn batches(&self) -> usize {
        match &self.queues {
            Queues::One(queue) => queue.waiting.batches,
            Queues::Several(queues) => queues.busy().map(|queue| queue.waiting.batches).sum(),
        }
    }

    /// Runs the step that begins at `start_s`.
    #[inline]
    pub(in crate::engine) fn step(
        &mut self,
        start_s: f64,
        transport: Transport<'_>,
        scratch: &mut Scratch,
    ) -> Result<(), Error> {
        let Transport {
            hops,
            inboxes,
            spare,
        } = transport;
        let mut arrivals = inboxes[self.index].take();
        self.service.start_s = start_s;
        let packets = self.cut_at_end(&mut arrivals, spare);
        self.state.arrivals += packets;
        let present = self.state.held + packets;
        self.update_upstream(&arrivals, &mut scratch.constant, hops);
        let slower_s = 1.0 / self.state.rate_pps - self.transmission_s;
        self.service.extra_transmission = slower_s.at_least(0.0) * self.state.rate_pps;
        let forwarder = &mut Forwarder {
            hops,
            inboxes,
            spaced_by: (!self.service.upstream.spaced).then_some(self.index as u32),
            faster_s: (-slower_s).at_least(0.0),
        };
        if self.state.up {
            self.serve(arrivals, (packets, present), forwarder, scratch, spare)?;
        } else {
            self.lose_everything(arrivals, present, &mut scratch.departures);
        }
        for batch in &scratch.departures {
            forwarder.send(batch, (0.0, 0.0), spare);
        }
        scratch.departures.clear();
        Ok(())
    }

    /// Runs the queues for a step. `packets` counts the arrivals, and `present` those and the
    /// packets already held.
    #[inline(always)]
    fn serve(
        &mut self,
        mut arrivals: Vec<Batch>,
        (packets, present): (u64, u64),
        forwarder: &mut Forwarder<'_>,
        scratch: &mut Scratch,
        spare: &mut SpareLists,
    ) -> Result<(), Error> {
        let mut signals = Signals::default();
        if self.loss_probability > 0.0 {
            signals.lost = self.lose_at_random(&mut arrivals);
        }
        self.draw_service(packets);
        self.varies |= self.service.varies;
        let hops = forwarder.hops;
        let mut context = Context {
            scratch: &mut scratch.queue,
            spare,
            constant: &scratch.constant,
            rng: &mut self.rng,
            forwarder: (!self.varies && !self.managed).then_some(forwarder),
            departures: &mut scratch.departures,
            signals,
        };
        let backlog = match &mut self.queues {
            Queues::One(queue) => {
                queue.step(arrivals, &self.service, &mut context)?;
                queue.level.backlog
            }
            Queues::Several(queues) => queues.step(arrivals, &self.service, &mut context)?,
        };
        signals = context.signals;
        scratch.constant.saturating[self.index] = self.feeds_one_link && backlog > 0.0;
        let departures = self.count(present, backlog, signals);
        if self.varies {
            let busy = departures as f64 / self.service.packets.max(1.0);
            let service = (busy, self.service_scv);
            variability::depart(&mut scratch.departures, service, hops, &mut scratch.parts);
            self.varies = self.service_scv > 0.0 || backlog > 0.0;
        }
        Ok(())
    }

    /// Leaves in `arrivals` just the packets of this step, and returns their number.
    #[inline(always)]
    fn cut_at_end(&mut self, arrivals: &mut Vec<Batch>, spare: &mut SpareLists) -> u64 {
        let (start_s, end_s) = (
            self.service.start_s,
            self.service.start_s + self.service.step_s,
        );
        if !self.unfinished.is_empty() {
            // These go first, to keep each flow's packets in order.
            let mut all = spare.take();
            all.extend(
                self.unfinished
                    .extract_if(.., |batch| batch.first_s < end_s),
            );
            all.extend_from_slice(arrivals);
            spare.put(std::mem::replace(arrivals, all));
        }
        let (mut packets, mut scv_bits) = (0, 0);
        for batch in arrivals {
            if batch.first_s < start_s {
                (batch.first_s, batch.last_s) = (start_s, batch.last_s.max(start_s));
            }
            if batch.last_s >= end_s && batch.packets > 1 && !self.service.is_small(batch) {
                let share = (end_s - batch.first_s) / (batch.last_s - batch.first_s);
                let within = ((share * batch.gaps()) as u32).min(batch.packets - 2) + 1;
                let front = batch.split_front(within, &mut self.rng);
                self.unfinished.push(std::mem::replace(batch, front));
            }
            packets += u64::from(batch.packets);
            scv_bits |= batch.scv.to_bits();
        }
        self.service.varies = scv_bits != 0;
        packets
    }

    /// Notes what the links before this one imply for these arrivals.
    #[inline(always)]
    fn update_upstream(&mut self, arrivals: &[Batch], constant: &mut ConstantLinks, hops: &[Hop]) {
        let is_constant = self.service_scv == 0.0 && matches!(self.queues, Queues::One(_));
        if is_constant && self.service.small_batch == 0 {
            let (upstream, rate_pps) = (&mut self.service.upstream, self.state.rate_pps);
            (upstream.own_rate_pps, constant.rates_pps[self.index]) = (rate_pps, rate_pps);
            upstream.update(self.state.queue == 0, arrivals, constant, hops);
        }
    }

    fn draw_next_loss(&mut self) {
        let rate = -(-self.loss_probability).ln_1p();
        self.until_loss = (self.rng.sample::<f64, _>(Exp1) / rate).floor();
    }

    /// Loses each packet with the link's probability, and returns how many that makes.
    fn lose_at_random(&mut self, arrivals: &mut [Batch]) -> u64 {
        let mut total = 0;
        for batch in arrivals {
            if self.until_loss >= f64::from(batch.packets) {
                self.until_loss -= f64::from(batch.packets);
                continue;
            }
            let ahead = self.until_loss as u32;
            let behind = u64::from(batch.packets - ahead - 1);
            let lost = 1 + random::binomial(behind, self.loss_probability, &mut self.rng);
            batch.lose(lost as u32, ahead, &mut self.rng);
            total += lost;
            self.draw_next_loss();
        }
        total
    }

    #[inline]
    fn draw_service(&mut self, arrivals: u64) {
        const PACKETS_REMEMBERED: f64 = 1000.0;
        let mean = self.state.rate_pps * self.service.step_s;
        let mut scv = self.service_scv;
        if scv > 1.0 {
            // The diffusion lets service vary even while the link is idle, which overstates the
            // queue if the SCV is above 1. Weighting the excess by load² gives the mean queue of
            // M/G/1.
            self.load =
                (self.load * PACKETS_REMEMBERED + arrivals as f64) / (PACKETS_REMEMBERED + mean);
            scv = 1.0 + (scv - 1.0) * self.load.min(1.0).powi(2);
        }
        let packets = match scv > 0.0 {
            true => self
                .drawn_service
                .draw(mean, scv, &mut self.rng)
                .min(2 * MAX_PACKETS) as f64,
            false => mean,
        };
        (self.service.packets, self.service.mean, self.service.scv) = (packets, mean, scv);
    }

    /// Brings the counters, which are whole packets, to the end of the step. Returns the departures.
    #[inline]
    fn count(&mut self, present: u64, backlog: f64, signals: Signals) -> u64 {
        let in_service = u64::from(self.service.in_service > 0.0);
        // The margin keeps a rounding error from counting as a waiting packet.
        let held = (backlog - 1e-6).at_most(self.service.buffer) + self.service.in_service;
        // A packet dropped at the head may already have been counted as a departure. Its loss is
        // then counted in a later step.
        let early = signals.lost.saturating_sub(present);
        self.uncounted_losses += early;
        let mut kept = present + early - signals.lost;
        let late = self.uncounted_losses.min(kept);
        (self.uncounted_losses, kept) = (self.uncounted_losses - late, kept - late);
        let held = u64::from(held as u32).min(kept);

        self.uncounted_service += self.service.packets;
        let service = u64::from(self.uncounted_service as u32).max(kept - held);
        self.uncounted_service -= service as i64 as f64;
        self.state.lost += present - kept;
        self.state.marked += signals.marked;
        self.state.record(service, kept - held, held, in_service);
        kept - held
    }

    /// A step of a link that is down. The emptied batches travel on at once, so that their senders
    /// learn of the losses.
    #[cold]
    fn lose_everything(&mut self, arrivals: Vec<Batch>, present: u64, departures: &mut Vec<Batch>) {
        match &mut self.queues {
            Queues::One(queue) => queue.flush(departures),
            Queues::Several(queues) => queues.flush(departures),
        }
        departures.extend(arrivals);
        // The queue may hold a few that have been counted as sent. They go through.
        let all = verdict::count(departures).0;
        let mut sent = all.saturating_sub(present);
        let signals = Signals {
            lost: all - sent,
            marked: 0,
        };
        for batch in departures {
            let kept = sent.min(batch.packets.into()) as u32;
            sent -= u64::from(kept);
            batch.lose(batch.packets - kept, kept, &mut self.rng);
            batch.first_s = batch.first_s.max(self.service.start_s);
            batch.last_s = batch.first_s;
        }
        self.service.packets = 0.0;
        self.count(present, 0.0, signals);
    }
}
