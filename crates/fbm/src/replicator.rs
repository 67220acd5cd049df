//! Independent replications on several threads, with a result that does not depend on how many.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::tally::Tally;
use crate::{Error, MAX_PATHS, MAX_STEPS, MAX_THREADS, Progress, check};

/// A replication draws paths until it has about this many steps, so that its set-up costs little.
const STEPS_PER_REPLICATION: usize = 1 << 16;

/// The work of one thread between two reports of progress.
const STEPS_PER_ROUND: usize = 1 << 23;

/// Something that is measured on independent paths.
pub(crate) trait Experiment: Sync {
    /// The memory of one thread.
    type Workspace: Default + Send;

    /// The paths that are drawn together.
    fn group(&self) -> usize;

    /// The length of a path.
    fn steps(&self) -> usize;

    /// The numbers measured on a path.
    fn outcomes(&self) -> usize;

    /// Draws `paths` paths, at most one group, and adds their outcomes to `tallies`.
    fn measure(
        &self,
        paths: usize,
        rng: &mut ChaCha8Rng,
        workspace: &mut Self::Workspace,
        tallies: &mut [Tally],
    ) -> Result<(), Error>;
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Replicator {
    pub(crate) paths: u64,
    pub(crate) seed: u64,
    pub(crate) threads: Option<usize>,
}

impl Replicator {
    pub(crate) fn new(paths: u64) -> Self {
        Self {
            paths,
            seed: 0,
            threads: None,
        }
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        check::require(
            (2..=MAX_PATHS).contains(&self.paths),
            Error::InvalidPaths { paths: self.paths },
        )?;
        let threads = self.threads.unwrap_or(1);
        check::require(
            (1..=MAX_THREADS).contains(&threads),
            Error::InvalidThreads { threads },
        )
    }

    pub(crate) fn run<E: Experiment>(
        &self,
        experiment: &E,
        progress: &mut dyn FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Vec<Tally>, Error> {
        let (group, steps) = (experiment.group(), experiment.steps());
        let steps_with_overhead = steps + 256;
        let paths_each = group * STEPS_PER_REPLICATION.div_ceil(group * steps_with_overhead);
        // `check` has bounded the paths, so they fit.
        let total = self.paths as usize;
        let replications = total.div_ceil(paths_each);
        let replicate = |index: usize, workspace: &mut E::Workspace| {
            let mut rng = ChaCha8Rng::seed_from_u64(self.seed);
            rng.set_stream(index as u64);
            let mut tallies = vec![Tally::default(); experiment.outcomes()];
            let paths = paths_each.min(total - index * paths_each);
            for done in (0..paths).step_by(group) {
                experiment.measure(group.min(paths - done), &mut rng, workspace, &mut tallies)?;
            }
            Ok::<_, Error>(tallies)
        };

        // Very long paths get fewer threads, so that together they need no more memory than one
        // path of `MAX_STEPS`.
        let workers = Workers::new(self.threads, replications.min(MAX_STEPS / steps));
        let mut workspaces: Vec<E::Workspace> =
            (0..workers.size()).map(|_| Default::default()).collect();
        let cost =
            (paths_each * steps_with_overhead).saturating_mul(experiment.outcomes().div_ceil(32));
        let round = workers.size() * STEPS_PER_ROUND.div_ceil(cost);
        let mut totals = vec![Tally::default(); experiment.outcomes()];
        let mut report = |replications_done: usize| {
            let completed = total.min(replications_done * paths_each) as u64;
            let flow = progress(Progress {
                completed,
                total: self.paths,
            });
            check::require(flow.is_continue(), Error::Cancelled)
        };
        report(0)?;
        for first in (0..replications).step_by(round) {
            let end = replications.min(first + round);
            let next = AtomicUsize::new(first);
            let mut results = workers.collect(&mut workspaces, |workspace| {
                std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed))
                    .take_while(|&index| index < end)
                    .map(|index| (index, replicate(index, workspace)))
                    .collect()
            });
            results.sort_unstable_by_key(|&(index, _)| index);
            for (_, tallies) in results {
                totals
                    .iter_mut()
                    .zip(tallies?)
                    .for_each(|(total, tally)| total.merge(tally));
            }
            report(end)?;
        }
        Ok(totals)
    }
}

/// The threads of one run. Where none can be started, the calling thread does the work.
struct Workers {
    #[cfg(feature = "parallel")]
    pool: Option<rayon::ThreadPool>,
}

#[cfg(feature = "parallel")]
impl Workers {
    fn new(wanted: Option<usize>, useful: usize) -> Self {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        let threads = wanted.unwrap_or_else(cores).min(useful);
        let start = || {
            rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .ok()
        };
        Self {
            pool: (threads > 1).then(start).flatten(),
        }
    }

    fn size(&self) -> usize {
        self.pool
            .as_ref()
            .map_or(1, rayon::ThreadPool::current_num_threads)
    }

    fn collect<W: Send, T: Send>(
        &self,
        workspaces: &mut [W],
        work: impl Fn(&mut W) -> Vec<T> + Sync,
    ) -> Vec<T> {
        use rayon::prelude::*;
        match &self.pool {
            Some(pool) => pool.install(|| {
                workspaces
                    .par_iter_mut()
                    .with_max_len(1)
                    .flat_map_iter(&work)
                    .collect()
            }),
            None => workspaces.iter_mut().flat_map(work).collect(),
        }
    }
}

#[cfg(not(feature = "parallel"))]
impl Workers {
    fn new(_: Option<usize>, _: usize) -> Self {
        Self {}
    }

    fn size(&self) -> usize {
        1
    }

    fn collect<W, T>(&self, workspaces: &mut [W], work: impl Fn(&mut W) -> Vec<T>) -> Vec<T> {
        workspaces.iter_mut().flat_map(work).collect()
    }
}
