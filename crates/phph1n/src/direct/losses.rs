//! The loss for every capacity, from one climb.

use std::iter::FusedIterator;
use std::sync::Arc;

use super::climb::Climb;
use super::span::{Floor, Span};
use super::top::{Stay, Top};
use crate::crossings::Crossings;
use crate::level::Level;
use crate::matrix::{Matrix, add_scaled, dot, padded, scale};
use crate::{MAX_CAPACITY, Overflow, Queue};

/// Spans are kept for levels with up to this many ways in, which bounds them to about 50 MB.
const MOST_SPAN_STATES: usize = 512;

/// Fewer levels than this are always climbed one by one.
const SHORTEST_JUMP: usize = 48;

/// The loss probability at capacity 1, 2, 3, … up to [`MAX_CAPACITY`].
///
/// Each takes a constant time, and memory does not grow. [`nth`](Iterator::nth) skips capacities
/// more cheaply than reading them, and many at once in a time that grows as their logarithm.
#[derive(Debug, Clone)]
pub struct Losses {
    climb: Climb,
    top: Top,
    /// The level of the climb at which `top` was last closed.
    closed_at: Option<usize>,
    up_down: Matrix,
    down_down: Matrix,
    /// The capacity whose loss was given last.
    capacity: usize,
    /// The mean number of arrivals accepted from a step down until the level is left upward. It
    /// grows as the loss falls, so it is held in multiples of `1 / unit`.
    accepted: Vec<f64>,
    unit: f64,
    resolution: f64,
    scratch: [Vec<f64>; 3],
    /// Of 1, 2, 4, … levels, as far as jumps have needed them. Empty if they would be too large.
    spans: Vec<Arc<Span>>,
}

impl Queue {
    /// The loss probability at capacity 1, 2, 3, …, in one pass. The queue's own capacity plays
    /// no part, and blocked arrivals give zeros.
    ///
    /// ```
    /// use phph1n::{PhaseType, Queue};
    ///
    /// let queue = Queue::new(PhaseType::exponential(1.0)?, PhaseType::exponential(1.0)?, 1)?;
    /// let curve: Vec<f64> = queue.losses().take(3).collect();
    /// assert_eq!(curve, [1.0 / 2.0, 1.0 / 3.0, 1.0 / 4.0]);
    /// # Ok::<(), phph1n::Error>(())
    /// ```
    pub fn losses(&self) -> Losses {
        Losses::new(Crossings::new(&Level::new(self)), self.overflow())
    }
}

impl Losses {
    pub(crate) fn new(crossings: Crossings, overflow: Overflow) -> Self {
        let climb = Climb::new(&crossings);
        let (ups, downs) = (crossings.up_time.len(), crossings.down_time.len());
        let mut accepted = padded(downs);
        accepted[..downs].fill(1.0);
        let level = (ups + downs <= MOST_SPAN_STATES).then(|| Arc::new(Span::level(&crossings)));
        Self {
            spans: level.into_iter().collect(),
            top: Top::new(Stay::losing(&crossings), &climb),
            climb,
            closed_at: None,
            up_down: crossings.up_down,
            down_down: crossings.down_down,
            capacity: 0,
            accepted,
            unit: f64::from(overflow == Overflow::Lost),
            resolution: crossings.resolution,
            scratch: [
                padded(ups.min(downs)),
                padded(ups.min(downs)),
                padded(downs),
            ],
        }
    }

    /// `cₙ = 1 + DD (I − Rₙ₋₁ UD)⁻¹ cₙ₋₁`.
    fn grow(&mut self) {
        if !self.climb.has_settled() {
            self.climb.step();
        }
        let Climb {
            previous, visits, ..
        } = &self.climb;
        let [first, second, repeated] = &mut self.scratch;
        if self.climb.is_transposed {
            self.up_down.postmultiply(&self.accepted, first);
            visits.premultiply(first, second);
            previous.premultiply(second, repeated);
            add_scaled(repeated, 1.0, &self.accepted);
        } else {
            visits.postmultiply(&self.accepted, repeated);
        }
        self.down_down.postmultiply(repeated, &mut self.accepted);
        let mut largest: f64 = 0.0;
        for count in &mut self.accepted[..self.down_down.rows()] {
            *count += self.unit;
            largest = largest.max(*count);
        }
        if largest > 256.0 {
            let factor = libm::scalbn(1.0, -libm::ilogb(largest));
            scale(&mut self.accepted, factor);
            self.unit *= factor;
        }
    }

    /// The fewest levels for which a jump is faster than the climb, if there are jumps.
    pub(crate) fn shortest_jump(&self) -> Option<usize> {
        let (ups, downs) = (self.up_down.rows(), self.down_down.rows());
        // A step costs about the short side times the long one squared, and a doubling a few
        // times the long one cubed.
        let lopsidedness = ups.max(downs) / ups.min(downs);
        (!self.spans.is_empty()).then(|| SHORTEST_JUMP.max(16 * lopsidedness))
    }

    fn jump(&mut self, levels: usize) {
        let oriented = |matrix: &Matrix| match self.climb.is_transposed {
            true => matrix.transposed(),
            false => matrix.clone(),
        };
        let downs = self.down_down.rows();
        let mut floor = Floor {
            returns: oriented(&self.climb.returns),
            steps: self.accepted[..downs].to_vec(),
            unit: self.unit,
        };
        for power in 0..=levels.ilog2() as usize {
            if power == self.spans.len() {
                self.spans.push(Arc::new(self.spans[power - 1].doubled()));
            }
            if levels >> power & 1 == 1 {
                let Some(raised) = self.spans[power].raise(&floor) else {
                    self.unit = 0.0;
                    return;
                };
                floor = raised;
            }
        }
        let returns = oriented(&floor.returns);
        self.accepted[..downs].copy_from_slice(&floor.steps);
        self.unit = floor.unit;
        if !self.climb.has_settled() {
            self.climb.jump(levels, returns);
        }
    }

    /// The loss at the first capacity from here that loses at most `target`, with that capacity,
    /// or else the loss at the largest. It takes the loss to fall as the capacity grows.
    pub(crate) fn search(mut self, target: f64) -> Result<(usize, f64), f64> {
        let (mut stride, mut found) = (self.capacity.next_power_of_two(), None);
        let mut least = 1.0;
        while stride > 0 && self.len() > 0 {
            let mut ahead = self.clone();
            let loss = ahead.nth(stride.min(self.len()) - 1).unwrap_or(0.0);
            if loss <= target {
                found = Some((ahead.capacity, loss));
                self.spans = ahead.spans;
            } else {
                (self, least) = (ahead, loss);
            }
            stride = if found.is_some() {
                stride / 2
            } else {
                2 * stride
            };
        }
        found.ok_or(least)
    }

    fn loss(&mut self) -> f64 {
        if self.closed_at.replace(self.climb.level) != Some(self.climb.level) {
            self.top.close(&self.climb);
        }
        let lost = self.top.lost() * self.unit;
        let loss = lost / (lost + dot(&self.top.downs, &self.accepted));
        if loss >= self.resolution.max(f64::MIN_POSITIVE) {
            loss
        } else {
            0.0
        }
    }
}

impl Iterator for Losses {
    type Item = f64;

    fn next(&mut self) -> Option<f64> {
        self.nth(0)
    }

    fn nth(&mut self, skipped: usize) -> Option<f64> {
        if skipped >= self.len() {
            self.capacity = MAX_CAPACITY;
            return None;
        }
        let mut levels = skipped + usize::from(self.capacity > 0);
        self.capacity += skipped + 1;
        if self.unit > 0.0
            && self
                .shortest_jump()
                .is_some_and(|shortest| levels >= shortest)
        {
            // The last level is climbed, which leaves the climb's factors as the next step needs them.
            self.jump(levels - 1);
            levels = 1;
        }
        for _ in 0..levels {
            if self.unit == 0.0 {
                break;
            }
            self.grow();
        }
        Some(if self.unit == 0.0 { 0.0 } else { self.loss() })
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (
            MAX_CAPACITY - self.capacity,
            Some(MAX_CAPACITY - self.capacity),
        )
    }
}

impl ExactSizeIterator for Losses {}

impl FusedIterator for Losses {}
