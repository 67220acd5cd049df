//! Losses rarer than a trace shows, from the peaks of its highest busy periods.
//!
//! A busy period that peaks at M loses about M − K packets in a buffer of K. Above a threshold,
//! peaks follow a generalized Pareto law: exponential for bursts of Markovian traffic, and lighter
//! or bounded for frames of a limited size. With the peaks in falling order, the scaled spacings
//! yᵢ = i (Mᵢ − Mᵢ₊₁) are then independent and exponential with mean σ (i/k)^−ξ, for the k peaks
//! above the threshold. Twenty thresholds and a few shapes ξ are tried, and their answers are
//! averaged by how well each explains the spacings.

use crate::profile::{BusyPeriod, Profile};
use crate::replay::Unit;

/// The spacings that are used. More would reach into the body of the distribution.
pub(crate) const SPACINGS: usize = 64;

/// The numbers of peaks above a threshold.
const RANKS: [usize; 20] = [
    2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 14, 16, 19, 22, 27, 32, 38, 45, 54,
];

/// A highest peak of this many times the third is a single event, not the end of a distribution.
const LONE_BURST: u64 = 10;

/// The prior weights of shapes and thresholds. The numbers were chosen on synthetic sources.
struct Prior {
    /// Each shape ξ with the logarithm of its weight.
    shapes: &'static [(f64, f64)],
    /// What a further change of scale below the threshold must gain in log-likelihood.
    change_cost: f64,
    /// A threshold weighs its rank to this power.
    rank_power: f64,
    /// The factor on σ. Too small a buffer is the worse error.
    caution: f64,
}

const RANDOM_BURSTS: Prior = Prior {
    shapes: &[(0.0, 0.0), (-0.35, -4.0), (-1.0, -3.0)],
    change_cost: 8.0,
    rank_power: 1.0,
    caution: 1.2,
};

/// Periodic bursts, such as video frames, seldom overlap, so the peaks follow the bursts' sizes.
const PERIODIC_BURSTS: Prior = Prior {
    shapes: &[(0.0, 0.0), (-0.15, 0.0), (-0.35, 0.0), (-1.0, 0.0)],
    change_cost: 3.0,
    rank_power: 2.0,
    caution: 1.3,
};

#[derive(Debug, Clone)]
pub(crate) enum Tail {
    /// Too few busy periods are like the highest one.
    Unknown,
    /// The source repeats its highest burst and never passes it.
    Bounded,
    Fitted(Fit),
}

#[derive(Debug, Clone)]
pub(crate) struct Fit {
    laws: Vec<Law>,
    /// The packets or bytes in a step of the peaks.
    step: f64,
    /// Whether the highest peaks lie further apart than an exponential tail allows.
    pub is_heavy: bool,
    /// The mean number of peaks that the laws rest on.
    pub peaks: f64,
}

/// One threshold and shape.
#[derive(Debug, Clone, Copy)]
struct Law {
    weight: f64,
    threshold: f64,
    rank: f64,
    scale: f64,
    shape: f64,
}

impl Law {
    /// The buffer at which the parts of the peaks above it are expected to sum to `excess`.
    fn height(&self, excess: f64) -> f64 {
        let Self {
            threshold,
            rank,
            scale,
            shape,
            ..
        } = *self;
        let share = excess / (rank * scale / (1.0 - shape));
        if shape == 0.0 {
            return threshold - scale * share.ln();
        }
        threshold + scale / shape * (share.powf(shape / (shape - 1.0)) - 1.0)
    }
}

impl Tail {
    pub fn new(profile: &Profile, ticks: &[i64], unit: Unit) -> Self {
        let (peaks, step) = profile.peaks(unit);
        let heights = peaks.descending();
        let (highest, repeats) = heights[0];
        let is_periodic = is_periodic(&profile.highest, ticks);
        let just_below = peaks.above(highest.saturating_sub(3)) - repeats;
        if is_periodic && repeats >= just_below.max(3) {
            return Self::Bounded;
        }
        // Equal peaks are spread over the step that they were rounded to.
        let spread = heights.iter().flat_map(|&(height, count)| {
            (0..count).map(move |place| height as f64 + 0.5 - (place as f64 + 0.5) / count as f64)
        });
        let ordered: Vec<f64> = spread.take(SPACINGS + 1).collect();
        if ordered.len() < 4 || ordered[0] >= LONE_BURST as f64 * ordered[2] {
            return Self::Unknown;
        }
        Self::Fitted(Fit::new(
            &ordered,
            step,
            if is_periodic {
                &PERIODIC_BURSTS
            } else {
                &RANDOM_BURSTS
            },
        ))
    }
}

impl Fit {
    fn new(ordered: &[f64], step: f64, prior: &Prior) -> Self {
        let spacings: Vec<f64> = (1..ordered.len())
            .map(|rank| rank as f64 * (ordered[rank - 1] - ordered[rank]))
            .collect();
        let ranks: Vec<usize> = RANKS
            .into_iter()
            .filter(|&rank| rank < spacings.len())
            .chain([spacings.len()])
            .collect();

        // The log-likelihood of the spacings below each threshold, under a piecewise constant scale.
        let mut below = vec![0.0; ranks.len()];
        for from in (0..ranks.len() - 1).rev() {
            let pieces = (from + 1..ranks.len()).map(|to| {
                let piece = &spacings[ranks[from]..ranks[to]];
                evidence(piece.len(), piece.iter().sum()) + below[to] - prior.change_cost
            });
            below[from] = log_sum(&pieces.collect::<Vec<_>>());
        }

        let mut laws = Vec::new();
        for (&rank, below) in ranks.iter().zip(below) {
            for &(shape, belief) in prior.shapes {
                let factors = (1..=rank).map(|place| (place as f64 / rank as f64).powf(shape));
                let sum = factors
                    .clone()
                    .zip(&spacings)
                    .map(|(factor, spacing)| factor * spacing)
                    .sum();
                let above = evidence(rank, sum) + factors.map(f64::ln).sum::<f64>();
                laws.push(Law {
                    weight: above + below + belief + prior.rank_power * (rank as f64).ln(),
                    threshold: ordered[rank],
                    rank: rank as f64,
                    scale: prior.caution * sum / rank as f64,
                    shape,
                });
            }
        }
        let total = log_sum(&laws.iter().map(|law| law.weight).collect::<Vec<_>>());
        laws.iter_mut()
            .for_each(|law| law.weight = (law.weight - total).exp());

        // With an exponential tail, the first quarter of the spacings has 2.4 times the mean of
        // the rest about once in 1,000 traces.
        let (top, rest) = spacings.split_at(spacings.len() / 4);
        let mean = |part: &[f64]| part.iter().sum::<f64>() / part.len() as f64;
        let is_heavy =
            spacings.len() == SPACINGS && ordered[0] > 16.0 && mean(top) > 2.4 * mean(rest);
        let peaks = laws.iter().map(|law| law.weight * law.rank).sum();
        Self {
            laws,
            step,
            is_heavy,
            peaks,
        }
    }

    /// The buffer in which the trace's length of traffic loses this many packets on average.
    pub fn buffer(&self, losses: f64) -> f64 {
        let logarithms = self
            .laws
            .iter()
            .map(|law| law.weight * law.height(losses).max(1.0).ln());
        self.step * logarithms.sum::<f64>().exp()
    }
}

/// The log-likelihood of exponential values with this sum, over all scales with the prior 1/σ.
fn evidence(count: usize, sum: f64) -> f64 {
    libm::lgamma(count as f64) - count as f64 * sum.ln()
}

fn log_sum(logarithms: &[f64]) -> f64 {
    let largest = logarithms.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    largest
        + logarithms
            .iter()
            .map(|value| (value - largest).exp())
            .sum::<f64>()
            .ln()
}

/// Whether the high busy periods begin at even distances, or at multiples of one period.
fn is_periodic(highest: &[BusyPeriod], ticks: &[i64]) -> bool {
    let high = highest
        .iter()
        .filter(|period| period.peak.bytes >= highest[0].peak.bytes / 8);
    let mut starts: Vec<i64> = high.map(|period| ticks[period.first]).collect();
    starts.sort_unstable();
    let mut gaps: Vec<f64> = starts
        .windows(2)
        .map(|pair| (pair[1] - pair[0]) as f64)
        .collect();
    gaps.sort_unstable_by(f64::total_cmp);
    if gaps.len() < 2 {
        return false;
    }
    let (short, long) = (
        gaps[gaps.len() / 10],
        gaps[gaps.len() - 1 - gaps.len() / 10],
    );
    let multiples = gaps.iter().map(|gap| gap / short);
    let whole_multiples =
        multiples.filter(|multiple| (multiple - multiple.round()).abs() < 0.1 && *multiple > 0.5);
    // Of a Poisson stream's gaps, the long ones are 22 times the short.
    (gaps.len() >= 16 && long < 5.0 * short) || 10 * whole_multiples.count() >= 8 * gaps.len()
}
