//! What a connection does when no acknowledgment comes: its timers and its pacer.

use super::connection::Tcp;
use super::control::{CongestionControl, Signal};
use super::host::TailProbe;
use super::recovery::Recovery;
use crate::bounds::Bounds;
use crate::source::sender::Outlet;

/// The most timer expiries in one call. A step with more is far too long for TCP, and draws a
/// warning.
const MOST_EXPIRIES_AT_ONCE: usize = 32;
/// What a probe waits beyond two round trips. A lone packet's acknowledgment may be delayed.
const PROBE_MARGIN_S: f64 = 0.002;
const LONE_PROBE_MARGIN_S: f64 = 0.2;

/// The ways in which Linux finds a loss without three duplicate acknowledgments (RFC 8985).
#[derive(Clone, Copy)]
enum LossTimer {
    /// A later packet has arrived, and the earlier ones are overdue.
    Reordering,
    /// Nothing has come for two round trips, so a packet is sent to bring an acknowledgment.
    Probe,
}

impl<C: CongestionControl> Tcp<C> {
    /// Does all that falls due before `until_s`.
    #[inline(never)]
    pub(super) fn run_until(&mut self, until_s: f64, outlet: &mut Outlet<'_>) {
        let mut due_s = self.schedule();
        for _ in 0..MOST_EXPIRIES_AT_ONCE {
            let (start_s, end_s) = (self.now_s.max(self.next_send_s), until_s.min(due_s));
            if start_s < end_s {
                self.transmit(start_s, 0.0, end_s, outlet);
                due_s = self.schedule();
            }
            if due_s >= until_s {
                return;
            }
            if due_s <= end_s {
                self.expire(due_s, outlet);
                due_s = self.schedule();
            }
        }
    }

    /// Returns the time of the earliest timer, and notes it in the host.
    #[inline]
    pub(super) fn schedule(&mut self) -> f64 {
        let loss_s = self
            .next_loss_timer()
            .map_or(f64::INFINITY, |timer| timer.1);
        let Some(host) = &mut self.host else {
            return self.timer.deadline_s;
        };
        host.due_s = loss_s
            .at_most(self.timer.deadline_s)
            .at_most(host.receiver.due_s());
        host.due_s
    }

    #[inline]
    fn next_loss_timer(&self) -> Option<(LossTimer, f64)> {
        let host = self
            .host
            .as_ref()
            .filter(|host| host.stack.linux && self.sack)?;
        if let Some(Recovery::Selective(recovery)) = &self.recovery {
            if recovery.suspects_loss() && host.probe != TailProbe::Ambiguous {
                let share = if recovery.is_repairing() { 0.0 } else { 0.25 };
                return Some((
                    LossTimer::Reordering,
                    host.lost_s + share * host.least_round_trip_s,
                ));
            }
            if recovery.is_repairing() {
                return None;
            }
        }
        let margin_s = match self.outstanding() {
            _ if host.probe != TailProbe::None || self.timed_out => return None,
            0 => return None,
            1 => LONE_PROBE_MARGIN_S,
            _ => PROBE_MARGIN_S,
        };
        let due_s = host.active_s + 2.0 * f64::from(self.timer.smoothed_s) + margin_s;
        Some((LossTimer::Probe, due_s.at_most(self.timer.deadline_s)))
    }

    fn expire(&mut self, due_s: f64, outlet: &mut Outlet<'_>) {
        if let Some(host) = self
            .host
            .as_mut()
            .filter(|host| host.receiver.due_s() <= due_s)
        {
            let batch = host.receiver.release();
            return self.take_in(&batch, outlet);
        }
        self.now_s = self.now_s.max(due_s);
        match self.next_loss_timer().filter(|timer| timer.1 <= due_s) {
            Some((LossTimer::Reordering, _)) => self.give_up_overdue(outlet),
            Some((LossTimer::Probe, _)) => self.probe(outlet),
            None => self.time_out(outlet),
        }
    }

    fn give_up_overdue(&mut self, outlet: &mut Outlet<'_>) {
        let outstanding = self.outstanding();
        let Recovery::Selective(recovery) = self.recovery() else {
            return;
        };
        let resends = recovery.begin_repair();
        if self.lost_since {
            self.reduce(Signal::Loss, outstanding);
        }
        if resends {
            self.resend_first(outlet);
        }
        self.transmit(self.now_s, 0.0, self.now_s, outlet);
    }

    /// Sends a new packet whatever the congestion window, or else the last one again.
    fn probe(&mut self, outlet: &mut Outlet<'_>) {
        let outstanding = self.outstanding();
        let Some(host) = &mut self.host else { return };
        let is_new = self.unsent > 0 && host.stack.max_window.is_none_or(|most| outstanding < most);
        host.probe = if is_new {
            TailProbe::New
        } else {
            TailProbe::Resent
        };
        self.unsent -= u64::from(is_new);
        if let Recovery::Selective(recovery) = self.recovery() {
            recovery.probe(is_new);
        }
        self.emit(1, self.now_s, self.now_s, !is_new, outlet);
        self.timer.restart(self.now_s);
    }

    #[cold]
    fn time_out(&mut self, outlet: &mut Outlet<'_>) {
        self.timeouts = self.timeouts.saturating_add(1);
        // The threshold stays as it is if the same packet times out again (RFC 5681, 3.1).
        if !std::mem::replace(&mut self.timed_out, true) {
            let nothing_lost = self.outstanding() == self.in_flight;
            self.undo =
                (self.sack && nothing_lost).then(|| Box::new((self.window, self.control.clone())));
            self.reduce(Signal::Timeout, self.outstanding());
        }
        (self.before_reduction, self.lost_since) = (self.in_flight, false);
        self.window.set_packets(1.0);
        if let Some(host) = &mut self.host {
            host.reduction = None;
        }
        self.recovery().time_out();
        self.timer.back_off();
        self.timer.restart(self.now_s);
        self.resend_first(outlet);
    }
}
