//! Many replications of a scenario, and their statistics.

mod estimate;
mod measure;
mod probe;
mod progress;
mod replicate;
mod series;
mod shard;
mod size_class;
mod summary;
mod sweep;
mod threads;
mod totals;

use std::ops::{ControlFlow, Range};
use std::sync::{Arc, OnceLock};

pub use estimate::Estimate;
pub use probe::Probe;
pub use progress::Progress;
pub use series::Series;
pub use shard::Shard;
pub use size_class::SizeClassSummary;
pub use summary::{GroupSummary, LinkSummary, Summary, TransferSummary};
pub use sweep::{Sweep, SweepCurve, SweepPoint};

use crate::plan::Plan;
use crate::random::Stream;
use crate::{Error, Kernel, MAX_SERIES_VALUES, MAX_THREADS, Scenario, Simulation, Warning, check};
use replicate::Job;
use totals::{Run, Totals};

/// Independent replications of a scenario. The settings are checked when it is run.
///
/// The same seed gives the same result, to the last bit, on any number of threads.
#[derive(Debug, Clone)]
#[must_use]
pub struct Ensemble {
    scenario: Scenario,
    replications: u64,
    seed: u64,
    threads: Option<usize>,
    kernel: Kernel,
    step_s: Option<f64>,
    warmup_s: f64,
    end_s: Option<f64>,
    series: Option<(f64, Vec<Probe>)>,
    sample_paths: Vec<u64>,
    plan: OnceLock<Result<Arc<Plan>, Error>>,
}

impl Simulation {
    /// The first replication for `seed`, with the default kernel and the scenario's step.
    ///
    /// [`Ensemble::replication`] gives any other.
    ///
    /// # Errors
    ///
    /// As for [`Ensemble::step_s`].
    pub fn new(scenario: &Scenario, seed: u64) -> Result<Self, Error> {
        Ensemble::new(scenario).with_seed(seed).replication(0)
    }
}

impl Ensemble {
    /// 20 replications with seed 0 on all cores, averaged over the whole duration.
    pub fn new(scenario: &Scenario) -> Self {
        Self {
            scenario: scenario.clone(),
            replications: 20,
            seed: 0,
            threads: None,
            kernel: Kernel::default(),
            step_s: None,
            warmup_s: 0.0,
            end_s: None,
            series: None,
            sample_paths: Vec::new(),
            plan: OnceLock::new(),
        }
    }

    /// Sets the number of replications, over all shards if there are several.
    pub fn with_replications(self, replications: u64) -> Self {
        Self {
            replications,
            ..self
        }
    }

    /// Sets the seed.
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the number of threads. Without the `parallel` feature there is always one.
    ///
    /// With fewer replications than threads, those of a large network each use several.
    pub fn with_threads(self, threads: usize) -> Self {
        Self {
            threads: Some(threads),
            ..self
        }
    }

    /// Sets the kernel.
    pub fn with_kernel(self, kernel: Kernel) -> Self {
        Self {
            kernel,
            plan: OnceLock::new(),
            ..self
        }
    }

    /// Sets the step, in place of the scenario's.
    pub fn with_step(self, step_s: f64) -> Self {
        Self {
            step_s: Some(step_s),
            plan: OnceLock::new(),
            ..self
        }
    }

    /// Leaves the first `warmup_s` out of the time averages. Series still begin at zero.
    pub fn with_warmup(self, warmup_s: f64) -> Self {
        Self { warmup_s, ..self }
    }

    /// Takes the time averages from `warmup_s` to `end_s`.
    pub fn with_window(self, warmup_s: f64, end_s: f64) -> Self {
        Self {
            warmup_s,
            end_s: Some(end_s),
            ..self
        }
    }

    /// Records `probes` at time zero and every `interval_s`, or every step if that is longer.
    pub fn with_series(self, interval_s: f64, probes: impl IntoIterator<Item = Probe>) -> Self {
        Self {
            series: Some((interval_s, probes.into_iter().collect())),
            ..self
        }
    }

    /// Keeps the series of these replications, counted from 0, whole.
    pub fn with_sample_paths(self, replications: impl IntoIterator<Item = u64>) -> Self {
        let mut sample_paths: Vec<u64> = replications
            .into_iter()
            .take(MAX_SERIES_VALUES as usize + 1)
            .collect();
        sample_paths.sort_unstable();
        sample_paths.dedup();
        Self {
            sample_paths,
            ..self
        }
    }

    /// The step that a run will take.
    ///
    /// # Errors
    ///
    /// If the step is not above zero or is longer than the duration. Also if the run would pass
    /// [`MAX_STEPS`](crate::MAX_STEPS) or [`MAX_STATE_BYTES`](crate::MAX_STATE_BYTES), or a link
    /// would send more than [`MAX_PACKETS`](crate::MAX_PACKETS) in a step.
    pub fn step_s(&self) -> Result<f64, Error> {
        Ok(self.plan()?.step_s)
    }

    /// Checks the settings, and returns the warnings that are known before a run.
    ///
    /// # Errors
    ///
    /// As for [`step_s`](Self::step_s), and if the number of replications or threads is zero or
    /// past its limit, the window is empty or outside the duration, a probe or sample path does not
    /// exist, or the series has an invalid interval or more than [`MAX_SERIES_VALUES`] values.
    pub fn warnings(&self) -> Result<Vec<Warning>, Error> {
        Ok(self.prepare()?.1.warnings)
    }

    /// One replication, counted from 0, to be stepped by hand.
    ///
    /// # Errors
    ///
    /// As for [`step_s`](Self::step_s).
    pub fn replication(&self, index: u64) -> Result<Simulation, Error> {
        Ok(Simulation::start(
            self.plan()?,
            &Stream::for_replication(self.seed, index),
            self.threads(),
        ))
    }

    /// Runs every replication.
    ///
    /// # Errors
    ///
    /// If a setting is refused, as by [`warnings`](Self::warnings), or a [step](Simulation::step)
    /// fails.
    pub fn run(&self) -> Result<Summary, Error> {
        self.run_with_progress(|_| ControlFlow::Continue(()))
    }

    /// Runs every replication, calling `progress` on this thread.
    ///
    /// # Errors
    ///
    /// As for [`run`](Self::run), and [`Error::Cancelled`] once `progress` breaks.
    pub fn run_with_progress(
        &self,
        progress: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Summary, Error> {
        let (run, totals) = self.run_share(0..self.replications, progress)?;
        Ok(Summary::new(run, totals))
    }

    /// Runs share `index`, from 1 to `count`, of the replications, for [`Summary::merge`].
    ///
    /// # Errors
    ///
    /// As for [`run`](Self::run), and unless 1 ≤ `index` ≤ `count` ≤
    /// [`MAX_REPLICATIONS`](crate::MAX_REPLICATIONS).
    pub fn run_shard(&self, index: u64, count: u64) -> Result<Shard, Error> {
        self.run_shard_with_progress(index, count, |_| ControlFlow::Continue(()))
    }

    /// Runs a share of the replications, calling `progress` as
    /// [`run_with_progress`](Self::run_with_progress) does.
    ///
    /// # Errors
    ///
    /// As for [`run_shard`](Self::run_shard), and [`Error::Cancelled`] once `progress` breaks.
    pub fn run_shard_with_progress(
        &self,
        index: u64,
        count: u64,
        progress: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Shard, Error> {
        let (run, totals) =
            self.run_share(shard::share(index, count, self.replications)?, progress)?;
        let scenario_hash = self.scenario.fingerprint();
        Ok(Shard::new(index, count, scenario_hash, run, totals))
    }

    fn run_share(
        &self,
        share: Range<u64>,
        progress: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<(Run, Totals), Error> {
        let (job, run) = self.prepare()?;
        let mut totals = Totals::new(&run);
        threads::run(
            &job,
            share,
            self.threads(),
            |replication, record| totals.add(&run, replication, record),
            progress,
        )?;
        Ok((run, totals))
    }

    fn threads(&self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        match cfg!(feature = "parallel") {
            true => self.threads.unwrap_or_else(cores).min(MAX_THREADS),
            false => 1,
        }
    }

    fn plan(&self) -> Result<Arc<Plan>, Error> {
        self.plan
            .get_or_init(|| Plan::new(&self.scenario, self.step_s, self.kernel).map(Arc::new))
            .clone()
    }

    fn prepare(&self) -> Result<(Job<'_>, Run), Error> {
        shard::share(1, 1, self.replications)?;
        let threads = check::positive("threads", self.threads.unwrap_or(1) as f64)?;
        check::at_most("threads", threads, MAX_THREADS as f64)?;
        if let Some(&last) = self.sample_paths.last() {
            check::ordered(
                ("a sample path's replication", last as f64),
                ("replications", self.replications as f64),
            )?;
        }
        let plan = self.plan()?;
        let window = self.window(&plan)?;
        let probes = self.series.as_ref().map_or(&[][..], |series| &series.1);
        let meters = probes
            .iter()
            .map(|probe| probe.attach(&plan))
            .collect::<Result<_, _>>()?;
        let readings = self.readings(&plan)?;

        let in_parts = self.replications == 1;
        // Dividing by the steps in a second gives 0.3 where multiplying gives 0.30000000000000004.
        let time_s = |step: u32| f64::from(step) / (1.0 / plan.step_s);
        let groups = self.scenario.groups();
        let run = Run {
            seed: self.seed,
            replications: self.replications,
            kernel: self.kernel,
            step_s: plan.step_s,
            window_s: (time_s(window.start), time_s(window.end)),
            links: self
                .scenario
                .links()
                .iter()
                .map(|link| link.name())
                .collect(),
            groups: groups.iter().map(|group| group.name.clone()).collect(),
            stacks: groups
                .iter()
                .map(|group| group.stack().map(|stack| stack.to_string()))
                .collect(),
            transfer_groups: (0..groups.len())
                .filter(|&group| groups[group].transfers.is_some())
                .collect(),
            probes: probes.to_vec(),
            times_s: readings.iter().copied().map(time_s).collect(),
            sample_paths: self.sample_paths.clone(),
            warnings: plan
                .warnings
                .iter()
                .cloned()
                .chain(in_parts.then_some(Warning::SingleReplication))
                .collect(),
        };
        Ok((
            Job {
                plan,
                seed: self.seed,
                window,
                in_parts,
                meters,
                readings,
            },
            run,
        ))
    }

    fn window(&self, plan: &Plan) -> Result<Range<u32>, Error> {
        let duration_s = self.scenario.duration_s();
        let end = match self.end_s {
            Some(end_s) => (
                "the window's end",
                check::positive("the window's end", end_s)?,
            ),
            None => ("duration_s", duration_s),
        };
        check::at_most(end.0, end.1, duration_s)?;
        check::ordered(
            (
                "the warm-up",
                check::non_negative("the warm-up", self.warmup_s)?,
            ),
            end,
        )?;
        let window = plan.step_at(self.warmup_s)..plan.step_at(end.1);
        check::positive("the number of steps in the window", window.len() as f64)?;
        Ok(window)
    }

    fn readings(&self, plan: &Plan) -> Result<Vec<u32>, Error> {
        let Some((interval_s, probes)) = &self.series else {
            return Ok(Vec::new());
        };
        let interval_s = check::positive("the series' interval", *interval_s)?.max(plan.step_s);
        let times = (self.scenario.duration_s() / interval_s + 1e-9).floor() + 1.0;
        let values = times * probes.len().max(1) as f64 * (1 + self.sample_paths.len()) as f64;
        check::at_most(
            "the number of values in the series",
            values,
            MAX_SERIES_VALUES as f64,
        )?;
        Ok((0..times as u32)
            .map(|index| plan.step_at(f64::from(index) * interval_s).min(plan.steps))
            .collect())
    }
}
