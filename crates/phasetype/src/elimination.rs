//! Solves with a generator, without subtraction (Grassmann, Taksar and Heyman).
//!
//! Phases are taken out one at a time, and the paths through each become direct transitions.
//! A pivot is the sum of the rates that still leave its phase, so a tiny exit rate beside
//! fast cycles is not lost as it would be in the diagonal.

use crate::transition::{self, Transition};

/// The negated generator as `(I − backward) (pivots − forward)`.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Factors<T> {
    pivots: Vec<T>,
    /// By phase: the nonzero entries that lead to later phases, and those from later phases.
    forward: Vec<Vec<(usize, T)>>,
    backward: Vec<Vec<(usize, T)>>,
}

impl Factors<f64> {
    pub(crate) fn new(mut exit_rates: Vec<f64>, transitions: &[Transition]) -> Self {
        let phases = exit_rates.len();
        let mut rows = transition::dense(phases, transitions);
        let (mut pivots, mut forward, mut backward) = (Vec::new(), Vec::new(), Vec::new());
        for phase in 0..phases {
            let later = phase + 1..phases;
            let onward: Vec<_> = (later.clone().map(|to| (to, rows[phase][to])))
                .filter(|entry| entry.1 != 0.0)
                .collect();
            let exit = exit_rates[phase];
            let pivot = onward.iter().fold(exit, |sum, entry| sum + entry.1);
            let sources: Vec<_> = (later.map(|from| (from, rows[from][phase] / pivot)))
                .filter(|entry| entry.1 != 0.0)
                .collect();
            for &(from, weight) in &sources {
                exit_rates[from] += weight * exit;
                for &(to, rate) in &onward {
                    rows[from][to] += weight * rate;
                }
            }
            pivots.push(pivot);
            forward.push(onward);
            backward.push(sources);
        }
        Self {
            pivots,
            forward,
            backward,
        }
    }

    /// Multiplies a row vector by `(−generator)⁻¹`.
    pub(crate) fn solve(&self, weights: &mut [f64]) {
        for (phase, onward) in self.forward.iter().enumerate() {
            weights[phase] /= self.pivots[phase];
            for &(to, rate) in onward {
                weights[to] += weights[phase] * rate;
            }
        }
        for (phase, sources) in self.backward.iter().enumerate().rev() {
            for &(from, weight) in sources {
                weights[phase] += weights[from] * weight;
            }
        }
    }
}
