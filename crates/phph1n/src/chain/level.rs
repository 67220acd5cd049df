//! The chain inside one level, that is, while the number of requests stays the same.
//!
//! A step up is described by the state of the busy servers and the restart of the arrivals, and
//! a step down by that state and the arrival phase. The service that a step down may begin is
//! left out of it, unless requests abandon, since then some steps down begin none. All vectors
//! are laid out by the servers' state first.

use std::borrow::Cow;

use super::{ArrivalPhases, Chain, Pool, carry, nonzero};
use crate::Overflow;
use crate::matrix::{Matrix, add_scaled};

/// How entries into the states become the mean times spent there.
#[derive(Debug, Clone)]
enum Stays {
    /// All transitions lead forward, so the mean stay in each state is enough.
    Forward(Vec<f64>),
    /// The arrival phases have cycles: their mean times, for each state of the servers.
    ByServers(Vec<Matrix>),
    /// The service phases have cycles: the mean times of the whole level.
    Whole(Matrix),
}

#[derive(Debug, Clone)]
pub(crate) struct Level<'a> {
    chain: &'a Chain,
    arrivals: Cow<'a, ArrivalPhases>,
    pool: Pool,
    /// The servers after an arrival, if it finds one idle.
    larger: Option<Pool>,
    /// Whether the next service begins as a step down enters this level.
    starts_on_entry: bool,
    /// The summed rate at which the waiting requests abandon.
    abandonment_rate: f64,
    stays: Stays,
}

impl<'a> Level<'a> {
    /// The level with this number of requests, below the capacity.
    pub fn new(chain: &'a Chain, number: usize) -> Self {
        Self {
            larger: (number < chain.servers).then(|| chain.pool(number + 1)),
            ..Self::full(chain, number, Overflow::Lost)
        }
    }

    /// The level at the capacity. A lost arrival is a step up that leads back into it.
    pub fn full(chain: &'a Chain, number: usize, overflow: Overflow) -> Self {
        let arrivals = match overflow {
            Overflow::Lost => Cow::Borrowed(&chain.arrivals),
            Overflow::Blocked => Cow::Owned(chain.arrivals.stopped()),
        };
        let pool = chain.pool(number.min(chain.servers));
        let abandonment_rate = number.saturating_sub(chain.servers) as f64 * chain.abandonment_rate;
        Self {
            chain,
            stays: Stays::new(&arrivals, &pool, abandonment_rate),
            arrivals,
            pool,
            larger: None,
            starts_on_entry: !chain.varies_above(number),
            abandonment_rate,
        }
    }

    pub fn time_unit(&self) -> f64 {
        self.chain.time_unit
    }

    /// The number of ways to step up into the level. There is no step up to the empty queue.
    pub fn ups_in(&self) -> usize {
        self.arrivals.restarts * self.pool.states() * usize::from(self.pool.smaller > 0)
    }

    pub fn ups_out(&self) -> usize {
        self.arrivals.restarts * self.larger.as_ref().unwrap_or(&self.pool).states()
    }

    /// The number of ways to step down into the level.
    pub fn downs_in(&self) -> usize {
        match self.starts_on_entry {
            true => self.arrivals.phases * self.pool.smaller,
            false => self.states(),
        }
    }

    pub fn downs_out(&self) -> usize {
        match self.abandonment_rate > 0.0 {
            true => self.states(),
            false => self.arrivals.phases * self.pool.smaller,
        }
    }

    pub fn states(&self) -> usize {
        self.arrivals.phases * self.pool.states()
    }

    /// Sets `times` to the mean time in each state, after these entries from below and above.
    pub fn occupy(&self, from_below: &[f64], from_above: &[f64], times: &mut [f64]) {
        let ArrivalPhases {
            phases, restarts, ..
        } = *self.arrivals;
        if self.starts_on_entry {
            times.fill(0.0);
            for (others, entries) in used_rows(&from_above[..self.downs_in()], phases) {
                self.start_service(others, 1.0, entries, times);
            }
        } else {
            times.copy_from_slice(&from_above[..times.len()]);
        }
        for (state, entries) in used_rows(&from_below[..self.ups_in()], restarts) {
            let row = &mut times[state * phases..];
            carry(&self.arrivals.restarting, entries, row);
        }

        if let Stays::Whole(occupancy) = &self.stays {
            return premultiply_in_place(times, occupancy);
        }
        let mut transitions = self.pool.transitions.iter().peekable();
        for state in 0..self.pool.states() {
            let (row, later) = times[state * phases..].split_at_mut(phases);
            let is_used = is_used(row);
            match &self.stays {
                Stays::Forward(stays) if is_used => {
                    let stays = &stays[state * phases..][..phases];
                    for t in &self.arrivals.hidden {
                        row[t.to] += row[t.from] * (stays[t.from] * t.rate);
                    }
                    row.iter_mut()
                        .zip(stays)
                        .for_each(|(entry, stay)| *entry *= stay);
                }
                Stays::ByServers(times) if is_used => premultiply_in_place(row, &times[state]),
                _ => {}
            }
            while let Some(t) = transitions.next_if(|t| t.from == state) {
                if is_used {
                    add_scaled(&mut later[(t.to - state - 1) * phases..], t.rate, row);
                }
            }
        }
    }

    /// Sets `up` and `down` to the steps that these times in each state give rise to.
    pub fn exits(&self, times: &[f64], up: &mut [f64], down: &mut [f64]) {
        let ArrivalPhases {
            phases,
            restarts,
            ref emitting,
            ref restarting,
            ..
        } = *self.arrivals;
        up.fill(0.0);
        for (state, row) in used_rows(times, phases) {
            let Some(larger) = &self.larger else {
                match &mut up[state * restarts..][..restarts] {
                    [only] => *only = emitting.iter().map(|t| row[t.from] * t.rate).sum(),
                    up => carry(emitting, row, up),
                }
                continue;
            };
            for t in emitting.iter().filter(|t| row[t.from] > 0.0) {
                for member in larger.beside(state) {
                    let share = self.chain.service.starts_in(member.phase)[restarting[t.to].to];
                    up[member.state * restarts + t.to] += row[t.from] * t.rate * share;
                }
            }
        }

        down.fill(0.0);
        add_scaled(down, self.abandonment_rate, times);
        for member in self.pool.members.iter().filter(|m| m.exit_rate > 0.0) {
            let row = &times[member.state * phases..][..phases];
            if self.abandonment_rate == 0.0 {
                add_scaled(&mut down[member.others * phases..], member.exit_rate, row);
            } else if is_used(row) {
                self.start_service(member.others, member.exit_rate, row, down);
            }
        }
    }

    /// Adds `weight` times these entries, by arrival phase, to the states in which one more
    /// server has joined the `others`.
    fn start_service(&self, others: usize, weight: f64, entries: &[f64], states: &mut [f64]) {
        for member in self.pool.beside(others) {
            let row = &mut states[member.state * entries.len()..];
            let starts = self.chain.service.starts_in(member.phase);
            for ((sum, start), entry) in row.iter_mut().zip(starts).zip(entries) {
                *sum += weight * start * entry;
            }
        }
    }
}

impl Stays {
    fn new(arrivals: &ArrivalPhases, pool: &Pool, abandonment_rate: f64) -> Self {
        let phases = arrivals.phases;
        let mut leaving = arrivals.outflow(&arrivals.emitting);
        leaving
            .iter_mut()
            .for_each(|rate| *rate += abandonment_rate);
        let beside = |rates: &[f64], added: f64| -> Vec<f64> {
            rates.iter().map(|rate| rate + added).collect()
        };
        if pool.transitions.iter().any(|t| t.to < t.from) {
            let mut exit_rates = vec![0.0; pool.states()];
            (pool.members.iter()).for_each(|member| exit_rates[member.state] += member.exit_rate);
            let mut matrix = Matrix::zeros(phases * pool.states(), phases * pool.states());
            for first in (0..matrix.rows()).step_by(phases) {
                (arrivals.hidden.iter())
                    .for_each(|t| matrix[(first + t.from, first + t.to)] = t.rate);
            }
            for t in &pool.transitions {
                (0..phases).for_each(|k| matrix[(t.from * phases + k, t.to * phases + k)] = t.rate);
            }
            let deficits = exit_rates.iter().flat_map(|&rate| beside(&leaving, rate));
            matrix.invert_complement(&mut deficits.collect::<Vec<_>>(), false);
            Self::Whole(matrix)
        } else if arrivals.hidden.iter().any(|t| t.to < t.from) {
            let occupancy = |&rate: &f64| {
                let mut matrix = Matrix::from_transitions(phases, &arrivals.hidden);
                matrix.invert_complement(&mut beside(&leaving, rate), false);
                matrix
            };
            Self::ByServers(pool.rates.iter().map(occupancy).collect())
        } else {
            (arrivals.hidden.iter()).for_each(|t| leaving[t.from] += t.rate);
            let mut stays = Vec::with_capacity(phases * pool.states());
            for rate in &pool.rates {
                stays.extend(leaving.iter().map(|other| 1.0 / (other + rate)));
            }
            Self::Forward(stays)
        }
    }
}

fn is_used(row: &[f64]) -> bool {
    row.iter().any(|&value| value > 0.0)
}

/// The rows of this length that are not all zero, with their numbers.
fn used_rows(values: &[f64], length: usize) -> impl Iterator<Item = (usize, &[f64])> {
    let rows = values.chunks_exact(length).enumerate();
    rows.filter(|(_, row)| is_used(row))
}

fn premultiply_in_place(row: &mut [f64], matrix: &Matrix) {
    let entries = row.to_vec();
    row.fill(0.0);
    nonzero(&entries).for_each(|(state, entry)| add_scaled(row, entry, matrix.row(state)));
}
