use std::f64::consts::SQRT_2;

use super::Error;
use crate::check;

/// A distribution whose tail is heavier than any phase-type distribution's.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct HeavyTail(Law);

#[derive(Debug, Clone, Copy, PartialEq)]
enum Law {
    Pareto { shape: f64, scale: f64 },
    Weibull { shape: f64, scale: f64 },
    Lognormal { mu: f64, sigma: f64 },
}

impl HeavyTail {
    /// The Pareto law that starts at zero (Lomax), with survival `(1 + x/scale)^-shape`.
    ///
    /// # Errors
    ///
    /// A parameter is not positive and finite.
    pub fn pareto(shape: f64, scale: f64) -> Result<Self, Error> {
        Ok(Self(Law::Pareto {
            shape: check::positive("the shape", shape)?,
            scale: check::positive("the scale", scale)?,
        }))
    }

    /// The Weibull law, with survival `exp(-(x/scale)^shape)`.
    ///
    /// # Errors
    ///
    /// A parameter is not positive and finite, or the shape is above 1.
    pub fn weibull(shape: f64, scale: f64) -> Result<Self, Error> {
        if check::positive("the shape", shape)? > 1.0 {
            return Err(Error::LightTail { shape });
        }
        Ok(Self(Law::Weibull {
            shape,
            scale: check::positive("the scale", scale)?,
        }))
    }

    /// The law whose logarithm is normal, with mean `mu` and standard deviation `sigma`.
    ///
    /// # Errors
    ///
    /// `sigma` is not positive and finite, or the median `exp(mu)` is not.
    pub fn lognormal(mu: f64, sigma: f64) -> Result<Self, Error> {
        check::positive("the median, exp(mu),", mu.exp())?;
        Ok(Self(Law::Lognormal {
            mu,
            sigma: check::positive("sigma", sigma)?,
        }))
    }

    /// The mean, which is infinite for a Pareto shape of 1 or less.
    pub fn mean(&self) -> f64 {
        match self.0 {
            Law::Pareto { shape, scale } if shape > 1.0 => scale / (shape - 1.0),
            Law::Pareto { .. } => f64::INFINITY,
            Law::Weibull { shape, scale } => scale * libm::tgamma(1.0 + 1.0 / shape),
            Law::Lognormal { mu, sigma } => (mu + sigma * sigma / 2.0).exp(),
        }
    }

    /// The raw moment of this order in units of the mean, which may be infinite.
    pub(super) fn relative_moment(&self, order: u8) -> f64 {
        let k = f64::from(order);
        match self.0 {
            Law::Pareto { shape, .. } if shape > k => (2..=order)
                .map(f64::from)
                .map(|j| j * ((shape - 1.0) / (shape - j)))
                .product(),
            Law::Pareto { .. } => f64::INFINITY,
            Law::Weibull { shape, .. } => {
                (libm::lgamma(1.0 + k / shape) - k * libm::lgamma(1.0 + 1.0 / shape)).exp()
            }
            Law::Lognormal { sigma, .. } => (k * (k - 1.0) * sigma * sigma / 2.0).exp(),
        }
    }

    /// The probability of a value above `x`.
    ///
    /// # Errors
    ///
    /// `x` is NaN.
    pub fn survival(&self, x: f64) -> Result<f64, Error> {
        if x.is_nan() {
            return Err(crate::Error::NotANumber {
                what: "the argument",
            }
            .into());
        }
        Ok(self.above(x.max(0.0)))
    }

    pub(super) fn above(&self, x: f64) -> f64 {
        match self.0 {
            Law::Pareto { shape, scale } => (-shape * (x / scale).ln_1p()).exp(),
            Law::Weibull { shape, scale } => (-(x / scale).powf(shape)).exp(),
            Law::Lognormal { mu, sigma } => libm::erfc((x.ln() - mu) / sigma / SQRT_2) / 2.0,
        }
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    use super::*;

    #[test]
    fn the_mean_is_the_area_under_the_survival_function() {
        for tail in [
            HeavyTail::pareto(2.2, 3.0),
            HeavyTail::weibull(0.4, 3.0),
            HeavyTail::lognormal(-1.0, 1.5),
        ] {
            let tail = tail.unwrap();
            let points = (-400..400).map(|step| (f64::from(step) / 10.0).exp());
            let area: f64 = points.map(|x| x * tail.survival(x).unwrap() / 10.0).sum();
            assert_relative_eq!(area, tail.mean(), max_relative = 1e-12);
            assert_eq!(
                (tail.survival(-1.0), tail.survival(f64::INFINITY)),
                (Ok(1.0), Ok(0.0))
            );
        }
    }

    #[test]
    fn bad_parameters_are_refused() {
        for bad in [0.0, -1.0, f64::NAN, f64::INFINITY] {
            assert!(HeavyTail::pareto(bad, 1.0).is_err() && HeavyTail::pareto(1.0, bad).is_err());
            assert!(
                HeavyTail::weibull(bad, 1.0).is_err() && HeavyTail::lognormal(0.0, bad).is_err()
            );
        }
        assert_eq!(
            HeavyTail::weibull(2.0, 1.0),
            Err(Error::LightTail { shape: 2.0 })
        );
    }
}
