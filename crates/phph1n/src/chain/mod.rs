//! The Markov chain of a queue with phase-type service, by levels.
//!
//! - A *level* is all states with the same number of requests.
//! - A *step up* is an arrival, and a *step down* is a departure or an abandonment.
//! - A *visit* to a level lasts from a step into it until the next step out of it.

mod arrivals;
mod crossings;
mod level;
mod pool;
mod service;

pub(crate) use self::arrivals::ArrivalPhases;
pub(crate) use self::crossings::{Crossings, LEAK, LEAK_RESOLUTION};
pub(crate) use self::level::Level;
pub(crate) use self::pool::Pool;
use self::pool::Spreads;
use self::service::ServicePhases;
use phasetype::Transition;

use crate::Queue;
use crate::limits::ways;

/// What all levels of a queue are built from.
#[derive(Debug, Clone)]
pub(crate) struct Chain {
    pub arrivals: ArrivalPhases,
    pub service: ServicePhases,
    spreads: Spreads,
    pub servers: usize,
    /// The rate at which one waiting request abandons.
    pub abandonment_rate: f64,
    /// Crossings count time in this unit, so that no unit of the caller's makes them underflow.
    pub time_unit: f64,
}

impl Chain {
    pub fn new(queue: &Queue) -> Self {
        let arrivals = ArrivalPhases::new(&queue.source);
        let service = ServicePhases::new(queue.work.distributions(), arrivals.phases);
        let fastest = service.rates.iter().copied().fold(0.0, f64::max);
        let fastest = (arrivals.emitting.iter()).fold(fastest, |rate, t| rate.max(t.rate));
        Self {
            spreads: Spreads::new(queue.servers(), service.phases()),
            arrivals,
            service,
            servers: queue.servers(),
            abandonment_rate: queue.patience().map_or(0.0, f64::recip),
            time_unit: libm::scalbn(1.0, -libm::ilogb(fastest)),
        }
    }

    /// The chain of so many busy servers.
    pub fn pool(&self, busy: usize) -> Pool {
        Pool::new(&self.spreads, &self.service, busy)
    }

    /// The states of the largest level. No kind of step has more.
    pub fn widest(&self) -> usize {
        self.arrivals.phases * ways(self.servers, self.service.phases())
    }

    /// Whether the level above this one has other rates.
    pub fn varies_above(&self, number: usize) -> bool {
        number < self.servers || self.abandonment_rate > 0.0
    }
}

pub(crate) fn nonzero(values: &[f64]) -> impl Iterator<Item = (usize, f64)> {
    values
        .iter()
        .copied()
        .enumerate()
        .filter(|(_, value)| *value > 0.0)
}

/// Adds to `sums` the flows along `transitions`, from states with these `weights`.
pub(crate) fn carry(transitions: &[Transition], weights: &[f64], sums: &mut [f64]) {
    transitions
        .iter()
        .for_each(|t| sums[t.to] += weights[t.from] * t.rate);
}
