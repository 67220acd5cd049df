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

use crate::barrier::{Barrier, UNDERFLOW};
use crate::contour::Contour;
use crate::lanes::Lanes;
use crate::laplace::Node;
use crate::simd::{Simd, vectorized};

/// The transforms at one block of nodes.
pub(crate) struct Transforms<S> {
    pub s: Lanes<S>,
    pub w: Lanes<S>,
    /// p and q.
    pub toward: Lanes<S>,
    pub away: Lanes<S>,
    /// φ, times the node's weight, and times e^(−q·lead) for a barrier seen from inside.
    pub entry: Lanes<S>,
    /// h and (1 − h)/s.
    pub hold: Lanes<S>,
    pub survival: Lanes<S>,
    /// h − e^(−q): the source minus the sink, as they act at depths beyond 1.
    pub dipole: Lanes<S>,
}

/// The probability of being held at a barrier at some time, the total time held until then, and the
/// rate of entering it.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Occupation {
    pub probability: f64,
    pub time_held: f64,
    pub entry_rate: f64,
}

impl Barrier<'_> {
    /// The occupation at `time`, by the caller's `named` inversion rule if there is one.
    pub(crate) fn occupation(&self, time: f64, named: Option<&[Node]>) -> Occupation {
        if self.rarity(time) > UNDERFLOW {
            return Occupation::default();
        }
        let contour = named.map_or_else(
            || self.contour(time, 0.0),
            |nodes| Contour::named(nodes, time),
        );
        Entry::new(self, &contour).occupation()
    }
}

/// A barrier's transform along one contour.
pub(crate) struct Entry<'a> {
    barrier: &'a Barrier<'a>,
    contour: &'a Contour<'a>,
    steepness: f64,
    /// e^(−steepness) and its complement.
    uphill_step: (f64, f64),
}

impl<'a> Entry<'a> {
    pub(crate) fn new(barrier: &'a Barrier, contour: &'a Contour) -> Self {
        let steepness = barrier.process.steepness();
        let uphill_step = ((-steepness.min(200.0)).exp(), -(-steepness).exp_m1());
        Self {
            barrier,
            contour,
            steepness,
            uphill_step,
        }
    }

    pub(crate) fn blocks(&self) -> std::ops::Range<usize> {
        0..self.contour.blocks()
    }

    #[inline(always)]
    pub(crate) fn transforms<S: Simd>(&self, simd: S, block: usize) -> Transforms<S> {
        let Self {
            barrier,
            contour,
            steepness,
            uphill_step: (kept, lost),
        } = *self;
        let Barrier {
            process,
            side,
            distances: [near, far],
            lead,
        } = *barrier;
        let (speed, inner) = (process.speed(), process.capacity - 1.0);
        let (s, weight) = contour.block(simd, block);

        // The root along the drift and the one against it, each with e^(−root) and its complement.
        let w = (s * (2.0 * process.variance) + speed * speed).sqrt();
        let slow = s * (w + speed).recip() * 2.0;
        let fast = slow + steepness;
        let slow_step = (-slow).decay_and_complement();
        let fast_step = (slow_step.0 * kept, slow_step.1 * kept + lost);
        // How much of the direct way, and of the way by the other barrier, is against the drift.
        let (toward, toward_step, away, away_step, uphill) = if barrier.is_upstream() {
            (fast, fast_step, slow, slow_step, [near, inner])
        } else {
            (slow, slow_step, fast, fast_step, [lead, lead + far])
        };

        // As s = speed·slow + v·slow²/2, the delay cancels against a distance before any rounding.
        let curvature = slow * slow * (0.5 * process.variance * contour.delay) + contour.gain;
        let head_start = speed * contour.delay - lead;
        let direct = (curvature + slow * (head_start - near) - steepness * uphill[0]).exp();

        let (hold, survival) = process.holding(side).transforms(s);
        let released = s * survival;
        let escape = released + hold * toward_step.1;
        let dipole = source_less_sink(hold, released, away_step);

        let round_trip = (slow + fast) * -inner;
        let detour = slow * (near - inner - far) - steepness * (uphill[1] - uphill[0]);
        // The opposite barrier is left out when its terms are below e^−120. The bound is so low
        // because it may hold for very long, which makes even a rare visit count.
        let entry = if round_trip.largest_real().max(detour.largest_real()) < -120.0 {
            direct * escape.recip()
        } else {
            let (far_hold, far_survival) = process.holding(side.opposite()).transforms(s);
            let far_released = s * far_survival;
            // Both sides are divided by the opposite barrier's `escape`, since the product of the
            // two can underflow.
            let far_visits = (far_released + far_hold * away_step.1).recip();
            let echo = source_less_sink(far_hold, far_released, toward_step) * far_visits;
            let rebound =
                (curvature + slow * (head_start - inner - far) - steepness * uphill[1]).exp();
            let arriving = if far_hold.re.values[0] < 1e-3 {
                // Little comes back from the other barrier, and the plain sum would cancel.
                let unabsorbed = ((slow + fast) * -far).decay_and_complement().1;
                (direct * unabsorbed + far_hold * (rebound - direct * away_step.0)) * far_visits
            } else {
                direct + rebound * echo
            };
            arriving * (escape - round_trip.decay() * dipole * echo).recip()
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

    pub(crate) fn occupation(&self) -> Occupation {
        vectorized!(|simd| {
            let mut held = HeldSum::default();
            let [mut total, mut entry] = [Lanes::zero(simd); 2];
            for block in self.blocks() {
                let at = self.transforms(simd, block);
                total = total + held.add(&at) * at.s.recip();
                entry = entry + at.entry;
            }
            Occupation {
                probability: held.probability(),
                time_held: total.real_sum().max(0.0),
                entry_rate: entry.real_sum().max(0.0),
            }
        })
    }
}

/// h − e^(−root), from whichever pair is the smaller: the values, or their complements.
#[inline(always)]
fn source_less_sink<S: Simd>(
    hold: Lanes<S>,
    released: Lanes<S>,
    (decay, complement): (Lanes<S>, Lanes<S>),
) -> Lanes<S> {
    if decay.re.values[0].abs() < 0.5 {
        hold - decay
    } else {
        complement - released
    }
}

/// Sums the probability of being held, and the size of its terms to judge the rounding.
#[derive(Default)]
pub(crate) struct HeldSum {
    sum: f64,
    size: f64,
}

impl HeldSum {
    /// Returns the terms that it has added.
    #[inline(always)]
    pub(crate) fn add<S: Simd>(&mut self, at: &Transforms<S>) -> Lanes<S> {
        let terms = at.entry * at.survival;
        self.sum += terms.real_sum();
        self.size += terms.re.values[0].abs() + terms.im.values[1].abs();
        terms
    }

    /// Zero when the sum is no more than its rounding.
    pub(crate) fn probability(&self) -> f64 {
        if self.sum < 16.0 * f64::EPSILON * self.size {
            0.0
        } else {
            self.sum.min(1.0)
        }
    }
}
