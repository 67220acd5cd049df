//! Solves with a generator, without subtraction (Grassmann, Taksar and Heyman).
//!
//! Phases are taken out one at a time, and the paths through each become direct transitions.
//! A pivot is the sum of the rates that still leave its phase, so a tiny exit rate beside
//! fast cycles is not lost as it would be in the diagonal.

use nalgebra::ComplexField;

use crate::Transition;
use crate::dense::{Rows, add, normalized};

/// The negated generator as `(I − backward) (pivots − forward)`.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Factors<T> {
    pivots: Vec<T>,
    /// By phase: the nonzero entries that lead to later phases, and those from later phases.
    forward: Vec<Vec<(usize, T)>>,
    backward: Vec<Vec<(usize, T)>>,
}

/// Exit rates are complex in a Laplace transform, whose argument is added to each.
impl<T: ComplexField<RealField = f64> + Copy> Factors<T> {
    pub(crate) fn new(mut exit_rates: Vec<T>, transitions: &[Transition]) -> Self {
        let phases = exit_rates.len();
        let mut rows = vec![vec![T::zero(); phases]; phases];
        for t in transitions {
            rows[t.from][t.to] += T::from_real(t.rate);
        }
        let (mut pivots, mut forward, mut backward) = (Vec::new(), Vec::new(), Vec::new());
        for phase in 0..phases {
            let later = phase + 1..phases;
            let onward: Vec<_> = (later.clone().map(|to| (to, rows[phase][to])))
                .filter(|entry| !entry.1.is_zero())
                .collect();
            let exit = exit_rates[phase];
            let pivot = onward.iter().fold(exit, |sum, entry| sum + entry.1);
            let sources: Vec<_> = (later.map(|from| (from, quotient(rows[from][phase], pivot))))
                .filter(|entry| !entry.1.is_zero())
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

    /// Whether no pivot is far below the rates that it divides. Only an exit rate with a negative
    /// real part can make one so.
    pub(crate) fn is_stable(&self) -> bool {
        self.pivots
            .iter()
            .zip(&self.forward)
            .all(|(pivot, onward)| {
                1e3 * pivot.norm1() >= onward.iter().map(|entry| entry.1.norm1()).sum()
            })
    }

    /// Multiplies a row vector by `(−generator)⁻¹`.
    pub(crate) fn solve(&self, weights: &mut [T]) {
        for (phase, onward) in self.forward.iter().enumerate() {
            weights[phase] = quotient(weights[phase], self.pivots[phase]);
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

/// Complex division squares the divisor, so that is first brought near 1.
fn quotient<T: ComplexField<RealField = f64> + Copy>(dividend: T, divisor: T) -> T {
    let size = divisor.norm1();
    dividend.unscale(size) / divisor.unscale(size)
}

/// The stationary vector of the chain with these rates; the diagonal is ignored.
///
/// If a phase cannot reach an earlier one, all earlier phases get a probability of 0.
pub(crate) fn stationary(mut rates: Rows) -> Vec<f64> {
    let mut pivots = vec![0.0; rates.len()];
    let mut root = 0;
    for last in (1..rates.len()).rev() {
        let (earlier, rest) = rates.split_at_mut(last);
        pivots[last] = rest[0][..last].iter().sum();
        if pivots[last] < 1e-250 {
            root = last;
            break;
        }
        for row in earlier {
            let weight = row[last] / pivots[last];
            add(row, weight, &rest[0][..last]);
        }
    }
    let mut weights = vec![0.0; rates.len()];
    weights[root] = 1.0;
    for phase in root + 1..rates.len() {
        weights[phase] = (0..phase)
            .map(|from| weights[from] * rates[from][phase])
            .sum::<f64>()
            / pivots[phase];
        weights = normalized(weights);
    }
    weights
}
