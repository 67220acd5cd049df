//! Finite transfers, carried by a limited number of connections that are used again and again.

use std::collections::VecDeque;

use rand::RngExt;
use rand_distr::Exp1;

use crate::histogram::Histogram;
use crate::random::Stream;
use crate::source::Flows;
use crate::{FlowGroup, TransferSize, Transfers};

/// The completion times since this was last emptied.
#[derive(Debug, Clone, Default)]
pub(crate) struct Completions {
    pub times_s: Histogram,
    pub sum_s: f64,
    /// Whether a transfer had to wait for a connection.
    pub waited: bool,
}

#[derive(Debug, Clone)]
pub(super) struct Workload {
    size: TransferSize,
    max_concurrent: usize,
    mean_gap_s: f64,
    /// The arrival after it is drawn only when this one has a connection, so that those that wait
    /// need no memory.
    next_arrival_s: f64,
    pub last_arrival_s: f64,
    /// When each connection's transfer arrived.
    arrived_s: Vec<f64>,
    /// The idle connections, and since when.
    idle: VecDeque<(usize, f64)>,
    pub completions: Completions,
    rng: Stream,
}

impl Workload {
    pub(super) fn new(group: &FlowGroup, transfers: &Transfers, now_s: f64, rng: Stream) -> Self {
        let mut workload = Self {
            size: transfers.size.clone(),
            max_concurrent: transfers.max_concurrent,
            mean_gap_s: 1.0 / (transfers.arrivals_per_s * group.count as f64),
            next_arrival_s: group.start_s.max(now_s),
            last_arrival_s: group.stop_s.unwrap_or(f64::INFINITY),
            arrived_s: Vec::new(),
            idle: VecDeque::new(),
            completions: Completions::default(),
            rng,
        };
        workload.draw_arrival();
        workload
    }

    fn draw_arrival(&mut self) {
        self.next_arrival_s += self.mean_gap_s * self.rng.sample::<f64, _>(Exp1);
    }

    /// Records the transfers that have ended, and begins those that arrive before `end_s`.
    pub(super) fn run(&mut self, flows: &mut dyn Flows, end_s: f64) {
        for (connection, finished_s) in flows.finished().drain(..) {
            let time_s = finished_s - self.arrived_s[connection];
            self.completions.times_s.add(time_s);
            self.completions.sum_s += time_s;
            self.idle.push_back((connection, finished_s));
        }
        while self.next_arrival_s < self.last_arrival_s.min(end_s) {
            let arrival_s = self.next_arrival_s;
            let may_add = self.arrived_s.len() < self.max_concurrent;
            let (connection, start_s) = match self.idle.front() {
                Some(&(connection, idle_s)) if idle_s <= arrival_s || !may_add => {
                    self.idle.pop_front();
                    (connection, idle_s.max(arrival_s))
                }
                _ if may_add => {
                    self.arrived_s.push(arrival_s);
                    (self.arrived_s.len() - 1, arrival_s)
                }
                _ => {
                    self.completions.waited = true;
                    return;
                }
            };
            self.completions.waited |= start_s > arrival_s;
            self.arrived_s[connection] = arrival_s;
            let packets = Some(self.size.draw(&mut self.rng));
            flows.open(
                connection,
                start_s..f64::INFINITY,
                packets,
                Stream::default(),
            );
            self.draw_arrival();
        }
    }
}
