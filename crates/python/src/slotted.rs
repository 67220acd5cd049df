//! The slotted queue.

use std::sync::Arc;

use discrete::{Arrivals, Queue, Solution};
use numpy::IntoPyArray;
use pyo3::prelude::*;

use crate::error::{Context, Outcome};
use crate::values::{Array, Fields, Floats, columns, fields, owned};
use crate::work;

#[pyclass(frozen, module = "teletraffic_rs._native")]
pub struct Slotted(Queue);

#[pymethods]
impl Slotted {
    #[new]
    fn new(load: f64, sizes: Vec<(usize, f64)>, buffer: usize) -> Outcome<Self> {
        let queue = Queue::new(Arrivals::mix(load, &sizes)?, buffer);
        Ok(Self(queue.for_argument("buffer")?))
    }

    fn solve(&self, py: Python<'_>) -> Outcome<SlottedSolution> {
        let queue = self.0.clone();
        work::run(py, None, move |_| {
            Ok(SlottedSolution(Arc::new(queue.solve()?)))
        })
    }

    fn smallest_buffer(&self, py: Python<'_>, loss: f64) -> Outcome<usize> {
        let queue = self.0.clone();
        work::run(py, None, move |_| Ok(queue.smallest_buffer(loss)?.buffer()))
    }
}

#[pyclass(frozen, module = "teletraffic_rs._native")]
pub struct SlottedSolution(Arc<Solution>);

#[pymethods]
impl SlottedSolution {
    fn fields<'py>(&self, py: Python<'py>) -> Outcome<Fields<'py>> {
        let solution = self.0.clone();
        let (mean_bytes, mean_delay) = work::run(py, None, move |_| {
            let delay = solution.delay().ok();
            Ok((solution.mean_bytes(), delay.map(|delay| delay.mean())))
        })?;
        Ok(fields!(py,
            loss_probability: self.0.loss_probability(),
            byte_loss_ratio: self.0.byte_loss_ratio(),
            utilization: self.0.utilization(),
            mean_bytes: mean_bytes,
            mean_delay: mean_delay,
            sizes: columns!(py, self.0.sizes(), |size|
                bytes: size.bytes(),
                share: size.share(),
                loss_probability: size.loss_probability(),
                mean_delay: size.mean_delay(),
            ),
        ))
    }

    fn probabilities<'py>(&self, py: Python<'py>) -> Outcome<Array<'py>> {
        let solution = self.0.clone();
        let values = work::run(py, None, move |_| Ok(solution.probabilities().to_vec()))?;
        Ok(values.into_pyarray(py))
    }

    fn delay_quantile<'py>(&self, probabilities: Floats<'py>) -> Outcome<Array<'py>> {
        let (py, solution) = (probabilities.py(), self.0.clone());
        let delay = work::run(py, None, move |_| Ok(solution.delay()?))?;
        let slots = move |probability| Ok(delay.quantile(probability)?);
        Ok(work::map(py, None, owned(&probabilities), slots)?.into_pyarray(py))
    }
}
