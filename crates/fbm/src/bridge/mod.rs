//! Bridge Monte Carlo for rare overflow.

mod anchors;
mod every_step;
mod graded;
mod sizing;

use std::ops::ControlFlow;

use anchors::{Anchored, Grid};
use every_step::EveryStep;
use graded::Graded;
pub use sizing::Sizing;

use crate::barrier::Barrier;
use crate::replicator::Replicator;
use crate::warning::TOLERATED_SHORTFALL;
use crate::{Error, Estimate, MAX_STEPS, Progress, Queue, Warning, check};

/// Up to this horizon, every step is simulated.
const SHORT_HORIZON: f64 = 16_384.0;

/// A barrier this many deviations high is crossed with a probability below the least `f64`.
const UNDERFLOW_HEIGHT: f64 = 39.0;

/// The overflow probability P(Q > b) of the stationary queue, however small, by bridge Monte Carlo.
///
/// The queue overflows if the input less its mean, X, crosses the line b + rt at some time t. A
/// path splits into its value at an anchor time and an independent bridge. The estimator keeps the
/// bridge, lifts the anchor over the line, and weights the result by how unlikely that lift is, so
/// every path contributes. The usual method fixes the anchor at the likeliest time; here each path
/// draws several, which bounds the outcomes. The default 10,000 paths give an interval of 1 to 3%.
///
/// The [horizon](Self::horizon) is chosen so that later crossings do not matter. Up to 16,384
/// steps, every step is simulated. Beyond that, and for H ≥ 0.4, paths are drawn at 1,024 selected
/// times with a correction for the steps between, and a tenth of that correction widens the
/// interval.
///
/// ```
/// use fbm::{Bridge, Queue, Traffic};
///
/// let queue = Queue::new(Traffic::new(0.7, 0.8, 0.3)?, 1.0)?;
/// let overflow = Bridge::new(queue, 5.0)?.with_paths(2000).with_seed(1).run()?;
/// assert!((overflow.mean() - 0.00256).abs() < 2.0 * overflow.ci95());
/// # Ok::<(), fbm::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Bridge {
    queue: Queue,
    buffer: f64,
    barrier: Barrier,
    steps: Option<usize>,
    replicator: Replicator,
}

impl Bridge {
    /// Plans 10,000 paths for the probability that `queue` holds more than `buffer`.
    ///
    /// # Errors
    /// For a buffer that is negative, not finite or over 10¹⁰⁰ σ.
    pub fn new(queue: Queue, buffer: f64) -> Result<Self, Error> {
        let barrier = Barrier::new(&queue, buffer)?;
        Ok(Self {
            queue,
            buffer,
            barrier,
            steps: None,
            replicator: Replicator::new(10_000),
        })
    }

    /// Sets the number of paths, from 2 to [`MAX_PATHS`](crate::MAX_PATHS).
    #[must_use]
    pub fn with_paths(mut self, paths: u64) -> Self {
        self.replicator.paths = paths;
        self
    }

    /// Fixes the horizon, up to [`MAX_STEPS`], and simulates every step of it.
    ///
    /// The estimate is then that of P(Q > b) at `steps` steps after an empty start.
    #[must_use]
    pub fn with_steps(mut self, steps: usize) -> Self {
        self.steps = Some(steps);
        self
    }

    /// Sets the seed. The default is 0.
    #[must_use]
    pub fn with_seed(mut self, seed: u64) -> Self {
        self.replicator.seed = seed;
        self
    }

    /// Sets the most threads to use, which does not change the result. The default is one for
    /// each core; without the `parallel` feature there is only one.
    #[must_use]
    pub fn with_threads(mut self, threads: usize) -> Self {
        self.replicator.threads = Some(threads);
        self
    }

    /// The number of paths.
    pub fn paths(&self) -> u64 {
        self.replicator.paths
    }

    /// The last time at which a crossing is looked for, in steps.
    ///
    /// Unless it was [fixed](Self::with_steps), it is where a crossing has become 10⁻⁵ times as
    /// likely as at the likeliest time. It is infinite at H = 1, where a formula gives the answer.
    pub fn horizon(&self) -> f64 {
        self.steps
            .map_or_else(|| self.barrier.horizon(), |steps| steps as f64)
    }

    /// The reasons not to take the estimate for that of the steady state.
    pub fn warnings(&self) -> Vec<Warning> {
        let needed = if self.barrier.hurst == 1.0 {
            self.barrier.settling_time(TOLERATED_SHORTFALL)
        } else {
            self.barrier.horizon()
        };
        let short = self.steps.filter(|&steps| (steps as f64) < needed);
        Vec::from_iter(short.map(|steps| Warning::ShortHorizon { steps, needed }))
    }

    /// Estimates the overflow probability.
    ///
    /// One too small for an `f64` has a mean of 0 and the least positive `ci95`.
    ///
    /// # Errors
    /// For a number of paths, steps or threads out of range, and [`Error::HorizonTooLong`] if the
    /// horizon is beyond 10³⁰⁰ steps, or beyond [`MAX_STEPS`] where no step can be skipped.
    pub fn run(&self) -> Result<Estimate, Error> {
        self.run_with_progress(|_| ControlFlow::Continue(()))
    }

    /// Like [`run`](Self::run), calling `progress` on this thread several times a second.
    ///
    /// # Errors
    /// As for `run`, and [`Error::Cancelled`] once `progress` breaks.
    pub fn run_with_progress(
        &self,
        mut progress: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Estimate, Error> {
        self.run_up_to(MAX_STEPS, &mut progress)
    }

    /// Refuses to draw paths of more than `most_steps`.
    fn run_up_to(
        &self,
        most_steps: usize,
        progress: &mut dyn FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Estimate, Error> {
        let estimate = self.estimate(most_steps, progress)?;
        if estimate.mean() < f64::MIN_POSITIVE {
            return Ok(Estimate::new(0.0, f64::MIN_POSITIVE));
        }
        // Noise can carry an unbiased estimate of a near certainty past 1.
        Ok(Estimate::new(estimate.mean().min(1.0), estimate.ci95()))
    }

    fn estimate(
        &self,
        most_steps: usize,
        progress: &mut dyn FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Estimate, Error> {
        self.replicator.check()?;
        self.steps.map_or(Ok(()), check::steps)?;
        let (barrier, horizon) = (&self.barrier, self.horizon());
        if barrier.hurst == 1.0 && self.steps.is_none() {
            return Ok(Estimate::new(
                self.queue.random_line_overflow_probability(),
                0.0,
            ));
        }
        if barrier.height(barrier.likeliest.min(horizon)) > UNDERFLOW_HEIGHT {
            return Ok(Estimate::new(0.0, 0.0));
        }
        let may_skip = self.steps.is_none() && horizon > SHORT_HORIZON && horizon.is_finite();
        if let Some((experiment, relative_error)) =
            may_skip.then(|| Graded::experiment(barrier)).flatten()
        {
            let estimate = self.average(&experiment, progress)?;
            return Ok(Estimate::new(
                estimate.mean(),
                estimate.ci95() + relative_error * estimate.mean(),
            ));
        }
        check::require(
            horizon <= most_steps as f64,
            Error::HorizonTooLong {
                steps: horizon.min(1e300),
            },
        )?;
        self.average(&EveryStep::experiment(barrier, horizon as usize)?, progress)
    }

    fn average<G: Grid>(
        &self,
        experiment: &Anchored<G>,
        progress: &mut dyn FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Estimate, Error> {
        Ok(self.replicator.run(experiment, progress)?[0].estimate(experiment.scale()))
    }
}
