//! The chain inside one level, that is, while the number of requests stays the same.
//!
//! A step up is described by the service phase and the *restart* of the arrival process, and a
//! step down by the arrival phase alone. A renewal process has one restart; a modulated one has
//! one for each phase that an arrival can lead to. Vectors over steps up are laid out by service
//! phase and then by restart, and the states inside by service phase and then by arrival phase.

use phasetype::Transition;

use crate::Queue;
use crate::matrix::{Matrix, add_scaled};
use crate::queue::{Source, distinct_chains};

#[derive(Debug, Clone)]
pub(crate) struct Arrivals {
    pub phases: usize,
    pub restarts: usize,
    /// Between phases, without an arrival, sorted by origin.
    pub hidden: Vec<Transition>,
    /// From a phase to a restart, with an arrival.
    pub emitting: Vec<Transition>,
    /// From a restart to a phase, as a probability. Entry `k` is the first from restart `k`.
    pub restarting: Vec<Transition>,
}

impl Arrivals {
    fn new(source: &Source) -> Self {
        let link = |from, to, rate| Transition { from, to, rate };
        match source {
            Source::Renewal(gaps) => Self {
                phases: gaps.phases(),
                restarts: 1,
                hidden: gaps.transitions().to_vec(),
                emitting: nonzero(gaps.exit_rates())
                    .map(|(phase, rate)| link(phase, 0, rate))
                    .collect(),
                restarting: nonzero(gaps.initial())
                    .map(|(phase, share)| link(0, phase, share))
                    .collect(),
            },
            Source::Modulated(process) => {
                let arrivals = process.arrival_transitions();
                let mut targets: Vec<usize> = arrivals.iter().map(|t| t.to).collect();
                targets.sort_unstable();
                targets.dedup();
                let restart_of = |phase| targets.partition_point(|&target| target < phase);
                Self {
                    phases: process.phases(),
                    restarts: targets.len(),
                    hidden: process.hidden_transitions().to_vec(),
                    emitting: arrivals
                        .iter()
                        .map(|t| link(t.from, restart_of(t.to), t.rate))
                        .collect(),
                    restarting: targets
                        .iter()
                        .enumerate()
                        .map(|(restart, &phase)| link(restart, phase, 1.0))
                        .collect(),
                }
            }
        }
    }

    fn outflow(&self, transitions: &[Transition]) -> Vec<f64> {
        let mut rates = vec![0.0; self.phases];
        transitions.iter().for_each(|t| rates[t.from] += t.rate);
        rates
    }
}

pub(crate) fn nonzero(values: &[f64]) -> impl Iterator<Item = (usize, f64)> {
    values
        .iter()
        .copied()
        .enumerate()
        .filter(|(_, value)| *value > 0.0)
}

/// Adds to `sums` what `transitions` carry out of `weights`.
pub(crate) fn carry(transitions: &[Transition], weights: &[f64], sums: &mut [f64]) {
    transitions
        .iter()
        .for_each(|t| sums[t.to] += weights[t.from] * t.rate);
}

/// The phases of all service distributions together.
#[derive(Debug, Clone, Default)]
pub(crate) struct Service {
    pub rates: Vec<f64>,
    pub exit_rates: Vec<f64>,
    pub transitions: Vec<Transition>,
    /// The probability of starting in a service phase, by that phase and then by arrival phase.
    pub starts: Vec<f64>,
}

impl Service {
    fn new(queue: &Queue, arrival_phases: usize) -> Self {
        let (chains, offsets) = distinct_chains(&queue.services);
        let mut all = Self::default();
        for chain in chains {
            let offset = all.rates.len();
            let shifted = |t: &Transition| Transition {
                from: t.from + offset,
                to: t.to + offset,
                rate: t.rate,
            };
            all.transitions
                .extend(chain.transitions().iter().map(shifted));
            all.rates.extend(chain.rates());
            all.exit_rates.extend(chain.exit_rates());
        }
        all.starts = vec![0.0; all.rates.len() * arrival_phases];
        for (arrival_phase, (service, offset)) in queue
            .services
            .iter()
            .zip(offsets)
            .cycle()
            .take(arrival_phases)
            .enumerate()
        {
            for (phase, share) in nonzero(service.initial()) {
                all.starts[(offset + phase) * arrival_phases + arrival_phase] = share;
            }
        }
        all
    }

    pub(crate) fn phases(&self) -> usize {
        self.rates.len()
    }

    /// Turns entries into each phase into the mean time spent there until the service ends.
    pub(crate) fn occupy(&self, weights: &mut [f64]) {
        let mut transitions = self.transitions.iter().peekable();
        for (phase, rate) in self.rates.iter().enumerate() {
            weights[phase] /= rate;
            while let Some(t) = transitions.next_if(|t| t.from == phase) {
                weights[t.to] += weights[phase] * t.rate;
            }
        }
    }
}

/// How entries into the arrival phases become times, until an arrival or a change of service
/// phase. There is one for each service phase, and a last one for the idle server.
#[derive(Debug, Clone)]
enum Stays {
    /// Hidden transitions all lead forward, so the mean stay in each state is enough.
    Forward(Vec<f64>),
    Cyclic(Vec<Matrix>),
}

#[derive(Debug, Clone)]
pub(crate) struct Level {
    pub arrivals: Arrivals,
    pub service: Service,
    stays: Stays,
}

impl Level {
    pub(crate) fn new(queue: &Queue) -> Self {
        let arrivals = Arrivals::new(&queue.source);
        let service = Service::new(queue, arrivals.phases);
        let emitting = arrivals.outflow(&arrivals.emitting);
        let service_rates = service.rates.iter().chain(&[0.0]);
        let stays = if arrivals.hidden.iter().all(|t| t.from < t.to) {
            let hidden = arrivals.outflow(&arrivals.hidden);
            let stays = |rate| {
                emitting
                    .iter()
                    .zip(&hidden)
                    .map(move |(x, y)| 1.0 / (x + y + rate))
            };
            Stays::Forward(service_rates.flat_map(stays).collect())
        } else {
            let occupancy = |rate: &f64| {
                let mut matrix = Matrix::zeros(arrivals.phases, arrivals.phases);
                arrivals
                    .hidden
                    .iter()
                    .for_each(|t| matrix[(t.from, t.to)] = t.rate);
                matrix.invert_complement(
                    &mut emitting.iter().map(|x| x + rate).collect::<Vec<_>>(),
                    false,
                );
                matrix
            };
            Stays::Cyclic(service_rates.map(occupancy).collect())
        };
        Self {
            arrivals,
            service,
            stays,
        }
    }

    /// The number of ways to step up.
    pub(crate) fn ups(&self) -> usize {
        self.arrivals.restarts * self.service.phases()
    }

    /// The number of ways to step down.
    pub(crate) fn downs(&self) -> usize {
        self.arrivals.phases
    }

    pub(crate) fn states(&self) -> usize {
        self.arrivals.phases * self.service.phases()
    }

    /// Sets `times` to the mean time in each state, after these entries from below and above.
    pub(crate) fn occupy(&self, from_below: &[f64], from_above: &[f64], times: &mut [f64]) {
        let Arrivals {
            phases, restarts, ..
        } = self.arrivals;
        for (phase, (row, starts)) in times
            .chunks_exact_mut(phases)
            .zip(self.service.starts.chunks_exact(phases))
            .enumerate()
        {
            for ((time, start), entry) in row.iter_mut().zip(starts).zip(from_above) {
                *time = start * entry;
            }
            let entries = &from_below[phase * restarts..][..restarts];
            if entries.iter().any(|&entry| entry > 0.0) {
                carry(&self.arrivals.restarting, entries, row);
            }
        }
        let mut transitions = self.service.transitions.iter().peekable();
        for phase in 0..self.service.phases() {
            let (row, later) = times[phase * phases..].split_at_mut(phases);
            self.occupy_row(phase, row);
            while let Some(t) = transitions.next_if(|t| t.from == phase) {
                add_scaled(&mut later[(t.to - phase - 1) * phases..], t.rate, row);
            }
        }
    }

    /// Turns steps down to the empty queue into the mean time in each arrival phase there.
    pub(crate) fn occupy_idle(&self, weights: &mut [f64]) {
        self.occupy_row(self.service.phases(), weights);
    }

    fn occupy_row(&self, service_phase: usize, row: &mut [f64]) {
        match &self.stays {
            Stays::Forward(stays) => {
                let stays = &stays[service_phase * row.len()..][..row.len()];
                for t in &self.arrivals.hidden {
                    row[t.to] += row[t.from] * (stays[t.from] * t.rate);
                }
                row.iter_mut()
                    .zip(stays)
                    .for_each(|(entry, stay)| *entry *= stay);
            }
            Stays::Cyclic(occupancies) => {
                let entries = row.to_vec();
                row.fill(0.0);
                for (phase, entry) in nonzero(&entries) {
                    add_scaled(row, entry, occupancies[service_phase].row(phase));
                }
            }
        }
    }

    /// Sets `up` and `down` to the steps that these times in each state give rise to.
    pub(crate) fn exits(&self, times: &[f64], up: &mut [f64], down: &mut [f64]) {
        up.fill(0.0);
        down.fill(0.0);
        let rows = times.chunks_exact(self.arrivals.phases);
        for ((row, up), &exit_rate) in rows
            .zip(up.chunks_exact_mut(self.arrivals.restarts))
            .zip(&self.service.exit_rates)
        {
            match up {
                [only] => {
                    *only = self
                        .arrivals
                        .emitting
                        .iter()
                        .map(|t| row[t.from] * t.rate)
                        .sum()
                }
                _ => carry(&self.arrivals.emitting, row, up),
            }
            add_scaled(down, exit_rate, row);
        }
    }

    /// Sets `up` to the steps up from the empty queue, which also start a service.
    pub(crate) fn idle_exits(&self, times: &[f64], up: &mut [f64]) {
        let Arrivals {
            phases, restarts, ..
        } = self.arrivals;
        up.fill(0.0);
        carry(&self.arrivals.emitting, times, up);
        // The first row holds the arrivals, so it is overwritten last.
        for phase in (0..self.service.phases()).rev() {
            for (restart, t) in self.arrivals.restarting.iter().enumerate().take(restarts) {
                up[phase * restarts + restart] =
                    up[restart] * self.service.starts[phase * phases + t.to];
            }
        }
    }
}
