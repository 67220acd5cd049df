//! Phase-type fits to samples and to heavy tails.

use phasetype::PhaseType;
use phasetype::fit::{CoxianFit, HeavyTail, HyperErlangFit, Samples, TailFit, Warning};
use pyo3::prelude::*;

use crate::error::{Context, Outcome, choice};
use crate::values::{Finding, Floats, cautions, owned};
use crate::work::{self, Callback};

/// The initial vector, the generator, how well they fit, and the findings.
type Fit = (Vec<f64>, Vec<Vec<f64>>, f64, Vec<Finding>);

fn fit(distribution: &PhaseType, measure: f64, warnings: Vec<Warning>) -> Fit {
    let initial = distribution.initial().to_vec();
    let generator = distribution.generator();
    (initial, generator, measure, cautions(warnings))
}

#[pyfunction]
pub fn fit_samples(
    values: Floats<'_>,
    weights: Option<Floats<'_>>,
    phases: usize,
    family: &str,
    progress: Callback<'_>,
) -> Outcome<Fit> {
    let families = [("hyper-erlang", false), ("coxian", true)];
    let is_coxian = choice("family", family, &families)?;
    let (py, values, weights) = (values.py(), owned(&values), weights.as_ref().map(owned));
    work::run(py, progress, move |watch| {
        let samples = match weights {
            Some(weights) => Samples::weighted(&values, &weights)?,
            None => Samples::new(&values)?,
        };
        let observer = |done: phasetype::Progress| watch.report(done.completed(), done.total());
        let (distribution, log_likelihood) = if is_coxian {
            let found = CoxianFit::new_with_progress(&samples, phases, observer)?;
            (found.distribution().clone(), found.log_likelihood())
        } else {
            let found = HyperErlangFit::new_with_progress(&samples, phases, observer)?;
            (found.distribution().clone(), found.log_likelihood())
        };
        let warnings = Warning::of_samples(&distribution, &samples);
        Ok(fit(&distribution, log_likelihood, warnings))
    })
}

#[pyfunction]
pub fn fit_tail(
    py: Python<'_>,
    law: &str,
    parameters: [f64; 2],
    phases: usize,
    down_to: f64,
) -> Outcome<Fit> {
    type Constructor = fn(f64, f64) -> Result<HeavyTail, phasetype::fit::Error>;
    let laws: [(_, Constructor); 3] = [
        ("pareto", HeavyTail::pareto),
        ("weibull", HeavyTail::weibull),
        ("lognormal", HeavyTail::lognormal),
    ];
    let tail = choice("law", law, &laws)?(parameters[0], parameters[1]).for_argument(law)?;
    work::run(py, None, move |_| {
        let found = TailFit::new(&tail, phases, down_to)?;
        let warnings = Warning::of_tail(&found, &tail);
        Ok(fit(found.distribution(), found.relative_error(), warnings))
    })
}
