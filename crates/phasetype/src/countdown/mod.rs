//! The time until a Markov chain has made a given number of marked transitions.

mod chain;
mod clock;
mod evaluator;
mod laplace;
mod point;
mod quantile;
mod state;

use std::cell::OnceCell;

use self::chain::Chain;
use self::clock::Clock;
use self::evaluator::Evaluator;
use self::point::Wanted;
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
/// A short countdown is evaluated without subtraction. A long or stiff one is evaluated from its
/// Laplace transform, in a time that grows only as the counts do, to about ten digits in both
/// tails. A query is an error if its argument is NaN, if it would take more than
/// [`MAX_OPERATIONS`](crate::MAX_OPERATIONS), or if not even six digits are certain.
#[derive(Debug, Clone)]
pub struct Countdown {
    chain: Chain,
    start: State,
    abandonment_rate: f64,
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
            abandonment_rate: 0.0,
        })
    }

    /// The time to the first counted transition of a chain that is known to be valid.
    pub(crate) fn single(initial: &[f64], hidden: &[Transition], counted: &[Transition]) -> Self {
        let phases = initial.len();
        Self {
            chain: Chain::new(phases, hidden, counted, 1),
            start: State::starting(phases, initial.to_vec(), 0.0),
            abandonment_rate: 0.0,
        }
    }

    /// The countdown of a request in a line whose members each abandon after an exponential time
    /// of this mean.
    ///
    /// With n counts to go, n − 1 others wait ahead, and each that abandons saves one count. The
    /// time also ends when the request's own patience does.
    ///
    /// # Errors
    ///
    /// The mean is not positive, or its rate is beyond the limits on rates.
    pub fn with_patience(self, mean: f64) -> Result<Self, Error> {
        let abandonment_rate = check::rate(0, 1.0 / check::positive("the mean patience", mean)?)?;
        Ok(Self {
            abandonment_rate,
            ..self
        })
    }

    /// The density at `x`, apart from the mass at zero.
    pub fn pdf(&self, x: f64) -> Result<f64, Error> {
        self.at(x, Wanted::Density)
    }

    /// The probability of a time up to `x`.
    pub fn cdf(&self, x: f64) -> Result<f64, Error> {
        Ok(self.at(x, Wanted::Below)?.min(1.0))
    }

    /// The probability of a time beyond `x`.
    pub fn survival(&self, x: f64) -> Result<f64, Error> {
        Ok(self.at(x, Wanted::Above)?.min(1.0))
    }

    /// The probability that all counts are made by `x`, and before the
    /// [patience](Self::with_patience) ends. Without one it is the [`cdf`](Self::cdf).
    pub fn completed_within(&self, x: f64) -> Result<f64, Error> {
        /// No patience lasts so many means in floating point.
        const LONGEST: f64 = 750.0;
        let rate = self.abandonment_rate;
        if rate == 0.0 || !(x > 0.0) || self.start.is_finished() {
            return self.cdf(x);
        }
        let time = x.min(LONGEST / rate);
        if time * self.chain.jump_rate < evaluator::INSTANT {
            return Ok(self.start.cdf() + self.chain.density(&self.start) * time);
        }
        let setup = OnceCell::new();
        let evaluator = Evaluator::new(self, &setup);
        let completed = evaluator.setup()?.before_abandoning(time)?;
        match completed.affine(1.0, self.start.cdf()) {
            estimate if estimate.is_accurate() => Ok(estimate.value.min(1.0)),
            estimate => Err(estimate.unresolved()),
        }
    }

    /// The least time that is not exceeded with this probability.
    pub fn quantile(&self, probability: f64) -> Result<f64, Error> {
        let below = check::probability(probability)?;
        quantile::find(self, below, 1.0 - below)
    }

    /// The least time that is exceeded with at most this probability, which may be far below 1e-16.
    pub fn inverse_survival(&self, probability: f64) -> Result<f64, Error> {
        let above = check::probability(probability)?;
        quantile::find(self, 1.0 - above, above)
    }

    /// The probability of each phase with one count to go; empty if all underflow.
    pub(crate) fn phases_at(&self, x: f64) -> Result<Vec<f64>, Error> {
        if !is_reached(x)? {
            return Ok(Vec::new());
        }
        let state = Clock::new(&self.chain).advance(&self.start, x)?;
        Ok(self.chain.last_row(&state).to_vec())
    }

    fn at(&self, x: f64, wanted: Wanted) -> Result<f64, Error> {
        if !is_reached(x)? {
            return Ok(f64::from(wanted == Wanted::Above));
        }
        let setup = OnceCell::new();
        Ok(Evaluator::new(self, &setup)
            .at(x, wanted, None)?
            .get(wanted)
            .value)
    }
}

/// False before time zero.
fn is_reached(x: f64) -> Result<bool, Error> {
    if x.is_nan() {
        return Err(Error::NotANumber { what: "the time" });
    }
    Ok(x >= 0.0)
}
