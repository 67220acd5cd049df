//! The phases of the arrivals.
//!
//! An arrival leads to a *restart*, and the restart to a phase. A renewal process has one restart;
//! a modulated one has one for each phase that an arrival can lead to.

use phasetype::Transition;

use super::nonzero;
use crate::model::Source;

#[derive(Debug, Clone)]
pub(crate) struct ArrivalPhases {
    pub phases: usize,
    pub restarts: usize,
    /// Between phases, without an arrival, sorted by origin.
    pub hidden: Vec<Transition>,
    /// From a phase to a restart, with an arrival.
    pub emitting: Vec<Transition>,
    /// From a restart to a phase, as a probability. Entry `k` is the first from restart `k`.
    pub restarting: Vec<Transition>,
}

impl ArrivalPhases {
    pub fn new(source: &Source) -> Self {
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

    /// A blocked source: it stays in the phase in which its next gap begins.
    pub fn stopped(&self) -> Self {
        Self {
            hidden: Vec::new(),
            emitting: Vec::new(),
            restarting: self.restarting.clone(),
            ..*self
        }
    }

    /// The rates of going from phase to phase with an arrival.
    pub fn with_arrival(&self) -> Vec<Transition> {
        let onward = |t: &Transition| {
            let t = *t;
            let restarts = self.restarting.iter().filter(move |r| r.from == t.to);
            restarts.map(move |r| Transition {
                from: t.from,
                to: r.to,
                rate: t.rate * r.rate,
            })
        };
        self.emitting.iter().flat_map(onward).collect()
    }

    pub fn outflow(&self, transitions: &[Transition]) -> Vec<f64> {
        let mut rates = vec![0.0; self.phases];
        transitions.iter().for_each(|t| rates[t.from] += t.rate);
        rates
    }
}
