//! The exact queue.

use std::sync::Arc;

use numpy::{IntoPyArray, ToPyArray};
use phph1n::{Arrivals, Overflow, Service, Target};
use pyo3::prelude::*;

use crate::distributions::{Distribution, Process};
use crate::error::{Context, Outcome};
use crate::values::{Array, Fields, Finding, Floats, cautions, fields, owned};
use crate::work::{self, Callback, observer};

#[derive(FromPyObject)]
enum Source<'py> {
    Gaps(PyRef<'py, Distribution>),
    Process(PyRef<'py, Process>),
}

#[derive(FromPyObject)]
enum Work<'py> {
    Times(PyRef<'py, Distribution>),
    Constant(f64),
}

/// A loss, a mean wait, a service level with its time, and a share that abandons.
type Targets = (Option<f64>, Option<f64>, Option<(f64, f64)>, Option<f64>);

fn listed((loss, mean_wait, service_level, abandonment): Targets) -> impl Iterator<Item = Target> {
    let targets = [
        loss.map(Target::Loss),
        mean_wait.map(Target::MeanWait),
        service_level.map(|(share, within)| Target::ServiceLevel { share, within }),
        abandonment.map(Target::Abandonment),
    ];
    targets.into_iter().flatten()
}

#[pyclass(frozen, module = "teletraffic_rs._native")]
pub struct Queue(Arc<phph1n::Queue>);

#[pymethods]
impl Queue {
    #[new]
    #[expect(clippy::too_many_arguments, reason = "they are the fields of Queue")]
    fn new(
        arrivals: Source<'_>,
        service: Work<'_>,
        capacity: Option<usize>,
        servers: usize,
        waiting_room: Option<usize>,
        patience: Option<f64>,
        load: Option<f64>,
        blocked: bool,
    ) -> Outcome<Self> {
        let arrivals = match arrivals {
            Source::Gaps(gaps) => Arrivals::from((*gaps.0).clone()),
            Source::Process(process) => Arrivals::from(process.0.clone()),
        };
        let service = match service {
            Work::Times(times) => Service::from((*times.0).clone()),
            Work::Constant(time) => Service::constant(time).for_argument("service")?,
        };
        let mut queue = phph1n::Queue::general(arrivals, service)?
            .with_servers(servers)
            .for_argument("servers")?;
        if let Some(mean) = patience {
            queue = queue.with_patience(mean).for_argument("patience")?;
        }
        if let Some(capacity) = capacity {
            queue = queue.with_capacity(capacity).for_argument("capacity")?;
        }
        if let Some(places) = waiting_room {
            queue = (queue.with_waiting_room(places)).for_argument("waiting_room")?;
        }
        if let Some(load) = load {
            queue = queue.with_load(load).for_argument("load")?;
        }
        if blocked {
            queue = queue.with_overflow(Overflow::Blocked);
        }
        Ok(Self(Arc::new(queue)))
    }

    fn load(&self) -> f64 {
        self.0.load()
    }

    fn solve(&self, py: Python<'_>, progress: Callback<'_>) -> Outcome<Solution> {
        let queue = self.0.clone();
        work::run(py, progress, move |watch| {
            let solution = queue.solve_with_progress(observer!(watch))?;
            Ok(Solution(Arc::new(solution)))
        })
    }

    /// The capacities rise.
    fn losses<'py>(&self, capacities: Floats<'py>, progress: Callback<'_>) -> Outcome<Array<'py>> {
        let (py, queue) = (capacities.py(), self.0.clone());
        let (mut curve, mut reached) = (None, 0);
        let losses = work::map(py, progress, owned(&capacities), move |capacity| {
            let capacity = capacity as usize;
            let sized = (*queue).clone().with_capacity(capacity)?;
            let skipped = capacity - std::mem::replace(&mut reached, capacity) - 1;
            match curve.get_or_insert_with(|| queue.losses()).nth(skipped) {
                Some(loss) => Ok(loss),
                // The curve does not say why it has no values, but solving does.
                None => Ok(sized.solve()?.loss_probability()),
            }
        })?;
        Ok(losses.into_pyarray(py))
    }

    fn smallest_capacity(
        &self,
        py: Python<'_>,
        loss: f64,
        progress: Callback<'_>,
    ) -> Outcome<usize> {
        let queue = self.0.clone();
        work::run(py, progress, move |watch| {
            let sizing = queue.smallest_capacity_with_progress(loss, observer!(watch))?;
            Ok(sizing.capacity())
        })
    }

    fn fewest_servers(
        &self,
        py: Python<'_>,
        targets: Targets,
        progress: Callback<'_>,
    ) -> Outcome<usize> {
        let queue = self.0.clone();
        work::run(py, progress, move |watch| {
            listed(targets).try_fold(1, |most: usize, target| {
                Ok(most.max(queue.fewest_servers_with_progress(target, observer!(watch))?))
            })
        })
    }

    fn highest_load(
        &self,
        py: Python<'_>,
        targets: Targets,
        progress: Callback<'_>,
    ) -> Outcome<f64> {
        let queue = self.0.clone();
        work::run(py, progress, move |watch| {
            listed(targets).try_fold(f64::INFINITY, |least, target| {
                Ok(least.min(queue.highest_load_with_progress(target, observer!(watch))?))
            })
        })
    }
}

#[pyclass(frozen, module = "teletraffic_rs._native")]
pub struct Solution(Arc<phph1n::Solution>);

#[pymethods]
impl Solution {
    fn fields<'py>(&self, py: Python<'py>) -> Outcome<(Fields<'py>, Vec<Finding>)> {
        let solution = &self.0;
        let (last, unlisted) = (
            solution.probabilities().len() - 1,
            solution.unlisted_probability(),
        );
        let cut_short = (unlisted > 1e-12).then(|| {
            format!("the list of probabilities ends at {last}, and leaves out {unlisted:.3e} of the time; all other results include that part")
        });
        let fields = fields!(py,
            loss_probability: solution.loss_probability(),
            abandonment_probability: solution.abandonment_probability(),
            blocking_probability: solution.blocking_probability(),
            no_wait_probability: solution.no_wait_probability(),
            utilization: solution.utilization(),
            throughput: solution.throughput(),
            mean_number: solution.mean_number(),
            mean_wait: solution.mean_wait(),
            mean_sojourn: solution.mean_sojourn(),
            probabilities: solution.probabilities().to_pyarray(py),
            arrival_probabilities: solution.arrival_probabilities().to_pyarray(py),
            unlisted_probability: unlisted,
        );
        Ok((fields, cautions(cut_short)))
    }

    fn service_level<'py>(&self, within: Floats<'py>) -> Outcome<Array<'py>> {
        let solution = self.0.clone();
        let level = move |time| Ok(solution.service_level(time)?);
        Ok(work::map(within.py(), None, owned(&within), level)?.into_pyarray(within.py()))
    }

    fn wait_quantile<'py>(&self, probabilities: Floats<'py>) -> Outcome<Array<'py>> {
        let (py, solution) = (probabilities.py(), self.0.clone());
        let wait = move |probability| Ok(solution.wait_quantile(probability)?);
        Ok(work::map(py, None, owned(&probabilities), wait)?.into_pyarray(py))
    }
}
