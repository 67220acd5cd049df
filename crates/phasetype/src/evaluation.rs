//! Density, probabilities and quantiles.

use crate::{Countdown, Error, GeneralPhaseType, PhaseType, Transition};

/// Density, probabilities and quantiles. They keep their relative accuracy in both tails,
/// with repeated rates and with rates far apart.
impl PhaseType {
    /// The density at `x`.
    ///
    /// # Errors
    ///
    /// `x` is NaN, or the work would pass [`MAX_OPERATIONS`](crate::MAX_OPERATIONS), as it can with
    /// hundreds of phases whose rates are far apart.
    pub fn pdf(&self, x: f64) -> Result<f64, Error> {
        self.as_ref().pdf(x)
    }

    /// The probability of a time up to `x`.
    ///
    /// # Errors
    ///
    /// As for [`pdf`](Self::pdf).
    pub fn cdf(&self, x: f64) -> Result<f64, Error> {
        self.as_ref().cdf(x)
    }

    /// The probability of a time beyond `x`.
    ///
    /// # Errors
    ///
    /// As for [`pdf`](Self::pdf).
    pub fn survival(&self, x: f64) -> Result<f64, Error> {
        self.as_ref().survival(x)
    }

    /// The time that is not exceeded with this probability; infinite at 1.
    ///
    /// # Errors
    ///
    /// The probability is outside 0 to 1, or the work would pass
    /// [`MAX_OPERATIONS`](crate::MAX_OPERATIONS).
    pub fn quantile(&self, probability: f64) -> Result<f64, Error> {
        self.as_ref().quantile(probability)
    }

    /// The time that is exceeded with this probability, which may be far below 1e-16.
    ///
    /// # Errors
    ///
    /// As for [`quantile`](Self::quantile).
    pub fn inverse_survival(&self, probability: f64) -> Result<f64, Error> {
        self.as_ref().inverse_survival(probability)
    }
}

/// Density, probabilities and quantiles. They keep their relative accuracy in both tails,
/// with repeated rates and with rates far apart.
impl GeneralPhaseType {
    /// The density at `x`.
    ///
    /// # Errors
    ///
    /// `x` is NaN, or the work would pass [`MAX_OPERATIONS`](crate::MAX_OPERATIONS), as it can with
    /// hundreds of phases whose rates are far apart.
    pub fn pdf(&self, x: f64) -> Result<f64, Error> {
        self.countdown().pdf(x)
    }

    /// The probability of a time up to `x`.
    ///
    /// # Errors
    ///
    /// As for [`pdf`](Self::pdf).
    pub fn cdf(&self, x: f64) -> Result<f64, Error> {
        self.countdown().cdf(x)
    }

    /// The probability of a time beyond `x`.
    ///
    /// # Errors
    ///
    /// As for [`pdf`](Self::pdf).
    pub fn survival(&self, x: f64) -> Result<f64, Error> {
        self.countdown().survival(x)
    }

    /// The time that is not exceeded with this probability; infinite at 1.
    ///
    /// # Errors
    ///
    /// The probability is outside 0 to 1, or the work would pass
    /// [`MAX_OPERATIONS`](crate::MAX_OPERATIONS).
    pub fn quantile(&self, probability: f64) -> Result<f64, Error> {
        self.countdown().quantile(probability)
    }

    /// The time that is exceeded with this probability, which may be far below 1e-16.
    ///
    /// # Errors
    ///
    /// As for [`quantile`](Self::quantile).
    pub fn inverse_survival(&self, probability: f64) -> Result<f64, Error> {
        self.countdown().inverse_survival(probability)
    }

    pub(crate) fn countdown(&self) -> Countdown {
        let exits = self.exit_rates().iter().enumerate();
        let counted = exits.map(|(phase, &rate)| Transition::new(phase, 0, rate));
        Countdown::single(
            self.initial(),
            self.transitions(),
            &counted.collect::<Vec<_>>(),
        )
    }
}
