//! Moves a state through time by the cheaper of two methods, neither of which subtracts.
//!
//! Uniformization costs one term per jump, which is hopeless when rates are far apart. Then
//! the transition law over 1, 2, 4, … jumps is found by squaring, and the time is put
//! together from its binary digits.

use super::chain::{Chain, JUMPS_PER_SERIES};
use super::state::State;
use crate::{Error, MAX_OPERATIONS};

/// About how many terms a series takes beyond the mean number of jumps, until they underflow.
const EXTRA_TERMS: f64 = 200.0;

/// Probabilities are multiplied by this, so that a product of two tiny ones is not a subnormal
/// number, which is slow. It is 2¹⁰⁰⁹, so the scaling is exact.
const HEADROOM: f64 = f64::from_bits((1023 + 1009) << 52);

/// The state reached from each phase over one span of time.
struct Span {
    from_phase: Vec<State>,
    /// By phase and row: the probability of that row or any later, the goal included.
    at_least: Vec<Vec<f64>>,
}

pub(super) struct Stepper<'a> {
    chain: &'a Chain,
    /// Entry `k` spans a mean of `2^k` jumps.
    spans: Vec<Span>,
    operations: f64,
}

impl<'a> Stepper<'a> {
    pub(crate) fn new(chain: &'a Chain) -> Self {
        Self {
            chain,
            spans: Vec::new(),
            operations: 0.0,
        }
    }

    pub(crate) fn advance(&mut self, state: &State, time: f64) -> Result<State, Error> {
        let mut jumps = time * self.chain.jump_rate;
        if jumps == f64::INFINITY {
            return Ok(State::finished());
        }
        let mut state = state.clone();
        let mut stretch = self.horizon();
        while jumps > 0.0 && !state.is_finished() {
            let now = jumps.min(stretch);
            state = self.after_jumps(state, now)?;
            jumps -= now;
            stretch *= 2.0;
        }
        Ok(state)
    }

    /// After about this many jumps the countdown has ended, to within floating point. A longer time
    /// is taken in pieces, so that the work stops there.
    fn horizon(&self) -> f64 {
        self.chain.stiffness * (2 * self.chain.goal * self.chain.phases + 1000) as f64
    }

    /// Roughly the operations that [`advance`](Self::advance) would take.
    pub(crate) fn cost(&self, state: &State, time: f64) -> f64 {
        let jumps = self.horizon().min(time * self.chain.jump_rate);
        (self.series_cost(state, jumps)).min(self.squaring_cost(state, jumps))
    }

    fn after_jumps(&mut self, state: State, jumps: f64) -> Result<State, Error> {
        let (by_series, by_squaring) = (
            self.series_cost(&state, jumps),
            self.squaring_cost(&state, jumps),
        );
        self.operations += by_series.min(by_squaring);
        within_limit(self.operations)?;
        Ok(if by_series <= by_squaring {
            self.by_series(state, jumps)
        } else {
            self.by_squaring(state, jumps)
        })
    }

    fn series_cost(&self, state: &State, jumps: f64) -> f64 {
        let rows = (self.chain.goal - state.first) as f64;
        (1.5 * jumps + EXTRA_TERMS) * rows * self.chain.row_cost()
    }

    fn squaring_cost(&self, state: &State, jumps: f64) -> f64 {
        let phases = self.chain.phases as f64;
        let goal = self.chain.goal as f64;
        let rows = (self.chain.goal - state.first) as f64;
        let mut cost = self.series_cost(state, 1.0);
        if self.spans.is_empty() {
            cost += phases * EXTRA_TERMS * goal.min(EXTRA_TERMS) * self.chain.row_cost();
        }
        for digit in 0..binary_digits(jumps) {
            // The counts in a span spread like a Poisson number, to 37 deviations each way.
            let width = goal.min(EXTRA_TERMS + 75.0 * (digit as f64 / 2.0).exp2());
            let squaring = if digit < self.spans.len() {
                0.0
            } else {
                phases * width
            };
            // These loops run on vector instructions, and about half of their terms pass the goal.
            cost += (squaring + rows / 2.0) * phases * phases * width / 4.0;
        }
        cost
    }

    fn by_series(&self, mut state: State, mut jumps: f64) -> State {
        while jumps > 0.0 && !state.is_finished() {
            state = self.chain.after_jumps(&state, jumps.min(JUMPS_PER_SERIES));
            jumps -= JUMPS_PER_SERIES;
        }
        state
    }

    fn by_squaring(&mut self, mut state: State, jumps: f64) -> State {
        state = self.by_series(state, jumps.fract());
        for digit in 0..binary_digits(jumps) {
            if digit == self.spans.len() {
                self.spans.push(self.next_span());
            }
            if (jumps / (digit as f64).exp2()).floor() % 2.0 == 1.0 {
                state = self.across(&state, &self.spans[digit]);
            }
        }
        state
    }

    fn next_span(&self) -> Span {
        let phases = self.chain.phases;
        let from_phase: Vec<State> = match self.spans.last() {
            Some(half) => half
                .from_phase
                .iter()
                .map(|state| self.across(state, half))
                .collect(),
            None => (0..phases)
                .map(|phase| {
                    let mass = (0..phases).map(|other| f64::from(other == phase)).collect();
                    self.chain
                        .after_jumps(&State::starting(phases, mass, 0.0), 1.0)
                })
                .collect(),
        };
        let at_least = from_phase.iter().map(|state| {
            let mut sums = vec![state.done; state.rows(phases) + 1];
            for (row, mass) in state.mass.chunks(phases).enumerate().rev() {
                sums[row] = sums[row + 1] + mass.iter().sum::<f64>();
            }
            sums
        });
        Span {
            at_least: at_least.collect(),
            from_phase,
        }
    }

    fn across(&self, state: &State, span: &Span) -> State {
        let Chain { phases, goal, .. } = *self.chain;
        let reach = span
            .from_phase
            .iter()
            .map(|onward| onward.first + onward.rows(phases))
            .max()
            .unwrap_or(0);
        let rows = (goal - state.first).min(state.rows(phases) + reach);
        let mut result = State {
            first: state.first,
            mass: vec![0.0; rows * phases],
            done: state.done * HEADROOM,
        };
        for (index, &weight) in state
            .mass
            .iter()
            .enumerate()
            .filter(|(_, weight)| **weight > 0.0)
        {
            let (row, phase) = (index / phases, index % phases);
            let (weight, onward) = (weight * HEADROOM, &span.from_phase[phase]);
            let landing = (row + onward.first).min(rows);
            for (sum, p) in result.mass[landing * phases..].iter_mut().zip(&onward.mass) {
                *sum += weight * p;
            }
            let short_of_goal = (goal - state.first - row).saturating_sub(onward.first);
            result.done += weight
                * span.at_least[phase]
                    .get(short_of_goal)
                    .unwrap_or(&onward.done);
        }
        result.normalized(phases)
    }
}

fn binary_digits(jumps: f64) -> usize {
    if jumps < 1.0 {
        0
    } else {
        jumps.log2() as usize + 1
    }
}

fn within_limit(operations: f64) -> Result<(), Error> {
    if operations > MAX_OPERATIONS {
        return Err(Error::TooMuchWork { operations });
    }
    Ok(())
}
