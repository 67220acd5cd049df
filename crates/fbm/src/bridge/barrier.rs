use crate::special::bisect;
use crate::{Error, Queue};

/// Times whose own crossing is e⁻¹¹·⁵ = 10⁻⁵ times as likely as the best are left out.
const NEGLIGIBLE: f64 = 11.5;

/// The logarithm of the longest horizon, 10³⁰⁰ steps.
const LATEST: f64 = 690.0;

/// The line b + rt that the input must cross, in standard deviations of the input up to time t.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Barrier {
    pub(super) hurst: f64,
    level: f64,
    drift: f64,
    /// The whole time at which the barrier is lowest.
    pub(super) likeliest: f64,
}

impl Barrier {
    pub(super) fn new(queue: &Queue, buffer: f64) -> Result<Self, Error> {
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

    pub(super) fn height(&self, time: f64) -> f64 {
        self.level * time.powf(-self.hurst) + self.drift * time.powf(1.0 - self.hurst)
    }

    pub(super) fn lowest(&self) -> f64 {
        self.height(self.likeliest)
    }

    /// By how much the logarithm of the normal density is lower at `time` than at the likeliest.
    pub(super) fn handicap(&self, time: f64) -> f64 {
        let (height, lowest) = (self.height(time), self.lowest());
        0.5 * (height - lowest) * (height + lowest)
    }

    pub(super) fn matters_at(&self, time: f64) -> bool {
        self.handicap(time) < NEGLIGIBLE
    }

    /// The time from which crossings are negligible, or infinity.
    pub(super) fn horizon(&self) -> f64 {
        if self.hurst == 1.0 || self.matters_at(LATEST.exp()) {
            return f64::INFINITY;
        }
        let log_time = bisect(self.likeliest.ln(), LATEST, |log| {
            self.matters_at(log.exp())
        });
        log_time.exp().ceil()
    }
}
