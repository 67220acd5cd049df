//! The chain of a countdown, uniformized, and the series that moves it through time.

use super::state::{NEGLIGIBLE, State};
use crate::transition::{self, Transition};

/// The most jumps that one series covers. Its terms grow to about e to this power, so more would
/// overflow.
pub(super) const JUMPS_PER_SERIES: f64 = 512.0;

/// The chain after uniformization: it jumps at one rate in every phase, and the `rate` of
/// each transition here is a probability per jump.
#[derive(Debug, Clone)]
pub(super) struct Chain {
    pub phases: usize,
    /// The number of counts that ends the countdown.
    pub goal: usize,
    pub jump_rate: f64,
    /// The mean number of jumps spent in the slowest phase.
    pub stiffness: f64,
    /// By phase, the probability that a jump changes nothing.
    stay: Vec<f64>,
    pub hidden: Vec<Transition>,
    pub counted: Vec<Transition>,
}

impl Chain {
    pub(crate) fn new(
        phases: usize,
        hidden: &[Transition],
        counted: &[Transition],
        goal: usize,
    ) -> Self {
        let rates = transition::outflow(phases, hidden.iter().chain(counted));
        let jump_rate = rates.iter().copied().fold(0.0, f64::max);
        let per_jump = |list: &[Transition]| {
            let possible = list.iter().filter(|t| t.rate > 0.0);
            possible
                .map(|t| Transition {
                    rate: t.rate / jump_rate,
                    ..*t
                })
                .collect()
        };
        Self {
            phases,
            goal,
            jump_rate,
            stiffness: jump_rate / rates.iter().copied().fold(jump_rate, f64::min),
            stay: rates
                .iter()
                .map(|rate| (jump_rate - rate) / jump_rate)
                .collect(),
            hidden: per_jump(hidden),
            counted: per_jump(counted),
        }
    }

    /// Roughly the operations that one term of a series takes on one row.
    pub(crate) fn row_cost(&self) -> f64 {
        (3 * self.phases + 2 * (self.hidden.len() + self.counted.len())) as f64
    }

    /// The row that is one count short of the goal, if the window holds it.
    pub(crate) fn last_row<'a>(&self, state: &'a State) -> &'a [f64] {
        if state.is_finished() || state.first + state.rows(self.phases) < self.goal {
            return &[];
        }
        &state.mass[state.mass.len() - self.phases..]
    }

    pub(crate) fn density(&self, state: &State) -> f64 {
        self.jump_rate * self.finishing(self.last_row(state))
    }

    fn finishing(&self, last_row: &[f64]) -> f64 {
        let flows = self
            .counted
            .iter()
            .filter_map(|t| Some(last_row.get(t.from)? * t.rate));
        flows.fold(0.0, |sum, flow| sum + flow)
    }

    /// The state after a Poisson number of jumps with this mean.
    ///
    /// Every term is positive, and the sum goes on until no entry, however small, still
    /// changes. Normalizing supplies the factor `exp(−jumps)`.
    pub(crate) fn after_jumps(&self, state: &State, jumps: f64) -> State {
        let mut sum = state.clone();
        let mut term = state.clone();
        let mut next = state.clone();
        for k in 1.. {
            self.jump(&term, jumps / f64::from(k), &mut next);
            std::mem::swap(&mut term, &mut next);
            sum.mass.resize(sum.mass.len().max(term.mass.len()), 0.0);
            sum.done += term.done;
            let mut changed = term.done > sum.done * TRUNCATION;
            for (sum, term) in sum.mass.iter_mut().zip(&term.mass) {
                *sum += term;
                changed |= *term > *sum * TRUNCATION;
            }
            if !changed {
                break;
            }
        }
        sum.normalized(self.phases)
    }

    /// Sets `next` to `weight` times the state after one jump.
    fn jump(&self, state: &State, weight: f64, next: &mut State) {
        let phases = self.phases;
        let room = (self.goal - state.first) * phases;
        next.mass.clear();
        next.mass.resize(room.min(state.mass.len() + phases), 0.0);
        next.done = weight * (state.done + self.finishing(self.last_row(state)));
        for (row, old) in state.mass.chunks_exact(phases).enumerate() {
            let (same, above) = next.mass[row * phases..].split_at_mut(phases);
            for ((new, old), stay) in same.iter_mut().zip(old).zip(&self.stay) {
                *new += old * stay;
            }
            self.hidden
                .iter()
                .for_each(|t| same[t.to] += old[t.from] * t.rate);
            if !above.is_empty() {
                self.counted
                    .iter()
                    .for_each(|t| above[t.to] += old[t.from] * t.rate);
            }
        }
        for p in &mut next.mass {
            *p = if *p * weight < NEGLIGIBLE {
                0.0
            } else {
                *p * weight
            };
        }
    }
}

/// The series ends when every term is below this share of its sum.
const TRUNCATION: f64 = f64::EPSILON / 8.0;
