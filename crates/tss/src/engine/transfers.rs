//! Finite transfers, carried by a limited number of connections that are used again and again.

use std::collections::VecDeque;

use rand::RngExt;
use rand_distr::Exp1;

use super::completions::Completions;
use crate::plan::TimedPath;
use crate::random::Stream;
use crate::scenario::Arrivals;
use crate::source::Flows;
use crate::{FlowGroup, TransferSize, Transfers};

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Transfer {
    /// Its number among the group's arrivals.
    pub number: usize,
    arrived_s: f64,
    packets: u64,
}

#[derive(Debug, Clone)]
pub(super) struct Workload {
    size: TransferSize,
    packet_bytes: f64,
    max_concurrent: usize,
    arrivals: Arrivals,
    flows: usize,
    start_s: f64,
    /// The arrivals drawn so far.
    drawn: usize,
    /// The next arrival. Only one is drawn at a time, so transfers that wait need no memory.
    next_arrival_s: f64,
    pub last_arrival_s: f64,
    /// The latest transfer of each connection.
    pub transfers: Vec<Transfer>,
    /// The idle connections, and since when.
    idle: VecDeque<(usize, f64)>,
    pub completions: Completions,
    rng: Stream,
}

impl Workload {
    pub(super) fn new(
        group: &FlowGroup,
        transfers: &Transfers,
        (now_s, packet_bytes): (f64, f64),
        rng: Stream,
    ) -> Self {
        let mut workload = Self {
            size: transfers.size.clone(),
            max_concurrent: transfers.max_concurrent,
            packet_bytes,
            arrivals: transfers.arrivals.clone(),
            flows: group.count,
            start_s: group.start_s.max(now_s),
            drawn: 0,
            next_arrival_s: group.start_s.max(now_s),
            last_arrival_s: group.stop_s.unwrap_or(f64::INFINITY),
            transfers: Vec::new(),
            idle: VecDeque::new(),
            completions: Completions::new(&transfers.size_classes),
            rng,
        };
        workload.draw_arrival();
        workload
    }

    fn draw_arrival(&mut self) {
        self.next_arrival_s = match &self.arrivals {
            Arrivals::Poisson { per_s } => {
                self.next_arrival_s + self.rng.sample::<f64, _>(Exp1) / (per_s * self.flows as f64)
            }
            Arrivals::At(times_s) => times_s
                .get(self.drawn / self.flows)
                .map_or(f64::INFINITY, |at_s| self.start_s + at_s),
        };
        self.drawn += 1;
    }

    /// Records the transfers that have ended, and begins those that arrive before `end_s`.
    pub(super) fn run(&mut self, flows: &mut dyn Flows, path: &TimedPath, end_s: f64) {
        for (connection, finished_s) in flows.finished().drain(..) {
            let Transfer {
                arrived_s, packets, ..
            } = self.transfers[connection];
            let least_s = path.round_trip_s + (packets - 1) as f64 * path.packet_s;
            self.completions
                .add(packets, finished_s - arrived_s, least_s);
            self.idle.push_back((connection, finished_s));
        }
        while self.next_arrival_s < self.last_arrival_s.min(end_s) {
            let arrival_s = self.next_arrival_s;
            let may_add = self.transfers.len() < self.max_concurrent;
            let (connection, start_s) = match self.idle.front() {
                Some(&(connection, idle_s)) if idle_s <= arrival_s || !may_add => {
                    self.idle.pop_front();
                    (connection, idle_s.max(arrival_s))
                }
                _ if may_add => {
                    self.transfers.push(Transfer::default());
                    (self.transfers.len() - 1, arrival_s)
                }
                _ => {
                    self.completions.waited = true;
                    return;
                }
            };
            self.completions.waited |= start_s > arrival_s;
            let packets = self.size.draw(self.packet_bytes, &mut self.rng);
            self.transfers[connection] = Transfer {
                number: self.drawn,
                arrived_s: arrival_s,
                packets,
            };
            flows.open(
                connection,
                start_s..f64::INFINITY,
                Some(packets),
                Stream::default(),
            );
            self.draw_arrival();
        }
    }
}
