//! Random early detection.

use rand::Rng;

use super::definition::Discipline;
use super::offer::{Offer, Verdict};
use crate::random::RenewalCount;
use crate::{Error, check};

/// Random early detection (Floyd and Jacobson, 1993), counted in packets.
#[derive(Debug, Clone, PartialEq)]
pub struct Red {
    pub(crate) min_threshold: f64,
    pub(crate) max_threshold: f64,
    pub(crate) max_p: f64,
    pub(crate) ewma_weight: f64,
    pub(crate) gentle: bool,
    pub(crate) ecn: bool,
    average: f64,
    signals: RenewalCount,
}

impl Red {
    /// Gentle RED with an averaging weight of 0.002, which drops and does not mark.
    ///
    /// # Errors
    ///
    /// Unless the thresholds are finite with 0 ≤ min < max, and `max_p` is between 0 and 1.
    pub fn new(
        min_threshold_packets: f64,
        max_threshold_packets: f64,
        max_p: f64,
    ) -> Result<Self, Error> {
        let min_threshold = check::non_negative("min_threshold_packets", min_threshold_packets)?;
        let max_threshold = check::positive("max_threshold_packets", max_threshold_packets)?;
        check::ordered(
            ("min_threshold_packets", min_threshold),
            ("max_threshold_packets", max_threshold),
        )?;
        Ok(Self {
            min_threshold,
            max_threshold,
            max_p: check::probability("max_p", max_p)?,
            ewma_weight: 0.002,
            gentle: true,
            ecn: false,
            average: 0.0,
            signals: RenewalCount::default(),
        })
    }

    /// Sets the weight of each arrival's sample in the average queue.
    ///
    /// # Errors
    ///
    /// Unless 0 < `weight` ≤ 1.
    pub fn with_ewma_weight(self, weight: f64) -> Result<Self, Error> {
        let ewma_weight =
            check::probability("ewma_weight", check::positive("ewma_weight", weight)?)?;
        Ok(Self {
            ewma_weight,
            ..self
        })
    }

    /// Whether the probability climbs to 1 at twice the upper threshold, or jumps there at once.
    #[must_use]
    pub fn with_gentle(self, gentle: bool) -> Self {
        Self { gentle, ..self }
    }

    /// Whether packets of ECN flows are marked, not dropped, below the upper threshold.
    #[must_use]
    pub fn with_ecn(self, ecn: bool) -> Self {
        Self { ecn, ..self }
    }

    /// The share of arrivals signalled. RED spaces signals uniformly over 1 to 1/p packets.
    fn signal_ratio(&self, average: f64) -> f64 {
        let p = if average < self.max_threshold {
            let span = self.max_threshold - self.min_threshold;
            self.max_p * ((average - self.min_threshold) / span).max(0.0)
        } else if self.gentle {
            (self.max_p + (1.0 - self.max_p) * (average / self.max_threshold - 1.0)).min(1.0)
        } else {
            1.0
        };
        2.0 * p / (1.0 + p)
    }

    /// The share of signals that are drops, when the average is `average`.
    fn dropped_share(&self, offer: &Offer, average: f64) -> f64 {
        if self.ecn && average < self.max_threshold && offer.markable > 0 {
            1.0 - offer.markable as f64 / offer.arrivals as f64
        } else {
            1.0
        }
    }

    /// How strongly drops hold the queue: the extra drops in a step for each extra packet waiting.
    fn stiffness(&self, offer: &Offer) -> f64 {
        let arrivals = offer.arrivals as f64;
        let followed = (arrivals * self.ewma_weight / 2.0).min(1.0);
        let slope = (2.0 * self.max_p / (self.max_threshold - self.min_threshold)).min(1.0);
        arrivals * slope * followed * self.dropped_share(offer, self.average)
    }

    /// The average's mean over the step and its final value, if `ratio` of arrivals are dropped.
    fn averages(&self, offer: &Offer, ratio: f64) -> (f64, f64) {
        let (start, arrivals) = (offer.queue as f64, offer.arrivals as f64);
        let end = start + arrivals * (1.0 - ratio) - offer.service as f64;
        // An idle link ages the average as if it had sampled an empty queue at its own rate.
        let samples = (arrivals + (-end).max(0.0)).max(f64::MIN_POSITIVE);
        let end = end.clamp(0.0, offer.buffer as f64);

        // The exact moving average of a queue that moves in a straight line.
        let x = (-samples * (-self.ewma_weight).ln_1p()).clamp(1e-6, 1e12);
        let forgotten = -(-x).exp_m1();
        let lag = (end - start) / x;
        let transient = self.average - start + lag;
        // Where drops hold the queue firmly, it reaches its final value early in the step.
        let stiffness = self.stiffness(offer);
        let early = (end - start) * forgotten * stiffness / (4.0 + 2.0 * stiffness);
        let mean = (start + end) / 2.0 + early - lag + transient * forgotten / x;
        (mean, (end - lag + transient * (1.0 - forgotten)).max(0.0))
    }

    /// Solves for the share of arrivals to signal: the one that RED would choose at the average
    /// queue that results from it.
    ///
    /// On a fast link the average follows the queue within a step, and a ratio taken from the
    /// start of the step would overshoot. Marks leave the queue as it is.
    fn settle(&self, offer: &Offer, dropped_share: f64) -> f64 {
        let implied = |ratio| self.signal_ratio(self.averages(offer, ratio * dropped_share).0);
        let (mut low, mut high) = (0.0, implied(0.0));
        if high == 0.0 || dropped_share == 0.0 {
            return high;
        }
        for _ in 0..40 {
            let middle = (low + high) / 2.0;
            let ratio = implied(middle);
            // `implied` falls as its argument grows, so the root lies between the two.
            (low, high) = (low.max(ratio.min(middle)), high.min(ratio.max(middle)));
            if (high - low) * offer.arrivals as f64 <= 0.01 {
                break;
            }
        }
        (low + high) / 2.0
    }
}

impl Discipline for Red {
    fn admit<R: Rng + ?Sized>(&mut self, offer: &Offer, rng: &mut R) -> Verdict {
        const UNIFORM_GAP_SCV: f64 = 1.0 / 3.0;
        let dropped_share = self.dropped_share(offer, self.averages(offer, 0.0).0);
        let ratio = self.settle(offer, dropped_share);
        self.average = self.averages(offer, ratio * dropped_share).1;

        // RED spares a packet that finds at most one waiting.
        let mean = offer.arrivals as f64 * offer.share_above(1.0) * ratio;
        let scv = UNIFORM_GAP_SCV * (1.0 - ratio) / (1.0 + 2.0 * self.stiffness(offer));
        let signals = self.signals.draw(mean, scv, rng).min(offer.arrivals);
        Verdict::signal(signals, dropped_share < 1.0)
    }

    fn label(&self) -> String {
        format!(
            "red {} {} {} {} gentle={} ecn={}",
            self.min_threshold,
            self.max_threshold,
            self.max_p,
            self.ewma_weight,
            self.gentle,
            self.ecn
        )
    }
}
