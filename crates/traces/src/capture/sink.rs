//! Turns the records of pcap and pcapng into packets.

use super::interfaces::Interfaces;
use super::link::Frame;
use super::network;
use crate::Error;
use crate::headers::Headers;
use crate::packets::{Class, Direction, Origin, Packets};
use crate::stamp::Stamp;

/// More packets of no length than this mean that a part of the file was overwritten with zeros.
const MAX_EMPTY_PACKETS: u64 = 1_000_000;

/// A packet as the file gives it.
pub(super) struct Record<'a> {
    /// The interface, as its section numbers them.
    pub interface: usize,
    pub stamp: Stamp,
    pub data: &'a [u8],
    pub length: u32,
    pub direction: Option<Direction>,
    /// The packets that the capture dropped since the one before.
    pub dropped: u64,
}

pub(super) struct Sink<'a> {
    pub interfaces: &'a mut Interfaces,
    pub seen: u64,
    pub empty: u64,
    wanted: Option<u32>,
    least_mtu: u32,
    needs_headers: bool,
    packets: &'a mut Packets,
}

impl<'a> Sink<'a> {
    pub fn new(
        interfaces: &'a mut Interfaces,
        wanted: Option<u32>,
        least_mtu: u32,
        packets: &'a mut Packets,
    ) -> Self {
        Self {
            interfaces,
            seen: 0,
            empty: 0,
            wanted,
            least_mtu,
            needs_headers: packets.needs_headers(),
            packets,
        }
    }

    pub fn damaged(&self) -> Error {
        Error::Damaged { after: self.seen }
    }

    #[inline(always)]
    pub fn add(&mut self, record: Record) -> Result<(), Error> {
        let Some(local) = self.interfaces.section.get_mut(record.interface) else {
            return Err(self.damaged());
        };
        // Some writers leave the length on the wire at zero.
        let length = if record.length == 0 {
            record.data.len() as u32
        } else {
            record.length
        };
        let Some(frame) = Frame::read(local.link_type, record.data, length) else {
            return Ok(());
        };
        self.seen += 1;
        local.drops_in_packets = local
            .drops_in_packets
            .saturating_add(record.dropped)
            .saturating_add(frame.dropped);
        let interface = &mut self.interfaces.all[local.number as usize];
        interface.drops.captured += 1;
        if self.wanted.is_some_and(|wanted| wanted != local.number) {
            return Ok(());
        }
        if frame.length == 0 {
            self.empty += 1;
            return if self.empty > MAX_EMPTY_PACKETS {
                Err(self.damaged())
            } else {
                Ok(())
            };
        }

        let may_be_cut = frame.length > self.least_mtu + frame.header;
        let mut class = Class {
            excess: frame.excess,
            ..Class::default()
        };
        let mut headers = Headers::default();
        if self.needs_headers || may_be_cut {
            let content = network::read(&frame, &mut headers);
            if may_be_cut {
                class.content = content;
            }
        }
        if !self.packets.admit(self.needs_headers.then_some(&headers)) {
            return Ok(());
        }
        class.origin = Origin {
            interface: local.number,
            device: frame.device,
            direction: record.direction.or(frame.direction),
            sender: frame.macs.and_then(|macs| interface.note_frame(macs)),
        };
        self.packets.push(record.stamp, Some(frame.length), class)
    }
}
