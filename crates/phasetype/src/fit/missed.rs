//! The moments in which a fit differs from what it was fitted to.

use std::fmt;

use nalgebra::{Matrix3, Vector3};

use super::{Error, HeavyTail, Samples};
use crate::{PhaseType, check};

/// How many standard errors a fit may lie from the samples' moment.
const STANDARD_ERRORS: f64 = 3.0;
/// How far rounding may leave the SCV of a constant from zero.
const CONSTANT_SCV: f64 = 1e-12;

/// One of the first three moments, in the form that does not depend on the lower ones.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Moment {
    /// The mean.
    Mean,
    /// The variance over the squared mean.
    Scv,
    /// The third central moment over the cubed standard deviation.
    Skewness,
}

impl Moment {
    /// A smaller difference from `target` is too small to mention.
    fn tolerance(self, target: f64) -> f64 {
        match self {
            Self::Mean => 0.01 * target,
            Self::Scv => 0.1 * target,
            Self::Skewness => 0.25 * target.abs().max(2.0),
        }
    }
}

impl fmt::Display for Moment {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Mean => "mean",
            Self::Scv => "SCV",
            Self::Skewness => "skewness",
        })
    }
}

/// A moment that a fit does not have. Waits grow with the SCV, so they inherit its error.
///
/// Against samples or a law, a fit misses a mean that is more than 1% off, an SCV more than 10%
/// off, and a skewness that is off by more than both 25% and 0.5.
///
/// ```
/// use phasetype::fit::{HyperErlangFit, MissedMoment, Moment, Samples};
///
/// // Two phases cannot make two narrow peaks.
/// let sizes = Samples::weighted(&[64.0, 1500.0], &[500.0, 500.0])?;
/// let fit = HyperErlangFit::new(&sizes, 2)?;
/// let missed = MissedMoment::against_samples(fit.distribution(), &sizes);
/// assert_eq!(missed[0].moment(), Moment::Scv);
/// assert!(missed[0].fitted() > 2.0 * missed[0].target());
/// # Ok::<(), phasetype::fit::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct MissedMoment {
    moment: Moment,
    target: f64,
    fitted: f64,
}

impl MissedMoment {
    /// The moments of the samples that `fit` misses by more than chance explains: as many draws
    /// from `fit` would come closer, within three standard errors.
    ///
    /// Weights that are all whole numbers are taken as counts. Others, such as shares, do not say
    /// how many samples there were, so nothing is allowed for chance.
    pub fn against_samples(fit: &PhaseType, samples: &Samples) -> Vec<Self> {
        let central = |power| -> f64 {
            let pairs = samples.values().iter().zip(samples.probabilities());
            pairs
                .map(|(value, share)| share * (value / samples.mean() - 1.0).powi(power))
                .sum()
        };
        let scv = central(2);
        let targets = [samples.mean(), scv, central(3) / scv.powf(1.5)];
        // Samples that are all equal have no sampling error.
        let count = if samples.values().len() > 1 {
            samples.count()
        } else {
            f64::INFINITY
        };
        let errors = deviations(fit).map(|deviation| deviation / count.sqrt());
        Self::beyond(fit, &targets, |index, moment| {
            moment
                .tolerance(targets[index])
                .max(STANDARD_ERRORS * errors[index])
        })
    }

    /// The moments of the law that `fit` misses. These include the lowest that is infinite.
    pub fn against_tail(fit: &PhaseType, tail: &HeavyTail) -> Vec<Self> {
        let [second, third] = [2, 3].map(|order| tail.relative_moment(order));
        let targets = standardized(tail.mean(), second, third);
        Self::beyond(fit, &targets, |index, moment| {
            moment.tolerance(targets[index])
        })
    }

    /// Those of one, two or three raw moments that `fit` misses by more than rounding.
    ///
    /// # Errors
    ///
    /// There are none or more than three, one is not positive and finite, or the second is below
    /// the squared mean.
    pub fn against_moments(fit: &PhaseType, moments: &[f64]) -> Result<Vec<Self>, Error> {
        check::length("the moments", moments.len().clamp(1, 3), moments.len())?;
        // A moment that is not given stays NaN, which no fit misses.
        let mut relative = [f64::NAN; 3];
        for (index, &moment) in moments.iter().enumerate() {
            check::positive("a moment", moment)?;
            relative[index] = (0..=index).fold(moment, |moment, _| moment / moments[0]);
        }
        let [_, second, third] = relative;
        if second < 1.0 - CONSTANT_SCV {
            let (second, bound) = (moments[1], moments[0] * moments[0]);
            return Err(crate::Error::ImpossibleSecondMoment { second, bound }.into());
        }
        let targets = standardized(moments[0], second, third);
        // What a change in the eighth digit of the raw moment does to each.
        let rounding = [moments[0], second, third / fit.scv().powf(1.5)].map(|size| 1e-8 * size);
        Ok(Self::beyond(fit, &targets, |index, _| rounding[index]))
    }

    fn beyond(
        fit: &PhaseType,
        targets: &[f64; 3],
        allowed: impl Fn(usize, Moment) -> f64,
    ) -> Vec<Self> {
        let fitted = [
            (Moment::Mean, fit.mean()),
            (Moment::Scv, fit.scv()),
            (Moment::Skewness, fit.skewness()),
        ];
        let mut missed = Vec::new();
        for (index, ((moment, fitted), &target)) in fitted.into_iter().zip(targets).enumerate() {
            let is_constant = moment == Moment::Scv && target.abs() <= CONSTANT_SCV;
            let target = if is_constant { 0.0 } else { target };
            if target.is_infinite() || (fitted - target).abs() > allowed(index, moment) {
                missed.push(Self {
                    moment,
                    target,
                    fitted,
                });
            }
            // The higher moments then have no value.
            if is_constant || target.is_infinite() {
                break;
            }
        }
        missed
    }

    /// Which moment it is.
    pub fn moment(&self) -> Moment {
        self.moment
    }

    /// Its value in what was fitted. That of a law may be infinite.
    pub fn target(&self) -> f64 {
        self.target
    }

    /// Its value in the fit.
    pub fn fitted(&self) -> f64 {
        self.fitted
    }
}

/// The mean, SCV and skewness, from raw moments in units of the mean.
fn standardized(mean: f64, second: f64, third: f64) -> [f64; 3] {
    let scv = second - 1.0;
    [mean, scv, (third - 3.0 * scv - 1.0) / scv.powf(1.5)]
}

/// The standard errors of the mean, SCV and skewness of many draws, times the root of their number
/// (the delta method).
///
/// They come from the fit. Taken from the samples, one outlier would inflate them enough to hide
/// the miss that it causes.
fn deviations(fit: &PhaseType) -> [f64; 3] {
    // Raw moments in units of the mean. Each is a multiple of the mean of the next residual life.
    let mut raw = [1.0; 7];
    let mut life = fit.clone();
    for order in 2..raw.len() {
        life = life.residual_life();
        raw[order] = raw[order - 1] * order as f64 * life.mean() / fit.mean();
    }
    let (cube, tilt) = (fit.scv().powf(-1.5), 1.5 * fit.skewness() / fit.scv());
    let by_raw_moments = [
        [fit.mean(), 0.0, 0.0],
        [-2.0 * raw[2], 1.0, 0.0],
        [
            (6.0 - 3.0 * raw[2]) * cube + 2.0 * tilt,
            -3.0 * cube - tilt,
            cube,
        ],
    ];
    let covariance = Matrix3::from_fn(|i, j| raw[i + j + 2] - raw[i + 1] * raw[j + 1]);
    by_raw_moments
        .map(Vector3::from)
        .map(|slopes| slopes.dot(&(covariance * slopes)).sqrt())
}
