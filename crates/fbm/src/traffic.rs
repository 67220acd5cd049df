use crate::{Error, check};

/// Fractional Brownian traffic: A(t) = m·t + σ·B_H(t) arrives in the first t steps.
///
/// The input of one step has mean m and standard deviation σ, in any unit of volume.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "Fields")
)]
pub struct Traffic {
    hurst: f64,
    mean: f64,
    sigma: f64,
}

impl Traffic {
    /// Traffic with Hurst parameter H, and the mean m and standard deviation σ of one step.
    ///
    /// # Errors
    /// Unless 0 < `hurst` ≤ 1, and `mean` and `sigma` are positive, finite and within 100 orders
    /// of magnitude of each other.
    pub fn new(hurst: f64, mean: f64, sigma: f64) -> Result<Self, Error> {
        check::hurst(hurst)?;
        check::require(mean > 0.0 && mean.is_finite(), Error::InvalidMean { mean })?;
        check::require(
            sigma > 0.0 && sigma.is_finite(),
            Error::InvalidSigma { sigma },
        )?;
        let traffic = Self { hurst, mean, sigma };
        traffic.check_scale(mean)?;
        Ok(traffic)
    }

    /// The Hurst parameter H.
    pub fn hurst(&self) -> f64 {
        self.hurst
    }

    /// The mean input of one step.
    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// The standard deviation of the input of one step.
    pub fn sigma(&self) -> f64 {
        self.sigma
    }

    /// The service rate at which the [asymptote](crate::Queue::asymptote) for `buffer` equals
    /// `overflow_target`. This is Norros's effective bandwidth.
    ///
    /// [`Bridge::sufficient_rate`](crate::Bridge::sufficient_rate) checks it by the estimator.
    ///
    /// ```
    /// let traffic = fbm::Traffic::new(0.8, 0.8, 0.1)?;
    /// let rate = traffic.smallest_rate(10.0, 1e-6)?;
    /// assert!((rate - 0.934_65).abs() < 1e-4);
    /// # Ok::<(), fbm::Error>(())
    /// ```
    ///
    /// # Errors
    /// Unless `buffer` is from 0 to 10¹⁰⁰ σ and 0 < `overflow_target` < 1. [`Error::Unreachable`] if
    /// no finite rate is enough, as for a buffer of 0 with H < 1.
    pub fn smallest_rate(&self, buffer: f64, overflow_target: f64) -> Result<f64, Error> {
        let level = self.level(buffer)?;
        check::target(overflow_target)?;
        let h = self.hurst;
        let deviations = (-2.0 * overflow_target.ln()).sqrt();
        let drift = h * (deviations * (1.0 - h).powf(1.0 - h) / level.powf(1.0 - h)).powf(1.0 / h);
        // A margin that is lost in rounding must still leave the queue stable.
        let rate = (self.mean + self.sigma * drift).max(self.mean.next_up());
        check::require(
            rate.is_finite(),
            Error::Unreachable {
                target: overflow_target,
            },
        )?;
        Ok(rate)
    }

    /// A buffer in units of σ, in which all the computing is done.
    pub(crate) fn level(&self, buffer: f64) -> Result<f64, Error> {
        check::buffer(buffer)?;
        if buffer > self.sigma {
            self.check_scale(buffer)?;
        }
        Ok(buffer / self.sigma)
    }

    pub(crate) fn check_scale(&self, value: f64) -> Result<(), Error> {
        let sigma = self.sigma;
        check::require(
            (1e-100..=1e100).contains(&(value / sigma)),
            Error::OutOfScale { value, sigma },
        )
    }
}

#[cfg(feature = "serde")]
#[derive(serde::Deserialize)]
#[serde(deny_unknown_fields)]
struct Fields {
    hurst: f64,
    mean: f64,
    sigma: f64,
}

#[cfg(feature = "serde")]
impl TryFrom<Fields> for Traffic {
    type Error = Error;

    fn try_from(fields: Fields) -> Result<Self, Error> {
        Self::new(fields.hurst, fields.mean, fields.sigma)
    }
}
