//! Chooses the exact solver for a queue.

use std::ops::ControlFlow;

use crate::model::Work;
use crate::progress::{self, Observer, Progress};
use crate::weights::Detail;
use crate::{Error, Queue, Solution, constant, direct};

impl Queue {
    /// The stationary state, exactly. Time grows at most linearly with the capacity.
    ///
    /// # Errors
    ///
    /// - The capacity is infinite, and the load is 1 or more while nobody abandons, or so few
    ///   abandon that the queue passes [`MAX_CAPACITY`](crate::MAX_CAPACITY).
    /// - Service is constant, and arrivals are blocked, one service sees more of them than
    ///   [`MAX_COUNT_STATES`](crate::MAX_COUNT_STATES) allows, the levels need more than
    ///   [`MAX_ITERATION_VALUES`](crate::MAX_ITERATION_VALUES), or an infinite queue's tail is not
    ///   yet geometric at `MAX_CAPACITY`.
    ///
    /// Every other queue has a solution.
    pub fn solve(&self) -> Result<Solution, Error> {
        self.solve_with_progress(progress::ignore)
    }

    /// As [`solve`](Self::solve), calling `observer` along the levels on the way up and down.
    ///
    /// # Errors
    ///
    /// Also [`Error::Cancelled`] if the observer breaks.
    pub fn solve_with_progress(
        &self,
        mut observer: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Solution, Error> {
        self.solve_in(Detail::Everything, &mut observer)
    }

    /// [`Solution::mean_wait`] alone. For a long queue this is far faster than a whole solution.
    ///
    /// # Errors
    ///
    /// As for [`solve`](Self::solve).
    pub fn mean_wait(&self) -> Result<f64, Error> {
        Ok(self
            .solve_in(Detail::Means, &mut progress::ignore)?
            .mean_wait())
    }

    pub(crate) fn solve_in(&self, detail: Detail, observer: Observer) -> Result<Solution, Error> {
        match self.work {
            Work::Phases(_) => direct::solve(self, detail, observer),
            Work::Constant(time) => constant::solve(self, time, observer),
        }
    }
}
