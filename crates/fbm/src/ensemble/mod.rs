//! Crude Monte Carlo: run the queue and count.

mod counting;
mod outcome;

use std::ops::ControlFlow;

use rand_chacha::ChaCha8Rng;

use counting::{Count, Counting, PATHS};
pub use outcome::BufferOutcome;

use crate::barrier::Barrier;
use crate::replicator::{Experiment, Replicator};
use crate::tally::Tally;
use crate::warning::TOLERATED_SHORTFALL;
use crate::{
    CirculantEmbedding, Error, Generator, MAX_BUFFERS, MidpointDisplacement, Progress, Queue,
    Scratch, Warning, check,
};

/// With an event on fewer paths than this, its interval cannot be trusted.
const FEWEST_PATHS: u64 = 10;

/// The generator that an [`Ensemble`] draws its paths with.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum GeneratorKind {
    /// The exact [`CirculantEmbedding`].
    #[default]
    CirculantEmbedding,
    /// The faster but biased [`MidpointDisplacement`].
    MidpointDisplacement,
}

/// Overflow and loss for many buffers, counted on the same simulated paths.
///
/// Each path starts empty and discards a warm-up. Parts of one path are not independent under
/// long-range dependence, so the intervals are taken across paths. For overflow too rare to count,
/// use [`Bridge`](crate::Bridge). Under strong dependence or heavy load the warm-up can be too
/// short, so look at the [`warnings`](Self::warnings).
///
/// ```
/// use fbm::{Ensemble, Queue, Traffic};
///
/// let queue = Queue::new(Traffic::new(0.7, 0.8, 0.3)?, 1.0)?;
/// let outcomes = Ensemble::new(queue, &[1.0, 5.0])?.with_paths(200).with_steps(1 << 14).run()?;
/// let overflow = outcomes[1].overflow_probability();
/// assert!((overflow.mean() - 0.00256).abs() < 2.0 * overflow.ci95());
/// # Ok::<(), fbm::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Ensemble {
    queue: Queue,
    buffers: Vec<f64>,
    levels: Vec<f64>,
    steps: usize,
    warmup: Option<usize>,
    generator: GeneratorKind,
    replicator: Replicator,
}

impl Ensemble {
    /// Plans 1,000 exact paths of 65,536 steps, the size that Lukashenko and Nasadkin use.
    ///
    /// # Errors
    /// Unless there are 1 to [`MAX_BUFFERS`] buffers, each from 0 to 10¹⁰⁰ σ.
    pub fn new(queue: Queue, buffers: &[f64]) -> Result<Self, Error> {
        let count = buffers.len();
        check::require(
            (1..=MAX_BUFFERS).contains(&count),
            Error::BufferCount { buffers: count },
        )?;
        let levels = buffers.iter().map(|&buffer| queue.traffic().level(buffer));
        Ok(Self {
            queue,
            buffers: buffers.to_vec(),
            levels: levels.collect::<Result<_, _>>()?,
            steps: 1 << 16,
            warmup: None,
            generator: GeneratorKind::default(),
            replicator: Replicator::new(1000),
        })
    }

    /// Sets the number of paths, from 2 to [`MAX_PATHS`](crate::MAX_PATHS).
    #[must_use]
    pub fn with_paths(mut self, paths: u64) -> Self {
        self.replicator.paths = paths;
        self
    }

    /// Sets the length of a path, warm-up included, up to [`MAX_STEPS`](crate::MAX_STEPS).
    #[must_use]
    pub fn with_steps(mut self, steps: usize) -> Self {
        self.steps = steps;
        self
    }

    /// Sets the steps to discard at the start of each path. The default is a quarter of the path.
    #[must_use]
    pub fn with_warmup(mut self, steps: usize) -> Self {
        self.warmup = Some(steps);
        self
    }

    /// Sets the generator.
    #[must_use]
    pub fn with_generator(mut self, generator: GeneratorKind) -> Self {
        self.generator = generator;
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

    /// The length of a path, warm-up included.
    pub fn steps(&self) -> usize {
        self.steps
    }

    /// The steps that are discarded at the start of each path.
    pub fn warmup(&self) -> usize {
        self.warmup.unwrap_or(self.steps / 4)
    }

    /// Runs the paths, and returns an outcome for each buffer in the order given.
    ///
    /// # Errors
    /// For a number of paths, steps or threads out of range, or a warm-up as long as the path.
    pub fn run(&self) -> Result<Vec<BufferOutcome>, Error> {
        self.run_with_progress(|_| ControlFlow::Continue(()))
    }

    /// Like [`run`](Self::run), calling `progress` on this thread several times a second.
    ///
    /// # Errors
    /// As for `run`, and [`Error::Cancelled`] once `progress` breaks.
    pub fn run_with_progress(
        &self,
        mut progress: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Vec<BufferOutcome>, Error> {
        self.simulate(&mut progress)
    }

    /// The reasons to distrust `outcome`, which is one of this plan's.
    pub fn warnings(&self, outcome: &BufferOutcome) -> Vec<Warning> {
        let mut warnings = Vec::new();
        match (outcome.paths_with_overflow(), outcome.paths_with_loss()) {
            (0, _) => warnings.push(Warning::NoOverflow),
            (paths @ ..FEWEST_PATHS, _) => warnings.push(Warning::FewOverflows { paths }),
            (_, paths @ 1..FEWEST_PATHS) => warnings.push(Warning::FewLosses { paths }),
            _ => {}
        }
        // Warn of a bias above 1%, or above the interval if that is narrower.
        let overflow = outcome.overflow_probability();
        let tolerance = TOLERATED_SHORTFALL.min(overflow.ci95() / overflow.mean());
        let needed = Barrier::new(&self.queue, outcome.buffer())
            .map_or(f64::INFINITY, |barrier| barrier.settling_time(tolerance));
        let warmup = self.warmup();
        if (warmup as f64) < needed {
            warnings.push(Warning::ShortWarmup { warmup, needed });
        }
        let is_exact = [0.5, 1.0].contains(&self.queue.traffic().hurst());
        if self.generator == GeneratorKind::MidpointDisplacement && !is_exact {
            warnings.push(Warning::BiasedGenerator);
        }
        warnings
    }

    fn simulate(
        &self,
        progress: &mut dyn FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Vec<BufferOutcome>, Error> {
        let (hurst, steps, warmup) = (self.queue.traffic().hurst(), self.steps, self.warmup());
        self.replicator.check()?;
        check::steps(steps)?;
        check::require(warmup < steps, Error::WarmupTooLong { warmup, steps })?;
        let tallies = match self.generator {
            GeneratorKind::CirculantEmbedding => {
                self.tally(CirculantEmbedding::new(hurst, steps)?, progress)
            }
            GeneratorKind::MidpointDisplacement => {
                self.tally(MidpointDisplacement::new(hurst, steps)?, progress)
            }
        }?;
        let outcome =
            |(&buffer, tallies)| BufferOutcome::new(&self.queue, buffer, steps - warmup, tallies);
        Ok(self
            .buffers
            .iter()
            .zip(tallies.as_chunks().0)
            .map(outcome)
            .collect())
    }

    fn tally(
        &self,
        generator: impl Generator,
        progress: &mut dyn FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Vec<Tally>, Error> {
        let plan = self;
        self.replicator.run(&Crude { plan, generator }, progress)
    }
}

struct Crude<'a, G> {
    plan: &'a Ensemble,
    generator: G,
}

impl<G: Generator> Experiment for Crude<'_, G> {
    type Workspace = (Vec<f64>, Scratch);

    fn group(&self) -> usize {
        PATHS
    }

    fn steps(&self) -> usize {
        self.plan.steps
    }

    fn outcomes(&self) -> usize {
        2 * self.plan.levels.len()
    }

    fn measure(
        &self,
        paths: usize,
        rng: &mut ChaCha8Rng,
        (noise, scratch): &mut Self::Workspace,
        tallies: &mut [Tally],
    ) -> Result<(), Error> {
        let plan = self.plan;
        noise.resize(PATHS * plan.steps, 0.0);
        self.generator.fill_noise(rng, noise, scratch)?;
        let report = |index: usize, counts: [Count; PATHS]| {
            for count in &counts[..paths] {
                tallies[2 * index].add(count.steps_above);
                tallies[2 * index + 1].add(count.lost);
            }
        };
        Counting {
            noise: noise.split_at(plan.steps).into(),
            drift: plan.queue.drift(),
            warmup: plan.warmup(),
            levels: &plan.levels,
            report,
        }
        .run();
        Ok(())
    }
}
