//! The families that samples can be fitted with.

use std::path::Path;

use phasetype::fit::{self, CoxianFit, HyperErlangFit, Samples};
use phasetype::{PhaseType, Progress};

use super::{Args, add_branches};
use crate::error::Error;
use crate::output::{ProgressBar, Report, cells};

const DEFAULT_PHASES: usize = 5;

#[derive(Debug, Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Family {
    /// A mixture of Erlangs
    HyperErlang,
    /// Phases in series, each of which may be the last; slower, but at least as likely
    Coxian,
}

pub enum Fit {
    HyperErlang(HyperErlangFit),
    Coxian(CoxianFit),
}

impl Fit {
    pub fn new(samples: &Samples, path: &Path, args: &Args) -> Result<Self, Error> {
        let bar = ProgressBar::new("steps");
        let observer = |progress: Progress| bar.update(progress.completed(), progress.total());
        let phases = args.phases.unwrap_or(DEFAULT_PHASES);
        let (fit, option) = if !args.branches.is_empty() {
            let fit =
                HyperErlangFit::from_branch_phases_with_progress(samples, &args.branches, observer);
            (fit.map(Self::HyperErlang), "--branches")
        } else if args.family == Some(Family::Coxian) {
            let fit = CoxianFit::new_with_progress(samples, phases, observer);
            (fit.map(Self::Coxian), "--phases")
        } else {
            let fit = HyperErlangFit::new_with_progress(samples, phases, observer);
            (fit.map(Self::HyperErlang), "--phases")
        };
        fit.map_err(|error| match error {
            fit::Error::ZerosNeedExponential => {
                Error::argument(option, error).remedy("add a branch of 1")
            }
            fit::Error::Distribution(phasetype::Error::InvalidRate { .. }) => {
                Error::file(path, error).remedy("give the samples in another unit")
            }
            _ => Error::argument(option, error).remedy("ask for fewer"),
        })
    }

    pub fn distribution(&self) -> &PhaseType {
        match self {
            Self::HyperErlang(fit) => fit.distribution(),
            Self::Coxian(fit) => fit.distribution(),
        }
    }

    /// Adds the log-likelihood and the family's parameters.
    pub fn add_to(&self, report: &mut Report) {
        let log_likelihood = match self {
            Self::HyperErlang(fit) => fit.log_likelihood(),
            Self::Coxian(fit) => fit.log_likelihood(),
        };
        report.value(
            "log_likelihood",
            "Log-likelihood",
            log_likelihood,
            "a sample",
        );
        match self {
            Self::HyperErlang(fit) => add_branches(report, fit.branches()),
            Self::Coxian(fit) => add_series(report, fit),
        }
    }
}

fn add_series(report: &mut Report, fit: &CoxianFit) {
    let (rates, onward) = (fit.distribution().rates(), fit.continue_probabilities());
    let row = |(phase, &rate): (usize, &f64)| {
        cells![phase + 1, rate, onward.get(phase).copied().unwrap_or(0.0)]
    };
    report
        .json("rates", rates)
        .json("continue_probabilities", onward)
        .table(
            ["phase", "rate", "probability of going on"],
            rates.iter().enumerate().map(row),
        );
}
