//! The iteration of Brandwajn and Begin, "Performance evaluation of a single node with general
//! arrivals and service", appendices A and D.

mod drift;
mod outcome;
mod sweep;

use std::ops::ControlFlow;

pub use self::outcome::IterativeSolution;
use self::sweep::{Levels, Sweeper};
use crate::chain::{Chain, Level};
use crate::model::Source;
use crate::progress::{self, Progress};
use crate::{Error, MAX_ITERATION_VALUES, Queue, error};

/// The Brandwajn–Begin solver, which iterates on the phase probabilities given the number of
/// requests.
///
/// It stops when no conditional rate changes by more than the tolerance in a sweep. That is not
/// an error bound: very variable times can leave the loss off by a tenth. So the result comes with
/// an [estimate of its error](IterativeSolution::estimated_error). [`Queue::solve`] is exact and
/// faster.
///
/// ```
/// use phph1n::{Iteration, PhaseType, Queue};
///
/// let queue = Queue::new(PhaseType::from_mean_scv(1.25, 4.0)?, PhaseType::erlang(3, 1.0)?, 20)?;
/// let iterated = Iteration::new().with_tolerance(1e-10).solve(&queue)?;
/// let exact = queue.solve()?.loss_probability();
/// assert!((iterated.solution().loss_probability() / exact - 1.0).abs() < 1e-8);
/// # Ok::<(), phph1n::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Iteration<'a> {
    tolerance: f64,
    sweep_limit: usize,
    warm_start: Option<&'a IterativeSolution>,
}

impl Default for Iteration<'_> {
    fn default() -> Self {
        Self {
            tolerance: 1e-7,
            sweep_limit: 100_000,
            warm_start: None,
        }
    }
}

impl<'a> Iteration<'a> {
    /// The paper's settings, a tolerance of 1e-7 from equally likely phases, and at most 100,000 sweeps.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the relative change of the rates α(n) and u(n) below which the iteration stops.
    #[must_use]
    pub fn with_tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Sets the number of sweeps after which the iteration gives up.
    #[must_use]
    pub fn with_sweep_limit(self, sweep_limit: usize) -> Self {
        Self {
            sweep_limit,
            ..self
        }
    }

    /// Starts from the solution of a queue with as many phases, at any load and capacity.
    #[must_use]
    pub fn with_warm_start(self, earlier: &'a IterativeSolution) -> Self {
        Self {
            warm_start: Some(earlier),
            ..self
        }
    }

    /// Iterates until the rates settle, and then about as long again to estimate the error.
    ///
    /// # Errors
    ///
    /// The sweep limit is reached, a rate underflows, a setting is out of range, the arrivals are
    /// not a renewal process, the queue is not a finite one with one phase-type server and no
    /// abandonment, or it needs more than [`MAX_ITERATION_VALUES`].
    pub fn solve(&self, queue: &Queue) -> Result<IterativeSolution, Error> {
        self.solve_with_progress(queue, progress::ignore)
    }

    /// As [`solve`](Self::solve), calling `observer` after every sweep.
    ///
    /// # Errors
    ///
    /// Also [`Error::Cancelled`] if the observer breaks.
    pub fn solve_with_progress(
        &self,
        queue: &Queue,
        mut observer: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<IterativeSolution, Error> {
        error::probability("the tolerance", self.tolerance)?;
        error::positive("the sweep limit", self.sweep_limit as f64)?;
        if matches!(queue.source, Source::Modulated(_)) {
            return Err(Error::NotRenewal);
        }
        let beyond = [
            (
                queue.servers() > 1,
                "more than one server: use the direct method",
            ),
            (
                queue.patience().is_some(),
                "abandonment: use the direct method",
            ),
            (
                queue.has_infinite_capacity(),
                "an infinite capacity: use the direct method",
            ),
            (
                queue.work.phases() == 0,
                "constant service: use the direct method",
            ),
        ];
        if let Some((_, with)) = beyond.into_iter().find(|case| case.0) {
            return Err(Error::NotAvailable {
                what: "the iteration",
                with,
            });
        }
        let chain = Chain::new(queue);
        let level = Level::new(&chain, 1);
        let values = 2 * queue.capacity() * (level.ups_in() + level.downs_in());
        error::states("the iteration", values, MAX_ITERATION_VALUES)?;

        let mut levels = match self.warm_start {
            Some(earlier) => earlier.adapted(queue, &level)?,
            None => Levels::equally_likely(&level, queue),
        };
        let mut sweeper = Sweeper::new(&chain, queue.overflow());
        let mut change = f64::INFINITY;
        for sweeps in 1..=self.sweep_limit {
            change = sweeper.sweep(&mut levels)?;
            if change < self.tolerance {
                let on_sweep = || progress::report(&mut observer, sweeps, self.sweep_limit);
                let error = drift::remaining(&mut sweeper, &levels, sweeps, on_sweep)?;
                return Ok(IterativeSolution::new(queue, chain, levels, sweeps, error));
            }
            progress::report(&mut observer, sweeps, self.sweep_limit)?;
        }
        Err(Error::NotConverged {
            sweeps: self.sweep_limit,
            change,
        })
    }
}
