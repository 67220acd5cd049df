//! Counts the arrivals that a queue accepts between two visits to a level. With the arrivals lost
//! during one visit to the full queue, that gives the loss.

use crate::doublings::Doublings;
use crate::matrix::{Matrix, padded, scale, sum};

/// If a jump takes a count above 1 over this, the loss is taken as 0.
const LEAST_UNIT: f64 = 1e-285;

/// The mean number of arrivals accepted from a step down into a level until it is left upward, by
/// the kind of step. It grows as the loss falls, so it is held in multiples of `1 / unit`.
#[derive(Debug, Clone)]
pub(crate) struct Tally {
    /// Padded with zeros, as matrix products need.
    pub counts: Vec<f64>,
    pub unit: f64,
}

impl Tally {
    /// The tally of the empty queue, which has `kinds` kinds of step down. Later levels may have up
    /// to `room`.
    pub fn new(kinds: usize, room: usize) -> Self {
        let mut counts = padded(room);
        counts[..kinds].fill(1.0);
        Self { counts, unit: 1.0 }
    }

    /// Whether the levels from here up are too unlikely for floating point.
    pub fn is_out_of_reach(&self) -> bool {
        self.unit < 1e-305
    }

    /// Counts the step down itself, once the first `kinds` counts hold all that follows it.
    pub fn add_step(&mut self, kinds: usize) {
        let mut largest: f64 = 0.0;
        for count in &mut self.counts[..kinds] {
            *count += self.unit;
            largest = largest.max(*count);
        }
        if largest > 256.0 {
            self.shrink(largest);
        }
    }

    /// Takes these counts, in the present unit, from a jump over many levels.
    pub fn land(&mut self, counts: &[f64]) {
        let largest = counts.iter().copied().fold(1.0, f64::max);
        if counts.iter().all(|count| count.is_finite()) && self.unit / largest > LEAST_UNIT {
            self.counts[..counts.len()].copy_from_slice(counts);
            self.shrink(largest);
        } else {
            self.unit = 0.0;
        }
    }

    fn shrink(&mut self, largest: f64) {
        let factor = libm::scalbn(1.0, -libm::ilogb(largest));
        scale(&mut self.counts, factor);
        self.unit *= factor;
    }

    /// Jumps over levels that each take the counts `c` to `1 + growth · c`.
    pub fn jump(&mut self, levels: usize, powers: &Doublings<Growth>, growth: impl Fn() -> Matrix) {
        let first = || {
            let factor = growth();
            let added = vec![1.0; factor.rows()];
            Growth { factor, added }
        };
        for (_, power) in powers.covering(levels, &first, &Growth::doubled) {
            if self.unit == 0.0 {
                break;
            }
            self.land(&sum(
                &power.factor.times(&self.counts),
                self.unit,
                &power.added,
            ));
        }
    }

    /// The loss, given the arrivals lost and accepted, in this unit, for each visit to the top.
    pub fn loss(&self, lost: f64, accepted: f64, resolution: f64) -> f64 {
        let loss = lost * self.unit / (lost * self.unit + accepted);
        if loss >= resolution.max(f64::MIN_POSITIVE) {
            loss
        } else {
            0.0
        }
    }
}

/// What some levels do to the counts: `c` becomes `added + factor · c`.
#[derive(Debug)]
pub(crate) struct Growth {
    factor: Matrix,
    added: Vec<f64>,
}

impl Growth {
    fn doubled(&self) -> Self {
        Self {
            factor: Matrix::product(&self.factor, &self.factor).flushed(),
            added: sum(&self.added, 1.0, &self.factor.times(&self.added)),
        }
    }
}
