//! What one barrier adds to the free Gaussian law.
//!
//! In the symbols of `barrier`, the mass within a depth y of the barrier changes by
//!
//! ```text
//! D(y) = −φ·(h − e^(−q))·e^(−q(y−1))/(q·w)                    for y ≥ 1,
//! D′(y) = φ·(h·e^(−p(1−y)) − e^(−qy))/w                       for y < 1.
//! ```
//!
//! Set-up stores the factors at each node, so a value costs one exponential a node.

use num_complex::Complex64;

use crate::barrier::{Barrier, probability_above_noise};
use crate::contour::Contour;
use crate::integrals::decay_moments;
use crate::lanes::{LANES, Lanes, vectorized};
use crate::root::Taylor;

#[derive(Debug, Clone, Copy)]
struct Block {
    toward: Lanes,
    away: Lanes,
    /// The terms of D at the wave's `start`.
    amplitude: Lanes,
    /// φ·h/w and φ/w.
    source: Lanes,
    sink: Lanes,
}

/// Empty when the barrier is out of reach.
#[derive(Debug, Clone, Default)]
pub(crate) struct Wave {
    blocks: Vec<Block>,
    /// 1, or the depth of a wake that has left the barrier, before which D is zero.
    start: f64,
    probability: f64,
}

impl Wave {
    pub fn clear(&mut self) {
        self.blocks.clear();
        self.start = 1.0;
        self.probability = 0.0;
    }

    pub fn set_up(&mut self, barrier: &Barrier, contour: &Contour, start: f64) {
        self.blocks.reserve(contour.blocks());
        self.start = start;
        let probability = vectorized(
            #[inline(always)]
            || {
                let [mut held, mut size] = [Lanes::default(); 2];
                for block in 0..contour.blocks() {
                    let at = barrier.transforms(contour, block, start - 1.0);
                    let term = at.entry * at.survival;
                    held = held + term;
                    size = size + term.abs_parts();
                    let sink = at.entry * at.w.recip();
                    self.blocks.push(Block {
                        toward: at.toward,
                        away: at.away,
                        amplitude: -(sink * at.dipole * at.away.recip()),
                        source: sink * at.hold,
                        sink,
                    });
                }
                probability_above_noise(held, size)
            },
        );
        self.probability = if self.touches_barrier() {
            probability
        } else {
            0.0
        };
    }

    pub fn is_empty(&self) -> bool {
        self.blocks.is_empty()
    }

    pub fn start(&self) -> f64 {
        self.start
    }

    pub fn touches_barrier(&self) -> bool {
        !self.is_empty() && self.start == 1.0
    }

    /// The probability of being held at the barrier.
    pub fn probability(&self) -> f64 {
        self.probability
    }

    /// D and its first `N − 1` derivatives at `depth`; the rest are left zero.
    pub fn taylor<const N: usize>(&self, depth: f64) -> Taylor {
        let mut series = Taylor::default();
        if self.is_empty() || (depth < self.start && !self.touches_barrier()) {
            return series;
        }
        let sums = vectorized(
            #[inline(always)]
            || {
                if depth < 1.0 {
                    self.edge_sums::<N>(depth)
                } else {
                    self.inner_sums::<N>(depth)
                }
            },
        );
        for (derivative, sum) in series.iter_mut().zip(sums) {
            *derivative = sum.real_sum();
        }
        series
    }

    #[inline(always)]
    fn inner_sums<const N: usize>(&self, depth: f64) -> [Lanes; N] {
        let mut sums = [Lanes::default(); N];
        for block in &self.blocks {
            let rate = -block.away;
            let mut term = block.amplitude * (rate * (depth - self.start)).exp();
            for sum in &mut sums {
                *sum = *sum + term;
                term = term * rate;
            }
        }
        sums
    }

    #[inline(always)]
    fn edge_sums<const N: usize>(&self, depth: f64) -> [Lanes; N] {
        let mut sums = [Lanes::default(); N];
        for block in &self.blocks {
            let (decay, source_span) = (block.toward * (depth - 1.0)).exp_and_complement();
            let (_, sink_span) = (block.away * (depth - 1.0)).exp_and_complement();
            let mut sink = block.sink * (block.away * -depth).exp();
            sums[0] = sums[0] + block.amplitude - block.source * source_span * block.toward.recip()
                + sink * sink_span * block.away.recip();
            let mut source = block.source * decay;
            for sum in &mut sums[1..] {
                *sum = *sum + source - sink;
                source = source * block.toward;
                sink = -(sink * block.away);
            }
        }
        sums
    }

    /// ∫ D dy and ∫ (y − `center`)·D dy over the depths up to `capacity`.
    pub fn integrals(&self, capacity: f64, center: f64) -> [f64; 2] {
        let [edge, edge_moment] = self.edge_integrals();
        let length = (capacity - self.start).max(0.0);
        let (mut inner, mut inner_moment) = (0.0, 0.0);
        for (block, i) in self.terms() {
            let [zeroth, first, _] = decay_moments(block.away.lane(i) * length);
            let amplitude = block.amplitude.lane(i) * length;
            inner += (amplitude * zeroth).re;
            inner_moment += (amplitude * first).re * length;
        }
        [
            edge + inner,
            edge_moment - center * edge + inner_moment + (self.start - center) * inner,
        ]
    }

    /// ∫₀¹ D dy and ∫₀¹ y·D dy, by parts.
    fn edge_integrals(&self) -> [f64; 2] {
        let mut sums = [0.0; 2];
        for (block, i) in self.terms().filter(|_| self.touches_barrier()) {
            let [p0, p1, p2] = decay_moments(block.toward.lane(i));
            let [_, q1, q2] = decay_moments(block.away.lane(i));
            let [amplitude, source, sink] =
                [block.amplitude, block.source, block.sink].map(|x| x.lane(i));
            sums[0] += (amplitude - source * (p0 - p1) + sink * q1).re;
            sums[1] += 0.5 * (amplitude - source * (p0 - 2.0 * p1 + p2) + sink * q2).re;
        }
        sums
    }

    /// Passes n and ∫ D dy over [n, n + 1] to `visit`, for each of the depths `cells`.
    pub fn for_each_cell(&self, cells: std::ops::Range<usize>, mut visit: impl FnMut(usize, f64)) {
        if cells.contains(&0) {
            visit(0, self.edge_integrals()[0]);
        }
        let mean_over_cell = |rate: Complex64| decay_moments(rate)[0];
        let terms: Vec<[Lanes; 2]> = (self.blocks.iter())
            .map(|block| {
                let mean = Lanes::from_fn(|i| mean_over_cell(block.away.lane(i)));
                [block.amplitude * mean, block.away]
            })
            .collect();
        vectorized(
            #[inline(always)]
            || {
                for cell in cells.start.max(self.start as usize)..cells.end {
                    let mut sum = Lanes::default();
                    for &[amplitude, rate] in &terms {
                        sum = sum + amplitude * (rate * (self.start - cell as f64)).exp();
                    }
                    visit(cell, sum.real_sum());
                }
            },
        );
    }

    fn terms(&self) -> impl Iterator<Item = (&Block, usize)> {
        self.blocks
            .iter()
            .flat_map(|block| (0..LANES).map(move |i| (block, i)))
    }
}
