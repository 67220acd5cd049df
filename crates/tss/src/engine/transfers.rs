//! Finite transfers, carried by a fixed number of connections that are used again and again.

use std::ops::Range;

use rand::RngExt;
use rand_distr::Exp1;

use super::bundle::Bundle;
use super::pool::{Flow, Pool, tally};
use super::{FlowState, Wires};
use crate::histogram::Histogram;
use crate::plan::Plan;
use crate::random::Stream;
use crate::source::Connection;
use crate::{Error, FlowGroup, TransferSize, Transfers};

const IDLE: Range<u32> = 0..0;

/// The completion times since this was last emptied.
#[derive(Debug, Clone, Default)]
pub(crate) struct Completions {
    pub times_s: Histogram,
    pub sum_s: f64,
    /// Whether a transfer had to wait for a connection.
    pub waited: bool,
}

#[derive(Debug, Clone)]
pub(super) struct Finite<S> {
    flows: Vec<Flow<S>>,
    /// The step at which each connection's transfer arrived.
    arrived: Vec<f64>,
    /// Connections from here on are idle. Taking the first free one keeps this low.
    in_use: usize,
    size: TransferSize,
    mean_gap_steps: f64,
    /// In steps. The next arrival is drawn only when this one has a connection, so that those
    /// that wait need no memory.
    next_arrival: f64,
    last_arrival: f64,
    completions: Completions,
    rng: Stream,
}

impl<S: Connection> Finite<S> {
    pub(super) fn new(
        plan: &Plan,
        group: &FlowGroup,
        transfers: &Transfers,
        mut rng: Stream,
    ) -> Self {
        let mean_gap_steps = 1.0 / (transfers.arrivals_per_s * group.count as f64 * plan.step_s);
        Self {
            flows: Vec::new(),
            arrived: vec![0.0; transfers.max_concurrent],
            in_use: 0,
            size: transfers.size.clone(),
            mean_gap_steps,
            next_arrival: group.start_s / plan.step_s + mean_gap_steps * rng.sample::<f64, _>(Exp1),
            last_arrival: group
                .stop_s
                .map_or(f64::INFINITY, |stop_s| stop_s / plan.step_s),
            completions: Completions::default(),
            rng,
        }
    }

    fn begin_transfers(&mut self, step: u32) {
        let mut free = 0;
        while self.next_arrival < self.last_arrival.min(f64::from(step + 1)) {
            let Some(offset) = self.flows[free..]
                .iter()
                .position(|flow| flow.active == IDLE)
            else {
                self.completions.waited = true;
                return;
            };
            free += offset;
            self.flows[free].source.begin(self.size.draw(&mut self.rng));
            self.flows[free].active = step..u32::MAX;
            self.arrived[free] = self.next_arrival.floor();
            self.in_use = self.in_use.max(free + 1);
            self.next_arrival += self.mean_gap_steps * self.rng.sample::<f64, _>(Exp1);
        }
    }

    fn end_transfers(&mut self, step: u32, step_s: f64) {
        let mut in_use = 0;
        for (index, flow) in self.flows[..self.in_use].iter_mut().enumerate() {
            if flow.active == IDLE {
                continue;
            }
            if flow.source.finished() {
                let time_s = (f64::from(step) - self.arrived[index]) * step_s;
                self.completions.times_s.add(time_s);
                self.completions.sum_s += time_s;
                flow.active = IDLE;
            } else {
                in_use = index + 1;
            }
        }
        self.in_use = in_use;
    }
}

impl<S: Connection> Pool for Finite<S> {
    fn seat(&mut self, _: &Plan, group: &FlowGroup, rng: &Stream) {
        self.flows.extend(
            (0..group.senders() as u64)
                .map(|index| Flow::new(S::default(), IDLE, rng.child(index))),
        );
    }

    fn step(&mut self, bundles: &mut [Bundle], wires: &mut Wires) -> Result<(), (usize, Error)> {
        self.begin_transfers(wires.step);
        bundles[0]
            .step(&mut self.flows[..self.in_use], wires)
            .map_err(|error| (0, error))?;
        self.end_transfers(wires.step, wires.step_s);
        Ok(())
    }

    fn state(&self, flows: Range<usize>, steps: u32) -> FlowState {
        tally(&self.flows[flows], steps)
    }

    fn completions(&mut self) -> Option<&mut Completions> {
        Some(&mut self.completions)
    }

    fn boxed(&self) -> Box<dyn Pool> {
        Box::new(self.clone())
    }
}
