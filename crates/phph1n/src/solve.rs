//! Chooses the exact solver for a queue.

use std::ops::ControlFlow;

use crate::model::Work;
use crate::progress::{self, Progress};
use crate::{Error, Queue, Solution, constant, direct};

impl Queue {
    /// The stationary state, exactly. Time grows at most linearly with the capacity.
    ///
    /// # Errors
    ///
    /// With an infinite capacity, the load is 1 or more and nobody abandons, or so few do that the
    /// queue passes [`MAX_CAPACITY`](crate::MAX_CAPACITY). With constant service, arrivals are
    /// blocked, or one service sees more of them than
    /// [`MAX_COUNT_STATES`](crate::MAX_COUNT_STATES) allows. Every other queue has a solution.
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
        match self.work {
            Work::Phases(_) => direct::solve(self, &mut observer),
            Work::Constant(time) => constant::solve(self, time, &mut observer),
        }
    }
}
