//! What a connection sends: as much as its window and its pace allow.

use super::connection::Tcp;
use super::control::CongestionControl;
use crate::bounds::Bounds;
use crate::source::sender::{Burst, Outlet};
use crate::{Error, MAX_PACKETS, check};

/// Each burst is its own batch if a buffer on the path holds fewer than this many bursts. In a
/// deeper buffer, bursts only move a few packets from the queue to the sender, so they are sent as
/// an even stream.
const BURSTS_IN_DEEP_BUFFER: u32 = 8;
/// This many bursts at once are also sent as an even stream, so that the work does not grow with
/// the rate.
const MOST_BURSTS: u32 = 64;

/// Packets at even gaps.
#[derive(Clone, Copy)]
struct Train {
    packets: u32,
    start_s: f64,
    spacing_s: f64,
}

impl Train {
    #[inline(always)]
    fn at(&self, packet: u32) -> f64 {
        self.start_s + self.spacing_s * f64::from(packet)
    }
}

impl<C: CongestionControl> Tcp<C> {
    #[inline(never)]
    pub(super) fn resend_first(&mut self, outlet: &mut Outlet<'_>) {
        self.recovery().resend_first();
        self.emit(1, self.now_s, self.now_s, true, outlet);
    }

    /// The packets that the window lets out, and how many of them there are to send.
    #[inline(always)]
    pub(super) fn room(&self) -> (u32, u32) {
        let mut room = (self.window.packets() as u32).saturating_sub(self.pipe());
        let mut most = MAX_PACKETS as u32;
        if let Some(host) = &self.host {
            room = host
                .reduction
                .as_ref()
                .map_or(room, |reduction| reduction.credit as u32);
            most = host.stack.max_window.unwrap_or(most);
        }
        let new = self
            .unsent
            .min(most.saturating_sub(self.outstanding()).into()) as u32;
        (room, room.min(self.to_resend() + new))
    }

    /// Sends what the window allows from `first_s` to `last_s`, during which it opened by a packet
    /// every `gap_s`. With no gap it was open from the start.
    #[inline(always)]
    pub(super) fn transmit(
        &mut self,
        first_s: f64,
        gap_s: f64,
        last_s: f64,
        outlet: &mut Outlet<'_>,
    ) {
        let (room, packets) = self.room();
        if self.window.packets().is_nan() {
            let (what, value) = ("a congestion window", f64::NAN);
            return outlet.fail(Error::NotPositive { what, value });
        }
        if packets == 0 || self.next_send_s > last_s {
            return;
        }
        let mut train = Train {
            packets,
            start_s: first_s.at_least(self.next_send_s),
            spacing_s: 0.0,
        };
        if gap_s > 0.0 {
            // A window that has shrunk opens only on the last acknowledgments.
            let gaps = f64::from(room - 1);
            train.start_s = train.start_s.at_least(last_s - gap_s * gaps);
            train.spacing_s = (last_s - train.start_s) / gaps.at_least(1.0);
        }
        let (burst, paced) = match self.control.pacing_rate_pps() {
            Some(rate_pps) => match check::positive("a pacing rate", rate_pps) {
                Ok(rate_pps) => self.pace(&mut train, rate_pps, last_s),
                Err(error) => return outlet.fail(error),
            },
            None => (self.fill_bursts(&mut train), false),
        };
        if let Some(recovery) = &mut self.recovery {
            // The retransmissions go first.
            let resent = train.packets.min(recovery.to_resend());
            recovery.send(train.packets);
            if resent > 0 {
                self.emit(resent, train.start_s, train.at(resent - 1), true, outlet);
                (train.packets, train.start_s) = (train.packets - resent, train.at(resent));
            }
        }
        self.unsent -= u64::from(train.packets);
        let bursts_matter = burst > 1 && outlet.outbox.least_buffer / BURSTS_IN_DEEP_BUFFER < burst;
        if bursts_matter && train.packets / burst < MOST_BURSTS {
            self.emit_bursts(train, burst, paced, outlet);
        } else if train.packets > 0 {
            self.emit(
                train.packets,
                train.start_s,
                train.at(train.packets - 1),
                false,
                outlet,
            );
        }
    }

    /// Slows a train to the pace, and cuts it at `last_s`. Returns the size of its bursts, and
    /// whether the pace and not the window times them.
    #[inline]
    fn pace(&mut self, train: &mut Train, rate_pps: f64, last_s: f64) -> (u32, bool) {
        let burst = self
            .host
            .as_ref()
            .map_or(1, |host| host.paced_burst(rate_pps));
        let paced = train.spacing_s * rate_pps < 1.0;
        if paced {
            let bursts = ((last_s - train.start_s) * rate_pps / f64::from(burst)) as u32;
            train.packets = train
                .packets
                .min(bursts.saturating_add(1).saturating_mul(burst));
            train.spacing_s = 1.0 / rate_pps;
        }
        self.next_send_s = train.at(train.packets - 1) + 1.0 / rate_pps;
        (burst, paced)
    }

    /// Returns the size of the bursts of a train that the window times. Where that size is fixed,
    /// packets that do not fill one wait for more.
    #[inline(always)]
    fn fill_bursts(&self, train: &mut Train) -> u32 {
        let Some(host) = self.host.as_ref().filter(|_| self.recovery.is_none()) else {
            return 1;
        };
        let burst = host.clocked_burst(&self.window, self.timer.smoothed_s.into(), train.spacing_s);
        if burst > 1
            && host.stack.burst.is_some()
            && self.unsent > train.packets.into()
            && self.in_flight > 1
        {
            train.packets -= train.packets % burst;
        }
        burst
    }

    /// A paced burst leaves at the time of its first packet, and any other waits for its last.
    #[inline(never)]
    fn emit_bursts(&mut self, train: Train, burst: u32, paced: bool, outlet: &mut Outlet<'_>) {
        for first in (0..train.packets).step_by(burst as usize) {
            let packets = burst.min(train.packets - first);
            let time_s = train.at(if paced { first } else { first + packets - 1 });
            outlet.end_batch();
            self.emit(packets, time_s, time_s, false, outlet);
        }
        outlet.end_batch();
    }

    #[inline(always)]
    pub(super) fn emit(
        &mut self,
        packets: u32,
        first_s: f64,
        last_s: f64,
        retransmission: bool,
        outlet: &mut Outlet<'_>,
    ) {
        self.timer.on_send(first_s, self.in_flight, retransmission);
        self.in_flight = self.in_flight.saturating_add(packets);
        if let Some(host) = &mut self.host {
            host.active_s = last_s;
            if let Some(reduction) = &mut host.reduction {
                reduction.credit -= f64::from(packets);
            }
        }
        outlet.outbox.ecn |= C::NEEDS_ECN;
        let burst = Burst {
            packets,
            first_s,
            last_s,
            retransmission,
        };
        outlet.send(burst);
    }
}
