//! What one barrier adds to the free Gaussian law.
//!
//! In the symbols of `entry`, the mass within a depth y of the barrier changes by
//!
//! ```text
//! D(y) = −φ·(h − e^(−q))·e^(−q(y−1))/(q·w)                    for y ≥ 1,
//! D′(y) = φ·(h·e^(−p(1−y)) − e^(−qy))/w                       for y < 1.
//! ```
//!
//! Set-up stores the factors at each node, so a value costs one exponential a node.

use std::ops::Range;

use crate::barrier::{Barrier, UNDERFLOW};
use crate::contour::Contour;
use crate::entry::{Entry, HeldSum, Transforms};
use crate::integrals::decay_moments;
use crate::lanes::{Lanes, Packed};
use crate::simd::{LANES, Simd, vectorized};

#[derive(Debug, Clone, Copy)]
struct Block {
    toward: Packed,
    away: Packed,
    /// The terms of D at the wave's `start`.
    amplitude: Packed,
    /// φ·h/w and φ/w.
    source: Packed,
    sink: Packed,
}

impl Block {
    #[inline(always)]
    fn new<S: Simd>(at: &Transforms<S>) -> Self {
        let sink = at.entry * at.w.recip();
        Self {
            toward: at.toward.store(),
            away: at.away.store(),
            amplitude: (-(sink * at.dipole * at.away.recip())).store(),
            source: (sink * at.hold).store(),
            sink: sink.store(),
        }
    }

    /// Adds the terms of D and of its derivatives, `beyond` the wave's start.
    #[inline(always)]
    fn add_inner<S: Simd>(&self, simd: S, beyond: f64, sums: &mut [Lanes<S>]) {
        let rate = -self.away.load(simd);
        let mut term = self.amplitude.load(simd) * (rate * beyond).decay();
        for sum in sums {
            *sum = *sum + term;
            term = term * rate;
        }
    }

    /// The same at a depth below 1.
    #[inline(always)]
    fn add_edge<S: Simd>(&self, simd: S, depth: f64, sums: &mut [Lanes<S>]) {
        let (toward, away) = (self.toward.load(simd), self.away.load(simd));
        let (decay, source_span) = (toward * (depth - 1.0)).decay_and_complement();
        let (_, sink_span) = (away * (depth - 1.0)).decay_and_complement();
        let mut source = self.source.load(simd);
        let mut sink = self.sink.load(simd) * (away * -depth).decay();
        let rise = source * source_span * toward.recip() - sink * sink_span * away.recip();
        sums[0] = sums[0] + self.amplitude.load(simd) - rise;
        source = source * decay;
        for sum in &mut sums[1..] {
            *sum = *sum + source - sink;
            source = source * toward;
            sink = -(sink * away);
        }
    }
}

/// D at one depth, on a contour of its own that keeps the relative accuracy of a tiny value.
pub(crate) fn tail(barrier: Barrier, time: f64, depth: f64) -> f64 {
    let barrier = barrier.seen_from(depth);
    if barrier.rarity(time) > UNDERFLOW {
        return 0.0;
    }
    let contour = barrier.contour(time, 1.0);
    let entry = Entry::new(&barrier, &contour);
    vectorized!(|simd| {
        let mut sum = [Lanes::zero(simd)];
        for index in entry.blocks() {
            let block = Block::new(&entry.transforms(simd, index));
            if depth < 1.0 {
                block.add_edge(simd, depth, &mut sum);
            } else {
                sum[0] = sum[0] + block.amplitude.load(simd);
            }
        }
        sum[0].real_sum()
    })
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
    pub(crate) fn clear(&mut self) {
        self.blocks.clear();
        self.start = 1.0;
        self.probability = 0.0;
    }

    pub(crate) fn set_up(&mut self, barrier: Barrier, contour: &Contour, start: f64) {
        self.blocks.reserve(contour.blocks());
        self.start = start;
        let barrier = barrier.seen_from(start);
        let entry = Entry::new(&barrier, contour);
        let mut held = HeldSum::default();
        vectorized!(|simd| for index in entry.blocks() {
            let at = entry.transforms(simd, index);
            held.add(&at);
            self.blocks.push(Block::new(&at));
        });
        self.probability = if self.touches_barrier() {
            held.probability()
        } else {
            0.0
        };
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.blocks.is_empty()
    }

    pub(crate) fn start(&self) -> f64 {
        self.start
    }

    pub(crate) fn touches_barrier(&self) -> bool {
        !self.is_empty() && self.start == 1.0
    }

    /// The probability of being held at the barrier.
    pub(crate) fn probability(&self) -> f64 {
        self.probability
    }

    /// D and its first `N − 1` derivatives at `depth`.
    pub(crate) fn derivatives<const N: usize>(&self, depth: f64) -> [f64; N] {
        let mut derivatives = [0.0; N];
        let beyond = depth - self.start;
        // The first node, on the real axis, decays the slowest.
        let is_spent = |first: &Block| first.away.re[0] * beyond > 60.0;
        if self.blocks.first().is_none_or(is_spent) || (beyond < 0.0 && !self.touches_barrier()) {
            return derivatives;
        }
        vectorized!(|simd| {
            let mut sums = [Lanes::zero(simd); N];
            if depth < 1.0 {
                for block in &self.blocks {
                    block.add_edge(simd, depth, &mut sums);
                }
            } else {
                for block in &self.blocks {
                    block.add_inner(simd, beyond, &mut sums);
                }
            }
            for (derivative, sum) in derivatives.iter_mut().zip(sums) {
                *derivative = sum.real_sum();
            }
        });
        derivatives
    }

    /// ∫ D dy and ∫ (y − `center`)·D dy over the depths up to `capacity`.
    pub(crate) fn integrals(&self, capacity: f64, center: f64) -> [f64; 2] {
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
    pub(crate) fn for_each_cell(&self, cells: Range<usize>, mut visit: impl FnMut(usize, f64)) {
        if cells.contains(&0) {
            visit(0, self.edge_integrals()[0]);
        }
        // Averaging over a cell scales each term, and leaves a wave of the same form.
        let mut averaged = self.clone();
        for block in &mut averaged.blocks {
            block.amplitude =
                Packed::from_fn(|i| block.amplitude.lane(i) * decay_moments(block.away.lane(i))[0]);
        }
        for cell in cells.start.max(1)..cells.end {
            visit(cell, averaged.derivatives::<1>(cell as f64)[0]);
        }
    }

    fn terms(&self) -> impl Iterator<Item = (&Block, usize)> {
        self.blocks
            .iter()
            .flat_map(|block| (0..LANES).map(move |i| (block, i)))
    }
}
