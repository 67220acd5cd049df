//! The transform of the rate at which the process enters a barrier.
//!
//! Everything is written for the barrier at 0; the one at K is its mirror image. With drift β
//! and variance v, let w = √(2vs + β²), p = (w + β)/v and q = (w − β)/v. A free particle
//! released at y has the density transform e^(−p(y − x))/w below y and e^(−q(x − y))/w above.
//! Each barrier is a sink, with a source one packet inside that repeats it after the hold, whose
//! transform is h at 0 and H at K. For the density to vanish outside, the entry rates satisfy
//!
//! ```text
//! φ₀·(1 − h·e^(−p)) − φ_K·(H − e^(−p))·e^(−p(K−1)) = e^(−p·x₀)
//! φ_K·(1 − H·e^(−q)) − φ₀·(h − e^(−q))·e^(−q(K−1)) = e^(−q(K−x₀))
//! ```
//!
//! This is the solution (3.14) to (3.18) of the dissertation, corrected, and in a form with no
//! growing exponential.

use crate::contour::Contour;
use crate::lanes::{Lanes, vectorized};
use crate::process::{FRONT_SCORE, Process, Side};

/// Euler's taper removes a front this many times nearer to the origin than the time asked for.
const LONG_PAST: f64 = 30.0;

/// A barrier as a process that starts at some level sees it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Barrier<'a> {
    pub process: &'a Process,
    side: Side,
    /// How far the start is from this barrier, and from the opposite one.
    distances: [f64; 2],
}

/// The transforms at one block of nodes.
pub(crate) struct Transforms {
    pub s: Lanes,
    pub w: Lanes,
    /// p and q.
    pub toward: Lanes,
    pub away: Lanes,
    /// φ, times the node's weight.
    pub entry: Lanes,
    /// h and (1 − h)/s.
    pub hold: Lanes,
    pub survival: Lanes,
    /// h − e^(−q): the source less the sink, seen from further inside.
    pub dipole: Lanes,
}

/// What a barrier has seen by some time.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Occupation {
    pub probability: f64,
    pub time_held: f64,
    pub entry_rate: f64,
}

/// e^(−root) and 1 − e^(−root).
type Step = (Lanes, Lanes);

impl<'a> Barrier<'a> {
    pub fn new(process: &'a Process, side: Side, initial: f64) -> Self {
        let distances = [side, side.opposite()].map(|side| process.distance(side, initial));
        Self {
            process,
            side,
            distances,
        }
    }

    pub fn is_upstream(&self) -> bool {
        self.side != self.process.downstream()
    }

    /// The least way that must be diffused: the jump from the opposite barrier may shorten it.
    pub fn approach(&self) -> f64 {
        self.distances[0].min(self.process.capacity - 1.0)
    }

    /// How many standard deviations the front is short of the barrier.
    fn score(&self, time: f64) -> f64 {
        (self.approach() - self.process.speed() * time) / (self.process.variance * time).sqrt()
    }

    /// Minus the logarithm of the chance that one attempt has reached the barrier by `time`.
    pub fn rarity(&self, time: f64) -> f64 {
        let uphill = if self.is_upstream() {
            self.process.steepness()
        } else {
            0.0
        };
        0.5 * self.score(time).max(0.0).powi(2) + uphill * self.approach()
    }

    /// The time from which the barrier's own figures are stationary.
    pub fn settling_time(&self) -> f64 {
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

    /// The contour for effects at `time` that lie up to `depth` inside the barrier.
    pub fn contour(&self, time: f64, depth: f64) -> Contour<'static> {
        let process = self.process;
        let score = self.score(time);
        // The window reaches back so far that its alias, as far again, is below e^−23 of the value.
        let onset = process.time_at_score(self.approach(), score.max(0.0) + 5.5);
        let delay = if onset > 0.1 * time { onset } else { 0.0 };
        let pace = (self.approach() / time).max(process.speed());
        let saddle = 0.5 * (pace * pace - process.drift.powi(2)) / process.variance;
        let tilt = if score > 1.0 { saddle } else { 0.0 };

        let window = time - delay;
        let last_front = process.passage_time(self.distances[0] + depth);
        let is_past = window > LONG_PAST * (last_front - delay);
        self.resolving(time, delay, tilt, if is_past { 0.0 } else { pace })
    }

    /// For an upstream barrier that the process has long left behind: the contour for the wake
    /// that it sent after the front, and the depth at which the wake begins.
    pub fn wake(&self, time: f64) -> Option<(Contour<'static>, f64)> {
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

    /// The transforms at one block of a contour. `lead` is a distance downstream of an upstream
    /// barrier; the entry rate is delayed by the time to travel it.
    #[inline(always)]
    pub fn transforms(&self, contour: &Contour, block: usize, lead: f64) -> Transforms {
        let Process {
            variance, capacity, ..
        } = *self.process;
        let (speed, steepness) = (self.process.speed(), self.process.steepness());
        let [near, far] = self.distances;
        let inner = capacity - 1.0;
        let (s, weight) = contour.block(block);

        // The root along the drift, and the one against it.
        let w = (s * (2.0 * variance) + speed * speed).sqrt();
        let slow = s * (w + speed).recip() * 2.0;
        let fast = slow + steepness;
        let slow_step = (-slow).exp_and_complement();
        let (kept, lost) = ((-steepness).exp(), -(-steepness).exp_m1());
        let fast_step = (slow_step.0 * kept, slow_step.1 * kept + lost);
        let (toward, toward_step, away, away_step, uphill) = if self.is_upstream() {
            (fast, fast_step, slow, slow_step, [near, inner])
        } else {
            (slow, slow_step, fast, fast_step, [0.0, far])
        };

        // As s = speed·slow + v·slow²/2, the delay cancels against a distance before any rounding.
        let curvature = slow * slow * (0.5 * variance * contour.delay) + contour.gain;
        let head_start = speed * contour.delay - lead;
        let direct = (curvature + slow * (head_start - near) - steepness * uphill[0]).exp();

        let (hold, survival) = self.process.holding(self.side).transforms(s);
        let released = s * survival;
        let escape = released + hold * toward_step.1;
        let dipole = dipole(hold, released, away_step);

        let round_trip = (slow + fast) * -inner;
        let detour = slow * (near - inner - far) - steepness * (uphill[1] - uphill[0]);
        // The other barrier may hold for so long that a rare visit counts, hence the margin.
        let is_alone = round_trip
            .re
            .iter()
            .chain(&detour.re)
            .all(|&exponent| exponent < -120.0);
        let entry = if is_alone {
            direct * escape.recip()
        } else {
            let (far_hold, far_survival) = self.process.holding(self.side.opposite()).transforms(s);
            let far_released = s * far_survival;
            let far_escape = far_released + far_hold * away_step.1;
            let far_dipole = self::dipole(far_hold, far_released, toward_step);
            let rebound =
                (curvature + slow * (head_start - inner - far) - steepness * uphill[1]).exp();
            // Divided through by the far escape, since a product of two escapes can underflow.
            let echo = far_dipole * far_escape.recip();
            (direct + rebound * echo) * (escape - round_trip.exp() * dipole * echo).recip()
        };
        Transforms {
            s,
            w,
            toward,
            away,
            entry: entry * weight,
            hold,
            survival,
            dipole,
        }
    }

    pub fn occupation(&self, contour: &Contour) -> Occupation {
        vectorized(
            #[inline(always)]
            || {
                let [mut held, mut size, mut total, mut entry] = [Lanes::default(); 4];
                for block in 0..contour.blocks() {
                    let at = self.transforms(contour, block, 0.0);
                    let term = at.entry * at.survival;
                    held = held + term;
                    size = size + term.abs_parts();
                    total = total + term * at.s.recip();
                    entry = entry + at.entry;
                }
                Occupation {
                    probability: probability_above_noise(held, size),
                    time_held: total.real_sum().max(0.0),
                    entry_rate: entry.real_sum().max(0.0),
                }
            },
        )
    }
}

/// h − e^(−root), from whichever pair is the smaller: the values, or their complements.
#[inline(always)]
fn dipole(hold: Lanes, released: Lanes, (decay, complement): Step) -> Lanes {
    if decay.re[0].abs() < 0.5 {
        hold - decay
    } else {
        complement - released
    }
}

/// A sum of terms as a probability, or zero when it is no more than their rounding.
pub(crate) fn probability_above_noise(sum: Lanes, sizes: Lanes) -> f64 {
    let probability = sum.real_sum();
    if probability < 4.0 * f64::EPSILON * sizes.real_sum() {
        0.0
    } else {
        probability.min(1.0)
    }
}
