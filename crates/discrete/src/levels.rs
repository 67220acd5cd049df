//! A value for each level of a buffer, where a geometric run in the middle is kept as a formula.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::OnceLock;

use crate::weights::{sum, weighted_sum};

#[derive(Debug, Clone)]
pub(crate) struct Levels {
    /// The values below the run, then those above it.
    stored: Vec<f64>,
    run: Run,
    /// All the values, once they have been asked for.
    listed: OnceLock<Vec<f64>>,
}

/// Levels over which each value is e^`growth` times the one before.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Run {
    pub(crate) levels: Range<usize>,
    pub(crate) growth: f64,
    /// The value at the larger end, since the other may underflow.
    pub(crate) peak: f64,
}

impl PartialEq for Levels {
    fn eq(&self, other: &Self) -> bool {
        (&self.stored, &self.run) == (&other.stored, &other.run)
    }
}

impl Levels {
    pub(crate) fn new(stored: Vec<f64>, run: Run) -> Self {
        Self {
            stored,
            run,
            listed: OnceLock::new(),
        }
    }

    /// Inserts a geometric run at `levels`, continuing the values just below it. The values on its
    /// smaller side are scaled to match.
    pub(crate) fn stretched(mut stored: Vec<f64>, levels: Range<usize>, growth: f64) -> Self {
        let last = stored[levels.start - 1];
        let (below, above) = stored.split_at_mut(levels.start);
        let (peak, smaller) = if growth > 0.0 {
            (last, below)
        } else {
            (last * growth.exp(), above)
        };
        let scale = (-growth.abs() * levels.len() as f64).exp();
        smaller.iter_mut().for_each(|value| *value *= scale);
        let run = Run {
            levels,
            growth,
            peak,
        };
        Self::new(stored, run)
    }

    pub(crate) fn len(&self) -> usize {
        self.stored.len() + self.run.levels.len()
    }

    pub(crate) fn stored(&self) -> &[f64] {
        &self.stored
    }

    pub(crate) fn run(&self) -> &Run {
        &self.run
    }

    /// The number of stored values below `level`.
    pub(crate) fn stored_below(&self, level: usize) -> usize {
        level - self.run.within(0..level).len()
    }

    /// The values over their sum, unless that is zero.
    pub(crate) fn normalized(mut self) -> Option<Self> {
        let total = self.sum(0..self.len());
        self.stored.iter_mut().for_each(|value| *value /= total);
        self.run.peak /= total;
        (total > 0.0).then_some(self)
    }

    /// Replaces the first value by two, which are its multiples by `shares`.
    pub(crate) fn split_first(mut self, shares: [f64; 2]) -> Self {
        let first = self.stored[0];
        self.stored[0] *= shares[1];
        self.stored.insert(0, first * shares[0]);
        self.run.levels = self.run.levels.start + 1..self.run.levels.end + 1;
        self
    }

    pub(crate) fn sum(&self, levels: Range<usize>) -> f64 {
        let stored = self.stored_below(levels.start)..self.stored_below(levels.end);
        sum(&self.stored[stored]) + self.run.sum(levels)
    }

    /// Σ value·`factor`(level) over `levels`, for a polynomial `factor` of degree 2 at most.
    pub(crate) fn weighted_sum(
        &self,
        levels: Range<usize>,
        factor: impl Fn(f64) -> f64 + Copy,
    ) -> f64 {
        let [(below, first), (above, next)] = self.around_run(&levels);
        weighted_sum(below, first as f64, factor)
            + self.run.weighted_sum(levels, factor)
            + weighted_sum(above, next as f64, factor)
    }

    pub(crate) fn values(&self, levels: Range<usize>) -> Cow<'_, [f64]> {
        let inside = self.run.within(levels.clone());
        if inside.is_empty() {
            let start = self.stored_below(levels.start);
            return Cow::Borrowed(&self.stored[start..start + levels.len()]);
        }
        let [(below, _), (above, _)] = self.around_run(&levels);
        let mut values = vec![0.0; levels.len()];
        values[..below.len()].copy_from_slice(below);
        self.run
            .fill(inside.clone(), &mut values[below.len()..][..inside.len()]);
        values[below.len() + inside.len()..].copy_from_slice(above);
        Cow::Owned(values)
    }

    pub(crate) fn as_slice(&self) -> &[f64] {
        if self.run.levels.is_empty() {
            return &self.stored;
        }
        self.listed
            .get_or_init(|| self.values(0..self.len()).into_owned())
    }

    /// The stored values of `levels` below the run and above it, each with its first level.
    fn around_run(&self, levels: &Range<usize>) -> [(&[f64], usize); 2] {
        let (start, end) = (
            self.stored_below(levels.start),
            self.stored_below(levels.end),
        );
        let (below, above) =
            self.stored[start..end].split_at(self.run.levels.start.clamp(start, end) - start);
        [(below, levels.start), (above, levels.end - above.len())]
    }
}

impl Run {
    /// Of `levels` in the run, the one with the largest value.
    pub(crate) fn peak_of(&self, levels: &Range<usize>) -> usize {
        if self.growth > 0.0 {
            levels.end - 1
        } else {
            levels.start
        }
    }

    pub(crate) fn sum(&self, levels: Range<usize>) -> f64 {
        self.weighted_sum(levels, |_| 1.0)
    }

    fn within(&self, levels: Range<usize>) -> Range<usize> {
        levels.start.max(self.levels.start)..levels.end.min(self.levels.end)
    }

    fn decay(&self, distance: usize) -> f64 {
        (-self.growth.abs() * distance as f64).exp()
    }

    fn value(&self, level: usize) -> f64 {
        self.peak * self.decay(level.abs_diff(self.peak_of(&self.levels)))
    }

    /// Σ value·`factor`(level). For a polynomial of degree 2 at most, the run can be replaced by
    /// two equal masses that have its mean and variance.
    fn weighted_sum(&self, levels: Range<usize>, factor: impl Fn(f64) -> f64) -> f64 {
        let levels = self.within(levels);
        if levels.is_empty() {
            return 0.0;
        }
        let [mass, first, second] = self.moments(levels.len());
        let (peak, distance) = (self.peak_of(&levels), first / mass);
        let mean = peak as f64
            + if self.growth > 0.0 {
                -distance
            } else {
                distance
            };
        let deviation = (second / mass - distance * distance).max(0.0).sqrt();
        self.value(peak) * mass * factor(mean - deviation).midpoint(factor(mean + deviation))
    }

    /// Σ iⁿ·decay(i) over i below `count`, for n = 0, 1, 2. The closed forms cancel near a load of
    /// 1, so this doubles the range instead.
    fn moments(&self, count: usize) -> [f64; 3] {
        if count == 0 {
            return [0.0; 3];
        }
        let append = |sums: [f64; 3], [mass, first, second]: [f64; 3], from: usize| {
            let (scale, shift) = (self.decay(from), from as f64);
            [
                sums[0] + scale * mass,
                sums[1] + scale * (first + shift * mass),
                sums[2] + scale * (second + shift * (2.0 * first + shift * mass)),
            ]
        };
        let half = self.moments(count / 2);
        let odd = [(count % 2) as f64, 0.0, 0.0];
        append(append(half, half, count / 2), odd, count - 1)
    }

    /// Writes the values of `levels` over zeros, with one exponential for each block of them.
    fn fill(&self, levels: Range<usize>, values: &mut [f64]) {
        const BLOCK: usize = 256;
        let peak = self.value(self.peak_of(&levels));
        let decays: Vec<f64> = (0..BLOCK).map(|distance| self.decay(distance)).collect();
        for (index, block) in values.chunks_mut(BLOCK).enumerate() {
            let first = peak * self.decay(index * BLOCK);
            if first < f64::MIN_POSITIVE {
                break;
            }
            for (value, decay) in block.iter_mut().zip(&decays) {
                *value = first * decay;
            }
        }
        if self.growth > 0.0 {
            values.reverse();
        }
    }
}
