//! Packets that travel together, and what has happened to them so far.

use rand::Rng;

use crate::random;

/// Evenly spaced packets of one flow, on their way round from the sender back to it.
///
/// A lost packet stays in its batch as a count, so that the sender learns of it in order.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Batch {
    /// When the first and the last packet reach their next stop: a link, or the sender.
    pub first_s: f64,
    pub last_s: f64,
    /// How long those two have travelled by then.
    pub first_delay_s: f32,
    pub last_delay_s: f32,
    /// The packets that have not been lost.
    pub packets: u32,
    pub lost: u32,
    /// How many of `packets` are ahead of the first loss. Later losses are evenly spread.
    pub intact: u32,
    /// How many of `packets` bear an ECN mark.
    pub marked: u32,
    /// The flow's number in the whole network. If `shared`, the index of the list of its flows.
    pub flow: u32,
    /// The index of the flow's group within its block.
    pub group: u32,
    /// Its place in the table of hops.
    pub hop: u32,
    /// The last link at which it could have queued, and which therefore set its gaps.
    pub spaced_by: u32,
    /// The variability of the gaps.
    pub scv: f32,
    /// Whether the packets can be marked.
    pub ecn: bool,
    /// Whether the packets have exact times, as TCP's do. Otherwise only their rate is known.
    pub clocked: bool,
    /// Whether it holds a few packets from each of several flows.
    pub shared: bool,
}

impl Batch {
    /// The packets that it had when it was sent.
    #[inline]
    pub(crate) fn sent(&self) -> u32 {
        self.packets + self.lost
    }

    /// The number of gaps between its packets, but at least 1 so that it can divide.
    #[inline]
    pub(crate) fn gaps(&self) -> f64 {
        f64::from(self.packets.max(2) - 1)
    }

    /// The batch after its first and last packets have been delayed by this much more.
    #[inline(always)]
    pub(crate) fn later(&self, first_s: f64, last_s: f64) -> Self {
        Self {
            first_s: self.first_s + first_s,
            last_s: self.last_s + last_s,
            first_delay_s: self.first_delay_s + first_s as f32,
            last_delay_s: self.last_delay_s + last_s as f32,
            ..*self
        }
    }

    /// Splits off the first `packets`, which must be at least one and not all.
    #[inline]
    pub(crate) fn split_front<R: Rng + ?Sized>(&mut self, packets: u32, rng: &mut R) -> Self {
        let (mut front, per_gap) = (*self, 1.0 / self.gaps());
        let gap_s = (self.last_s - self.first_s) * per_gap;
        let delay_gap_s = (self.last_delay_s - self.first_delay_s) * per_gap as f32;
        front.last_s = self.first_s + gap_s * f64::from(packets - 1);
        front.last_delay_s = self.first_delay_s + delay_gap_s * (packets - 1) as f32;
        self.first_s = (front.last_s + gap_s).min(self.last_s);
        self.first_delay_s = front.last_delay_s + delay_gap_s;

        front.marked = self.marks_among(packets, rng);
        (front.lost, front.intact) = (0, packets.min(self.intact));
        self.intact -= front.intact;
        if packets > front.intact {
            let damaged = u64::from(self.packets - front.intact);
            let (lost, taken) = (u64::from(self.lost), u64::from(packets - front.intact));
            front.lost = (lost * taken).div_ceil(damaged) as u32;
            let next_loss = u64::from(front.lost) * damaged / lost.max(1);
            self.intact = (next_loss - taken) as u32;
        }
        front.packets = packets;
        self.packets -= packets;
        self.lost -= front.lost;
        self.marked -= front.marked;
        front
    }

    /// Loses `packets`. The first `ahead` packets of the batch come before any of them.
    #[inline]
    pub(crate) fn lose<R: Rng + ?Sized>(&mut self, packets: u32, ahead: u32, rng: &mut R) {
        self.marked -= self.marks_among(packets, rng);
        self.packets -= packets;
        self.lost += packets;
        self.intact = self.intact.min(ahead).min(self.packets);
        if self.packets <= 1 {
            // A lone packet has one time: the first if the losses came after it, else the last.
            if self.intact == self.packets {
                (self.last_s, self.last_delay_s) = (self.first_s, self.first_delay_s);
            } else {
                (self.first_s, self.first_delay_s) = (self.last_s, self.last_delay_s);
            }
        }
    }

    /// Loses `packets` from anywhere in it.
    pub(crate) fn lose_at_random<R: Rng + ?Sized>(&mut self, packets: u32, rng: &mut R) {
        let ahead = match self.shared || !self.clocked {
            // No sender will look at the order.
            true => 0,
            false => random::ahead_of_first(packets, self.packets - packets, rng),
        };
        self.lose(packets, ahead, rng);
    }

    /// Marks `packets` from anywhere in it. Some may bear a mark already.
    pub(crate) fn mark<R: Rng + ?Sized>(&mut self, packets: u32, rng: &mut R) {
        self.marked += packets - self.marks_among(packets, rng);
    }

    /// How many marks a random choice of `packets` bears.
    #[inline]
    fn marks_among<R: Rng + ?Sized>(&self, packets: u32, rng: &mut R) -> u32 {
        if self.marked == 0 {
            return 0;
        }
        let mean = f64::from(self.marked) * f64::from(packets) / f64::from(self.packets);
        let least = packets.saturating_sub(self.packets - self.marked);
        (random::round(mean, rng) as u32).clamp(least, packets.min(self.marked))
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::random::Stream;

    #[test]
    fn splitting_losing_and_marking_keep_every_packet_and_the_order_of_times() {
        let rng = &mut Stream::for_replication(1, 0);
        for _ in 0..20_000 {
            let sent = rng.random_range(2..60);
            let mut back = Batch {
                last_s: 1.0,
                packets: sent,
                intact: sent,
                ..Batch::default()
            };
            back.mark(rng.random_range(0..=sent), rng);
            back.lose_at_random(rng.random_range(1..sent).min(sent - 2), rng);
            if back.lost == 0 {
                back.intact = sent;
            }
            let whole = back;
            let front = back.split_front(rng.random_range(1..whole.packets), rng);
            assert_eq!(front.sent() + back.sent(), sent);
            assert_eq!(front.lost + back.lost, whole.lost);
            assert_eq!(front.marked + back.marked, whole.marked);
            assert!([front.first_s, front.last_s, back.first_s, back.last_s].is_sorted());
            for part in [front, back] {
                assert!(part.marked <= part.packets && part.intact <= part.packets);
                assert!(part.lost > 0 || part.intact == part.packets);
            }
        }
    }
}
