//! The stationary law, from the balance of flow across each cut.
//!
//! Let R(j) be the probability that j bytes remain once a slot's byte has left, which is what an
//! arriving packet finds. The only way down from j is a slot that admits nothing, so
//!
//! R(j)·P(nothing is admitted at j) = Σₘ pₘ·Σ R(i), over j − m < i < j where a packet of m fits.
//!
//! This is equivalent to equations (8) to (11) of the paper, but has only positive terms.
//!
//! Some tens of packets above empty, R has become geometric, and stays so until the largest packet
//! stops fitting. The sweep leaves those levels out, and they are put back as a formula.

use crate::levels::{Levels, Run};
use crate::weights::Weights;
use crate::{Arrivals, growth};

/// Over fewer levels than this, sweeping is faster than finding their formula.
const SHORTEST_RUN: usize = 2048;

/// R(0) to R(`buffer`).
pub(crate) fn found_by_arrivals(arrivals: &Arrivals, buffer: usize) -> Levels {
    let room = buffer + 1;
    // A packet of one byte replaces the byte that left, and so crosses no cut upwards.
    let climbs = |&&(bytes, _): &&(usize, f64)| (2..=room).contains(&bytes);
    let window = |&(bytes, share): &(usize, f64)| Window::new(bytes - 1, room - bytes, share);
    let windows: Vec<Window> = arrivals.sizes().iter().filter(climbs).map(window).collect();
    // A single size is the usual case, and an array of one compiles without the loop over windows.
    let weights = match <[Window; 1]>::try_from(windows) {
        Ok(window) => sweep(arrivals, room, window),
        Err(windows) => sweep(arrivals, room, windows),
    };
    weights.normalized().expect("a weight is 1 or more")
}

fn sweep(arrivals: &Arrivals, room: usize, mut windows: impl AsMut<[Window]>) -> Levels {
    let (p, windows) = (arrivals.probability(), windows.as_mut());
    let reach = windows.last().map_or(1, |window| window.suffixes.len());
    let stride = reach.max(SHORTEST_RUN);
    let (mut run, mut rate) = (0..0, None);

    // With a packet in every slot, the queue never returns below where the largest stops fitting.
    let is_saturated = p == 1.0 && arrivals.largest() > 1;
    let mut lowest = if is_saturated {
        room.saturating_sub(arrivals.largest())
    } else {
        0
    };
    if lowest > 2 * stride {
        (run, lowest) = (stride..lowest, stride);
        windows.iter_mut().for_each(|it| it.highest -= run.len());
    }
    let mut weights = Weights::new(lowest, room.min(32 * stride) + 1);
    let mut newest = 1.0;

    // Going up the levels, the sizes stop fitting one after another, the largest first.
    let (mut level, mut refused_share) = (lowest + 1, 0.0);
    for &(bytes, share) in arrivals.sizes().iter().rev().chain([&(1, 0.0)]) {
        // The floor keeps the odds from overflowing. Where it applies, the lower levels have
        // probabilities below 10⁻¹⁴⁰ with or without it.
        let odds = p / ((1.0 - p) + p * refused_share).max(1e-140);
        let end = (room + 1 - run.len()).saturating_sub(bytes);
        while level < end {
            let count = stride.min(end - level);
            for _ in 0..count {
                let earlier = weights.as_slice();
                let flows = windows.iter_mut().map(|it| it.advance(earlier, newest));
                newest = flows.sum::<f64>() * odds;
                if let Some(scale) = weights.push(&mut newest) {
                    windows.iter_mut().for_each(|it| it.rescale(scale));
                }
            }
            level += count;
            // Only the first stretch can be this long. In it, all sizes fit that fit an empty
            // queue.
            if end - level > stride {
                let rate = *rate.get_or_insert_with(|| growth::slotted(arrivals, room));
                if growth::has_settled(&weights.as_slice()[level - reach..], rate) {
                    run = level..end;
                    windows.iter_mut().for_each(|it| it.highest -= run.len());
                    break;
                }
            }
        }
        refused_share += share;
    }
    if run.is_empty() {
        return Levels::new(weights.into_vec(), Run::default());
    }
    Levels::stretched(weights.into_vec(), run, rate.unwrap_or(0.0))
}

/// The sum of the last `width` weights, without a subtraction that would lose a small tail.
///
/// The weights are cut into blocks of `width`. A window is the end of one block, whose suffix sums
/// are stored, and the start of the next, which is summed as it grows.
struct Window {
    /// The sums of the previous block from each position on, and a final zero.
    suffixes: Vec<f64>,
    prefix: f64,
    filled: usize,
    /// The highest level at which the packet fits; weights above it count as zero.
    highest: usize,
    share: f64,
}

impl Window {
    fn new(width: usize, highest: usize, share: f64) -> Self {
        Self {
            suffixes: vec![0.0; width + 1],
            prefix: 0.0,
            filled: 0,
            highest,
            share,
        }
    }

    /// Takes in `newest`, the last of `weights`, and returns the sum times the size's share.
    #[inline(always)]
    fn advance(&mut self, weights: &[f64], newest: f64) -> f64 {
        if weights.len() <= self.highest + 1 {
            self.prefix += newest;
        }
        self.filled += 1;
        let sum = self.prefix + self.suffixes[self.filled];
        if self.filled + 1 == self.suffixes.len() {
            self.close_block(weights);
        }
        self.share * sum
    }

    #[inline(always)]
    fn close_block(&mut self, weights: &[f64]) {
        let start = weights.len() - self.filled;
        let fitting = (self.highest + 1).saturating_sub(start).min(self.filled);
        let (sums, zeros) = self.suffixes.split_at_mut(fitting);
        zeros.fill(0.0);
        let mut sum = 0.0;
        for (suffix, weight) in sums.iter_mut().zip(&weights[start..]).rev() {
            sum += weight;
            *suffix = sum;
        }
        (self.prefix, self.filled) = (0.0, 0);
    }

    #[inline(always)]
    fn rescale(&mut self, scale: f64) {
        self.prefix *= scale;
        // The suffix sums fall towards the end, and once they have underflowed they cost nothing.
        let live = self.suffixes[self.filled..]
            .iter_mut()
            .take_while(|sum| **sum > 0.0);
        live.for_each(|sum| *sum *= scale);
    }
}
