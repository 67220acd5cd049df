use crate::elimination::Factors;
use crate::parts::Parts;
use crate::transition::{self, Transition};
use crate::{Error, MAX_PHASES, MIN_RATE, check};

/// The longest mean time from a phase to the exit. No acyclic distribution exceeds it.
const MAX_MEAN: f64 = MAX_PHASES as f64 / MIN_RATE;

/// A phase-type distribution whose phases may form cycles.
///
/// Phases keep the order in which they were given. Every [`PhaseType`](crate::PhaseType)
/// converts into one, so the named families and the fits are found there.
///
/// ```
/// use phasetype::GeneralPhaseType;
///
/// // Send, then wait for an answer. One attempt in four fails and starts again.
/// let retries = GeneralPhaseType::new(&[1.0, 0.0], &[[-2.0, 2.0], [1.0, -4.0]])?;
/// assert!((retries.mean() - 1.0).abs() < 1e-15);
/// assert_eq!(retries.exit_rates(), [0.0, 3.0]);
/// # Ok::<(), phasetype::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct GeneralPhaseType {
    initial: Vec<f64>,
    rates: Vec<f64>,
    exit_rates: Vec<f64>,
    transitions: Vec<Transition>,
    /// `None` if every transition leads forward: the generator is then its own factor.
    factors: Option<Box<Factors<f64>>>,
}

impl GeneralPhaseType {
    /// The distribution with this initial vector and generator.
    ///
    /// The diagonal holds each phase's rate, negated. What a row's other entries
    /// leave of that rate is the rate of exit.
    ///
    /// # Errors
    ///
    /// As for [`PhaseType::new`](crate::PhaseType::new), but cycles are allowed. Also if some phase
    /// never leads to the exit, or the mean time to the exit, averaged over the phases, is above
    /// [`MAX_PHASES`] / [`MIN_RATE`].
    pub fn new(initial: &[f64], generator: &[impl AsRef<[f64]>]) -> Result<Self, Error> {
        Self::from_parts(Parts::from_generator(initial, generator)?)
    }

    /// The distribution with these phase rates and branching probabilities.
    ///
    /// `branching[i][j]` is the probability that phase `j` follows phase `i`. What a row
    /// leaves of 1 is the probability of exit. A phase that may follow itself becomes one
    /// slower phase.
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new).
    pub fn from_branching(
        initial: &[f64],
        rates: &[f64],
        branching: &[impl AsRef<[f64]>],
    ) -> Result<Self, Error> {
        let mut parts = Parts::from_branching(initial, rates, branching)?;
        parts.transitions.retain(|entry| entry.from != entry.to);
        Self::from_parts(parts)
    }

    /// Every constructor ends here.
    pub(crate) fn from_parts(parts: Parts) -> Result<Self, Error> {
        let Parts {
            initial,
            exit_rates,
            transitions,
        } = parts;
        let mut rates = transition::outflow(initial.len(), &transitions);
        for (phase, rate) in rates.iter_mut().enumerate() {
            *rate = check::rate(phase, *rate + exit_rates[phase])?;
        }
        let factors = (!transition::lead_forward(&transitions))
            .then(|| checked_factors(&exit_rates, &transitions).map(Box::new))
            .transpose()?;
        Ok(Self {
            initial,
            rates,
            exit_rates,
            transitions,
            factors,
        })
    }

    pub(crate) fn into_parts(self) -> Parts {
        Parts {
            initial: self.initial,
            exit_rates: self.exit_rates,
            transitions: self.transitions,
        }
    }

    /// The number of phases.
    pub fn phases(&self) -> usize {
        self.initial.len()
    }

    /// The probability of starting in each phase.
    pub fn initial(&self) -> &[f64] {
        &self.initial
    }

    /// The rate at which each phase is left, for another phase or for the exit.
    pub fn rates(&self) -> &[f64] {
        &self.rates
    }

    /// The rate of exit from each phase.
    pub fn exit_rates(&self) -> &[f64] {
        &self.exit_rates
    }

    /// The moves between phases, sorted by origin. None leads to its own origin.
    pub fn transitions(&self) -> &[Transition] {
        &self.transitions
    }

    /// The generator, by rows.
    pub fn generator(&self) -> Vec<Vec<f64>> {
        transition::generator(&self.rates, &self.transitions)
    }

    /// The same phases, entered in proportion to `weights`.
    pub(crate) fn restarted(&self, weights: Vec<f64>) -> Self {
        let total: f64 = weights.iter().sum();
        let initial = weights.into_iter().map(|weight| weight / total).collect();
        Self {
            initial,
            ..self.clone()
        }
    }

    pub(crate) fn factors(&self) -> Option<&Factors<f64>> {
        self.factors.as_deref()
    }

    pub(crate) fn leaving(&self, phase: usize) -> &[Transition] {
        transition::leaving(&self.transitions, phase)
    }
}

/// Cycles can hold the chain for good, or for so long that its moments would overflow.
fn checked_factors(exit_rates: &[f64], transitions: &[Transition]) -> Result<Factors<f64>, Error> {
    let exits = exit_rates.iter().map(|&rate| rate > 0.0).collect();
    if let Some(phase) = transition::first_cut_off(exits, transitions) {
        return Err(Error::NeverEnds { phase });
    }
    let factors = Factors::new(exit_rates.to_vec(), transitions);
    // The mean times from all phases, averaged.
    let mut times = vec![1.0 / exit_rates.len() as f64; exit_rates.len()];
    factors.solve(&mut times);
    if !(times.iter().sum::<f64>() <= MAX_MEAN) {
        return Err(Error::OutOfRange {
            what: "the time that the cycles take",
        });
    }
    Ok(factors)
}
