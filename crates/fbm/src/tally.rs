//! Running moments, and the estimate that they give.

use crate::Estimate;
use crate::special::student_975;

/// The running mean and variance of one outcome across paths.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Tally {
    count: u64,
    positive: u64,
    mean: f64,
    squares: f64,
}

impl Tally {
    pub(crate) fn add(&mut self, value: f64) {
        let positive = u64::from(value > 0.0);
        self.merge(Self {
            count: 1,
            positive,
            mean: value,
            squares: 0.0,
        });
    }

    pub(crate) fn merge(&mut self, other: Self) {
        let shift = other.mean - self.mean;
        let share = other.count as f64 / (self.count + other.count) as f64;
        self.squares += other.squares + shift * shift * share * self.count as f64;
        self.mean += shift * share;
        self.count += other.count;
        self.positive += other.positive;
    }

    /// The number of paths.
    pub(crate) fn count(&self) -> u64 {
        self.count
    }

    /// The number of paths with an outcome above zero.
    pub(crate) fn positive(&self) -> u64 {
        self.positive
    }

    /// The mean times `scale`, with Student's interval.
    pub(crate) fn estimate(&self, scale: f64) -> Estimate {
        let count = self.count as f64;
        let error = (self.squares / (count * (count - 1.0))).sqrt();
        Estimate::new(
            self.mean * scale,
            student_975(self.count - 1) * error * scale,
        )
    }
}
