//! NewReno's recovery (RFC 6582), which has only cumulative acknowledgments to go by.
//!
//! The network returns packets in the order sent, so the list of those in flight tells which one
//! has come back, and the receiver can be followed here. Packets are numbered from the first that
//! is unacknowledged, which is 0.

use smallvec::SmallVec;

use super::effect::{AckEffect, DUPLICATE_THRESHOLD};

/// Consecutive packets.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Run {
    start: i32,
    packets: u32,
}

impl Run {
    fn end(self) -> i32 {
        self.start + self.packets as i32
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Cumulative {
    /// In the order sent.
    in_flight: SmallVec<[Run; 3]>,
    /// What the receiver holds beyond the first gap, in order.
    held: SmallVec<[Run; 3]>,
    /// The next packet to send, and the first that was never sent.
    next: u32,
    unsent: u32,
    /// `unsent` as it was at the last fast retransmit or timeout. Negative once it is passed.
    recover: i32,
    /// What duplicate acknowledgments have added to the window.
    inflation: i32,
    duplicates: u8,
    /// The partial acknowledgments so far, during fast recovery.
    partials: Option<u8>,
}

impl Cumulative {
    /// A connection with this many packets in flight, and none lost.
    pub(super) fn new(packets: u32) -> Self {
        let mut recovery = Self {
            in_flight: SmallVec::new(),
            held: SmallVec::new(),
            next: 0,
            unsent: 0,
            recover: -1,
            inflation: 0,
            duplicates: 0,
            partials: None,
        };
        if packets > 0 {
            recovery.send(packets);
        }
        recovery
    }

    /// Whether recovery has ended.
    pub(super) fn is_over(&self) -> bool {
        let in_order = Run {
            start: 0,
            packets: self.unsent,
        };
        self.recover < 0
            && self.duplicates == 0
            && self.held.is_empty()
            && self.in_flight[..] == [in_order]
    }

    /// The packets sent and not acknowledged.
    #[inline]
    pub(super) fn outstanding(&self) -> u32 {
        self.unsent
    }

    /// Those of them that count against the window.
    #[inline]
    pub(super) fn pipe(&self) -> u32 {
        self.next.saturating_add_signed(-self.inflation)
    }

    /// The packets to resend ahead of new data, which only a timeout leaves.
    #[inline]
    pub(super) fn to_resend(&self) -> u32 {
        self.unsent - self.next
    }

    #[inline]
    pub(super) fn send(&mut self, packets: u32) {
        self.note_sent(self.next as i32, packets);
        self.next += packets;
        self.unsent = self.unsent.max(self.next);
    }

    pub(super) fn resend_first(&mut self) {
        self.note_sent(0, 1);
        self.next = self.next.max(1);
    }

    #[inline]
    fn note_sent(&mut self, start: i32, packets: u32) {
        match self.in_flight.last_mut() {
            Some(last) if last.end() == start => last.packets += packets,
            _ => self.in_flight.push(Run { start, packets }),
        }
    }

    /// Takes the next `packets` off the front of the first run in flight.
    #[inline]
    fn take(&mut self, packets: u32) {
        let first = &mut self.in_flight[0];
        first.start += packets as i32;
        first.packets -= packets;
        if first.packets == 0 {
            self.in_flight.remove(0);
        }
    }

    pub(super) fn has_gaps(&self) -> bool {
        !self.held.is_empty() || self.in_flight.first().is_none_or(|run| run.start != 0)
    }

    /// Loses the next `packets` in flight. The result matters only with SACK, and is always false
    /// here.
    pub(super) fn lose(&mut self, mut packets: u32) -> bool {
        while packets > 0 {
            let taken = packets.min(self.in_flight[0].packets);
            self.take(taken);
            packets -= taken;
        }
        false
    }

    /// Delivers the next packet in flight, and up to `most` in all while they have the same effect.
    #[inline]
    pub(super) fn deliver(&mut self, most: u32) -> AckEffect {
        let Run { start, packets } = self.in_flight[0];
        let most = most.min(packets);
        if start != 0 {
            return self.deliver_out_of_order(start, most);
        }
        let (packets, advance) = match self.held.first() {
            None if self.partials.is_none() => (most, most),
            Some(run) if run.start == 1 => (1, self.held.remove(0).end() as u32),
            Some(run) if self.partials.is_none() => {
                let packets = most.min(run.start as u32 - 1);
                (packets, packets)
            }
            _ => (1, 1),
        };
        self.take(packets);
        self.advance(advance);

        let mut effect = AckEffect {
            packets,
            restarts_timer: true,
            ..AckEffect::default()
        };
        match self.partials {
            Some(partials) if self.recover > 0 => {
                self.inflation -= advance as i32 - 1;
                self.partials = Some(partials.saturating_add(1));
                (effect.resends, effect.restarts_timer) = (true, partials == 0);
            }
            _ => {
                (self.inflation, self.duplicates, self.partials) = (0, 0, None);
                effect.ordinary = true;
            }
        }
        effect
    }

    /// Numbers the packets afresh, after `packets` more are acknowledged.
    #[inline]
    fn advance(&mut self, packets: u32) {
        self.next = self.next.saturating_sub(packets);
        self.unsent -= packets;
        self.recover = (self.recover - packets as i32).max(-1);
        for run in &mut self.in_flight {
            // How far a needless copy lies behind does not matter.
            run.start = (run.start - packets as i32).max(-(run.packets as i32));
        }
        for run in &mut self.held {
            run.start -= packets as i32;
        }
    }

    /// Each of these packets brings a duplicate acknowledgment.
    #[inline(never)]
    fn deliver_out_of_order(&mut self, start: i32, most: u32) -> AckEffect {
        let mut packets = if start < 0 {
            most.min(-start as u32)
        } else {
            most
        };
        let counting = self.partials.is_none() && self.unsent > 0;
        let awaited = DUPLICATE_THRESHOLD.saturating_sub(self.duplicates.into());
        if counting && awaited > 0 {
            packets = packets.min((awaited - 1).max(1));
        }
        self.take(packets);
        let mut effect = AckEffect {
            packets,
            duplicates: packets
                - if start > 0 {
                    self.hold(start, packets)
                } else {
                    0
                },
            ..AckEffect::default()
        };
        if self.partials.is_some() {
            self.inflation += packets as i32;
        } else if counting && awaited > 0 {
            self.duplicates += packets as u8;
            if packets < awaited {
                // Limited transmit (RFC 3042). As in ns-2, it also resends after a timeout.
                self.inflation += packets as i32;
            } else if self.recover < 0 {
                effect.found_loss = Some(self.pipe());
                (effect.resends, effect.restarts_timer) = (true, true);
                (self.recover, self.partials) = (self.unsent as i32, Some(0));
                self.inflation = DUPLICATE_THRESHOLD as i32;
            }
        }
        effect
    }

    /// Adds packets to those that the receiver holds, and returns how many are new to it.
    fn hold(&mut self, mut start: i32, packets: u32) -> u32 {
        let mut end = start + packets as i32;
        let from = self.held.partition_point(|run| run.end() < start);
        let mut known = 0;
        while let Some(&run) = self.held.get(from).filter(|run| run.start <= end) {
            (start, end) = (start.min(run.start), end.max(run.end()));
            known += run.packets;
            self.held.remove(from);
        }
        let packets = (end - start) as u32;
        self.held.insert(from, Run { start, packets });
        packets - known
    }

    /// Goes back to the first unacknowledged packet.
    pub(super) fn time_out(&mut self) {
        (self.next, self.recover) = (0, self.unsent as i32);
        (self.inflation, self.duplicates, self.partials) = (0, 0, None);
    }
}
