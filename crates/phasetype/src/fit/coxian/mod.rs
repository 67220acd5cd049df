//! Maximum-likelihood Coxian distributions.

mod em;
mod expectation;
mod grid;
mod search;
mod series;
#[cfg(test)]
mod tests;
mod triangle;

use std::cell::Cell;
use std::ops::ControlFlow;

use super::observer::Observer;
use super::{Error, HyperErlangFit, Samples};
use crate::{PhaseType, Progress};
use em::Em;
use expectation::Forward;
use grid::Grid;
use series::Series;

/// EM has converged when a few steps together gain less than this in log-likelihood a sample.
const TOLERANCE: f64 = 1e-7;
const MAX_STEPS: usize = 5000;
/// The first steps use a tighter tolerance. A fit with no more phases than it needs soon meets it.
const CLOSE_TOLERANCE: f64 = 1e-10;
const CLOSE_STEPS: usize = 200;

/// The progress of each of three stages: the hyper-Erlang fit, the search, and the last run of EM.
const STAGE: u64 = MAX_STEPS as u64;

/// The most likely Coxian distribution that was found for some samples: phases in series, after
/// each of which the time may end.
///
/// Every acyclic distribution has a Coxian form with as many phases. The search starts from the
/// [`HyperErlangFit`] among others, so the result is never less likely than that. It is usually
/// more likely, above all for an SCV below 1, since short and long times can share phases. EM finds
/// a local maximum, so a likelier distribution may exist.
///
/// The fit has the mean of the samples. Zeros are the exception, as for [`HyperErlangFit`].
///
/// ```
/// use phasetype::fit::{CoxianFit, HyperErlangFit, Samples};
/// use phasetype::PhaseType;
///
/// // A quick step and a slow one, which no mixture of Erlangs has in two phases.
/// let truth = PhaseType::hypoexponential_with_rates(&[5.0, 1.0])?;
/// let values = (0..1000).map(|rank| truth.quantile((f64::from(rank) + 0.5) / 1000.0));
/// let samples = Samples::new(&values.collect::<Result<Vec<_>, _>>()?)?;
///
/// let fit = CoxianFit::new(&samples, 2)?;
/// assert!((fit.distribution().rates()[0] - 5.0).abs() < 0.1);
/// assert!(fit.log_likelihood() > HyperErlangFit::new(&samples, 2)?.log_likelihood() + 0.01);
/// # Ok::<(), phasetype::fit::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct CoxianFit {
    distribution: PhaseType,
    continue_probabilities: Vec<f64>,
    log_likelihood: f64,
}

impl CoxianFit {
    /// The most phases of this fit. A step of EM takes time in proportion to their cube.
    pub const MAX_PHASES: usize = 64;

    /// Fits `phases` phases.
    ///
    /// Beyond a few passes over the distinct values, the work is bounded, whatever their number.
    ///
    /// # Errors
    ///
    /// `phases` is zero or above [`Self::MAX_PHASES`], the samples need a rate that no distribution
    /// may have, or EM does not converge.
    pub fn new(samples: &Samples, phases: usize) -> Result<Self, Error> {
        Self::new_with_progress(samples, phases, |_| ControlFlow::Continue(()))
    }

    /// As [`new`](Self::new), calling `observer` before every step of EM.
    ///
    /// # Errors
    ///
    /// Also [`Error::Cancelled`] if the observer breaks.
    pub fn new_with_progress(
        samples: &Samples,
        phases: usize,
        observer: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Self, Error> {
        if phases > Self::MAX_PHASES {
            let limit = Self::MAX_PHASES;
            return Err(crate::Error::TooManyPhases { phases, limit }.into());
        }
        let observer = Observer::new(observer, 3 * STAGE);
        let mixture = HyperErlangFit::new_with_progress(samples, phases, |progress| {
            if observer.report(STAGE * progress.completed() / progress.total()) {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        })?;
        // The grids are in units of the mean, so the fit does not depend on the unit of time.
        let unit = samples.mean();
        let start = Series::from_distribution(mixture.distribution(), unit)?;
        let improved = improve(samples, &start, &observer)?.map(|series| {
            let log_likelihood = Forward::new(&series, &Grid::cubic(samples)).log_likelihood();
            (series, log_likelihood - unit.ln())
        });
        let (series, log_likelihood) = improved
            .filter(|(_, improved)| *improved > mixture.log_likelihood() + CLOSE_TOLERANCE)
            .unwrap_or((start, mixture.log_likelihood()));
        let onward = series.phases[..phases - 1].iter().map(|phase| phase.onward);
        Ok(Self {
            distribution: series.distribution(unit)?,
            continue_probabilities: onward.collect(),
            log_likelihood,
        })
    }

    /// The fitted distribution. It starts in the first phase, and its rates fall.
    pub fn distribution(&self) -> &PhaseType {
        &self.distribution
    }

    /// For each phase but the last, the probability that the next one follows it.
    pub fn continue_probabilities(&self) -> &[f64] {
        &self.continue_probabilities
    }

    /// The natural logarithm of the density at the samples, averaged with their weights.
    pub fn log_likelihood(&self) -> f64 {
        self.log_likelihood
    }
}

/// Searches on a coarse grid and converges on a fine one. `None` if no density is within range.
fn improve(
    samples: &Samples,
    start: &Series,
    observer: &Observer<impl FnMut(Progress) -> ControlFlow<()>>,
) -> Result<Option<Series>, Error> {
    let phases = start.phases.len();
    // Rates need a limit, or a phase could make the density at zero unbounded. Without zeros among
    // the samples, all phases together may take as little as the shortest mean.
    let phases_in_shortest = if samples.values()[0] == 0.0 {
        1
    } else {
        phases
    };
    let fastest = (phases_in_shortest as f64 / samples.shortest_mean()).max(start.phases[0].rate);

    let searching = |work: u64| {
        observer.report(STAGE + STAGE * work.min(search::WORK_LIMIT) / search::WORK_LIMIT)
            && work < search::WORK_LIMIT
    };
    let coarse = Grid::linear(samples, if phases <= 12 { 3 } else { 4 });
    let found = search::best(&Em::new(&coarse, fastest, &searching), start);

    let steps = Cell::new(0);
    let converging = |_| observer.report(2 * STAGE + steps.replace(steps.get() + 1));
    let fine = Grid::linear(samples, 7);
    let em = Em::new(&fine, fastest, &converging);
    let mut model = found.and_then(|series| em.expect(series, f64::NEG_INFINITY));
    if let Some(model) = &mut model {
        em.converge(model, CLOSE_STEPS, CLOSE_TOLERANCE);
        em.converge(model, MAX_STEPS - CLOSE_STEPS, TOLERANCE);
    }
    observer.check()?;
    let Some(model) = model else { return Ok(None) };
    if !(model.gain < TOLERANCE) {
        return Err(Error::NotConverged {
            steps: MAX_STEPS,
            gain: model.gain,
        });
    }
    let last = em.maximize(&model).distribution(1.0);
    Ok(last
        .and_then(|time| Series::from_distribution(&time, 1.0))
        .ok())
}
