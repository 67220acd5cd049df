//! Recovery with selective acknowledgments (RFC 6675), which needs only counts.
//!
//! A packet is taken for lost once three later ones have arrived, in the order sent. That finds a
//! lost retransmission too, as RACK does.

use super::effect::{AckEffect, DUPLICATE_THRESHOLD};

#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Selective {
    /// Packets sent that have not come back, either way.
    in_flight: u32,
    /// How many of those were sent before the last timeout, and no longer count.
    written_off: u32,
    /// Lost packets that the sender has yet to notice, and the arrivals since the first of them.
    unnoticed: u32,
    later_arrivals: u32,
    /// Packets to resend. It is negative when the timer has resent some that may not be lost.
    missing: i32,
    /// The packets to come back until fast recovery ends, which is when all that was outstanding at
    /// its start has arrived.
    repairing: u32,
    /// How many packets from before that start have yet to come back.
    before_repair: u32,
    /// Whether recovery must go on, because one of those or the first retransmission was lost too.
    prolonged: bool,
}

impl Selective {
    /// A connection with this many packets in flight, and none lost.
    pub(super) fn new(in_flight: u32) -> Self {
        Self {
            in_flight,
            ..Self::default()
        }
    }

    /// Whether recovery has ended.
    pub(super) fn is_over(&self) -> bool {
        *self == Self::new(self.in_flight)
    }

    /// The packets sent and not acknowledged.
    #[inline]
    pub(super) fn outstanding(&self) -> u32 {
        (self.in_flight + self.unnoticed).saturating_add_signed(self.missing)
    }

    /// The packets that count against the window.
    #[inline]
    pub(super) fn pipe(&self) -> u32 {
        self.in_flight - self.written_off + self.unnoticed
    }

    #[inline]
    pub(super) fn to_resend(&self) -> u32 {
        self.missing.max(0) as u32
    }

    #[inline]
    pub(super) fn send(&mut self, packets: u32) {
        self.missing -= packets.min(self.to_resend()) as i32;
        self.in_flight += packets;
    }

    pub(super) fn resend_first(&mut self) {
        self.missing -= 1;
        self.in_flight += 1;
    }

    /// Whether the next packet to come back was sent before the last timeout.
    pub(super) fn awaits_written_off(&self) -> bool {
        self.written_off > 0
    }

    /// Takes back a timeout that has proved needless.
    pub(super) fn undo_timeout(&mut self) {
        self.written_off = 0;
    }

    /// Loses the next `packets` in flight, and tells whether no earlier loss was still unnoticed.
    pub(super) fn lose(&mut self, packets: u32) -> bool {
        let is_first = self.unnoticed == 0;
        let written_off = packets.min(self.written_off);
        self.written_off -= written_off;
        self.missing += written_off as i32;
        // A needless copy from the timer needs no repair.
        let spare = (packets - written_off).min((-self.missing).max(0) as u32);
        self.missing += spare as i32;
        self.unnoticed += packets - written_off - spare;
        self.in_flight -= packets;
        self.prolonged |= self.unnoticed > 0
            && (self.before_repair > 0 || (1..=packets).contains(&self.repairing));
        self.count_repair(packets);
        is_first
    }

    /// Delivers the next packet in flight, and up to `most` in all while they have the same effect.
    #[inline]
    pub(super) fn deliver(&mut self, most: u32) -> AckEffect {
        let awaited = match self.unnoticed {
            0 => 0,
            _ => (DUPLICATE_THRESHOLD - self.later_arrivals - 1).max(1),
        };
        let limits = [self.written_off, self.repairing, awaited];
        let packets = limits
            .into_iter()
            .filter(|&limit| limit > 0)
            .fold(most, u32::min);
        let outstanding = self.outstanding();
        let mut effect = AckEffect {
            packets,
            ordinary: self.unnoticed == 0 && self.repairing == 0,
            restarts_timer: true,
            ..AckEffect::default()
        };
        if self.missing < 0 && self.written_off == 0 {
            effect.duplicates = packets.min(-self.missing as u32);
            self.missing += effect.duplicates as i32;
        }
        self.in_flight -= packets;
        self.written_off = self.written_off.saturating_sub(packets);
        self.count_repair(packets);
        if self.unnoticed > 0 {
            self.later_arrivals += packets;
            if self.later_arrivals >= DUPLICATE_THRESHOLD {
                (effect.found_loss, effect.resends) = (Some(outstanding), self.begin_repair());
            }
        }
        effect
    }

    fn count_repair(&mut self, packets: u32) {
        self.repairing = self.repairing.saturating_sub(packets);
        self.before_repair = self.before_repair.saturating_sub(packets);
    }

    /// Whether the receiver lacks a packet that is followed by others.
    pub(super) fn has_gaps(&self) -> bool {
        self.unnoticed > 0 || self.missing > 0 || self.repairing > 0 || self.written_off > 0
    }

    /// Whether a packet has arrived after one that the sender does not yet take for lost.
    pub(super) fn suspects_loss(&self) -> bool {
        self.unnoticed > 0 && self.later_arrivals > 0
    }

    pub(super) fn is_repairing(&self) -> bool {
        self.repairing > 0 || self.missing > 0
    }

    /// Takes the unnoticed packets for lost, and tells whether that begins a fast recovery.
    pub(super) fn begin_repair(&mut self) -> bool {
        self.notice_losses();
        let prolonged = std::mem::take(&mut self.prolonged);
        let begins = self.repairing == 0 && self.missing > 0 && !prolonged;
        if begins {
            self.before_repair = self.in_flight;
        }
        if begins || prolonged {
            self.repairing = self.in_flight + 1;
        }
        begins
    }

    /// Sends a new packet, or the last one again, which mends the last loss if there was one.
    pub(super) fn probe(&mut self, is_new: bool) {
        self.in_flight += 1;
        match is_new {
            true => {}
            false if self.unnoticed > 0 => {
                (self.unnoticed, self.prolonged) = (self.unnoticed - 1, false)
            }
            false => self.missing -= 1,
        }
    }

    fn notice_losses(&mut self) {
        self.missing += self.unnoticed as i32;
        (self.unnoticed, self.later_arrivals) = (0, 0);
    }

    pub(super) fn time_out(&mut self) {
        self.notice_losses();
        (self.written_off, self.repairing) = (self.in_flight, 0);
        (self.before_repair, self.prolonged) = (0, false);
    }
}
