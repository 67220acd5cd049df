//! A countdown's density, probabilities and quantiles.

use std::cell::OnceCell;

use super::evaluator::{self, Evaluator};
use super::point::Wanted;
use super::stepper::Stepper;
use super::{Countdown, quantile};
use crate::{Error, check};

impl Countdown {
    /// The density at `x`, apart from the mass at zero.
    ///
    /// # Errors
    ///
    /// `x` is NaN, the work would pass [`MAX_OPERATIONS`](crate::MAX_OPERATIONS), or fewer than six
    /// digits are certain ([`Error::Unresolved`]).
    pub fn pdf(&self, x: f64) -> Result<f64, Error> {
        self.at(x, Wanted::Density)
    }

    /// The probability of a time up to `x`.
    ///
    /// # Errors
    ///
    /// As for [`pdf`](Self::pdf).
    pub fn cdf(&self, x: f64) -> Result<f64, Error> {
        Ok(self.at(x, Wanted::Below)?.min(1.0))
    }

    /// The probability of a time beyond `x`.
    ///
    /// # Errors
    ///
    /// As for [`pdf`](Self::pdf).
    pub fn survival(&self, x: f64) -> Result<f64, Error> {
        Ok(self.at(x, Wanted::Above)?.min(1.0))
    }

    /// The probability that all counts are made by `x`, and before the
    /// [patience](Self::with_patience) ends. Without one it is the [`cdf`](Self::cdf).
    ///
    /// # Errors
    ///
    /// As for [`pdf`](Self::pdf).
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
    ///
    /// # Errors
    ///
    /// The probability is outside 0 to 1, or as for [`pdf`](Self::pdf).
    pub fn quantile(&self, probability: f64) -> Result<f64, Error> {
        let below = check::probability(probability)?;
        quantile::find(self, below, 1.0 - below)
    }

    /// The least time that is exceeded with at most this probability, which may be far below 1e-16.
    ///
    /// # Errors
    ///
    /// As for [`quantile`](Self::quantile).
    pub fn inverse_survival(&self, probability: f64) -> Result<f64, Error> {
        let above = check::probability(probability)?;
        quantile::find(self, 1.0 - above, above)
    }

    /// The probability of each phase with one count to go; empty if all underflow.
    pub(crate) fn phases_at(&self, x: f64) -> Result<Vec<f64>, Error> {
        if !is_reached(x)? {
            return Ok(Vec::new());
        }
        let state = Stepper::new(&self.chain).advance(&self.start, x)?;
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
