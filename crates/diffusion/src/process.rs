//! The diffusion in its own unit of time, the mean gap between events: 1/(λ + μ).
//!
//! In that unit the drift lies in [−1, 1] and the variance is the mean SCV, so nothing
//! downstream depends on the size of the rates.

use std::f64::consts::PI;

use crate::gaussian::Gaussian;
use crate::holding::Holding;
use crate::integrals::decay_integral;

/// A transient counts as gone after this many of its time constants: e^−25 ≈ 1e-11.
const LIFETIMES: f64 = 25.0;

/// A front counts as past once it is this many standard deviations beyond: Φ(−6.7) ≈ 1e-11.
pub(crate) const FRONT_SCORE: f64 = 6.7;

/// Before this the process has not moved to within rounding.
pub(crate) const SHORTEST_TIME: f64 = 1e-100;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Side {
    Empty,
    Full,
}

impl Side {
    pub(crate) const BOTH: [Self; 2] = [Self::Empty, Self::Full];

    pub(crate) fn opposite(self) -> Self {
        match self {
            Self::Empty => Self::Full,
            Self::Full => Self::Empty,
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Process {
    pub drift: f64,
    pub variance: f64,
    pub capacity: f64,
    /// Indexed by `Side`.
    pub holdings: [Holding; 2],
}

impl Process {
    pub(crate) fn holding(&self, side: Side) -> &Holding {
        &self.holdings[side as usize]
    }

    pub(crate) fn speed(&self) -> f64 {
        self.drift.abs()
    }

    /// The barrier that the drift points to. The other one is upstream.
    pub(crate) fn downstream(&self) -> Side {
        if self.drift > 0.0 {
            Side::Full
        } else {
            Side::Empty
        }
    }

    /// The chance of ever going a distance d against the drift is e^(−steepness·d).
    pub(crate) fn steepness(&self) -> f64 {
        2.0 * self.speed() / self.variance
    }

    pub(crate) fn distance(&self, side: Side, level: f64) -> f64 {
        match side {
            Side::Empty => level,
            Side::Full => self.capacity - level,
        }
    }

    pub(crate) fn free(&self, initial: f64, time: f64) -> Gaussian {
        Gaussian {
            start: initial,
            shift: self.drift * time,
            deviation: (self.variance * time).sqrt(),
        }
    }

    /// The time at which a front is `score` standard deviations short of having gone `distance`.
    pub(crate) fn time_at_score(&self, distance: f64, score: f64) -> f64 {
        let spread = score * self.variance.sqrt();
        let root = (spread * spread + 4.0 * self.speed() * distance).sqrt();
        if score > 0.0 {
            (2.0 * distance / (root + spread)).powi(2)
        } else {
            (0.5 * (root - spread) / self.speed()).powi(2)
        }
    }

    /// The time by which a front has gone `distance`, or has spread over the whole buffer, and the
    /// oscillation that it causes at the barrier has died down.
    pub(crate) fn passage_time(&self, distance: f64) -> f64 {
        let (speed, variance) = (self.speed(), self.variance);
        // The slowest decay rate. Its mode is a quarter of a sine wave over the buffer, which
        // occurs when one barrier holds for long and the other does not.
        let gap = 0.5 * (speed * speed / variance + variance * (0.5 * PI / self.capacity).powi(2));
        let spreading = (LIFETIMES + speed * distance / variance) / gap;
        // With little variance the round of jump, return and hold is nearly periodic. Its
        // oscillation dies at the rate 2π²·(variance of a round)/(mean of a round)³.
        let trip = (speed + variance).recip();
        let hold = self.holding(self.downstream()).deviation();
        let ringing = 0.25 / (hold * hold / trip.powi(3) + variance);
        self.time_at_score(distance, -FRONT_SCORE).min(spreading) + LIFETIMES * (trip + ringing)
    }

    /// A generous bound on the total time that the upstream barrier holds the process, over all
    /// visits.
    pub(crate) fn time_held_upstream(&self) -> f64 {
        let rate = 0.5 * self.steepness();
        let visits = decay_integral(rate, self.capacity) / decay_integral(rate, 1.0);
        let holding = self.holding(self.downstream().opposite());
        LIFETIMES * visits * holding.tail()
    }

    /// The time by which a front has gone `distance` and the law at both barriers is stationary.
    pub(crate) fn settling_time(&self, distance: f64) -> f64 {
        let memory: f64 = self.holdings.iter().map(Holding::memory).sum();
        self.passage_time(distance) + self.time_held_upstream() + LIFETIMES * memory
    }
}
