//! HyStart (Ha and Rhee, 2011) with Linux's constants: it ends slow start when a train of
//! acknowledgments lasts half a round trip, or when the round trip has grown.

use super::control::{Acknowledgment, Window};

const LEAST_WINDOW: f64 = 16.0;
/// Acknowledgments further apart than this break a train.
const LONGEST_GAP_S: f64 = 0.002;
/// The allowance for acknowledgments that offload has held up.
const ACKNOWLEDGMENT_DELAY_S: f64 = 0.001;
/// The acknowledgments of a round that must be seen before its delay is judged.
const SAMPLES: f64 = 8.0;
const GROWTH_S: (f64, f64) = (0.004, 0.016);

#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct HyStart {
    round_start_s: f64,
    /// The latest acknowledgment of the round's unbroken train.
    train_end_s: f64,
    /// The round's packets so far, and their shortest round trip.
    packets: f64,
    shortest_s: f64,
}

impl HyStart {
    /// Lowers the threshold to where slow start should end, if that is among these packets. Each
    /// acknowledgment stands for `per_acknowledgment` of them.
    pub(super) fn update(
        &mut self,
        window: &mut Window,
        acknowledgment: &Acknowledgment,
        least_round_trip_s: f64,
        per_acknowledgment: f64,
    ) {
        let (first_s, last_s) = (acknowledgment.first_time_s, acknowledgment.time_s);
        let packets = f64::from(acknowledgment.packets);
        if acknowledgment.starts_round {
            *self = Self {
                round_start_s: first_s,
                train_end_s: first_s,
                packets: 0.0,
                shortest_s: f64::INFINITY,
            };
        }
        let gap_s = (last_s - first_s) / (packets - 1.0).max(1.0);
        let mut until_exit = f64::INFINITY;

        if (first_s - self.train_end_s).max(gap_s * per_acknowledgment) <= LONGEST_GAP_S {
            self.train_end_s = last_s;
            let exit_s = self.round_start_s + (least_round_trip_s + ACKNOWLEDGMENT_DELAY_S) / 2.0;
            if last_s > exit_s {
                until_exit = ((exit_s - first_s) / gap_s).max(0.0);
            }
        }

        self.shortest_s = self.shortest_s.min(acknowledgment.shortest_round_trip_s());
        let growth_s = (least_round_trip_s / 8.0).clamp(GROWTH_S.0, GROWTH_S.1);
        if self.shortest_s > least_round_trip_s + growth_s {
            until_exit = until_exit.min((SAMPLES * per_acknowledgment - self.packets).max(0.0));
        }
        self.packets += packets;

        let until_exit = until_exit.max(LEAST_WINDOW - window.packets());
        if until_exit < packets {
            window.set_threshold(window.threshold().min(window.packets() + until_exit));
        }
    }
}
