//! The named families.

use crate::{Error, PhaseType, Transition, check};

/// The named families. Each refuses parameters that give a phase count or a rate beyond
/// the crate's limits, and probabilities that are not a distribution.
impl PhaseType {
    /// The exponential distribution with this mean.
    pub fn exponential(mean: f64) -> Result<Self, Error> {
        Self::erlang(1, mean)
    }

    /// The Erlang distribution: equal phases in series, with this mean in total.
    ///
    /// Its SCV, `1 / phases`, is the lowest that so many phases can have, so it is the
    /// stand-in for a constant.
    pub fn erlang(phases: usize, mean: f64) -> Result<Self, Error> {
        let rate = check::phases(phases)? as f64 / check::positive("the mean", mean)?;
        Self::hypoexponential(&vec![rate; phases])
    }

    /// Phases with these rates, in series.
    pub fn hypoexponential(rates: &[f64]) -> Result<Self, Error> {
        let phases = check::phases(rates.len())?;
        Self::coxian(rates, &vec![1.0; phases - 1])
    }

    /// One phase, which has `rates[i]` with probability `probabilities[i]`.
    pub fn hyperexponential(probabilities: &[f64], rates: &[f64]) -> Result<Self, Error> {
        Self::hyper_erlang(probabilities, &vec![1; probabilities.len()], rates)
    }

    /// One Erlang branch, which has `phases[i]` phases of rate `rates[i]` each with
    /// probability `probabilities[i]`.
    pub fn hyper_erlang(
        probabilities: &[f64],
        phases: &[usize],
        rates: &[f64],
    ) -> Result<Self, Error> {
        check::length("the phase counts", probabilities.len(), phases.len())?;
        check::length("the rates", probabilities.len(), rates.len())?;
        check::phases(phases.iter().fold(0, |sum, &more| more.saturating_add(sum)))?;
        let branches = (phases.iter().zip(rates))
            .map(|(&phases, &rate)| Self::hypoexponential(&vec![rate; phases]))
            .collect::<Result<Vec<_>, _>>()?;
        Self::mixture(probabilities, &branches)
    }

    /// The Coxian distribution: phases in series, where phase `i + 1` follows phase `i`
    /// with probability `continue_probabilities[i]` and the time ends otherwise.
    pub fn coxian(rates: &[f64], continue_probabilities: &[f64]) -> Result<Self, Error> {
        let phases = check::phases(rates.len())?;
        check::length(
            "the probabilities of continuing",
            phases - 1,
            continue_probabilities.len(),
        )?;
        let mut initial = vec![0.0; phases];
        initial[0] = 1.0;
        Self::series(initial, rates, |phase| continue_probabilities[phase])
    }

    /// Phases in series that may be entered anywhere.
    pub(crate) fn series(
        initial: Vec<f64>,
        rates: &[f64],
        continues: impl Fn(usize) -> f64,
    ) -> Result<Self, Error> {
        let mut exit_rates = Vec::with_capacity(rates.len());
        let mut transitions = Vec::with_capacity(rates.len());
        for (phase, &rate) in rates.iter().enumerate() {
            check::rate(phase, rate)?;
            let is_last = phase + 1 == rates.len();
            let onward = if is_last {
                0.0
            } else {
                check::probability(continues(phase))?
            };
            exit_rates.push(rate * (1.0 - onward));
            transitions.push(Transition::new(phase, phase + 1, rate * onward));
        }
        Self::from_parts(initial, exit_rates, transitions)
    }
}
