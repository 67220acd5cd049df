//! Distributions with given moments.

mod series;
mod three;
mod two;

use self::series::BOUNDARY_TOLERANCE;
use crate::{Error, MAX_PHASES, PhaseType, SampleMoments, check};

impl PhaseType {
    /// A distribution with this mean and SCV, in the fewest phases.
    ///
    /// Above an SCV of 1 it is the hyperexponential with balanced means. Below, it is a mix of
    /// two Erlangs that differ by one phase.
    ///
    /// # Errors
    ///
    /// The mean is not positive, the SCV is negative, zero, or too small for [`MAX_PHASES`], or the
    /// fit needs a rate outside [`MIN_RATE`](crate::MIN_RATE) to [`MAX_RATE`](crate::MAX_RATE).
    pub fn from_mean_scv(mean: f64, scv: f64) -> Result<Self, Error> {
        two::fit(mean, scv, MAX_PHASES)
    }

    /// As [`from_mean_scv`](Self::from_mean_scv), from the raw moments E\[X\] and E\[X²\].
    ///
    /// # Errors
    ///
    /// The second moment is below the squared mean, or as for `from_mean_scv`.
    pub fn from_two_moments([mean, second]: [f64; 2]) -> Result<Self, Error> {
        let scv = second / mean / mean - 1.0;
        // The moments of a constant, such as 0.1 and 0.01, give an SCV of zero only up to rounding.
        if scv.abs() < BOUNDARY_TOLERANCE {
            return Self::from_mean_scv(mean, 0.0);
        }
        if mean > 0.0 && scv < 0.0 {
            let bound = mean * mean;
            return Err(Error::ImpossibleSecondMoment { second, bound });
        }
        Self::from_mean_scv(mean, scv)
    }

    /// The distribution with these three raw moments and the fewest phases (Bobbio, Horváth
    /// and Telek, 2005). Its moments are checked to 1e-9.
    ///
    /// # Errors
    ///
    /// No distribution has these moments, they are a constant's, they need more than [`MAX_PHASES`]
    /// or a rate outside [`MIN_RATE`](crate::MIN_RATE) to [`MAX_RATE`](crate::MAX_RATE), or the fit
    /// fails that check.
    pub fn from_moments(moments: [f64; 3]) -> Result<Self, Error> {
        three::fit(moments, MAX_PHASES)
    }

    /// The distribution with the first three moments of these samples.
    ///
    /// For two moments, pass those of [`SampleMoments`] to [`from_mean_scv`](Self::from_mean_scv).
    /// For data that may be constant or nearly so, use [`MomentFit`].
    ///
    /// # Errors
    ///
    /// As for [`SampleMoments::new`] and [`from_moments`](Self::from_moments).
    pub fn from_samples(samples: &[f64]) -> Result<Self, Error> {
        Self::from_moments(SampleMoments::new(samples)?.raw())
    }
}

/// A distribution that matches as many of a sample's moments as a budget of phases allows.
///
/// ```
/// use phasetype::{MomentFit, SampleMoments};
///
/// // Equal packet sizes have no exact fit, so the longest Erlang stands in.
/// let fit = MomentFit::new(&SampleMoments::new(&[1500.0; 8])?, 20)?;
/// assert_eq!(fit.matched_moments(), 1);
/// assert!((fit.distribution().scv() - 0.05).abs() < 1e-15);
/// # Ok::<(), phasetype::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct MomentFit {
    distribution: PhaseType,
    matched_moments: usize,
}

impl MomentFit {
    /// Matches three moments if `max_phases` allows, or else two, or else only the mean, with
    /// the Erlang of `max_phases` phases.
    ///
    /// # Errors
    ///
    /// The mean is zero or beyond the limits on rates, or `max_phases` is zero or above
    /// [`MAX_PHASES`].
    pub fn new(moments: &SampleMoments, max_phases: usize) -> Result<Self, Error> {
        check::phases(max_phases)?;
        let matched = |matched_moments| {
            move |distribution| Self {
                distribution,
                matched_moments,
            }
        };
        (three::fit(moments.raw(), max_phases).map(matched(3)))
            .or_else(|_| two::fit(moments.mean(), moments.scv(), max_phases).map(matched(2)))
            .or_else(|_| PhaseType::erlang(max_phases, moments.mean()).map(matched(1)))
    }

    /// The fitted distribution.
    pub fn distribution(&self) -> &PhaseType {
        &self.distribution
    }

    /// How many moments it shares with the sample: 1, 2 or 3.
    pub fn matched_moments(&self) -> usize {
        self.matched_moments
    }
}
