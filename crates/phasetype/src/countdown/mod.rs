//! The time until a Markov chain has made a given number of marked transitions.

mod chain;
mod clock;
mod quantile;
mod state;

use self::chain::Chain;
use self::clock::Clock;
use self::state::State;
use crate::transition::{self, Transition};
use crate::{Error, check};

/// The time that a Markov chain takes to make a random number of counted transitions.
///
/// This is the waiting time in a queue: the chain is the server, a counted transition ends a
/// service, and the number to go is what the newcomer found. It is a phase-type time with
/// up to millions of phases, which is evaluated without listing them.
///
/// ```
/// use phasetype::{Countdown, Transition};
///
/// // Exponential services of rate 1. With equal chances none or two are still to end.
/// let completion = Transition { from: 0, to: 0, rate: 1.0 };
/// let wait = Countdown::new(1, &[], &[completion], &[0.5, 0.0, 0.5])?;
/// assert!((wait.survival(3.0)? - 0.5 * 4.0 * f64::exp(-3.0)).abs() < 1e-15);
/// # Ok::<(), phasetype::Error>(())
/// ```
///
/// A query is an error if its argument is NaN, or if it would take more than
/// [`MAX_OPERATIONS`](crate::MAX_OPERATIONS).
#[derive(Debug, Clone)]
pub struct Countdown {
    chain: Chain,
    start: State,
}

impl Countdown {
    /// The countdown of a chain with these uncounted and counted transitions.
    ///
    /// `start[n * phases + i]` is the probability of starting in phase `i` with `n` counted
    /// transitions to go. The time is zero for `n = 0`.
    ///
    /// # Errors
    ///
    /// A transition has a negative rate or an unknown phase, a phase never leads to a counted
    /// transition, or `start` is not a distribution in whole rows.
    pub fn new(
        phases: usize,
        hidden: &[Transition],
        counted: &[Transition],
        start: &[f64],
    ) -> Result<Self, Error> {
        check::phases(phases)?;
        for entry in hidden.iter().chain(counted) {
            entry.checked(phases)?;
        }
        transition::check_counting(phases, hidden, counted)?;
        check::length(
            "the start",
            start.len().next_multiple_of(phases).max(phases),
            start.len(),
        )?;
        let start = check::normalized("the starting probabilities", start.to_vec())?;
        let (finished, running) = start.split_at(phases);
        let farthest_first: Vec<f64> = running.rchunks(phases).flatten().copied().collect();
        let start = State::starting(phases, farthest_first, finished.iter().sum());
        Ok(Self {
            chain: Chain::new(phases, hidden, counted, start.rows(phases)),
            start,
        })
    }

    /// The time to the first counted transition of a chain that is known to be valid.
    pub(crate) fn single(initial: &[f64], hidden: &[Transition], counted: &[Transition]) -> Self {
        let phases = initial.len();
        Self {
            chain: Chain::new(phases, hidden, counted, 1),
            start: State::starting(phases, initial.to_vec(), 0.0),
        }
    }

    /// The density at `x`, apart from the mass at zero.
    pub fn pdf(&self, x: f64) -> Result<f64, Error> {
        Ok(self
            .state_at(x)?
            .map_or(0.0, |state| self.chain.density(&state)))
    }

    /// The probability of a time up to `x`.
    pub fn cdf(&self, x: f64) -> Result<f64, Error> {
        Ok(self.state_at(x)?.map_or(0.0, |state| state.cdf()))
    }

    /// The probability of a time beyond `x`.
    pub fn survival(&self, x: f64) -> Result<f64, Error> {
        Ok(self.state_at(x)?.map_or(1.0, |state| state.survival()))
    }

    /// The least time that is not exceeded with this probability.
    pub fn quantile(&self, probability: f64) -> Result<f64, Error> {
        let below = check::probability(probability)?;
        quantile::find(&self.chain, &self.start, below, 1.0 - below)
    }

    /// The least time that is exceeded with at most this probability, which may be far below 1e-16.
    pub fn inverse_survival(&self, probability: f64) -> Result<f64, Error> {
        let above = check::probability(probability)?;
        quantile::find(&self.chain, &self.start, 1.0 - above, above)
    }

    /// The probability of each phase with one count to go; empty if all underflow.
    pub(crate) fn phases_at(&self, x: f64) -> Result<Vec<f64>, Error> {
        Ok(self
            .state_at(x)?
            .map_or_else(Vec::new, |state| self.chain.last_row(&state).to_vec()))
    }

    /// `None` before time zero.
    fn state_at(&self, x: f64) -> Result<Option<State>, Error> {
        if x.is_nan() {
            return Err(Error::NotANumber { what: "the time" });
        }
        (x >= 0.0)
            .then(|| Clock::new(&self.chain).advance(&self.start, x))
            .transpose()
    }
}
