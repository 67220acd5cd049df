//! What a fit gets wrong.

use std::fmt;

use super::{HeavyTail, MissedMoment, Samples, TailFit};
use crate::PhaseType;

/// A tail fit whose relative error is above this is poor.
const POOR_FIT: f64 = 0.1;

/// A reason not to rely on a fit.
///
/// ```
/// use phasetype::fit::{HyperErlangFit, Samples, Warning};
///
/// let sizes = Samples::new(&[1500.0; 8])?;
/// let fit = HyperErlangFit::new(&sizes, 20)?;
/// let warnings = Warning::of_samples(fit.distribution(), &sizes);
/// assert_eq!(warnings, [Warning::Constant { phases: 20 }]);
/// # Ok::<(), phasetype::fit::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Warning {
    /// All samples are equal, so an Erlang stands in for them.
    Constant {
        /// Its order.
        phases: usize,
    },
    /// Some samples are zero, which no phase-type distribution is.
    Zeros {
        /// Their share of the samples.
        share: f64,
    },
    /// The fit misses these moments of the samples.
    MissesSamples(Vec<MissedMoment>),
    /// The law has no finite mean.
    NoFiniteMean,
    /// The fit is more than 10% from the law's survival function.
    PoorFit {
        /// The largest relative error.
        relative_error: f64,
    },
    /// The fit misses these finite moments of the law.
    MissesLaw(Vec<MissedMoment>),
}

impl Warning {
    /// What is wrong with `fit` as a model of these samples.
    pub fn of_samples(fit: &PhaseType, samples: &Samples) -> Vec<Self> {
        if let [_] = samples.values() {
            let phases = fit.phases();
            return vec![Self::Constant { phases }];
        }
        let share = samples.probabilities()[0];
        let zeros = (samples.values()[0] == 0.0).then_some(Self::Zeros { share });
        let missed = MissedMoment::against_samples(fit, samples);
        let missed = (!missed.is_empty()).then_some(Self::MissesSamples(missed));
        zeros.into_iter().chain(missed).collect()
    }

    /// What is wrong with `fit` as a model of this law.
    pub fn of_tail(fit: &TailFit, tail: &HeavyTail) -> Vec<Self> {
        let relative_error = fit.relative_error();
        let mut missed = MissedMoment::against_tail(fit.distribution(), tail);
        // No fit has an infinite moment, so that is no flaw of this one.
        missed.retain(|miss| miss.target().is_finite());
        let warnings = [
            (!tail.mean().is_finite()).then_some(Self::NoFiniteMean),
            (relative_error > POOR_FIT).then_some(Self::PoorFit { relative_error }),
            (!missed.is_empty()).then_some(Self::MissesLaw(missed)),
        ];
        warnings.into_iter().flatten().collect()
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&match self {
            Self::Constant { phases } => format!(
                "a constant has no exact phase-type fit, so this is an Erlang of order {phases}, whose SCV is {}",
                rounded(1.0 / *phases as f64)
            ),
            Self::Zeros { share } => format!(
                "{}% of the samples are zero, which takes a phase of its own; a finer clock would fit better",
                rounded(100.0 * share)
            ),
            Self::MissesSamples(missed) => comparison(missed, "the samples have"),
            Self::NoFiniteMean => {
                "the law has no finite mean, so the fit's mean depends on how far the tail is followed".to_owned()
            }
            Self::PoorFit { relative_error } => {
                let percent = (100.0 * relative_error).round();
                format!("the fit is off by up to {}%", rounded(percent))
            }
            Self::MissesLaw(missed) => comparison(missed, "the law has"),
        })
    }
}

fn comparison(missed: &[MissedMoment], target_has: &str) -> String {
    let list =
        |part: fn(&MissedMoment) -> String| Vec::from_iter(missed.iter().map(part)).join(" and ");
    let fitted = list(|miss| format!("{} {}", miss.moment(), rounded(miss.fitted())));
    let targets = list(|miss| rounded(miss.target()));
    format!("the fit has {fitted}, where {target_has} {targets}")
}

/// Five significant digits.
fn rounded(value: f64) -> String {
    let value: f64 = format!("{value:.4e}").parse().unwrap_or(value);
    match value == 0.0 || (1e-4..1e6).contains(&value.abs()) {
        true => value.to_string(),
        false => format!("{value:e}"),
    }
}
