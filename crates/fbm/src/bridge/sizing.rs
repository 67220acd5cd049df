//! A buffer or a rate whose overflow the estimator has found to meet a target.

use std::ops::ControlFlow;

use super::Bridge;
use crate::{Error, Estimate, Progress, Queue, check};

/// The most steps of a path at which a check simulates every step.
const LONGEST_CHECK: usize = 1 << 17;

/// A check draws as many paths as come to this many steps, within the bounds of `CHECK_PATHS`.
const CHECK_STEPS: f64 = 5e7;
const CHECK_PATHS: [f64; 2] = [400.0, 4000.0];

/// A correction aims at this share of the target, so that few are needed.
const AIM: f64 = 0.95;

const MOST_CORRECTIONS: usize = 40;

/// A queue and a buffer that meet an overflow target.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Sizing {
    buffer: f64,
    rate: f64,
    overflow_probability: Estimate,
}

impl Sizing {
    /// The buffer b.
    pub fn buffer(&self) -> f64 {
        self.buffer
    }

    /// The service per step.
    pub fn rate(&self) -> f64 {
        self.rate
    }

    /// P(Q > b) in the steady state, with an interval that lies wholly within the target.
    ///
    /// Where only an upper bound is known, the mean is 0 and `ci95` is that bound.
    pub fn overflow_probability(&self) -> Estimate {
        self.overflow_probability
    }
}

impl Bridge {
    /// A buffer that overflows with a probability of at most `overflow_target` at this plan's rate.
    ///
    /// It is [`Queue::smallest_buffer`] if the estimator confirms that, and otherwise larger by
    /// as much as the estimator asks. The checks use this plan's seed and threads, choose their own
    /// paths and horizon, and each report to `progress`. For H < ½, an overflow that builds up too
    /// slowly to simulate is held to an upper bound instead, which costs a larger buffer.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    ///
    /// let queue = fbm::Queue::new(fbm::Traffic::new(0.3, 800.0, 100.0)?, 805.0)?;
    /// let sizing = fbm::Bridge::new(queue, 0.0)?.sufficient_buffer(1e-6, |_| ControlFlow::Continue(()))?;
    /// assert!(sizing.buffer() > 1.04 * queue.smallest_buffer(1e-6)?);
    /// # Ok::<(), fbm::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`Queue::smallest_buffer`] and of [`run_with_progress`](Self::run_with_progress),
    /// and [`Error::Unreachable`] if no correction meets the target.
    pub fn sufficient_buffer(
        &self,
        overflow_target: f64,
        mut progress: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Sizing, Error> {
        let size = |asymptote| Ok((self.queue, self.queue.smallest_buffer(asymptote)?));
        self.search(overflow_target, &size, &mut progress)
    }

    /// A rate at which this plan's buffer overflows with a probability of at most
    /// `overflow_target`: [`Traffic::smallest_rate`](crate::Traffic::smallest_rate), checked and
    /// raised as in [`sufficient_buffer`](Self::sufficient_buffer).
    ///
    /// # Errors
    /// Those of `smallest_rate` and of [`run_with_progress`](Self::run_with_progress),
    /// and [`Error::Unreachable`] if no correction meets the target.
    pub fn sufficient_rate(
        &self,
        overflow_target: f64,
        mut progress: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Sizing, Error> {
        let traffic = *self.queue.traffic();
        let size = |asymptote| {
            let rate = traffic.smallest_rate(self.buffer, asymptote)?;
            Ok((Queue::new(traffic, rate)?, self.buffer))
        };
        self.search(overflow_target, &size, &mut progress)
    }

    /// `size` gives the queue and buffer at which the asymptotic formula has a given value. This
    /// lowers that value until the estimated overflow meets `target`.
    fn search(
        &self,
        target: f64,
        size: &dyn Fn(f64) -> Result<(Queue, f64), Error>,
        progress: &mut dyn FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Sizing, Error> {
        let unreachable = Error::Unreachable { target };
        let mut asymptote = target;
        for _ in 0..MOST_CORRECTIONS {
            let (queue, buffer) = size(asymptote)?;
            let overflow = self.check(queue, buffer, progress)?;
            let highest = overflow.mean() + overflow.ci95();
            if highest <= target {
                return Ok(Sizing {
                    buffer,
                    rate: queue.rate(),
                    overflow_probability: overflow,
                });
            }
            // The overflow is the asymptote times a factor that changes slowly. Near certainty
            // that holds only for the mean number of overflows, −ln(1 − p).
            let hazard = |chance: f64| -(-chance.min(1.0 - 1e-9)).ln_1p();
            let excess = (hazard(overflow.mean()) / hazard(target)).max(highest / target);
            asymptote *= AIM / excess;
            check::require(asymptote > 0.0, unreachable.clone())?;
        }
        Err(unreachable)
    }

    /// Estimates the overflow of a candidate, or bounds it where H < ½ and it cannot be simulated.
    fn check(
        &self,
        queue: Queue,
        buffer: f64,
        progress: &mut dyn FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Estimate, Error> {
        let mut plan = Self::new(queue, buffer)?;
        let ([fewest, most], steps) = (CHECK_PATHS, plan.horizon());
        let paths = if steps <= LONGEST_CHECK as f64 {
            (CHECK_STEPS / steps).clamp(fewest, most)
        } else {
            // Such paths are cheap: they are drawn at 1,024 selected times, or not at all.
            most
        };
        plan.replicator = self.replicator;
        match plan
            .with_paths(paths as u64)
            .run_up_to(LONGEST_CHECK, progress)
        {
            Err(Error::HorizonTooLong { .. }) if queue.traffic().hurst() < 0.5 => {
                let bound = Self::new(queue, buffer)?.barrier.union_bound();
                Ok(Estimate::new(0.0, bound))
            }
            outcome => outcome,
        }
    }
}
