//! What BBR has measured of its path.

use crate::Acknowledgment;

const BANDWIDTH_ROUNDS: usize = 10;
const AGGREGATION_ROUNDS: u32 = 5;

/// The highest delivery rate of the last ten round trips.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Bandwidth {
    pub pps: f64,
    /// The highest of each round trip, and the round trip of the latest sample.
    rounds_pps: [f32; BANDWIDTH_ROUNDS],
    round: usize,
}

impl Bandwidth {
    pub(super) fn add(&mut self, round: usize, rate_pps: f64) {
        if round > self.round {
            for passed in (self.round + 1..=round).take(BANDWIDTH_ROUNDS) {
                self.rounds_pps[passed % BANDWIDTH_ROUNDS] = 0.0;
            }
            self.round = round;
            self.pps = self.rounds_pps.into_iter().fold(0.0, f32::max).into();
        }
        let highest = &mut self.rounds_pps[round % BANDWIDTH_ROUNDS];
        *highest = highest.max(rate_pps as f32);
        self.pps = self.pps.max(rate_pps);
    }
}

/// How far acknowledgments have run ahead of the bandwidth, in the last five to ten round trips.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Aggregation {
    /// The packets ahead as of the latest acknowledgment, and its time.
    ahead: f64,
    time_s: f64,
    /// The most in these five round trips, and in the five before.
    most: [f64; 2],
    rounds: u32,
}

impl Aggregation {
    pub(super) fn add(&mut self, acknowledgment: &Acknowledgment, bandwidth_pps: f64, window: f64) {
        self.rounds += u32::from(acknowledgment.starts_round());
        if self.rounds >= AGGREGATION_ROUNDS {
            (self.most, self.rounds) = ([0.0, self.most[0]], 0);
        }
        let (first_s, last_s) = (acknowledgment.first_time_s(), acknowledgment.time_s());
        let before = (self.ahead - bandwidth_pps * (first_s - self.time_s)).max(0.0);
        let packets = acknowledgment.packets() as f64;
        // However slow the others were, the last acknowledgment adds its own one or two packets.
        self.ahead = (before + packets - bandwidth_pps * (last_s - first_s)).max(packets.min(2.0));
        self.time_s = last_s;
        self.most[0] = self.most[0].max(self.ahead.min(window));
    }

    pub(super) fn packets(&self) -> f64 {
        self.most[0].max(self.most[1])
    }
}
