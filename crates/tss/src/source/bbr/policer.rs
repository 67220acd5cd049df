//! BBR's test for a policer: heavy loss at a steady delivery rate, twice in a row.

use std::ops::RangeInclusive;

use crate::Acknowledgment;

const INTERVAL_ROUNDS: RangeInclusive<u32> = 4..=16;
const HEAVY_LOSS: f64 = 50.0 / 256.0;
/// Two rates count as the same if they differ by no more than this share.
const STEADY: f64 = 1.0 / 8.0;
/// How long it keeps to a policer's rate before it probes again.
const POLICED_ROUNDS: u32 = 48;

#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Policer {
    /// The rate to keep to, while a policer is suspected.
    pub rate_pps: Option<f64>,
    /// When the interval began. The first begins at a loss.
    start_s: Option<f64>,
    rounds: u32,
    delivered: f64,
    lost: f64,
    /// The rate of the interval before, if its loss was heavy.
    earlier_pps: f64,
}

impl Policer {
    /// `limited` tells that the sender held back, which makes the rate meaningless.
    pub(super) fn update(&mut self, acknowledgment: &Acknowledgment, limited: bool) {
        let (now_s, lost) = (acknowledgment.time_s(), acknowledgment.lost() as f64);
        if self.rate_pps.is_some() {
            self.rounds += u32::from(acknowledgment.starts_round());
            if self.rounds >= POLICED_ROUNDS {
                *self = Self::default();
            }
            return;
        }
        let Some(start_s) = self.start_s else {
            self.start_s = (lost > 0.0).then_some(now_s);
            return;
        };
        self.rounds += u32::from(acknowledgment.starts_round());
        self.delivered += acknowledgment.packets() as f64;
        self.lost += lost;
        if limited || self.rounds > *INTERVAL_ROUNDS.end() {
            *self = Self::default();
        } else if INTERVAL_ROUNDS.contains(&self.rounds)
            && lost > 0.0
            && self.lost >= HEAVY_LOSS * self.delivered
            && now_s > start_s
        {
            let rate_pps = self.delivered / (now_s - start_s);
            let steady = (rate_pps - self.earlier_pps).abs() <= STEADY * self.earlier_pps;
            *self = Self {
                rate_pps: steady.then(|| rate_pps.midpoint(self.earlier_pps)),
                start_s: Some(now_s),
                earlier_pps: rate_pps,
                ..Self::default()
            };
        }
    }
}
