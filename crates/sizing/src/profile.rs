//! The busy periods of a trace in an unlimited buffer.
//!
//! A limited buffer is empty whenever the unlimited one is, and only loses packets where that one
//! holds more than the limit. So one pass tells which parts of the trace a search must replay.

use crate::counter::Counter;
use crate::peaks::Peaks;
use crate::replay::{Backlog, Replay, Room, Unit};

/// Busy periods are joined into stretches of at least this many packets, to bound their memory.
const STRETCH_PACKETS: usize = 24;

#[derive(Debug, Clone, Copy)]
pub(crate) struct BusyPeriod {
    /// Its first packet, and the one at which the buffer first holds the most bytes.
    pub first: usize,
    pub fullest: usize,
    pub peak: Backlog,
}

/// Whole busy periods, with the most that any of them holds.
#[derive(Debug, Clone, Copy)]
struct Stretch {
    first: u32,
    packets: u32,
    bytes: u64,
}

#[derive(Debug, Clone)]
pub(crate) struct Profile {
    stretches: Vec<Stretch>,
    pub peak: Backlog,
    /// Those that hold the most bytes, from the highest down.
    pub highest: Vec<BusyPeriod>,
    packet_peaks: Peaks,
    /// In packets of the mean size.
    byte_peaks: Peaks,
    per_mean_size: f64,
}

impl Profile {
    /// Replays the trace, and keeps this many of the highest busy periods.
    pub fn new(replay: &Replay, kept: usize) -> Self {
        let trace = replay.trace;
        let mut profile = Self {
            stretches: Vec::new(),
            peak: Backlog::default(),
            highest: Vec::new(),
            packet_peaks: Peaks::default(),
            byte_peaks: Peaks::default(),
            per_mean_size: trace
                .bytes()
                .map_or(1.0, |bytes| trace.packets() as f64 / bytes as f64),
        };
        let mut period = BusyPeriod {
            first: 0,
            fullest: 0,
            peak: Backlog::default(),
        };
        replay.for_each(Room::UNLIMITED, |arrival| {
            if arrival.backlog.packets == 1 && arrival.packet > 0 {
                profile.add(period, kept);
                (period.first, period.peak) = (arrival.packet, Backlog::default());
            }
            if arrival.backlog.bytes > period.peak.bytes {
                period.fullest = arrival.packet;
            }
            period.peak = period.peak.max(arrival.backlog);
        });
        profile.add(period, kept);
        profile
    }

    #[inline(always)]
    fn add(&mut self, period: BusyPeriod, kept: usize) {
        let Backlog { packets, bytes } = period.peak;
        self.peak = self.peak.max(period.peak);
        self.packet_peaks.add(packets);
        self.byte_peaks
            .add((bytes as i64 as f64 * self.per_mean_size + 0.5) as i64 as u64);
        match self.stretches.last_mut() {
            Some(last) if period.first < last.first as usize + STRETCH_PACKETS => {
                last.packets = last.packets.max(packets as u32);
                last.bytes = last.bytes.max(bytes);
            }
            _ => self.stretches.push(Stretch {
                first: period.first as u32,
                packets: packets as u32,
                bytes,
            }),
        }
        if self.highest.len() < kept
            || self
                .highest
                .last()
                .is_some_and(|last| bytes > last.peak.bytes)
        {
            let place = self
                .highest
                .partition_point(|higher| higher.peak.bytes >= bytes);
            self.highest.insert(place, period);
            self.highest.truncate(kept);
        }
    }

    /// The peaks, and the packets or bytes that a height of 1 stands for.
    pub fn peaks(&self, unit: Unit) -> (&Peaks, f64) {
        match unit {
            Unit::Packets => (&self.packet_peaks, 1.0),
            Unit::Bytes => (&self.byte_peaks, 1.0 / self.per_mean_size),
        }
    }

    /// Counts the losses, stopping once they pass `limit`. Also returns the packets that a whole
    /// count replays.
    pub fn count<'a>(&self, replay: &'a Replay, room: Room, limit: usize) -> (Counter<'a>, usize) {
        let (mut counter, mut packets) = (Counter::new(replay, room, limit), 0);
        let ends = self.stretches[1..]
            .iter()
            .map(|next| next.first as usize)
            .chain([replay.trace.packets()]);
        for (stretch, end) in self.stretches.iter().zip(ends) {
            let peak = Backlog {
                packets: stretch.packets.into(),
                bytes: stretch.bytes,
            }
            .of(room.unit);
            if peak <= room.amount {
                counter.least_room = counter.least_room.max(peak);
                continue;
            }
            packets += end - stretch.first as usize;
            if counter.lost <= limit {
                counter.run(stretch.first as usize..end);
            }
        }
        (counter, packets)
    }
}
