//! The retransmission timer of RFC 6298, which times one packet in each round trip.

use crate::bounds::Bounds;

const MIN_TIMEOUT_S: f32 = 0.2;
const MAX_TIMEOUT_S: f32 = 60.0;
const FIRST_TIMEOUT_S: f32 = 1.0;
/// Jacobson's whole-number estimator never lets its margin fall under three ticks of 10 ms.
const LEAST_MARGIN_S: f32 = 0.03;

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Timer {
    /// Infinite while the timer is off.
    pub deadline_s: f64,
    pub timeout_s: f32,
    /// Zero until the first sample.
    pub smoothed_s: f32,
    deviation_s: f32,
    /// The packets to come back until the one being timed has, or zero if none is.
    timed: u32,
}

impl Default for Timer {
    fn default() -> Self {
        Self {
            deadline_s: f64::INFINITY,
            timeout_s: FIRST_TIMEOUT_S,
            smoothed_s: 0.0,
            deviation_s: 0.0,
            timed: 0,
        }
    }
}

impl Timer {
    #[inline]
    pub(super) fn restart(&mut self, now_s: f64) {
        self.deadline_s = now_s + f64::from(self.timeout_s);
    }

    #[inline]
    pub(super) fn stop(&mut self) {
        self.deadline_s = f64::INFINITY;
    }

    /// Notes packets that leave behind `in_flight` others (5.1).
    #[inline]
    pub(super) fn on_send(&mut self, now_s: f64, in_flight: u32, retransmission: bool) {
        if self.deadline_s == f64::INFINITY {
            self.restart(now_s);
        }
        if retransmission {
            // Karn's rule.
            self.timed = 0;
        } else if self.timed == 0 {
            self.timed = in_flight + 1;
        }
    }

    /// Notes `packets` that came back, with their round trip if it may be used.
    #[inline]
    pub(super) fn on_return(&mut self, packets: u32, round_trip_s: Option<f32>) {
        if let Some(round_trip_s) = round_trip_s
            && (1..=packets).contains(&self.timed)
        {
            self.sample(round_trip_s);
        }
        self.timed = self.timed.saturating_sub(packets);
    }

    #[inline]
    fn sample(&mut self, round_trip_s: f32) {
        if self.smoothed_s == 0.0 {
            (self.smoothed_s, self.deviation_s) = (round_trip_s, round_trip_s / 2.0);
        } else {
            let error = round_trip_s - self.smoothed_s;
            self.smoothed_s += error / 8.0;
            // Subnormal numbers, which a steady round trip would decay to, are slow.
            self.deviation_s += (error.abs() + 1e-12 - self.deviation_s) / 4.0;
        }
        self.timeout_s = (self.smoothed_s + (4.0 * self.deviation_s).at_least(LEAST_MARGIN_S))
            .at_least(MIN_TIMEOUT_S);
    }

    /// Doubles the timeout until the next sample.
    pub(super) fn back_off(&mut self) {
        self.timeout_s = (2.0 * self.timeout_s)
            .min(MAX_TIMEOUT_S)
            .max(self.timeout_s);
    }
}
