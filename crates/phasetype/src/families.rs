//! The named families.

use crate::{Error, PhaseType, Transition, check};

/// The named families.
impl PhaseType {
    /// The exponential distribution with this mean.
    ///
    /// ```
    /// use phasetype::PhaseType;
    ///
    /// assert_eq!(PhaseType::exponential_with_mean(4.0)?.mean(), 4.0);
    /// assert_eq!(PhaseType::exponential_with_rate(4.0)?.mean(), 0.25);
    /// # Ok::<(), phasetype::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The mean is not positive, or 1 over it is outside [`MIN_RATE`](crate::MIN_RATE) to
    /// [`MAX_RATE`](crate::MAX_RATE).
    pub fn exponential_with_mean(mean: f64) -> Result<Self, Error> {
        Self::erlang(1, mean)
    }

    /// The exponential distribution with this rate, which is 1 over its mean.
    ///
    /// # Errors
    ///
    /// The rate is outside [`MIN_RATE`](crate::MIN_RATE) to [`MAX_RATE`](crate::MAX_RATE).
    pub fn exponential_with_rate(rate: f64) -> Result<Self, Error> {
        Self::hypoexponential_with_rates(&[rate])
    }

    /// The same as [`exponential_with_mean`](Self::exponential_with_mean), whose name says what
    /// it takes.
    ///
    /// # Errors
    ///
    /// As for `exponential_with_mean`.
    pub fn exponential(mean: f64) -> Result<Self, Error> {
        Self::exponential_with_mean(mean)
    }

    /// The Erlang distribution: equal phases in series, with this mean in total.
    ///
    /// Its SCV, `1 / phases`, is the lowest that so many phases can have, so it is the
    /// stand-in for a constant.
    ///
    /// # Errors
    ///
    /// `phases` is 0 or above [`MAX_PHASES`](crate::MAX_PHASES), the mean is not positive, or
    /// `phases / mean` is outside [`MIN_RATE`](crate::MIN_RATE) to [`MAX_RATE`](crate::MAX_RATE).
    pub fn erlang(phases: usize, mean: f64) -> Result<Self, Error> {
        let rate = check::phases(phases)? as f64 / check::positive("the mean", mean)?;
        Self::hypoexponential_with_rates(&vec![rate; phases])
    }

    /// Phases with these means, in series.
    ///
    /// # Errors
    ///
    /// There are no means or more than [`MAX_PHASES`](crate::MAX_PHASES), a mean is not positive,
    /// or 1 over it is outside [`MIN_RATE`](crate::MIN_RATE) to [`MAX_RATE`](crate::MAX_RATE).
    pub fn hypoexponential_with_means(means: &[f64]) -> Result<Self, Error> {
        Self::hypoexponential_with_rates(&rates_of(means)?)
    }

    /// Phases with these rates, in series.
    ///
    /// # Errors
    ///
    /// There are no rates or more than [`MAX_PHASES`](crate::MAX_PHASES), or a rate is outside
    /// [`MIN_RATE`](crate::MIN_RATE) to [`MAX_RATE`](crate::MAX_RATE).
    pub fn hypoexponential_with_rates(rates: &[f64]) -> Result<Self, Error> {
        let phases = check::phases(rates.len())?;
        Self::coxian(rates, &vec![1.0; phases - 1])
    }

    /// The same as [`hypoexponential_with_rates`](Self::hypoexponential_with_rates), whose name
    /// says what it takes.
    ///
    /// # Errors
    ///
    /// As for `hypoexponential_with_rates`.
    pub fn hypoexponential(rates: &[f64]) -> Result<Self, Error> {
        Self::hypoexponential_with_rates(rates)
    }

    /// One phase, whose mean is `means[i]` with probability `probabilities[i]`.
    ///
    /// # Errors
    ///
    /// The lists differ in length, the probabilities are not a distribution, or as for
    /// [`hypoexponential_with_means`](Self::hypoexponential_with_means).
    pub fn hyperexponential_with_means(
        probabilities: &[f64],
        means: &[f64],
    ) -> Result<Self, Error> {
        check::length("the means", probabilities.len(), means.len())?;
        Self::hyperexponential_with_rates(probabilities, &rates_of(means)?)
    }

    /// One phase, whose rate is `rates[i]` with probability `probabilities[i]`.
    ///
    /// # Errors
    ///
    /// The lists differ in length, the probabilities are not a distribution, or as for
    /// [`hypoexponential_with_rates`](Self::hypoexponential_with_rates).
    pub fn hyperexponential_with_rates(
        probabilities: &[f64],
        rates: &[f64],
    ) -> Result<Self, Error> {
        Self::hyper_erlang(probabilities, &vec![1; probabilities.len()], rates)
    }

    /// The same as [`hyperexponential_with_rates`](Self::hyperexponential_with_rates), whose name
    /// says what it takes.
    ///
    /// # Errors
    ///
    /// As for `hyperexponential_with_rates`.
    pub fn hyperexponential(probabilities: &[f64], rates: &[f64]) -> Result<Self, Error> {
        Self::hyperexponential_with_rates(probabilities, rates)
    }

    /// One Erlang branch, which has `phases[i]` phases of rate `rates[i]` each with
    /// probability `probabilities[i]`.
    ///
    /// # Errors
    ///
    /// The lists are empty or differ in length, the probabilities are not a distribution, a branch
    /// has no phases, all together have more than [`MAX_PHASES`](crate::MAX_PHASES), or a rate is
    /// outside [`MIN_RATE`](crate::MIN_RATE) to [`MAX_RATE`](crate::MAX_RATE).
    pub fn hyper_erlang(
        probabilities: &[f64],
        phases: &[usize],
        rates: &[f64],
    ) -> Result<Self, Error> {
        check::length("the phase counts", probabilities.len(), phases.len())?;
        check::length("the rates", probabilities.len(), rates.len())?;
        check::phases(phases.iter().fold(0, |sum, &more| more.saturating_add(sum)))?;
        let branches = (phases.iter().zip(rates))
            .map(|(&phases, &rate)| Self::hypoexponential_with_rates(&vec![rate; phases]))
            .collect::<Result<Vec<_>, _>>()?;
        Self::mixture(probabilities, &branches)
    }

    /// The Coxian distribution: phases in series, where phase `i + 1` follows phase `i`
    /// with probability `continue_probabilities[i]` and the time ends otherwise.
    ///
    /// # Errors
    ///
    /// The probabilities are not one fewer than the rates, one is outside 0 to 1, or as for
    /// [`hypoexponential_with_rates`](Self::hypoexponential_with_rates).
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

fn rates_of(means: &[f64]) -> Result<Vec<f64>, Error> {
    check::phases(means.len())?;
    (means.iter())
        .map(|&mean| check::positive("each mean", mean).map(f64::recip))
        .collect()
}
