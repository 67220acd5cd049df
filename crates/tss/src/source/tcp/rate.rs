//! Samples of the delivery rate: the packets acknowledged while one packet went round.

use std::collections::VecDeque;

/// The packets acknowledged up to each of some times. Between two of them they came evenly.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Deliveries(VecDeque<(f64, f64)>);

impl Deliveries {
    /// Adds `packets` acknowledged from `first_s` to `last_s`, and returns the rate during the
    /// round trip of the last.
    pub(super) fn add(
        &mut self,
        packets: u32,
        first_s: f64,
        last_s: f64,
        round_trip_s: f64,
    ) -> f64 {
        let (latest_s, before) = self.0.back().copied().unwrap_or((first_s, 0.0));
        let (first_s, last_s) = (first_s.max(latest_s), last_s.max(latest_s));
        let total = before + f64::from(packets);
        self.0.extend([(first_s, before + 1.0), (last_s, total)]);

        // The acknowledgment that released the packet does not count, even if rounding puts it
        // just after the packet left.
        let sent_s = last_s - round_trip_s * (1.0 - 1e-6);
        while self.0.get(1).is_some_and(|next| next.0 <= sent_s) {
            self.0.pop_front();
        }
        let then = match (self.0[0], self.0.get(1)) {
            ((from_s, from), _) if from_s > sent_s => from - 1.0,
            ((from_s, from), Some(&(to_s, to))) => {
                (from + (to - from) * (sent_s - from_s) / (to_s - from_s)).floor()
            }
            ((_, from), None) => from,
        };
        (total - then) / round_trip_s.max(f64::MIN_POSITIVE)
    }
}
