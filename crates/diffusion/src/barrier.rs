//! When a barrier affects the law, and which contour resolves that effect.
//!
//! - The *front* is the free Gaussian as it moves with the drift. It passes a level abruptly when
//!   the variance is small.
//! - The drift points to the *downstream* barrier, and away from the *upstream* one.
//! - A *depth* is a distance from a barrier.
//! - A *wave* is what a barrier adds to the free Gaussian. A *wake* is the wave of an upstream
//!   barrier that the process has left for good: the mass that was held there, and now trails the
//!   front.

use crate::contour::Contour;
use crate::process::{FRONT_SCORE, Process, Side};

/// A front needs no extra terms once the time is this many times its arrival time. Euler's
/// summation then smooths it away.
const LONG_PAST: f64 = 30.0;

/// e to minus this power is 0 in floating point.
pub(crate) const UNDERFLOW: f64 = 745.0;

/// One barrier, for a process that starts at a given level.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Barrier<'a> {
    pub process: &'a Process,
    pub side: Side,
    /// How far the start is from this barrier, and from the opposite one.
    pub distances: [f64; 2],
    /// The depth at which the barrier's effect is evaluated, less the one packet that a jump
    /// covers.
    pub lead: f64,
}

impl<'a> Barrier<'a> {
    pub(crate) fn new(process: &'a Process, side: Side, initial: f64) -> Self {
        let distances = [side, side.opposite()].map(|side| process.distance(side, initial));
        Self {
            process,
            side,
            distances,
            lead: 0.0,
        }
    }

    /// The same barrier, with its effect evaluated at this depth.
    pub(crate) fn seen_from(self, depth: f64) -> Self {
        Self {
            lead: (depth - 1.0).max(0.0),
            ..self
        }
    }

    pub(crate) fn is_upstream(&self) -> bool {
        self.side != self.process.downstream()
    }

    /// The shortest distance that the process must diffuse to have this effect. It is at most K − 1
    /// to the barrier, since the opposite barrier releases the process one packet inside.
    pub(crate) fn approach(&self) -> f64 {
        self.distances[0].min(self.process.capacity - 1.0) + self.lead
    }

    /// How many standard deviations the front is short of its goal.
    fn score(&self, time: f64) -> f64 {
        (self.approach() - self.process.speed() * time) / (self.process.variance * time).sqrt()
    }

    /// About minus the logarithm of the probability that the process has covered that distance by
    /// `time`, without counting returns from the opposite barrier.
    pub(crate) fn rarity(&self, time: f64) -> f64 {
        let uphill = if self.is_upstream() {
            self.approach() - self.lead
        } else {
            self.lead
        };
        0.5 * self.score(time).max(0.0).powi(2) + self.process.steepness() * uphill
    }

    /// The time from which the barrier's own figures are stationary.
    pub(crate) fn settling_time(&self) -> f64 {
        let [near, far] = self.distances;
        // The process may also visit the downstream barrier first, unless coming back from there is
        // too unlikely to matter.
        let detour = if self.is_upstream() {
            far.min(60.0 / self.process.steepness())
        } else {
            0.0
        };
        self.process.settling_time(near + 2.0 * detour)
    }

    /// The contour for effects at `time` that lie up to `depth` beyond the lead.
    pub(crate) fn contour(&self, time: f64, depth: f64) -> Contour<'static> {
        let process = self.process;
        let score = self.score(time);
        // Time is counted from when the front is 5.5 deviations further away. That keeps the
        // aliasing from earlier times below e^−23 of the value.
        let onset = process.time_at_score(self.approach(), score.max(0.0) + 5.5);
        let delay = if onset > 0.1 * time { onset } else { 0.0 };
        let pace = (self.approach() / time).max(process.speed());
        let saddle = 0.5 * (pace * pace - process.drift.powi(2)) / process.variance;
        let tilt = if score > 1.0 { saddle } else { 0.0 };

        let last_front = process.passage_time(self.distances[0] + self.lead + depth);
        let is_past = time - delay > LONG_PAST * (last_front - delay);
        self.resolving(time, delay, tilt, if is_past { 0.0 } else { pace })
    }

    /// The contour for the wake of an upstream barrier, and the whole number of packets from the
    /// barrier at which the wake begins. `None` if there is no wake.
    pub(crate) fn wake(&self, time: f64) -> Option<(Contour<'static>, f64)> {
        let process = self.process;
        let speed = process.speed();
        // In a shorter buffer the process comes back.
        if !self.is_upstream() || process.steepness() * (process.capacity - 1.0) < 100.0 {
            return None;
        }
        let spread = FRONT_SCORE * (process.variance * time).sqrt();
        let lag =
            self.distances[0] + 100.0 / process.steepness() + speed * process.time_held_upstream();
        let depth = (speed * time - spread - lag).floor();
        let delay = (depth - 1.0 - spread) / speed;
        (delay > 0.0).then(|| (self.resolving(time, delay, 0.0, speed), depth))
    }

    /// Euler's contour, with enough terms for a front that moves at `pace` and for the holding
    /// times.
    fn resolving(&self, time: f64, delay: f64, tilt: f64, pace: f64) -> Contour<'static> {
        let window = time - delay;
        let travel = window * pace / (self.process.variance * time).sqrt();
        let [empty, full] = &self.process.holdings;
        let holds = empty.sharpness(window).max(full.sharpness(window));
        Contour::euler(time, delay, tilt, travel.max(holds))
    }
}
