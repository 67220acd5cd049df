use crate::special::{normal_excess, normal_survival};
use crate::{Error, Traffic, check};

/// A fluid queue that serves fractional Brownian [`Traffic`] at a constant rate.
///
/// The methods here are formulas. [`Bridge`](crate::Bridge) and [`Ensemble`](crate::Ensemble)
/// estimate the true probabilities. Below, r is the service rate less the mean input.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "Fields")
)]
pub struct Queue {
    traffic: Traffic,
    rate: f64,
}

impl Queue {
    /// A queue that serves `rate` in each step.
    ///
    /// # Errors
    /// Unless `rate` exceeds the mean of the traffic by 10⁻¹⁰⁰ σ to 10¹⁰⁰ σ.
    pub fn new(traffic: Traffic, rate: f64) -> Result<Self, Error> {
        check::rate(rate)?;
        let mean = traffic.mean();
        check::require(rate > mean, Error::Unstable { mean, rate })?;
        traffic.check_scale(rate - mean)?;
        Ok(Self { traffic, rate })
    }

    /// The input.
    pub fn traffic(&self) -> &Traffic {
        &self.traffic
    }

    /// The service per step.
    pub fn rate(&self) -> f64 {
        self.rate
    }

    /// The offered load: the mean input over the service rate.
    pub fn load(&self) -> f64 {
        self.traffic.mean() / self.rate
    }

    /// The Weibull asymptote of P(Q > b), equation (2.5) of Lukashenko and Nasadkin.
    ///
    /// exp(−θ·b²⁻²ᴴ), where θ = r²ᴴ / (2σ²·H²ᴴ·(1 − H)²⁻²ᴴ)
    ///
    /// Only its exponent is right. For H ≥ ½ it errs on the safe side, often by a factor of 2
    /// to 5; for H < ½ it can be too low.
    ///
    /// ```
    /// let queue = fbm::Queue::new(fbm::Traffic::new(0.5, 0.8, 1.0)?, 1.0)?;
    /// assert!((queue.asymptote(10.0)? - (-4.0_f64).exp()).abs() < 1e-15);
    /// # Ok::<(), fbm::Error>(())
    /// ```
    ///
    /// # Errors
    /// For a buffer that is negative, not finite or over 10¹⁰⁰ σ.
    pub fn asymptote(&self, buffer: f64) -> Result<f64, Error> {
        let deviations = self.deviations(self.traffic.level(buffer)?);
        Ok((-0.5 * deviations * deviations).exp())
    }

    /// The smallest buffer at which the [asymptote](Self::asymptote) is at most `overflow_target`.
    ///
    /// For H < ½ the true overflow can be above the target.
    /// [`Bridge::sufficient_buffer`](crate::Bridge::sufficient_buffer) checks and corrects that.
    ///
    /// # Errors
    /// Unless 0 < `overflow_target` < 1, and [`Error::Unreachable`] when H is at or so near 1
    /// that no buffer is enough.
    pub fn smallest_buffer(&self, overflow_target: f64) -> Result<f64, Error> {
        check::target(overflow_target)?;
        let shortfall = (-2.0 * overflow_target.ln()).sqrt() / self.deviations(1.0);
        let hurst = self.traffic.hurst();
        if hurst == 1.0 && shortfall <= 1.0 {
            return Ok(0.0);
        }
        let buffer = self.traffic.sigma() * shortfall.powf(1.0 / (1.0 - hurst));
        check::require(
            buffer.is_finite(),
            Error::Unreachable {
                target: overflow_target,
            },
        )?;
        Ok(buffer)
    }

    /// The number of steps in which an overflow of `buffer` most likely builds up: bH / (r(1 − H)).
    ///
    /// A simulation sees the steady state only on paths many times as long. At H = 1 it is
    /// infinite.
    ///
    /// # Errors
    /// For a buffer that is negative, not finite or over 10¹⁰⁰ σ.
    pub fn time_scale(&self, buffer: f64) -> Result<f64, Error> {
        let (level, h) = (self.traffic.level(buffer)?, self.traffic.hurst());
        Ok(if h == 1.0 {
            f64::INFINITY
        } else {
            level * h / (self.drift() * (1.0 - h))
        })
    }

    /// The loss probability if H were 1, whatever the buffer: E(σZ − r)⁺ / m, equation (2.8).
    ///
    /// It is also the loss without a buffer for any H, and so an upper bound on every loss.
    ///
    /// ```
    /// let queue = fbm::Queue::new(fbm::Traffic::new(1.0, 0.8, 1.0)?, 1.0)?;
    /// assert!((queue.random_line_loss_probability() - 0.383618).abs() < 1e-6);
    /// # Ok::<(), fbm::Error>(())
    /// ```
    pub fn random_line_loss_probability(&self) -> f64 {
        normal_excess(self.drift()) / self.mean_level()
    }

    /// The overflow probability if H were 1, whatever the buffer: P(σZ > r).
    pub fn random_line_overflow_probability(&self) -> f64 {
        normal_survival(self.drift())
    }

    /// r in units of σ.
    pub(crate) fn drift(&self) -> f64 {
        (self.rate - self.traffic.mean()) / self.traffic.sigma()
    }

    /// m in units of σ.
    pub(crate) fn mean_level(&self) -> f64 {
        self.traffic.mean() / self.traffic.sigma()
    }

    /// The fewest standard deviations by which the input must exceed its mean to reach `level`.
    fn deviations(&self, level: f64) -> f64 {
        let h = self.traffic.hurst();
        self.drift().powf(h) / h.powf(h) * level.powf(1.0 - h) / (1.0 - h).powf(1.0 - h)
    }
}

#[cfg(feature = "serde")]
#[derive(serde::Deserialize)]
#[serde(deny_unknown_fields)]
struct Fields {
    traffic: Traffic,
    rate: f64,
}

#[cfg(feature = "serde")]
impl TryFrom<Fields> for Queue {
    type Error = Error;

    fn try_from(fields: Fields) -> Result<Self, Error> {
        Self::new(fields.traffic, fields.rate)
    }
}
