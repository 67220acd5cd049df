//! The chain inside one level, that is, while the number of requests stays the same.
//!
//! A step up is described by the state of the busy servers and the restart of the arrivals, and
//! a step down by that state and the arrival phase. The service that a step down may begin is
//! left out of it, unless requests abandon, since then some steps down begin none. All vectors
//! are laid out by the servers' state first.

use std::borrow::Cow;

use super::{ArrivalPhases, Chain, Pool};
use crate::Overflow;
use crate::matrix::{Matrix, add_scaled};

/// Turns the entries into each state into the mean time spent there.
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
        self.occupy_lanes::<1>(
            from_below.as_chunks().0,
            from_above.as_chunks().0,
            times.as_chunks_mut().0,
        );
    }

    /// Sets `up` and `down` to the steps that these times in each state give rise to.
    pub fn exits(&self, times: &[f64], up: &mut [f64], down: &mut [f64]) {
        self.exits_lanes::<1>(
            times.as_chunks().0,
            up.as_chunks_mut().0,
            down.as_chunks_mut().0,
        );
    }

    /// [`occupy`](Self::occupy) for several cases side by side.
    #[inline(always)]
    pub(super) fn occupy_lanes<const L: usize>(
        &self,
        from_below: &[[f64; L]],
        from_above: &[[f64; L]],
        times: &mut [[f64; L]],
    ) {
        let ArrivalPhases {
            phases,
            restarts,
            ref hidden,
            ref restarting,
            ..
        } = *self.arrivals;
        if self.starts_on_entry {
            times.fill([0.0; L]);
            for (others, entries) in from_above[..self.downs_in()]
                .chunks_exact(phases)
                .enumerate()
            {
                self.start_service(others, 1.0, entries, times);
            }
        } else {
            times.copy_from_slice(&from_above[..times.len()]);
        }
        let rows = from_below[..self.ups_in()].chunks_exact(restarts);
        for (entries, row) in rows.zip(times.chunks_exact_mut(phases)) {
            if is_used(entries) {
                restarting
                    .iter()
                    .for_each(|t| add(&mut row[t.to], t.rate, entries[t.from]));
            }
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
                    for t in hidden {
                        let entered = row[t.from];
                        add(&mut row[t.to], stays[t.from] * t.rate, entered);
                    }
                    for (entry, &stay) in row.iter_mut().zip(stays) {
                        // This test is only for speed: without it the compiler vectorizes across
                        // the states, with slow gather instructions.
                        if L == 1 || is_used_lanes(entry) {
                            *entry = entry.map(|entry| entry * stay);
                        }
                    }
                }
                Stays::ByServers(times) if is_used => premultiply_in_place(row, &times[state]),
                _ => {}
            }
            while let Some(t) = transitions.next_if(|t| t.from == state) {
                if is_used {
                    add_row(&mut later[(t.to - state - 1) * phases..], t.rate, row);
                }
            }
        }
    }

    /// [`exits`](Self::exits) for several cases side by side.
    #[inline(always)]
    pub(super) fn exits_lanes<const L: usize>(
        &self,
        times: &[[f64; L]],
        up: &mut [[f64; L]],
        down: &mut [[f64; L]],
    ) {
        let ArrivalPhases {
            phases,
            restarts,
            ref emitting,
            ref restarting,
            ..
        } = *self.arrivals;
        up.fill([0.0; L]);
        for (state, row) in times.chunks_exact(phases).enumerate() {
            let Some(larger) = &self.larger else {
                emitting
                    .iter()
                    .for_each(|t| add(&mut up[state * restarts + t.to], t.rate, row[t.from]));
                continue;
            };
            for member in larger.members_with(state) {
                let (starts, up) = (
                    self.chain.service.starts_in(member.phase),
                    &mut up[member.state * restarts..],
                );
                for t in emitting {
                    add(
                        &mut up[t.to],
                        t.rate * starts[restarting[t.to].to],
                        row[t.from],
                    );
                }
            }
        }

        down.fill([0.0; L]);
        add_row(down, self.abandonment_rate, times);
        for member in self.pool.members.iter().filter(|m| m.exit_rate > 0.0) {
            let row = &times[member.state * phases..][..phases];
            match self.abandonment_rate > 0.0 {
                true => self.start_service(member.others, member.exit_rate, row, down),
                false => add_row(&mut down[member.others * phases..], member.exit_rate, row),
            }
        }
    }

    /// Adds `weight` times these entries, by arrival phase, to the states in which one more
    /// server has joined the `others`.
    #[inline(always)]
    fn start_service<const L: usize>(
        &self,
        others: usize,
        weight: f64,
        entries: &[[f64; L]],
        states: &mut [[f64; L]],
    ) {
        if !is_used(entries) {
            return;
        }
        for member in self.pool.members_with(others) {
            let row = &mut states[member.state * entries.len()..];
            let starts = self.chain.service.starts_in(member.phase);
            for ((sum, start), &entry) in row.iter_mut().zip(starts).zip(entries) {
                add(sum, weight * start, entry);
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
        let plus = |rates: &[f64], added: f64| -> Vec<f64> {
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
            let deficits = exit_rates.iter().flat_map(|&rate| plus(&leaving, rate));
            matrix.invert_complement(&mut deficits.collect::<Vec<_>>(), false);
            Self::Whole(matrix)
        } else if arrivals.hidden.iter().any(|t| t.to < t.from) {
            let occupancy = |&rate: &f64| {
                let mut matrix = Matrix::from_transitions(phases, &arrivals.hidden);
                matrix.invert_complement(&mut plus(&leaving, rate), false);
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

#[inline(always)]
fn is_used<const L: usize>(row: &[[f64; L]]) -> bool {
    row.iter().any(is_used_lanes)
}

#[inline(always)]
fn is_used_lanes<const L: usize>(lanes: &[f64; L]) -> bool {
    lanes.iter().fold(false, |any, &value| any | (value > 0.0))
}

#[inline(always)]
pub(super) fn add<const L: usize>(sum: &mut [f64; L], weight: f64, values: [f64; L]) {
    sum.iter_mut()
        .zip(values)
        .for_each(|(sum, value)| *sum += weight * value);
}

#[inline(always)]
fn add_row<const L: usize>(sums: &mut [[f64; L]], weight: f64, row: &[[f64; L]]) {
    add_scaled(sums.as_flattened_mut(), weight, row.as_flattened());
}

#[inline(always)]
fn premultiply_in_place<const L: usize>(row: &mut [[f64; L]], matrix: &Matrix) {
    let entries = row.to_vec();
    row.fill([0.0; L]);
    for (state, &entry) in entries
        .iter()
        .enumerate()
        .filter(|(_, entry)| is_used_lanes(entry))
    {
        for (sum, &time) in row.iter_mut().zip(matrix.row(state)) {
            add(sum, time, entry);
        }
    }
}
