//! A trace sent through a first-in first-out link, in whole numbers.
//!
//! The link does `per_tick / per_work` units of work in a tick of the trace's clock. Times are
//! multiplied by the first and work by the second, which makes both whole numbers of one unit, so
//! that a departure and an arrival at the same instant are exactly equal.

use std::collections::VecDeque;

use traces::Trace;

use crate::link::{Cost, Link};

/// With terms up to this, neither a time nor the work of a whole trace overflows.
const LARGEST_TERM: f64 = (1_u64 << 62) as f64;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Unit {
    Packets,
    Bytes,
}

impl Unit {
    pub fn room(self, amount: u64) -> Room {
        Room { unit: self, amount }
    }
}

/// What a buffer holds.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Room {
    pub unit: Unit,
    pub amount: u64,
}

impl Room {
    pub const UNLIMITED: Self = Self {
        unit: Unit::Packets,
        amount: u64::MAX,
    };
}

/// What is in the buffer.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Backlog {
    pub packets: u64,
    pub bytes: u64,
}

impl Backlog {
    pub fn of(self, unit: Unit) -> u64 {
        match unit {
            Unit::Packets => self.packets,
            Unit::Bytes => self.bytes,
        }
    }

    pub fn max(self, other: Self) -> Self {
        Self {
            packets: self.packets.max(other.packets),
            bytes: self.bytes.max(other.bytes),
        }
    }
}

/// What a packet meets.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Arrival {
    pub packet: usize,
    /// With the packet itself, even if it is lost.
    pub backlog: Backlog,
    pub is_lost: bool,
    /// In the replay's own unit, which [`Replay::seconds`] converts.
    pub wait: u128,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Replay<'a> {
    pub trace: &'a Trace,
    cost: Cost,
    /// Work a second.
    rate: f64,
    scale: f64,
    per_tick: u64,
    per_work: u64,
}

impl<'a> Replay<'a> {
    /// The trace sped up by `scale`, on a link that does `rate` units of work a second.
    pub fn new(trace: &'a Trace, cost: Cost, rate: f64, scale: f64) -> Self {
        let (per_tick, per_work) = fraction(rate / scale / trace.ticks_per_second() as f64);
        Self {
            trace,
            cost,
            rate,
            scale,
            per_tick,
            per_work,
        }
    }

    pub fn with_rate(&self, rate: f64) -> Self {
        Self::new(self.trace, self.cost, rate, self.scale)
    }

    /// The same link with the traffic this many times as fast again.
    pub fn sped_up(&self, factor: f64) -> Self {
        Self::new(self.trace, self.cost, self.rate, self.scale * factor)
    }

    pub fn link(&self) -> Link {
        self.cost.link(self.rate)
    }

    pub fn seconds(&self, wait: f64) -> f64 {
        wait / self.per_work as f64 / self.rate
    }

    /// A time of the trace in the replay's unit.
    pub fn time(&self, tick: i64) -> u128 {
        u128::from(tick as u64) * u128::from(self.per_tick)
    }

    /// A packet's time on the link in the replay's unit.
    pub fn duration(&self, size: u32) -> u128 {
        u128::from(self.cost.of(size)) * u128::from(self.per_work)
    }

    /// Sends the whole trace, and shows each packet to `visit`.
    #[inline(always)]
    pub fn for_each(&self, room: Room, mut visit: impl FnMut(Arrival)) {
        let sizes = self.trace.sizes().unwrap_or_default();
        let mut queue = VecDeque::new();
        // When the packet being sent leaves, and when the last one does.
        let (mut next_departure, mut idle_from, mut bytes) = (0, 0, 0);
        for (packet, &tick) in self.trace.ticks().iter().enumerate() {
            let now = self.time(tick);
            let size = sizes.get(packet).copied().unwrap_or(1);
            if idle_from <= now {
                queue.clear();
                (idle_from, bytes) = (now, 0);
                next_departure = now + self.duration(size);
            }
            while next_departure <= now {
                bytes -= u64::from(queue.pop_front().unwrap_or(0));
                next_departure += self.duration(queue[0]);
            }
            let backlog = Backlog {
                packets: queue.len() as u64 + 1,
                bytes: bytes + u64::from(size),
            };
            let is_lost = backlog.of(room.unit) > room.amount;
            visit(Arrival {
                packet,
                backlog,
                is_lost,
                wait: idle_from - now,
            });
            if !is_lost {
                queue.push_back(size);
                bytes = backlog.bytes;
                idle_from += self.duration(size);
            }
        }
    }
}

/// The simplest fraction that is `value` but for rounding, from its continued fraction.
///
/// Clamping the value changes no loss. A link at either limit already sends the whole trace within
/// one tick, or finishes no packet while the trace lasts.
fn fraction(value: f64) -> (u64, u64) {
    let value = value.clamp(1.0 / LARGEST_TERM, LARGEST_TERM);
    // In this range a float is a ratio of whole numbers below 2¹¹⁵.
    let shift = (52 - libm::ilogb(value)).max(0);
    let (mut above, mut below) = (libm::scalbn(value, shift) as u128, 1_u128 << shift);
    let (mut earlier, mut last) = ((0, 1), (1, 0));
    loop {
        let whole = above / below;
        let next = (whole * last.0 + earlier.0, whole * last.1 + earlier.1);
        if next.0.max(next.1) as f64 > LARGEST_TERM {
            break;
        }
        (earlier, last) = (last, next);
        (above, below) = (below, above % below);
        if below == 0 || (last.0 as f64 / last.1 as f64 - value).abs() <= 4.0 * f64::EPSILON * value
        {
            break;
        }
    }
    (last.0 as u64, last.1 as u64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn usual_rates_are_recovered_exactly() {
        assert_eq!(fraction(100e6 / 8.0 / 1e9), (1, 80));
        assert_eq!(fraction(480e3 / 8.0 / 1.2 / 1e9), (1, 20_000));
        assert_eq!(fraction(1.544e6 / 8.0 / 1e15), (193, 1_000_000_000_000));
        assert_eq!(fraction(400e9 / 8.0 / 1e9), (50, 1));
    }

    #[test]
    fn any_rate_is_close_and_in_range() {
        for power in -400..400 {
            let value = 1.37_f64.powi(power);
            let (above, below) = fraction(value);
            let expected = value.clamp(1.0 / LARGEST_TERM, LARGEST_TERM);
            assert!(
                (above as f64 / below as f64 / expected - 1.0).abs() < 1e-14,
                "{value:e}"
            );
        }
    }
}
