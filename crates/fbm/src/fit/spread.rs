//! The range in which a series' values are expected, judged by its middle three quarters. Its ends
//! are the *fences*, and a value beyond them is an outlier.

use std::ops::RangeInclusive;

use crate::special::{bisect, normal_survival};

/// How often a Gaussian series has a value beyond the fences.
const FALSE_ALARM_RATE: f64 = 0.001;

/// An eighth of a normal distribution lies beyond this many standard deviations.
const OCTILE: f64 = 1.150_349_380_376;

/// Values that lie this many times as far out as all the others are outliers under any skew.
const GAP: f64 = 3.0;

/// Fewer values than this say too little about their spread.
const FEWEST: usize = 16;

pub(super) struct Spread<'a> {
    sorted: &'a [f64],
    median: f64,
    /// The standard deviations that the first and the last octile imply.
    below: f64,
    above: f64,
    /// The error that rounding of the values may have put in those two.
    step: f64,
}

impl<'a> Spread<'a> {
    pub(super) fn new(sorted: &'a [f64]) -> Option<Self> {
        let last = sorted.len().checked_sub(1).filter(|&it| it >= FEWEST)?;
        let median = sorted[last / 2].midpoint(sorted[last.div_ceil(2)]);
        let steps = sorted.windows(2).map(|pair| pair[1] - pair[0]);
        Some(Self {
            step: steps.filter(|&it| it > 0.0).fold(f64::MAX, f64::min) / OCTILE,
            sorted,
            median,
            below: (median - sorted[last / 8]) / OCTILE,
            above: (sorted[last - last / 8] - median) / OCTILE,
        })
    }

    /// The share of the values to expect at or below `value`, if the lower half has a spread.
    pub(super) fn share_below(&self, value: f64) -> Option<f64> {
        let score = (self.median - value - self.step) / (self.below + 0.5 * self.step);
        (self.below > 0.0).then(|| normal_survival(score))
    }

    /// The values that are not outliers.
    pub(super) fn fences(&self) -> RangeInclusive<f64> {
        let count = self.sorted.len() as f64;
        let score = bisect(0.0, 10.0, |z| {
            2.0 * count * normal_survival(z) > FALSE_ALARM_RATE
        });
        // The deviation is only an estimate, so widen the score as Student's t does with `freedom`
        // degrees of freedom.
        let widened = |freedom: f64| (freedom * (score * score / freedom).exp_m1()).sqrt();
        let step = self.step;
        let deviation = self.below.midpoint(self.above) + 0.5 * step;
        let gaussian = deviation * widened(0.5 * count);

        let [mut down, mut up] = [f64::INFINITY; 2];
        if self.below > 0.0 && self.above > 0.0 {
            // Traffic is skewed to the right, so that side follows Tukey's g-distribution: a normal
            // z becomes (e^(gz) − 1)/g. One standard error of g is taken for noise.
            let skew = ((self.above + step) / self.below).ln() / OCTILE - 2.0 / count.sqrt();
            let stretch = if skew > 0.0 {
                (skew * score).exp_m1() / (skew * OCTILE).sinh() * OCTILE / score
            } else {
                1.0
            };
            up = gaussian * stretch;
            // Many dropouts widen the lower side, but not the upper one.
            down = gaussian.min((self.above + step) * widened(0.2 * count));
        }
        let distance = |value: &f64| (value - self.median).abs();
        let up = up.min(gap(self.sorted.iter().rev().map(distance), gaussian));
        let down = down.min(gap(self.sorted.iter().map(distance), gaussian));
        self.median - down..=self.median + up
    }
}

/// A fence at the innermost jump by a factor of `GAP` among the largest hundredth of `distances`,
/// which are sorted downward. It is at least `least`, and infinite without such a jump.
fn gap(distances: impl ExactSizeIterator<Item = f64>, least: f64) -> f64 {
    let count = 2 + distances.len() / 100;
    let farthest: Vec<f64> = distances.take(count).collect();
    let pairs = farthest.windows(2).rev();
    pairs
        .map(|pair| (pair[0], least.max(GAP * pair[1]), pair[1]))
        .find(|&(outer, fence, inner)| inner > 0.0 && outer > fence)
        .map_or(f64::INFINITY, |found| found.1)
}
