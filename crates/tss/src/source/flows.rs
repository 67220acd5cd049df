//! The flows of one group, stored together so that running them needs no dynamic calls.

use std::fmt::Debug;
use std::ops::Range;

use super::sender::{Outbox, Outlet, Period, Sender};
use crate::batch::Batch;
use crate::bounds::Bounds;
use crate::random::Stream;

/// Sums over some flows since time zero.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Totals {
    pub acknowledged: u64,
    pub marked: u64,
    pub lost: u64,
    pub in_flight: u64,
    pub duplicates: u64,
    pub timeouts: u64,
    pub active: usize,
    pub window_sum: f64,
}

/// A group's flows, whatever their sender. They are numbered from 0.
pub(crate) trait Flows: Debug + Send + Sync {
    /// Makes room for this many flows.
    fn reserve(&mut self, flows: usize);

    /// Starts a flow afresh. It must be one that exists, or the next.
    fn open(&mut self, flow: usize, active_s: Range<f64>, packets: Option<u64>, rng: Stream);

    fn stop(&mut self, flow: usize, stop_s: f64);

    /// Reads the flows of these batches ahead of use, so that the cache misses overlap.
    fn prefetch(&self, batches: &[Batch], first_flow: u32) -> u64;

    /// Takes in batches that have come back. In them, flow 0 has the number `first_flow`.
    fn receive(&mut self, batches: &[Batch], first_flow: u32, outbox: &mut Outbox);

    /// Runs what falls due in the period without an acknowledgment.
    fn wake(&mut self, period: &Period, first_flow: u32, outbox: &mut Outbox);

    /// The flows that have had all their packets acknowledged, and when. The caller empties it.
    fn finished(&mut self) -> &mut Vec<(usize, f64)>;

    /// `active` counts the flows that were sending at some time within `times_s`.
    fn totals(&self, flows: Range<usize>, times_s: Range<f64>) -> Totals;

    /// Tells whether the sender has a rate to set.
    fn set_rate(&mut self, rate_pps: f64) -> bool;

    fn flow_bytes(&self) -> usize;

    fn boxed(&self) -> Box<dyn Flows>;
}

impl Clone for Box<dyn Flows> {
    fn clone(&self) -> Self {
        self.boxed()
    }
}

/// Flows that can carry finite transfers. Only this crate can make or name them.
#[derive(Debug)]
pub struct Connections(pub(super) Box<dyn Flows>);

#[derive(Debug, Clone)]
struct Flow<S> {
    active_s: Range<f64>,
    acknowledged: u64,
    marked: u64,
    lost: u64,
    in_flight: u32,
    /// How many of those belong to an earlier connection of this flow.
    stale: u32,
    /// The index of its latest batch in the outbox.
    latest: u32,
    sender: S,
}

#[derive(Debug, Clone)]
pub(super) struct FlowsOf<S> {
    prototype: S,
    flows: Vec<Flow<S>>,
    /// When each flow is next due. They stand apart from the flows, to be searched quickly.
    wakes_s: Vec<f64>,
    /// No flow is due before this.
    earliest_s: f64,
    /// The duplicates and timeouts of each flow's earlier senders. Empty until there are any.
    earlier: Vec<(u64, u64)>,
    finished: Vec<(usize, f64)>,
}

impl<S: Sender> FlowsOf<S> {
    pub(super) fn none_yet(prototype: S) -> Box<dyn Flows> {
        Box::new(Self {
            prototype,
            flows: Vec::new(),
            wakes_s: Vec::new(),
            earliest_s: f64::INFINITY,
            earlier: Vec::new(),
            finished: Vec::new(),
        })
    }
}

impl<S: Sender> Flow<S> {
    /// The batch without the packets of an earlier connection.
    #[cold]
    fn without_stale(&mut self, batch: &Batch) -> Batch {
        let lost = batch.lost.saturating_sub(self.stale);
        let packets = batch.sent().saturating_sub(self.stale) - lost;
        self.stale = self.stale.saturating_sub(batch.sent());
        Batch {
            packets,
            lost,
            intact: if lost > 0 { batch.intact } else { packets },
            marked: batch.marked.min(packets),
            ..*batch
        }
    }

    #[inline]
    fn with_outlet<'a>(&'a mut self, flow: u32, outbox: &'a mut Outbox) -> (&'a mut S, Outlet<'a>) {
        let outlet = Outlet {
            outbox,
            flow,
            latest: &mut self.latest,
            in_flight: &mut self.in_flight,
        };
        (&mut self.sender, outlet)
    }
}

impl<S: Sender> Flows for FlowsOf<S> {
    fn reserve(&mut self, flows: usize) {
        self.flows.reserve_exact(flows);
        self.wakes_s.reserve_exact(flows);
    }

    fn open(&mut self, index: usize, active_s: Range<f64>, packets: Option<u64>, rng: Stream) {
        let sender = self.prototype.open(active_s.start, packets, rng);
        let wake_s = sender.wake_s();
        self.earliest_s = self.earliest_s.min(wake_s);
        let flows = self.flows.len();
        let Some(flow) = self.flows.get_mut(index) else {
            self.wakes_s.push(wake_s);
            return self.flows.push(Flow {
                active_s,
                acknowledged: 0,
                marked: 0,
                lost: 0,
                in_flight: 0,
                stale: 0,
                latest: u32::MAX,
                sender,
            });
        };
        self.earlier.resize(flows, (0, 0));
        self.earlier[index].0 += flow.sender.duplicates();
        self.earlier[index].1 += flow.sender.timeouts();
        (flow.sender, flow.active_s) = (sender, active_s);
        (flow.stale, flow.latest) = (flow.in_flight, u32::MAX);
        self.wakes_s[index] = wake_s;
    }

    fn stop(&mut self, index: usize, stop_s: f64) {
        let active_s = &mut self.flows[index].active_s;
        active_s.end = active_s.end.min(stop_s);
    }

    fn prefetch(&self, batches: &[Batch], first_flow: u32) -> u64 {
        batches.iter().fold(0, |sum, batch| {
            let index = (batch.flow - first_flow) as usize;
            let (flow, wake_s) = (&self.flows[index], self.wakes_s[index]);
            sum ^ flow.acknowledged
                ^ u64::from(flow.latest)
                ^ wake_s.to_bits()
                ^ flow.sender.prefetch()
        })
    }

    fn receive(&mut self, batches: &[Batch], first_flow: u32, outbox: &mut Outbox) {
        for batch in batches {
            let index = (batch.flow - first_flow) as usize;
            let flow = &mut self.flows[index];
            flow.acknowledged += u64::from(batch.packets);
            flow.marked += u64::from(batch.marked);
            flow.lost += u64::from(batch.lost);
            flow.in_flight -= batch.sent();
            let fresh;
            let mut batch = batch;
            if flow.stale > 0 {
                fresh = flow.without_stale(batch);
                batch = &fresh;
            }
            if batch.sent() == 0 || batch.first_s >= flow.active_s.end {
                continue;
            }
            let (sender, mut outlet) = flow.with_outlet(batch.flow, outbox);
            sender.receive(batch, &mut outlet);
            self.wakes_s[index] = sender.wake_s();
            self.earliest_s = self.earliest_s.at_most(self.wakes_s[index]);
            if let Some(finished_s) = sender.finished_s() {
                flow.active_s.end = f64::NEG_INFINITY;
                self.finished.push((index, finished_s));
            }
        }
    }

    fn wake(&mut self, period: &Period, first_flow: u32, outbox: &mut Outbox) {
        let end_s = period.end_s;
        if self.earliest_s >= end_s {
            return;
        }
        let mut earliest_s = f64::INFINITY;
        for (index, wake_s) in self.wakes_s.iter_mut().enumerate() {
            if *wake_s < end_s {
                let flow = &mut self.flows[index];
                let stop_s = flow.active_s.end;
                let (sender, mut outlet) = flow.with_outlet(first_flow + index as u32, outbox);
                if stop_s > period.start_s {
                    sender.wake(period, stop_s.min(end_s), &mut outlet);
                }
                *wake_s = if stop_s > end_s {
                    sender.wake_s()
                } else {
                    f64::INFINITY
                };
            }
            if *wake_s < earliest_s {
                earliest_s = *wake_s;
            }
        }
        self.earliest_s = earliest_s;
    }

    fn finished(&mut self) -> &mut Vec<(usize, f64)> {
        &mut self.finished
    }

    fn totals(&self, flows: Range<usize>, times_s: Range<f64>) -> Totals {
        let within = |length: usize| flows.start.min(length)..flows.end.min(length);
        let middle_s = times_s.start.midpoint(times_s.end);
        let mut totals = Totals::default();
        for flow in &self.flows[within(self.flows.len())] {
            totals.acknowledged += flow.acknowledged;
            totals.marked += flow.marked;
            totals.lost += flow.lost;
            totals.in_flight += u64::from(flow.in_flight);
            totals.duplicates += flow.sender.duplicates();
            totals.timeouts += flow.sender.timeouts();
            if flow.active_s.start < times_s.end && middle_s < flow.active_s.end {
                totals.active += 1;
                totals.window_sum += flow.sender.window();
            }
        }
        for (duplicates, timeouts) in &self.earlier[within(self.earlier.len())] {
            totals.duplicates += duplicates;
            totals.timeouts += timeouts;
        }
        totals
    }

    fn set_rate(&mut self, rate_pps: f64) -> bool {
        let mut senders = self.flows.iter_mut().map(|flow| &mut flow.sender);
        self.prototype.set_rate(rate_pps) && senders.all(|sender| sender.set_rate(rate_pps))
    }

    fn flow_bytes(&self) -> usize {
        size_of::<Flow<S>>() + size_of::<f64>() + self.prototype.heap_bytes()
    }

    fn boxed(&self) -> Box<dyn Flows> {
        Box::new(self.clone())
    }
}
