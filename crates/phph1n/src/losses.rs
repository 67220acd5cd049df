//! The loss for every capacity.

use std::iter::FusedIterator;

use crate::model::Work;
use crate::progress::{self, Observer};
use crate::{Error, MAX_CAPACITY, Overflow, Queue, constant, direct};

/// The loss probability at capacity 1, 2, 3, … up to [`MAX_CAPACITY`].
///
/// Each takes a constant time, and memory does not grow. [`nth`](Iterator::nth) skips capacities
/// more cheaply than reading them. Unless requests abandon, it skips many at once in a time that
/// grows as their logarithm.
#[derive(Debug, Clone)]
pub struct Losses {
    curve: Curve,
    /// The capacity whose loss was given last.
    capacity: usize,
}

#[derive(Debug, Clone)]
enum Curve {
    Phases(Box<direct::Curve>),
    BirthAndDeath(Box<direct::Recursion>),
    Constant(Box<constant::Curve>),
    Zero,
}

impl Queue {
    /// The loss probability at capacity 1, 2, 3, …, in one pass. The queue's own capacity plays
    /// no part, and blocked arrivals give zeros. A capacity below the number of servers leaves the
    /// other servers idle. A constant service that [`solve`](Self::solve) refuses gives no values.
    ///
    /// ```
    /// use phph1n::{PhaseType, Queue};
    ///
    /// let time = PhaseType::exponential_with_mean(1.0)?;
    /// let queue = Queue::new(time.clone(), time, 1)?;
    /// let curve: Vec<f64> = queue.losses().take(3).collect();
    /// assert_eq!(curve, [1.0 / 2.0, 1.0 / 3.0, 1.0 / 4.0]);
    /// # Ok::<(), phph1n::Error>(())
    /// ```
    pub fn losses(&self) -> Losses {
        Losses::new(self).unwrap_or(Losses {
            curve: Curve::Zero,
            capacity: MAX_CAPACITY,
        })
    }
}

impl Losses {
    pub(crate) fn new(queue: &Queue) -> Result<Self, Error> {
        let curve = match (queue.overflow(), &queue.work) {
            (Overflow::Blocked, _) => Curve::Zero,
            _ if queue.is_birth_and_death() => {
                Curve::BirthAndDeath(Box::new(direct::Recursion::new(queue)))
            }
            (_, Work::Phases(_)) => Curve::Phases(Box::new(direct::Curve::new(queue))),
            (_, Work::Constant(time)) => {
                Curve::Constant(Box::new(constant::Curve::new(queue, *time)?))
            }
        };
        Ok(Self { curve, capacity: 0 })
    }

    /// The capacity whose loss was given last.
    pub(crate) fn capacity(&self) -> usize {
        self.capacity
    }

    /// Goes on to a higher capacity, and gives its loss.
    pub(crate) fn advance_to(&mut self, capacity: usize, observer: Observer) -> Result<f64, Error> {
        const LEVELS_PER_REPORT: usize = 64;
        let mut loss = 1.0;
        while self.capacity < capacity {
            let most = if self.can_jump() || loss == 0.0 {
                capacity
            } else {
                LEVELS_PER_REPORT
            };
            loss = self
                .nth(most.min(capacity - self.capacity) - 1)
                .unwrap_or(loss);
            progress::report(observer, self.capacity, capacity)?;
        }
        Ok(loss)
    }

    /// Whether a far capacity now costs little more than a near one.
    pub(crate) fn can_jump(&self) -> bool {
        match &self.curve {
            Curve::Phases(curve) => curve.can_jump(),
            Curve::Constant(curve) => curve.can_jump(),
            Curve::BirthAndDeath(_) | Curve::Zero => true,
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
        let levels = skipped + usize::from(self.capacity > 0);
        self.capacity += skipped + 1;
        Some(match &mut self.curve {
            Curve::Phases(curve) => {
                curve.advance(levels);
                curve.loss()
            }
            Curve::Constant(curve) => {
                curve.advance(levels);
                curve.loss()
            }
            Curve::BirthAndDeath(curve) => {
                curve.advance(levels);
                curve.loss
            }
            Curve::Zero => 0.0,
        })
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
