//! When a barrier matters, and how sharp its fronts are.

use crate::contour::Contour;
use crate::process::{FRONT_SCORE, Process, Side};

/// Euler's taper removes a front this many times nearer to the origin than the time asked for.
const LONG_PAST: f64 = 30.0;

/// Beyond e^−745 there is only zero.
pub(crate) const UNDERFLOW: f64 = 745.0;

/// A barrier as a process that starts at some level sees it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Barrier<'a> {
    pub process: &'a Process,
    pub side: Side,
    /// How far the start is from this barrier, and from the opposite one.
    pub distances: [f64; 2],
    /// How far the barrier's effect travels on, past the packet next to it, before it is observed.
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

    pub(crate) fn seen_from(self, depth: f64) -> Self {
        Self {
            lead: (depth - 1.0).max(0.0),
            ..self
        }
    }

    pub(crate) fn is_upstream(&self) -> bool {
        self.side != self.process.downstream()
    }

    /// The least way that must be diffused: the jump from the opposite barrier may shorten it.
    pub(crate) fn approach(&self) -> f64 {
        self.distances[0].min(self.process.capacity - 1.0) + self.lead
    }

    /// How many standard deviations the front is short of its goal.
    fn score(&self, time: f64) -> f64 {
        (self.approach() - self.process.speed() * time) / (self.process.variance * time).sqrt()
    }

    /// Minus the logarithm of the chance that one attempt has got there by `time`.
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
        // An upstream barrier is also reached by way of the other one, unless that is too far
        // round to add anything.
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
        // The window reaches back so far that its alias, as far again, is below e^−23 of the value.
        let onset = process.time_at_score(self.approach(), score.max(0.0) + 5.5);
        let delay = if onset > 0.1 * time { onset } else { 0.0 };
        let pace = (self.approach() / time).max(process.speed());
        let saddle = 0.5 * (pace * pace - process.drift.powi(2)) / process.variance;
        let tilt = if score > 1.0 { saddle } else { 0.0 };

        let last_front = process.passage_time(self.distances[0] + self.lead + depth);
        let is_past = time - delay > LONG_PAST * (last_front - delay);
        self.resolving(time, delay, tilt, if is_past { 0.0 } else { pace })
    }

    /// For an upstream barrier that the process has long left behind: the contour for the wake
    /// that it sent after the front, and the whole depth at which the wake begins.
    pub(crate) fn wake(&self, time: f64) -> Option<(Contour<'static>, f64)> {
        let process = self.process;
        let speed = process.speed();
        // In a shorter buffer the process comes back.
        if !self.is_upstream() || process.steepness() * (process.capacity - 1.0) < 100.0 {
            return None;
        }
        let spread = FRONT_SCORE * (process.variance * time).sqrt();
        let lag = self.distances[0] + 100.0 / process.steepness() + speed * process.detention();
        let depth = (speed * time - spread - lag).floor();
        let delay = (depth - 1.0 - spread) / speed;
        (delay > 0.0).then(|| (self.resolving(time, delay, 0.0, speed), depth))
    }

    fn resolving(&self, time: f64, delay: f64, tilt: f64, pace: f64) -> Contour<'static> {
        let window = time - delay;
        let travel = window * pace / (self.process.variance * time).sqrt();
        let [empty, full] = &self.process.holdings;
        let holds = empty.sharpness(window).max(full.sharpness(window));
        Contour::euler(time, delay, tilt, travel.max(holds))
    }
}
