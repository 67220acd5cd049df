//! The retransmission timer of RFC 6298, which times one packet in each round trip.
//!
//! Like Jacobson's original and ns-2, it counts whole ticks of 10 ms. The rounding adds up to 30 ms
//! to the timeout, which decides whether it survives a queue that grows quickly.

use crate::bounds::Bounds;

const MIN_TIMEOUT_S: f32 = 0.2;
const MAX_TIMEOUT_S: f32 = 60.0;
const FIRST_TIMEOUT_S: f32 = 1.0;
const TICKS_PER_S: f64 = 100.0;
/// About a week. The limit keeps the sums of ticks from overflowing.
const MOST_TICKS: i64 = 1 << 26;

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Timer {
    /// Infinite while the timer is off.
    pub deadline_s: f64,
    pub timeout_s: f32,
    /// Zero until the first sample.
    pub smoothed_s: f32,
    /// Linux's estimate of the deviation.
    deviation_s: f32,
    /// Eight times the smoothed round trip, and four times its deviation, in ticks.
    mean_ticks: i32,
    deviation_ticks: i32,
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
            mean_ticks: 0,
            deviation_ticks: 0,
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

    /// Notes packets that are sent while `in_flight` others are outstanding (5.1).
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

    /// Notes `packets` that came back, with the time and their round trip if that may be used.
    #[inline]
    pub(super) fn on_return(&mut self, packets: u32, sample: Option<(f64, f32)>) {
        if let Some((now_s, round_trip_s)) = sample
            && (1..=packets).contains(&self.timed)
        {
            self.sample(now_s, round_trip_s);
        }
        self.timed = self.timed.saturating_sub(packets);
    }

    #[inline]
    fn sample(&mut self, now_s: f64, round_trip_s: f32) {
        let tick = |time_s: f64| (time_s * TICKS_PER_S) as i64;
        let ticks =
            (tick(now_s) - tick(now_s - f64::from(round_trip_s))).clamp(1, MOST_TICKS) as i32;
        if self.mean_ticks == 0 {
            self.smoothed_s = round_trip_s;
            (self.mean_ticks, self.deviation_ticks) = (8 * ticks, 2 * ticks);
        } else {
            self.smoothed_s += (round_trip_s - self.smoothed_s) / 8.0;
            let error = ticks - (self.mean_ticks >> 3);
            self.mean_ticks += error;
            self.deviation_ticks += error.abs() - (self.deviation_ticks >> 2);
        }
        let timeout = (self.mean_ticks >> 3) + self.deviation_ticks.max(1);
        self.timeout_s = (timeout as f32 * (1.0 / TICKS_PER_S) as f32).at_least(MIN_TIMEOUT_S);
    }

    /// Linux times every packet, and never lets the margin fall below the least timeout.
    #[inline]
    pub(super) fn sample_as_linux(&mut self, round_trip_s: f32, packets: u32) {
        if self.smoothed_s == 0.0 {
            (self.smoothed_s, self.deviation_s) = (round_trip_s, round_trip_s / 2.0);
        }
        let error = round_trip_s - self.smoothed_s;
        self.smoothed_s += error * (packets.min(8) as f32 / 8.0);
        // Subnormal numbers, which a steady round trip would decay to, are slow.
        self.deviation_s += (error.abs() + 1e-12 - self.deviation_s) / 4.0;
        self.timeout_s = self.smoothed_s + (4.0 * self.deviation_s).at_least(MIN_TIMEOUT_S);
    }

    /// Doubles the timeout until the next sample.
    pub(super) fn back_off(&mut self) {
        self.timeout_s = (2.0 * self.timeout_s)
            .min(MAX_TIMEOUT_S)
            .max(self.timeout_s);
    }
}
