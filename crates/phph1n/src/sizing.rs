//! From a target back to a capacity or a load.

use std::ops::ControlFlow;

use crate::crossings::Crossings;
use crate::direct::saturated_throughput;
use crate::level::Level;
use crate::progress::{self, Observer, Progress};
use crate::{Error, Losses, MAX_CAPACITY, Overflow, Queue, error, search};

const LOAD_TOLERANCE: f64 = 1e-9;

/// A capacity that meets a loss target.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Sizing {
    pub(crate) capacity: usize,
    pub(crate) loss_probability: f64,
}

impl Sizing {
    /// The capacity, counting the request in service.
    pub fn capacity(&self) -> usize {
        self.capacity
    }

    /// The loss at that capacity.
    pub fn loss_probability(&self) -> f64 {
        self.loss_probability
    }
}

/// A bound that a queue must keep.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Target {
    /// The loss probability is at most this.
    Loss(f64),
    /// The mean wait is at most this.
    MeanWait(f64),
    /// The mean sojourn is at most this.
    MeanSojourn(f64),
    /// At least a given share of the accepted requests wait no longer than a given time.
    WaitQuantile {
        /// The share, such as 0.99.
        probability: f64,
        /// The time.
        wait: f64,
    },
}

impl Queue {
    /// The smallest capacity whose loss is at most `loss_target`. The queue's own capacity plays
    /// no part.
    ///
    /// # Errors
    ///
    /// The target is not between 0 and 1, lies below the loss that an overloaded queue has at
    /// any capacity, or needs more than [`MAX_CAPACITY`]; or arrivals are blocked.
    pub fn smallest_capacity(&self, loss_target: f64) -> Result<Sizing, Error> {
        self.smallest_capacity_with_progress(loss_target, progress::ignore)
    }

    /// As [`smallest_capacity`](Self::smallest_capacity), calling `observer` for every capacity
    /// that falls short, until the search jumps ahead.
    ///
    /// # Errors
    ///
    /// Also [`Error::Cancelled`] if the observer breaks.
    pub fn smallest_capacity_with_progress(
        &self,
        loss_target: f64,
        mut observer: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Sizing, Error> {
        let target = self.checked_loss_target(loss_target)?;
        let crossings = Crossings::new(&Level::new(self));
        let floor = 1.0 - saturated_throughput(&crossings) / self.arrival_rate();
        // At a load of exactly 1, rounding must not pass for a floor.
        if target <= floor && floor > 1e-12 {
            return Err(Error::LossFloor { target, floor });
        }
        let mut losses = Losses::new(crossings, Overflow::Lost);
        let walked = losses
            .shortest_jump()
            .map_or(MAX_CAPACITY, |shortest| 8 * shortest);
        let mut least = 1.0;
        for (capacity, loss_probability) in (1..=walked).zip(&mut losses) {
            if loss_probability <= target {
                return Ok(Sizing {
                    capacity,
                    loss_probability,
                });
            }
            least = loss_probability;
            progress::report(&mut observer, capacity, MAX_CAPACITY)?;
        }
        let (capacity, loss_probability) =
            losses
                .search(target)
                .map_err(|loss| Error::CapacityAboveLimit {
                    target,
                    loss: loss.min(least),
                })?;
        Ok(Sizing {
            capacity,
            loss_probability,
        })
    }

    /// The highest offered load at which this queue meets `target`, to a relative 1e-9. The load
    /// changes as in [`with_load`](Self::with_load).
    ///
    /// ```
    /// use phph1n::{PhaseType, Queue, Target};
    ///
    /// let queue = Queue::new(PhaseType::exponential(1.0)?, PhaseType::exponential(1.0)?, 500)?;
    /// assert!((queue.highest_load(Target::MeanSojourn(5.0))? - 0.8).abs() < 1e-8);
    /// # Ok::<(), phph1n::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The target is out of range, or no load from 1e-12 to 1e12 meets it, or all do.
    pub fn highest_load(&self, target: Target) -> Result<f64, Error> {
        self.highest_load_with_progress(target, progress::ignore)
    }

    /// As [`highest_load`](Self::highest_load), calling `observer` along the levels. Progress
    /// starts anew for each load that is tried, usually about a dozen.
    ///
    /// # Errors
    ///
    /// Also [`Error::Cancelled`] if the observer breaks.
    pub fn highest_load_with_progress(
        &self,
        target: Target,
        mut observer: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<f64, Error> {
        let bound = match target {
            Target::Loss(loss) => self.checked_loss_target(loss)?,
            Target::MeanWait(time) | Target::MeanSojourn(time) => {
                error::positive("the delay target", time)?
            }
            Target::WaitQuantile { probability, wait } => {
                error::positive("the delay target", wait)?;
                1.0 - error::probability("the quantile's probability", probability)?
            }
        };
        search::highest_load(bound, LOAD_TOLERANCE, |load| {
            let queue = self.clone().with_load(load)?;
            let mut solve = || queue.solve_with_progress(&mut observer);
            Ok(match target {
                Target::Loss(_) => queue.loss(&mut observer)?,
                Target::MeanWait(_) => solve()?.mean_wait(),
                Target::MeanSojourn(_) => solve()?.mean_sojourn(),
                Target::WaitQuantile { wait, .. } => solve()?.waiting_time()?.survival(wait)?,
            })
        })
    }

    /// The loss alone, which needs no way down.
    fn loss(&self, observer: Observer) -> Result<f64, Error> {
        const LEVELS_PER_REPORT: usize = 64;
        let (mut losses, mut loss) = (self.losses(), 0.0);
        let jumps = losses
            .shortest_jump()
            .is_some_and(|shortest| self.capacity() > shortest);
        let stride = if jumps {
            self.capacity()
        } else {
            LEVELS_PER_REPORT
        };
        for done in (0..self.capacity()).step_by(stride) {
            let levels = stride.min(self.capacity() - done);
            loss = losses.nth(levels - 1).unwrap_or(loss);
            progress::report(observer, done + levels, self.capacity())?;
        }
        Ok(loss)
    }

    fn checked_loss_target(&self, target: f64) -> Result<f64, Error> {
        if self.overflow() == Overflow::Blocked {
            return Err(Error::NothingIsLost);
        }
        error::probability("the loss target", target)
    }
}
