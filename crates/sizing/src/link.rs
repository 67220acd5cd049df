use traces::Trace;

use crate::{Error, LINK_RATES};

/// What drains the queue.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Link {
    /// Bytes or packets a second.
    pub(crate) rate: f64,
    pub(crate) counts_packets: bool,
}

impl Link {
    /// A link that takes a time in proportion to each packet's size.
    ///
    /// # Errors
    ///
    /// The rate is outside [`LINK_RATES`].
    pub fn from_bits_per_second(rate: f64) -> Result<Self, Error> {
        Ok(Self {
            rate: checked(rate)? / 8.0,
            counts_packets: false,
        })
    }

    /// A link or reader that takes the same time for every packet.
    ///
    /// # Errors
    ///
    /// The rate is outside [`LINK_RATES`].
    pub fn from_packets_per_second(rate: f64) -> Result<Self, Error> {
        Ok(Self {
            rate: checked(rate)?,
            counts_packets: true,
        })
    }

    /// Its rate, if it counts bits.
    pub fn bits_per_second(&self) -> Option<f64> {
        (!self.counts_packets).then_some(8.0 * self.rate)
    }

    /// Its rate, if it counts packets.
    pub fn packets_per_second(&self) -> Option<f64> {
        self.counts_packets.then_some(self.rate)
    }

    /// The seconds that it takes to send a buffer of so many packets and bytes; `None` if it
    /// counts bits and the bytes are unknown.
    pub fn seconds_to_send(&self, packets: usize, bytes: Option<u64>) -> Option<f64> {
        let amount = match self.counts_packets {
            true => packets as f64,
            false => bytes? as f64,
        };
        Some(amount / self.rate)
    }

    pub(crate) fn at(self, rate: f64) -> Self {
        Self { rate, ..self }
    }
}

fn checked(rate: f64) -> Result<f64, Error> {
    if !LINK_RATES.contains(&rate) {
        return Err(Error::InvalidRate { rate });
    }
    Ok(rate)
}

/// What a link sends beside each packet. It takes time on the link and no room in the buffer.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Overhead {
    padded_to: u32,
    added: u32,
}

impl Overhead {
    /// Pads a frame to 60 bytes, and adds 24 for the checksum, the preamble and the gap.
    pub const ETHERNET: Self = Self {
        padded_to: 60,
        added: 24,
    };

    /// Adds this many bytes.
    pub fn bytes(added: u32) -> Self {
        Self {
            padded_to: 0,
            added,
        }
    }
}

/// The work that a packet is for a link: its bytes on the wire, or 1.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Cost {
    pub overhead: Overhead,
    pub counts_packets: bool,
}

impl Cost {
    pub fn of(self, size: u32) -> u64 {
        if self.counts_packets {
            return 1;
        }
        u64::from(size.max(self.overhead.padded_to)) + u64::from(self.overhead.added)
    }

    /// Of the packet at this place in the trace.
    pub fn of_packet(self, trace: &Trace, packet: usize) -> u64 {
        trace.sizes().map_or(1, |sizes| self.of(sizes[packet]))
    }

    pub fn link(self, rate: f64) -> Link {
        Link {
            rate,
            counts_packets: self.counts_packets,
        }
    }
}
