//! What a connection does when acknowledgments come.

use super::connection::Tcp;
use super::control::{Acknowledgment, CongestionControl, Signal};
use super::effect::AckEffect;
use super::recovery::Recovery;
use crate::batch::Batch;
use crate::bounds::Bounds;
use crate::source::sender::Outlet;

/// More losses than this in one batch are taken to come in this many runs, so that the work does
/// not grow with them.
const MOST_RUNS_OF_LOSS: u32 = 4;

/// Acknowledgments at even gaps, the next of which is at `time_s`.
struct AckTimes {
    time_s: f64,
    gap_s: f64,
    round_trip_s: f32,
    round_trip_gap_s: f32,
}

impl<C: CongestionControl> Tcp<C> {
    /// Takes in a batch whose packets are all acknowledged or lost.
    #[inline(always)]
    pub(super) fn take_in(&mut self, batch: &Batch, outlet: &mut Outlet<'_>) {
        let per_gap = 1.0 / batch.gaps();
        let mut times = AckTimes {
            time_s: batch.first_s,
            gap_s: (batch.last_s - batch.first_s) * per_gap,
            round_trip_s: batch.first_delay_s,
            round_trip_gap_s: (batch.last_delay_s - batch.first_delay_s) * per_gap as f32,
        };
        if batch.lost | batch.marked | self.before_reduction == 0 && self.recovery.is_none() {
            // The common case. Inlining with no marks and no recovery removes most of the code.
            self.acknowledge(batch.packets, 0, &mut times, outlet);
        } else {
            self.receive_in_parts(batch, &mut times, outlet);
        }
    }

    /// Takes in a batch, of which the receiver may leave a packet unacknowledged for now.
    #[inline(never)]
    pub(super) fn take_in_at_host(&mut self, batch: &Batch, outlet: &mut Outlet<'_>) {
        let mut batch = *batch;
        if let Some(host) = self.host.as_mut().filter(|host| host.stack.delayed_ack) {
            // A transfer ends when its last packet arrives, however long the receiver then waits.
            let is_last = self.unsent == 0 && self.in_flight == batch.sent() + host.receiver.held();
            let out_of_order = self.recovery.as_ref().is_some_and(Recovery::has_gaps);
            batch = host.receiver.acknowledge(&batch, is_last || out_of_order);
        }
        if batch.sent() > 0 {
            self.take_in(&batch, outlet);
        }
        self.schedule();
    }

    /// Takes in any batch, in the order in which its packets were sent.
    #[inline(never)]
    fn receive_in_parts(&mut self, batch: &Batch, times: &mut AckTimes, outlet: &mut Outlet<'_>) {
        let (mut packets, mut lost, mut marked) = (batch.packets, batch.lost, batch.marked);
        let mut runs = lost.min(MOST_RUNS_OF_LOSS);
        let mut next = batch.intact;
        loop {
            let marks = share(marked, next, packets);
            let unmarked = if marks > 0 {
                (next - marks) / (marks + 1)
            } else {
                next
            };
            for (mut packets, mut marked) in [(unmarked, 0), (next - unmarked, marks)] {
                while packets > 0 {
                    (packets, marked) = self.acknowledge(packets, marked, times, outlet);
                }
            }
            (packets, marked) = (packets - next, marked - marks);
            if runs == 0 {
                break;
            }
            let run = lost.div_ceil(runs);
            let is_first = self.recovery().lose(run);
            if let Some(host) = self.host.as_mut().filter(|_| is_first) {
                host.lost_s = times.time_s;
            }
            self.newly_lost += run;
            self.timer.on_return(run, None);
            self.lost_since |= run > self.before_reduction;
            self.undo = None;
            self.count_returned(run);
            (lost, next, runs) = (lost - run, packets / runs, runs - 1);
        }
        // The loss of a needless retransmission opens the window, and no timer is running to send
        // more.
        if self.outstanding() == 0 {
            self.transmit(self.now_s, 0.0, self.now_s, outlet);
        }
        self.recovery.take_if(|recovery| recovery.is_over());
    }

    #[inline]
    fn count_returned(&mut self, packets: u32) {
        self.in_flight -= packets;
        self.before_round = self.before_round.saturating_sub(packets);
        self.before_reduction = self.before_reduction.saturating_sub(packets);
    }

    /// Takes in the first of `packets` acknowledgments, and as many more as have the same effect.
    /// `marked` of them echo a mark, starting with the first. Returns what is left of both counts.
    #[inline(always)]
    fn acknowledge(
        &mut self,
        packets: u32,
        marked: u32,
        times: &mut AckTimes,
        outlet: &mut Outlet<'_>,
    ) -> (u32, u32) {
        if self.recovery.is_some() && self.undo.is_some() {
            self.undo_timeout();
        }
        let outstanding = self.outstanding();
        let reducing = self.marked && self.before_reduction > 0;
        let most = if reducing {
            packets.min(self.before_reduction)
        } else {
            packets
        };
        let effect = match &mut self.recovery {
            None => AckEffect::ordinary(most),
            Some(recovery) => recovery.deliver(most),
        };
        let marks = share(marked, effect.packets, packets);

        let (first_s, later) = (times.time_s.at_least(self.now_s), effect.packets - 1);
        self.now_s = (times.time_s + times.gap_s * f64::from(later)).at_least(self.now_s);
        let first_round_trip_s = times.round_trip_s;
        let round_trip_s = times.round_trip_s + times.round_trip_gap_s * later as f32;
        times.time_s += times.gap_s * f64::from(effect.packets);
        times.round_trip_s = round_trip_s + times.round_trip_gap_s;

        let new_mark = marks > 0 && self.before_reduction < effect.packets;
        let of_last_round = self.before_round;
        self.count_returned(effect.packets);
        let starts_round = of_last_round < effect.packets;
        self.duplicates += u64::from(effect.duplicates);
        self.timed_out &= !effect.restarts_timer;
        // A window of one stays so while marks come, and its pauses double (RFC 9438, 4.6).
        let pauses = new_mark && self.window.packets() < 2.0 && !self.is_linux();
        let sample = (effect.ordinary && !pauses).then_some((self.now_s, round_trip_s));
        match self.is_linux() {
            true => self.timer.sample_as_linux(round_trip_s, effect.packets),
            false => self.timer.on_return(effect.packets, sample),
        }
        let host = self.host.as_mut().filter(|_| C::MEASURES_DELIVERY_RATE);
        let delivery_rate_pps = host.map(|host| {
            let each = 1 + u32::from(host.stack.delayed_ack && effect.ordinary);
            let ends = [(first_s, first_round_trip_s), (self.now_s, round_trip_s)];
            host.deliveries.add(effect.packets, each, ends)
        });
        let acknowledgment = Acknowledgment {
            first_time_s: first_s,
            first_round_trip_s,
            starts_round,
            lost: std::mem::take(&mut self.newly_lost),
            time_s: self.now_s,
            round_trip_s,
            smoothed_round_trip_s: self.timer.smoothed_s,
            delivery_rate_pps,
            packets: effect.packets,
            marked: marks,
            in_flight: self.pipe(),
            recovering: !effect.ordinary || reducing || marks > 0,
        };
        let gap_s = times.gap_s / self.update_window(&acknowledgment);

        if let Some(outstanding) = effect.found_loss.filter(|_| self.lost_since) {
            self.reduce(Signal::Loss, outstanding);
        } else if new_mark && effect.ordinary {
            self.reduce(Signal::Mark, outstanding);
            if pauses {
                // RFC 3168, 6.1.2: a window that cannot be halved waits for the timer.
                self.next_send_s = self.now_s + f64::from(self.timer.timeout_s);
                self.timer.back_off();
            }
        }
        if self.outstanding() == 0 {
            self.timer.stop();
        } else if effect.restarts_timer {
            self.timer.restart(self.now_s);
        }
        if effect.resends {
            self.resend_first(outlet);
        }
        let waiting = self.in_flight;
        self.transmit(first_s, gap_s, self.now_s, outlet);
        if starts_round {
            // The first of the packets just sent answered acknowledgments of the last round.
            self.before_round = self.in_flight.min(waiting + of_last_round);
        }
        (packets - effect.packets, marked - marks)
    }

    /// Runs the congestion control. Returns the packets to send for each that is acknowledged, which
    /// is below 1 while a cut in the window is being spread over a round trip.
    #[inline(always)]
    fn update_window(&mut self, acknowledgment: &Acknowledgment) -> f64 {
        let Some(host) = &mut self.host else {
            self.control
                .on_acknowledgment(&mut self.window, acknowledgment);
            return 1.0;
        };
        host.on_acknowledgment(&mut self.window, acknowledgment);
        self.control
            .on_acknowledgment(&mut self.window, acknowledgment);
        host.limit(&mut self.window);
        host.reduction.take_if(|_| !acknowledgment.recovering);
        host.reduction.as_mut().map_or(1.0, |reduction| {
            reduction.earn(
                acknowledgment.packets,
                acknowledgment.in_flight,
                self.window.packets(),
            );
            reduction.ratio
        })
    }

    /// A packet from before the timeout has arrived, and none has been lost.
    #[cold]
    fn undo_timeout(&mut self) {
        if let Some(state) = self.undo.take()
            && let Some(Recovery::Selective(recovery)) = &mut self.recovery
            && recovery.awaits_written_off()
        {
            recovery.undo_timeout();
            (self.window, self.control) = *state;
            self.before_reduction = 0;
        }
    }
}

/// How many of `marks`, spread evenly over `total` packets from the first on, are on the first
/// `packets`.
#[inline]
fn share(marks: u32, packets: u32, total: u32) -> u32 {
    match marks {
        0 => 0,
        _ => (u64::from(marks) * u64::from(packets)).div_ceil(total.into()) as u32,
    }
}
