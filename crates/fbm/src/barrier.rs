//! The line that the input must cross for the queue to overflow.

use crate::special::{bisect, normal_survival};
use crate::{Error, Queue};

/// Times at which a crossing is under e⁻¹¹·⁵ = 10⁻⁵ times as likely as at the likeliest are left
/// out.
const NEGLIGIBLE: f64 = 11.5;

/// The logarithm of the longest horizon, 10³⁰⁰ steps.
const LOG_LONGEST_HORIZON: f64 = 690.0;

/// The line b + rt that the input must cross, in standard deviations of the input up to time t.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Barrier {
    pub(crate) hurst: f64,
    level: f64,
    drift: f64,
    /// The whole time at which the barrier is lowest.
    pub(crate) likeliest: f64,
}

impl Barrier {
    pub(crate) fn new(queue: &Queue, buffer: f64) -> Result<Self, Error> {
        let mut barrier = Self {
            hurst: queue.traffic().hurst(),
            level: queue.traffic().level(buffer)?,
            drift: queue.drift(),
            likeliest: queue.time_scale(buffer)?.floor().max(1.0),
        };
        if barrier.height(barrier.likeliest + 1.0) < barrier.lowest() {
            barrier.likeliest += 1.0;
        }
        Ok(barrier)
    }

    pub(crate) fn height(&self, time: f64) -> f64 {
        self.level * time.powf(-self.hurst) + self.drift * time.powf(1.0 - self.hurst)
    }

    pub(crate) fn lowest(&self) -> f64 {
        self.height(self.likeliest)
    }

    /// By how much the logarithm of the normal density is lower at `time` than at the likeliest.
    pub(crate) fn log_density_drop(&self, time: f64) -> f64 {
        let (height, lowest) = (self.height(time), self.lowest());
        0.5 * (height - lowest) * (height + lowest)
    }

    pub(crate) fn matters_at(&self, time: f64) -> bool {
        self.log_density_drop(time) < NEGLIGIBLE
    }

    /// The time from which crossings are negligible, or infinity.
    pub(crate) fn horizon(&self) -> f64 {
        if self.hurst == 1.0 || self.matters_at(LOG_LONGEST_HORIZON.exp()) {
            return f64::INFINITY;
        }
        let log_time = bisect(self.likeliest.ln(), LOG_LONGEST_HORIZON, |log| {
            self.matters_at(log.exp())
        });
        log_time.exp().ceil()
    }

    /// The steps after which a queue that starts empty lacks at most about the share `tolerance` of
    /// its steady overflow probability, or infinity.
    pub(crate) fn settling_time(&self, tolerance: f64) -> f64 {
        let is_early = |log: f64| {
            let height = self.height(log.exp());
            if self.hurst == 1.0 {
                // At H = 1 a path is a straight line, so it has crossed by now exactly if it is
                // above the barrier now.
                normal_survival(height) < (1.0 - tolerance) * normal_survival(self.drift)
            } else {
                // The shortfall is the paths that first cross later. The ratio of the normal
                // density now to that at the likeliest time overstates their share, so it is a safe
                // measure.
                (-self.log_density_drop(log.exp())).exp() > tolerance
            }
        };
        if is_early(LOG_LONGEST_HORIZON) {
            return f64::INFINITY;
        }
        let first = if self.hurst == 1.0 {
            0.0
        } else {
            self.likeliest.ln()
        };
        bisect(first, LOG_LONGEST_HORIZON, is_early).exp().ceil()
    }

    /// An upper bound on the probability of a crossing, for H < 1: the sum over all the times.
    pub(crate) fn union_bound(&self) -> f64 {
        let (mut sum, mut first) = (0.0, 1.0_f64);
        loop {
            let last = (1.001 * first).floor();
            let term = normal_survival(self.height(self.likeliest.clamp(first, last)));
            sum += (last - first + 1.0) * term;
            if first > self.likeliest && !(term * last > 1e-12 * sum) {
                return sum;
            }
            first = last + 1.0;
        }
    }
}
