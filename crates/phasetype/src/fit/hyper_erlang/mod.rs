//! Maximum-likelihood mixtures of Erlangs.

mod bins;
mod em;
mod search;
#[cfg(test)]
mod tests;

use std::cell::Cell;
use std::ops::ControlFlow;

use super::branch::mixture;
use super::limits::check_phases;
use super::observer::Observer;
use super::{Branch, Error, MAX_BRANCHES, Samples};
use crate::{PhaseType, Progress};
use bins::Bins;
use em::{Em, Model, Orders};

/// EM has converged when a cycle gains less than this in log-likelihood a sample.
const TOLERANCE: f64 = 1e-10;
const MAX_CYCLES: usize = 20_000;

/// The most likely hyper-Erlang distribution that was found for some samples.
///
/// The method is the EM algorithm of Thümmler, Buchholz and Telek (2005), run from many starts.
/// EM finds a local maximum, so a likelier distribution may exist.
///
/// The fit has the mean of the samples. Zeros are the exception: they would make the likelihood
/// unbounded, so no branch may have a mean below both half the least positive sample and a
/// thousandth of the mean, and the fit's mean may be up to that much too high.
#[derive(Debug, Clone, PartialEq)]
pub struct HyperErlangFit {
    distribution: PhaseType,
    branches: Vec<Branch>,
    log_likelihood: f64,
}

impl HyperErlangFit {
    /// Fits `phases` phases, and chooses how to divide them among branches.
    ///
    /// Beyond one pass over the distinct values, the work is bounded, whatever their number.
    ///
    /// # Errors
    ///
    /// `phases` is zero or above [`MAX_PHASES`](super::MAX_PHASES), the samples need a rate that no
    /// distribution may have, or EM does not converge.
    pub fn new(samples: &Samples, phases: usize) -> Result<Self, Error> {
        Self::new_with_progress(samples, phases, |_| ControlFlow::Continue(()))
    }

    /// As [`new`](Self::new), calling `observer` before every cycle of EM.
    ///
    /// # Errors
    ///
    /// Also [`Error::Cancelled`] if the observer breaks.
    pub fn new_with_progress(
        samples: &Samples,
        phases: usize,
        observer: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Self, Error> {
        check_phases(phases)?;
        Self::fit(samples, phases, Orders::Free, observer, |em| {
            search::any_orders(em, phases)
        })
    }

    /// Fits one branch for each entry of `phases`, with that many phases.
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new); or there are more than [`MAX_BRANCHES`], or a sample is zero and
    /// no branch has a single phase.
    pub fn from_branch_phases(samples: &Samples, phases: &[usize]) -> Result<Self, Error> {
        Self::from_branch_phases_with_progress(samples, phases, |_| ControlFlow::Continue(()))
    }

    /// As [`from_branch_phases`](Self::from_branch_phases), calling `observer` before every cycle
    /// of EM.
    ///
    /// # Errors
    ///
    /// Also [`Error::Cancelled`] if the observer breaks.
    pub fn from_branch_phases_with_progress(
        samples: &Samples,
        phases: &[usize],
        observer: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Self, Error> {
        if phases.len() > MAX_BRANCHES {
            return Err(Error::TooManyBranches {
                branches: phases.len(),
            });
        }
        phases.iter().try_for_each(|&phases| check_phases(phases))?;
        let total = phases.iter().sum();
        check_phases(total)?;
        if samples.values()[0] == 0.0 && !phases.contains(&1) {
            return Err(Error::ZerosNeedExponential);
        }
        Self::fit(samples, total, Orders::Fixed, observer, |em| {
            search::given_orders(em, phases)
        })
    }

    fn fit(
        samples: &Samples,
        phases: usize,
        orders: Orders,
        observer: impl FnMut(Progress) -> ControlFlow<()>,
        search: impl FnOnce(&Em) -> Model,
    ) -> Result<Self, Error> {
        let fine = Bins::fine(samples, phases);
        // The search fills the first half of the progress, and the last run of EM the second.
        let half = MAX_CYCLES as u64;
        let observer = Observer::new(observer, 2 * half);
        let searching =
            |work: u64| observer.report(half * work.min(search::WORK_LIMIT) / search::WORK_LIMIT);
        let mut model = search(&Em::new(&fine.coarse(phases), &searching));
        let cycles = Cell::new(0);
        let converging = |_| observer.report(half + cycles.replace(cycles.get() + 1));
        let gain = Em::new(&fine, &converging).converge(&mut model, orders, MAX_CYCLES, TOLERANCE);
        observer.check()?;
        if !(gain < TOLERANCE) {
            return Err(Error::NotConverged {
                steps: MAX_CYCLES,
                gain,
            });
        }
        // The bins are in units of the mean, so the fit does not depend on the unit of time.
        let unit = samples.mean();
        let log_likelihood = em::log_likelihood(&model.branches, bins::exact(samples)) - unit.ln();
        let mut branches = model.branches;
        branches.iter_mut().for_each(|branch| branch.rate /= unit);
        Ok(Self {
            distribution: mixture(&mut branches)?,
            branches,
            log_likelihood,
        })
    }

    /// The fitted distribution.
    pub fn distribution(&self) -> &PhaseType {
        &self.distribution
    }

    /// Its branches, by rising mean.
    pub fn branches(&self) -> &[Branch] {
        &self.branches
    }

    /// The natural logarithm of the density at the samples, averaged with their weights.
    pub fn log_likelihood(&self) -> f64 {
        self.log_likelihood
    }
}
