//! The retransmission timer of RFC 6298, which times one packet in each round trip.

use crate::Feedback;

const MIN_TIMEOUT_S: f32 = 0.2;
const MAX_TIMEOUT_S: f32 = 60.0;
const FIRST_TIMEOUT_S: f32 = 1.0;
/// Jacobson's whole-number estimator never lets its margin fall under three ticks of 10 ms.
const LEAST_MARGIN_S: f32 = 0.03;

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Timer {
    deadline_s: f64,
    timeout_s: f32,
    /// Zero until the first sample.
    smoothed_s: f32,
    deviation_s: f32,
    /// The acknowledgments until that of the packet being timed.
    untimed: u32,
}

impl Default for Timer {
    fn default() -> Self {
        Self {
            deadline_s: f64::INFINITY,
            timeout_s: FIRST_TIMEOUT_S,
            smoothed_s: 0.0,
            deviation_s: 0.0,
            untimed: 1,
        }
    }
}

impl Timer {
    #[inline]
    pub(super) fn restart(&mut self, feedback: &Feedback) {
        self.deadline_s = feedback.time_s + f64::from(self.timeout_s);
    }

    #[inline]
    pub(super) fn is_far_off(&self, feedback: &Feedback) -> bool {
        feedback.time_s + feedback.step_s < self.deadline_s
    }

    /// Whether it expires during this step.
    #[inline]
    pub(super) fn expired(&self, feedback: &Feedback) -> bool {
        feedback.time_s + feedback.step_s / 2.0 >= self.deadline_s
    }

    /// Whether it expires before the return of a packet that left when it was set.
    ///
    /// A packet's own trip is rounded to steps, which must not pass for a timeout, so the
    /// path's round trip has to bear that out.
    #[inline]
    pub(super) fn outrun(&self, feedback: &Feedback) -> bool {
        feedback.round_trip_s >= self.timeout_s.into() && !self.is_far_off(feedback)
    }

    /// Takes in acknowledgments of new data, which leave `in_flight`.
    #[inline]
    pub(super) fn acknowledge(&mut self, acknowledged: u32, in_flight: u32, feedback: &Feedback) {
        if acknowledged >= self.untimed {
            self.sample(feedback.round_trip_s as f32);
            // The next packet to be timed left in answer to this one.
            self.untimed = in_flight + 1;
        } else {
            self.untimed -= acknowledged;
        }
        self.restart(feedback);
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
        self.timeout_s =
            (self.smoothed_s + (4.0 * self.deviation_s).max(LEAST_MARGIN_S)).max(MIN_TIMEOUT_S);
    }

    /// After a retransmission only packets beyond the `in_flight` can be timed (Karn's rule).
    pub(super) fn skip(&mut self, in_flight: u32) {
        self.untimed = in_flight + 1;
    }

    /// Doubles the timeout until the next sample.
    pub(super) fn back_off(&mut self) {
        self.timeout_s = (2.0 * self.timeout_s)
            .min(MAX_TIMEOUT_S)
            .max(self.timeout_s);
    }

    /// Sets the timer of a connection that has had no acknowledgment, as of a round trip ago.
    pub(super) fn start_if_new(&mut self, feedback: &Feedback) {
        if self.deadline_s == f64::INFINITY {
            self.restart(feedback);
            self.deadline_s -= feedback.round_trip_s;
        }
    }
}
