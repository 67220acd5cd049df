//! Samples moved onto times with few binary digits, in units of their mean.
//!
//! Clearing the last digit of such a time gives an earlier one, a power of two away. So the times
//! form a tree, in which the chain reaches each by a single step of a length that many share.

use std::collections::BTreeMap;

use crate::fit::Samples;

/// Shorter times are taken as zero, which keeps every step a normal number.
const SHORTEST: f64 = 1e-280;

#[derive(Debug, Clone, Copy)]
pub(super) struct Node {
    pub time: f64,
    /// Zero for a node that only leads to others.
    pub weight: f64,
    /// The index of the node that lies `2^level` earlier.
    pub parent: usize,
    pub level: i32,
}

#[derive(Debug)]
pub(super) struct Grid {
    /// By rising time. The first is at zero, and has no parent.
    pub nodes: Vec<Node>,
    /// Every step is from `2^lowest` to `2^highest` long.
    pub lowest: i32,
    pub highest: i32,
}

impl Grid {
    /// Shares each sample between the two times around it, which keeps the mean. There are
    /// `2^digits` times to an octave.
    pub(crate) fn linear(samples: &Samples, digits: i32) -> Self {
        Self::new(samples, digits, |u| [1.0 - u, u])
    }

    /// Weights that sum a smooth function over the samples almost exactly, by cubic interpolation.
    /// Some are negative, so they do not suit EM.
    pub(crate) fn cubic(samples: &Samples) -> Self {
        Self::new(samples, 10, |u| {
            let (a, b, c) = (u - 1.0, u - 2.0, u - 3.0);
            [
                -a * b * c / 6.0,
                u * b * c / 2.0,
                -u * a * c / 2.0,
                u * a * b / 6.0,
            ]
        })
    }

    /// `shares` divides a sample that lies a fraction of a step after one time among the next `N`.
    fn new<const N: usize>(
        samples: &Samples,
        digits: i32,
        shares: impl Fn(f64) -> [f64; N],
    ) -> Self {
        let mut cells: Vec<(f64, f64, [f64; N])> = Vec::new();
        let mut at_zero = 0.0;
        for (value, weight) in samples.values().iter().zip(samples.probabilities()) {
            let time = value / samples.mean();
            if time < SHORTEST {
                at_zero += weight;
                continue;
            }
            if cells
                .last()
                .is_none_or(|&(start, step, _)| time >= start + step)
            {
                let step = libm::ldexp(1.0, libm::ilogb(time) - digits);
                cells.push(((time / step).floor() * step, step, [0.0; N]));
            }
            if let Some((start, step, sums)) = cells.last_mut() {
                for (sum, share) in sums.iter_mut().zip(shares((time - *start) / *step)) {
                    *sum += weight * share;
                }
            }
        }
        // Floats without a sign sort as their bits do.
        let mut weights = BTreeMap::from([(0, at_zero)]);
        for (start, step, sums) in cells {
            for (index, weight) in sums.into_iter().enumerate() {
                let mut time = start + index as f64 * step;
                *weights.entry(time.to_bits()).or_default() += weight;
                while !weights.contains_key(&earlier(time).to_bits()) {
                    time = earlier(time);
                    weights.insert(time.to_bits(), 0.0);
                }
            }
        }
        let times: Vec<f64> = weights.keys().copied().map(f64::from_bits).collect();
        let node = |(&time, weight): (&f64, f64)| Node {
            time,
            weight,
            parent: times.partition_point(|&other| other < earlier(time)),
            level: libm::ilogb(time - earlier(time)),
        };
        let nodes: Vec<Node> = times.iter().zip(weights.into_values()).map(node).collect();
        let levels = || nodes[1..].iter().map(|node| node.level);
        Self {
            lowest: levels().min().unwrap_or(0),
            highest: levels().max().unwrap_or(0),
            nodes,
        }
    }
}

/// The time without its last binary digit.
fn earlier(time: f64) -> f64 {
    let bits = time.to_bits();
    if bits.trailing_zeros() >= f64::MANTISSA_DIGITS - 1 {
        0.0
    } else {
        f64::from_bits(bits & (bits - 1))
    }
}
