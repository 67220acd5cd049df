//! Fractional Gaussian noise: drawing it, fitting it and queueing it.

use std::sync::{Arc, Mutex};

use fbm::rand::SeedableRng;
use fbm::{
    Bridge, ChaCha8Rng, CirculantEmbedding, Ensemble, Estimate, Fit, Generator, Queue, Scratch,
    Traffic,
};
use numpy::IntoPyArray;
use pyo3::prelude::*;

use crate::error::Outcome;
use crate::values::{
    Array, Fields, Finding, Floats, cautions, columns, fields, owned, room_for, set,
};
use crate::work::{self, Callback, observer};

fn pair(estimate: Estimate) -> (f64, f64) {
    (estimate.mean(), estimate.ci95())
}

#[pyclass(frozen, module = "teletraffic_rs._native")]
pub struct Noise {
    plan: Arc<CirculantEmbedding>,
    /// Kept between calls, since fresh memory costs a good part of a path's time.
    scratch: Mutex<Scratch>,
}

#[pymethods]
impl Noise {
    #[new]
    fn new(py: Python<'_>, hurst: f64, steps: usize) -> Outcome<Self> {
        let plan = work::run(py, None, move |_| {
            Ok(CirculantEmbedding::new(hurst, steps)?)
        })?;
        let (plan, scratch) = (Arc::new(plan), Mutex::default());
        Ok(Self { plan, scratch })
    }

    fn sample<'py>(
        &self,
        py: Python<'py>,
        paths: usize,
        seed: u64,
        progress: Callback<'_>,
    ) -> Outcome<Array<'py>> {
        let (plan, steps) = (self.plan.clone(), self.plan.steps());
        let mut values = room_for(paths.checked_mul(steps))?;
        let mut scratch = self.swap_scratch(Scratch::new());
        let (values, scratch) = work::run(py, progress, move |watch| {
            let mut rng = ChaCha8Rng::seed_from_u64(seed);
            for path in
                (0..paths).take_while(|&path| watch.report(path as u64, paths as u64).is_continue())
            {
                values.resize((path + 1) * steps, 0.0);
                plan.fill_noise(&mut rng, &mut values[path * steps..], &mut scratch)?;
            }
            Ok((values, scratch))
        })?;
        self.swap_scratch(scratch);
        Ok(values.into_pyarray(py))
    }
}

impl Noise {
    fn swap_scratch(&self, other: Scratch) -> Scratch {
        match self.scratch.try_lock() {
            Ok(mut kept) => std::mem::replace(&mut kept, other),
            Err(_) => other,
        }
    }
}

#[pyfunction]
pub fn hurst(series: Floats<'_>) -> Outcome<Fields<'_>> {
    let (py, series) = (series.py(), owned(&series));
    let fit = work::run(py, None, move |_| Ok(Fit::whittle(&series)?))?;
    let poor_fit = |reason| format!("poor fit: {reason}; do not rely on H or its interval");
    let rest = fit
        .without_anomalies()
        .filter(|rest| rest.misfit().is_none());
    let without = rest.map(|rest| {
        let (hurst, ci95) = pair(rest.hurst());
        format!("without its outliers and dropouts, H is {hurst:.3} ± {ci95:.3}")
    });
    Ok(fields!(py,
        hurst: pair(fit.hurst()),
        mean: pair(fit.mean()),
        sigma: pair(fit.sigma()),
        poor_fit: fit.misfit().is_some(),
        anomalies: columns!(py, fit.anomalies(), |anomaly|
            start: anomaly.indices().start,
            stop: anomaly.indices().end,
            kind: anomaly.kind().to_string(),
        ),
        findings: cautions(fit.misfit().map(poor_fit).into_iter().chain(without)),
    ))
}

/// The paths, their steps, the seed and the threads.
type Effort = (Option<u64>, Option<usize>, u64, Option<usize>);

#[pyclass(frozen, module = "teletraffic_rs._native")]
pub struct Fluid(Queue);

#[pymethods]
impl Fluid {
    #[new]
    fn new(hurst: f64, mean: f64, sigma: f64, rate: f64) -> Outcome<Self> {
        Ok(Self(Queue::new(Traffic::new(hurst, mean, sigma)?, rate)?))
    }

    fn overflow_probability(
        &self,
        py: Python<'_>,
        buffer: f64,
        effort: Effort,
        progress: Callback<'_>,
    ) -> Outcome<((f64, f64), Vec<Finding>)> {
        let plan = self.bridge(buffer, effort)?;
        work::run(py, progress, move |watch| {
            let overflow = plan.run_with_progress(observer!(watch))?;
            Ok((pair(overflow), cautions(plan.warnings())))
        })
    }

    fn loss_probability(
        &self,
        py: Python<'_>,
        buffer: f64,
        effort: Effort,
        progress: Callback<'_>,
    ) -> Outcome<((f64, f64), Vec<Finding>)> {
        let (paths, steps, seed, threads) = effort;
        let plan = Ensemble::new(self.0, &[buffer])?.with_seed(seed);
        let plan = set(plan, paths, Ensemble::with_paths);
        let plan = set(plan, steps, Ensemble::with_steps);
        let plan = set(plan, threads, Ensemble::with_threads);
        work::run(py, progress, move |watch| {
            let outcome = plan.run_with_progress(observer!(watch))?[0];
            let warnings = cautions(plan.warnings(&outcome));
            Ok((pair(outcome.loss_probability()), warnings))
        })
    }

    fn sufficient_buffer(
        &self,
        py: Python<'_>,
        overflow: f64,
        effort: Effort,
        progress: Callback<'_>,
    ) -> Outcome<f64> {
        let plan = self.bridge(0.0, effort)?;
        work::run(py, progress, move |watch| {
            Ok(plan.sufficient_buffer(overflow, observer!(watch))?.buffer())
        })
    }
}

impl Fluid {
    fn bridge(&self, buffer: f64, (paths, steps, seed, threads): Effort) -> Outcome<Bridge> {
        let plan = Bridge::new(self.0, buffer)?.with_seed(seed);
        let plan = set(plan, paths, Bridge::with_paths);
        let plan = set(plan, steps, Bridge::with_steps);
        Ok(set(plan, threads, Bridge::with_threads))
    }
}
