//! Proportional integral controller enhanced. Section numbers are those of RFC 8033.

use rand::Rng;

use super::definition::Discipline;
use super::offer::{Offer, Verdict};
use crate::{Error, check, random};

/// The weights of the distance from the target and of the change in the delay, per second.
const ALPHA: f64 = 0.125;
const BETA: f64 = 1.25;
/// Above this probability it drops packets that it could mark (5.1).
const MOST_MARKED: f64 = 0.1;
/// The most updates in a step, which bounds its work.
const MOST_UPDATES: u32 = 1000;

/// PIE (RFC 8033). It drops arrivals with a probability that it steers to hold the wait at a target.
///
/// The default has a target of 15 ms, updates every 15 ms, lets bursts of 150 ms pass, and marks
/// where it can. Updates are at least a thousandth of a step apart, so a shorter time between them
/// needs a shorter step, and otherwise gets a warning.
#[derive(Debug, Clone, PartialEq)]
pub struct Pie {
    pub(crate) target_s: f64,
    pub(crate) update_s: f64,
    pub(crate) max_burst_s: f64,
    pub(crate) ecn: bool,
    probability: f64,
    /// The wait at the last update.
    waiting_s: f64,
    next_update_s: f64,
    burst_left_s: f64,
}

impl Default for Pie {
    fn default() -> Self {
        Self {
            target_s: 0.015,
            update_s: 0.015,
            max_burst_s: 0.15,
            ecn: true,
            probability: 0.0,
            waiting_s: 0.0,
            next_update_s: 0.0,
            burst_left_s: 0.0,
        }
    }
}

impl Pie {
    /// PIE with this target, time between updates and burst allowance, which marks where it can.
    ///
    /// # Errors
    ///
    /// If a time is not finite, `max_burst_s` is negative, or another is not above zero.
    pub fn new(target_s: f64, update_s: f64, max_burst_s: f64) -> Result<Self, Error> {
        Ok(Self {
            target_s: check::positive("target_s", target_s)?,
            update_s: check::positive("update_s", update_s)?,
            max_burst_s: check::non_negative("max_burst_s", max_burst_s)?,
            ..Self::default()
        })
    }

    /// Whether packets of ECN flows are marked and not dropped, up to a probability of 0.1.
    #[must_use]
    pub fn with_ecn(self, ecn: bool) -> Self {
        Self { ecn, ..self }
    }

    /// The time between updates, with steps of this length.
    pub(crate) fn simulated_update_s(&self, step_s: f64) -> f64 {
        self.update_s.max(step_s / f64::from(MOST_UPDATES))
    }

    /// Updates the drop probability (4.2) and the burst allowance (4.4), with the cap of 5.5.
    fn update(&mut self, waiting_s: f64, update_s: f64) {
        const SCALES: [(f64, f64); 6] = [
            (1e-6, 2048.0),
            (1e-5, 512.0),
            (1e-4, 128.0),
            (1e-3, 32.0),
            (1e-2, 8.0),
            (0.1, 2.0),
        ];
        let change = ALPHA * (waiting_s - self.target_s) + BETA * (waiting_s - self.waiting_s);
        let scale = SCALES.iter().find(|scale| self.probability < scale.0);
        self.probability += scale.map_or(change.min(0.02), |scale| change / scale.1);
        if waiting_s == 0.0 && self.waiting_s == 0.0 {
            self.probability *= 0.98;
        }
        self.probability = self.probability.clamp(0.0, 1.0);
        let calm = self.probability == 0.0 && waiting_s.max(self.waiting_s) < self.target_s / 2.0;
        self.burst_left_s = if calm {
            self.max_burst_s
        } else {
            self.burst_left_s - update_s
        };
        self.waiting_s = waiting_s;
    }

    /// The chance of a drop at a queue of this length (4.1).
    fn chance(&self, queue: f64) -> f64 {
        let short = self.waiting_s < self.target_s / 2.0 && self.probability < 0.2;
        if self.burst_left_s > 0.0 || short || queue <= 2.0 {
            0.0
        } else {
            self.probability
        }
    }
}

impl Discipline for Pie {
    fn admit<R: Rng + ?Sized>(&mut self, offer: &Offer, rng: &mut R) -> Verdict {
        let (start_s, step_s) = (offer.time_s(), offer.step_s());
        let (arrivals, packet_s) = (offer.arrivals() as f64, 1.0 / offer.rate_pps());
        let (mut queue, mut done, mut mean) = (offer.waiting_s() / packet_s, 0.0, 0.0);
        let marks = self.ecn && self.probability <= MOST_MARKED;
        let dropped_share = 1.0
            - if marks {
                offer.markable() as f64 / arrivals.max(1.0)
            } else {
                0.0
            };
        let update_s = self.simulated_update_s(step_s);
        for _ in 0..=MOST_UPDATES {
            // The share of the step that will have passed at the next update.
            let reached = ((self.next_update_s - start_s) / step_s).clamp(done, 1.0);
            let (share, chance) = (reached - done, self.chance(queue));
            let rise = arrivals * (1.0 - chance * dropped_share) - step_s / packet_s;
            queue = (queue + share * rise).clamp(0.0, offer.buffer() as f64);
            (mean, done) = (mean + share * chance, reached);
            if reached >= 1.0 {
                break;
            }
            self.update(queue * packet_s, update_s);
            self.next_update_s = start_s + reached * step_s + update_s;
        }
        match mean > 0.0 {
            true => Verdict::signal(random::binomial(offer.arrivals(), mean, rng), marks),
            false => Verdict::default(),
        }
    }

    fn label(&self) -> String {
        format!(
            "pie {} {} {} ecn={}",
            self.target_s, self.update_s, self.max_burst_s, self.ecn
        )
    }
}
