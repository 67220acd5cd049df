//! Collects packets with exact times, 16 bytes each, until their order and their start are known.

use super::Trace;
use crate::input::MAX_ROWS;
use crate::input::stamp::Stamp;

/// About 146 years, so that any two times have a difference.
const MAX_NANOSECONDS: i128 = 1 << 62;

#[derive(Debug, Clone, Copy)]
struct Packet {
    /// From the whole nanoseconds of the first packet read.
    nanoseconds: i64,
    attoseconds: u32,
    size: u32,
}

impl Packet {
    fn time(&self) -> (i64, u32) {
        (self.nanoseconds, self.attoseconds)
    }
}

#[derive(Debug, Default)]
pub(super) struct Packets {
    origin: i128,
    packets: Vec<Packet>,
}

impl Packets {
    /// Adds a packet, or returns a problem with its remedy.
    pub fn push(&mut self, stamp: Stamp, size: u32) -> Result<(), String> {
        if self.packets.is_empty() {
            self.origin = stamp.nanoseconds;
        }
        let nanoseconds = stamp.nanoseconds - self.origin;
        if nanoseconds.abs() >= MAX_NANOSECONDS {
            return Err("the time is more than a century from the first; check it, and --time-unit for a table".to_owned());
        }
        if self.packets.len() == MAX_ROWS {
            return Err(format!(
                "there are more than {MAX_ROWS} packets; split the file"
            ));
        }
        self.packets.push(Packet {
            nanoseconds: nanoseconds as i64,
            attoseconds: stamp.attoseconds,
            size,
        });
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.packets.len()
    }

    /// How many packets are earlier than the one before them.
    pub fn out_of_order(&self) -> usize {
        self.packets
            .windows(2)
            .filter(|pair| pair[1].time() < pair[0].time())
            .count()
    }

    pub fn into_trace(mut self) -> Trace {
        self.packets.shrink_to_fit();
        if !self.packets.is_sorted_by_key(Packet::time) {
            // Stable, so that packets with the same stamp keep their order.
            self.packets.sort_by_key(Packet::time);
        }
        let (nanoseconds, attoseconds) = self.packets.first().map_or((0, 0), Packet::time);
        let sizes = self
            .packets
            .iter()
            .map(|packet| packet.size.into())
            .collect();
        let seconds = |packet: Packet| {
            let fine = i64::from(packet.attoseconds) - i64::from(attoseconds);
            let (whole, fine) = (
                packet.nanoseconds - nanoseconds - i64::from(fine < 0),
                fine.rem_euclid(1_000_000_000),
            );
            // Beyond 2^53 the sum could round past the next nanosecond and break the order.
            (whole as f64
                + if whole < 1 << 53 {
                    fine as f64 / 1e9
                } else {
                    0.0
                })
                / 1e9
        };
        let mut times: Vec<f64> = self.packets.into_iter().map(seconds).collect();
        times.shrink_to_fit();
        Trace { times, sizes }
    }
}
