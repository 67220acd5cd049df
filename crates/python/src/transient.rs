//! The transient queue.

use diffusion::{Queue, Solution};
use numpy::IntoPyArray;
use pyo3::prelude::*;

use crate::error::{Outcome, choice};
use crate::values::{Array, Fields, Finding, Floats, cautions, columns, owned};
use crate::work::{self, Callback};

type Function = fn(&Solution, f64) -> Result<f64, diffusion::Error>;

/// The queue at one time.
struct Snapshot {
    time: f64,
    mean: f64,
    variance: f64,
    empty_probability: f64,
    loss_probability: f64,
    expected_losses: f64,
    overflow_probability: f64,
    quantiles: [f64; 3],
    warnings: Vec<diffusion::Warning>,
}

#[pyclass(frozen, module = "teletraffic_rs._native")]
pub struct Transient(Queue);

#[pymethods]
impl Transient {
    #[new]
    fn new(
        arrival_rate: f64,
        arrival_scv: f64,
        service_rate: f64,
        service_scv: f64,
        capacity: usize,
    ) -> Outcome<Self> {
        let queue = Queue::new(
            arrival_rate,
            arrival_scv,
            service_rate,
            service_scv,
            capacity,
        );
        Ok(Self(queue?))
    }

    /// A row for each time, and the findings of all.
    fn over_time<'py>(
        &self,
        initial: f64,
        times: Floats<'py>,
        progress: Callback<'_>,
    ) -> Outcome<(Fields<'py>, Vec<Finding>)> {
        let (py, queue) = (times.py(), self.0.clone());
        let overflow = queue.overflow_time(initial)?;
        let rows = work::map(py, progress, owned(&times), move |time| {
            let solution = queue.solve(initial, time)?;
            let [low, median, high] = [0.05, 0.5, 0.95].map(|rank| solution.quantile(rank));
            Ok(Snapshot {
                time,
                mean: solution.mean(),
                variance: solution.variance(),
                empty_probability: solution.empty_probability(),
                loss_probability: solution.full_probability(),
                expected_losses: solution.expected_losses(),
                overflow_probability: overflow.cdf(time)?,
                quantiles: [low?, median?, high?],
                warnings: solution.warnings(),
            })
        })?;
        let mut warnings = Vec::new();
        for warning in rows.iter().flat_map(|row| &row.warnings) {
            if !warnings.contains(&warning) {
                warnings.push(warning);
            }
        }
        let table = columns!(py, rows, |row|
            time: row.time,
            mean: row.mean,
            variance: row.variance,
            quantile_05: row.quantiles[0],
            median: row.quantiles[1],
            quantile_95: row.quantiles[2],
            empty_probability: row.empty_probability,
            loss_probability: row.loss_probability,
            expected_losses: row.expected_losses,
            overflow_probability: row.overflow_probability,
        );
        Ok((table, cautions(warnings)))
    }

    fn evaluate<'py>(
        &self,
        initial: f64,
        time: f64,
        function: &str,
        at: Floats<'py>,
    ) -> Outcome<Array<'py>> {
        let functions: [(_, Function); 3] = [
            ("cdf", Solution::cdf),
            ("survival", Solution::survival),
            ("quantile", Solution::quantile),
        ];
        let function = choice("function", function, &functions)?;
        let solution = self.0.solve(initial, time)?;
        let value = move |x| Ok(function(&solution, x)?);
        Ok(work::map(at.py(), None, owned(&at), value)?.into_pyarray(at.py()))
    }
}
