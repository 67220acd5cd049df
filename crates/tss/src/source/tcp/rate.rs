//! Samples of the delivery rate, taken as in Linux: the packets acknowledged while one went round.

use std::collections::VecDeque;

/// The latest acknowledgments, back to those of a round trip ago. Two points stand for the first
/// and the last of each run of them, and between those they came evenly.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Deliveries(VecDeque<[Point; 2]>);

/// An acknowledgment.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Point {
    time_s: f64,
    round_trip_s: f64,
    /// The packets acknowledged so far.
    total: f64,
}

impl Deliveries {
    /// Adds `packets`, `each` to an acknowledgment. `ends` has the time and the round trip of the
    /// first and the last. Returns the higher of their two samples.
    pub(super) fn add(&mut self, packets: u32, each: u32, ends: [(f64, f32); 2]) -> f64 {
        let (latest_s, before) = self
            .0
            .back()
            .map_or((0.0, 0.0), |run| (run[1].time_s, run[1].total));
        let point = |(time_s, round_trip_s): (f64, f32), packets: u32| Point {
            time_s: time_s.max(latest_s),
            round_trip_s: round_trip_s.into(),
            total: before + f64::from(packets),
        };
        let run = [point(ends[0], each.min(packets)), point(ends[1], packets)];
        self.0.push_back(run);
        self.sample(run[0], each).max(self.sample(run[1], each))
    }

    fn sample(&mut self, now: Point, each: u32) -> f64 {
        // The acknowledgment that released the packet came before it, whatever the rounding.
        let sent_s = now.time_s - now.round_trip_s * (1.0 - 1e-6);
        while self.0.get(1).is_some_and(|next| next[0].time_s <= sent_s) {
            self.0.pop_front();
        }
        let [first, last] = self.0[0];
        let then = if sent_s >= last.time_s {
            // Jitter can move a packet ahead of the acknowledgment that released it, and the pause
            // before that must not count.
            let gap_s = f64::from(each) * now.round_trip_s / (now.total - last.total).max(1.0);
            Point {
                time_s: last.time_s.max(sent_s - gap_s),
                ..last
            }
        } else if sent_s >= first.time_s {
            let share = (sent_s - first.time_s) / (last.time_s - first.time_s);
            Point {
                time_s: sent_s,
                round_trip_s: first.round_trip_s + share * (last.round_trip_s - first.round_trip_s),
                total: first.total + share * (last.total - first.total),
            }
        } else {
            Point {
                time_s: sent_s,
                total: first.total - 1.0,
                ..now
            }
        };
        // As in Linux, the interval is at least the time in which the packets were sent, which is
        // the round trip of `then`.
        let interval_s = (now.time_s - then.time_s).max(then.round_trip_s);
        (now.total - then.total) / interval_s.max(f64::MIN_POSITIVE)
    }
}
