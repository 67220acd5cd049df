//! Feldmann and Whitt's recursive fit of a mixture of exponentials to a long tail.

mod curve;
mod recursion;

use super::branch::mixture;
use super::limits::check_phases;
use super::{Branch, Error, HeavyTail, MAX_BRANCHES};
use crate::{MAX_RATE, MIN_RATE, PhaseType, check};
use curve::{Curve, inverse};

/// The survival probability that counts as the start of the distribution.
const START: f64 = 0.999;
/// Points at which candidates are compared, and at which the winner's error is measured.
const SEARCH_POINTS: usize = 160;
const REPORT_POINTS: usize = 4000;

/// A hyperexponential distribution that follows a survival function over many orders of magnitude.
///
/// Feldmann and Whitt (1998) match the slowest exponential at two points far out in the tail,
/// subtract it, and repeat at ever smaller points. They leave those points to the user; here a
/// grid of spacings is tried, and the one with the least relative error is kept.
///
/// A mixture of exponentials has a falling density and an SCV of at least 1. It suits Pareto and
/// Weibull laws, and lognormal ones from a sigma of about 1.5. Check
/// [`relative_error`](Self::relative_error).
///
/// ```
/// use phasetype::fit::{HeavyTail, TailFit};
///
/// let pareto = HeavyTail::pareto(1.5, 1.0)?;
/// let fit = TailFit::new(&pareto, 12, 1e-9)?;
/// assert!((fit.distribution().mean() - 2.0).abs() < 1e-12);
/// assert!((fit.distribution().survival(9999.0)? / 1e-6 - 1.0).abs() < 0.05);
/// # Ok::<(), phasetype::fit::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct TailFit {
    distribution: PhaseType,
    branches: Vec<Branch>,
    range_end: f64,
    relative_error: f64,
}

impl TailFit {
    /// Fits at most `max_phases` phases to `tail`, until its survival probability falls to
    /// `down_to`. The fit has the tail's mean, if that is finite.
    ///
    /// # Errors
    ///
    /// As for [`from_survival`](Self::from_survival).
    pub fn new(tail: &HeavyTail, max_phases: usize, down_to: f64) -> Result<Self, Error> {
        let mean = Some(tail.mean()).filter(|mean| mean.is_finite());
        Self::from_survival(|x| tail.above(x), mean, max_phases, down_to)
    }

    /// As [`new`](Self::new), for any continuous survival function, with a mean to match or none.
    ///
    /// # Errors
    ///
    /// `max_phases` is zero or above [`MAX_PHASES`](super::MAX_PHASES), the mean is not positive
    /// and finite, `down_to` is outside 1e-100 to 0.1, the function does not fall from 1, or the
    /// fit needs a rate beyond the limits.
    pub fn from_survival(
        survival: impl Fn(f64) -> f64,
        mean: Option<f64>,
        max_phases: usize,
        down_to: f64,
    ) -> Result<Self, Error> {
        check_phases(max_phases)?;
        mean.map(|mean| check::positive("the mean", mean))
            .transpose()?;
        if !(1e-100..=0.1).contains(&down_to) {
            return Err(Error::InvalidDepth { value: down_to });
        }
        let end = inverse(&survival, down_to)?;
        if !(1.0 / MAX_RATE * 1e3..1.0 / MIN_RATE / 1e3).contains(&end) {
            return Err(crate::Error::OutOfRange {
                what: "the end of the tail",
            }
            .into());
        }
        let start = inverse(&survival, START)?.min(end / 10.0);
        let curve = Curve::new(&survival, start, end, SEARCH_POINTS)?;

        let mut best = (
            f64::INFINITY,
            vec![Branch::new(1.0, 1, mean.unwrap_or(end / -down_to.ln()))],
        );
        best.0 = curve.error(&best.1, f64::INFINITY);
        for phases in 2..=max_phases.min(MAX_BRANCHES) {
            // A fit with more phases must lower the error by at least 1%.
            let mut bound = 0.99 * best.0 - 1e-9;
            for points in curve.spacings(phases) {
                for branches in recursion::fits(&survival, &points, mean) {
                    let error = curve.error(&branches, bound);
                    if error < bound {
                        (bound, best) = (error, (error, branches));
                    }
                }
            }
        }
        let mut branches = best.1;
        let distribution = mixture(&mut branches)?;
        let curve = Curve::new(&survival, start, end, REPORT_POINTS)?;
        let relative_error = curve
            .ratios(&branches)
            .map(|ratio| (ratio - 1.0).abs())
            .fold(0.0, f64::max);
        Ok(Self {
            distribution,
            branches,
            range_end: end,
            relative_error,
        })
    }

    /// The fitted distribution.
    pub fn distribution(&self) -> &PhaseType {
        &self.distribution
    }

    /// Its branches, of one phase each, by rising mean.
    pub fn branches(&self) -> &[Branch] {
        &self.branches
    }

    /// Where the survival probability is `down_to`. Beyond it the fit soon falls below the target.
    pub fn range_end(&self) -> f64 {
        self.range_end
    }

    /// The largest relative error of the survival function up to [`range_end`](Self::range_end),
    /// among 4,000 points.
    pub fn relative_error(&self) -> f64 {
        self.relative_error
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    use super::*;

    #[test]
    fn heavy_tails_are_followed_over_nine_decades_in_any_unit() {
        for unit in [1e-9, 1.0, 1e9] {
            let tails = [
                HeavyTail::pareto(0.8, unit),
                HeavyTail::pareto(1.2, unit),
                HeavyTail::pareto(2.2, unit),
                HeavyTail::weibull(0.3, unit),
                HeavyTail::weibull(0.7, unit),
                HeavyTail::lognormal(f64::ln(unit), 2.0),
            ];
            for tail in tails.map(Result::unwrap) {
                let fit = TailFit::new(&tail, 20, 1e-9).unwrap();
                assert!(
                    fit.relative_error() < 0.05,
                    "{tail:?}: {}",
                    fit.relative_error()
                );
                assert_relative_eq!(tail.above(fit.range_end()), 1e-9, max_relative = 1e-9);
                if tail.mean().is_finite() {
                    assert_relative_eq!(
                        fit.distribution().mean(),
                        tail.mean(),
                        max_relative = 1e-12
                    );
                }
                for x in (0..40).map(|step| fit.range_end() / 1.9_f64.powi(step)) {
                    let ratio = fit.distribution().survival(x).unwrap() / tail.above(x);
                    assert!(
                        (ratio - 1.0).abs() <= 1.01 * fit.relative_error(),
                        "{tail:?} at {x}"
                    );
                }
            }
        }
    }

    #[test]
    fn an_exponential_needs_one_phase() {
        let fit = TailFit::new(&HeavyTail::weibull(1.0, 4.0).unwrap(), 8, 1e-12).unwrap();
        assert_eq!(fit.branches(), [Branch::new(1.0, 1, 4.0)]);
        assert!(fit.relative_error() < 1e-12);
    }

    #[test]
    fn a_narrow_law_is_reported_as_a_poor_fit() {
        assert!(
            TailFit::new(&HeavyTail::lognormal(0.0, 0.3).unwrap(), 8, 1e-6)
                .unwrap()
                .relative_error()
                > 1.0
        );
    }

    #[test]
    fn what_is_no_survival_function_is_refused() {
        let functions: [fn(f64) -> f64; 5] = [
            |_| f64::NAN,
            |_| 1.0,
            |_| 0.0,
            |x| x,
            |x| (-x).exp() * (9.0 * x).cos().abs(),
        ];
        for function in functions {
            assert!(TailFit::from_survival(function, None, 5, 1e-6).is_err());
        }
        let tail = HeavyTail::pareto(1.5, 1.0).unwrap();
        for (phases, down_to) in [
            (0, 1e-6),
            (usize::MAX, 1e-6),
            (5, 0.0),
            (5, 1.0),
            (5, f64::NAN),
        ] {
            assert!(TailFit::new(&tail, phases, down_to).is_err());
        }
    }
}
