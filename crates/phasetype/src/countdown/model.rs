//! What a countdown is made of.

use super::chain::Chain;
use super::state::State;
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
/// A short countdown is evaluated without subtraction. One that is long, or has rates far apart, is
/// evaluated from its Laplace transform, to about ten digits in both tails. The time for that grows
/// linearly with the counts.
#[derive(Debug, Clone)]
pub struct Countdown {
    pub(super) chain: Chain,
    pub(super) start: State,
    pub(super) abandonment_rate: f64,
}

impl Countdown {
    /// The countdown of a chain with these uncounted and counted transitions.
    ///
    /// `start[n * phases + i]` is the probability of starting in phase `i` with `n` counted
    /// transitions to go. The time is zero for `n = 0`.
    ///
    /// # Errors
    ///
    /// `phases` is 0 or above [`MAX_PHASES`](crate::MAX_PHASES), a transition has a negative rate
    /// or an unknown phase, a phase's total rate is outside [`MIN_RATE`](crate::MIN_RATE) to
    /// [`MAX_RATE`](crate::MAX_RATE), a phase never leads to a counted transition, or `start` is
    /// not a distribution whose length is a multiple of `phases`.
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
}
