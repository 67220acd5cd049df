//! The link layer of a captured packet, and the headers that the capture put in front of it.

use etherparse::EtherType;

use super::records::ByteOrder::{Big, Little};
use crate::headers::Mac;
use crate::packets::Direction;

// Link types, as pcap and pcapng number them.
const NULL: u16 = 0;
const ETHERNET: u16 = 1;
const RAW: u16 = 101;
const LOOP: u16 = 108;
const LINUX_SLL: u16 = 113;
const RADIOTAP: u16 = 127;
const PPI: u16 = 192;
const ERF: u16 = 197;
const IPV4: u16 = 228;
const IPV6: u16 = 229;
const LINUX_SLL2: u16 = 276;

const ETHERNET_HEADER: u16 = 14;

#[derive(Debug, Default)]
pub(super) struct Frame<'a> {
    /// The bytes that the file counts, as capinfos does.
    pub length: u32,
    /// How many of those the wire did not carry.
    pub excess: u16,
    /// The bytes of the link's header on the wire, without VLAN tags.
    pub header: u32,
    /// The source and the destination.
    pub macs: Option<[Mac; 2]>,
    pub device: Option<u32>,
    pub direction: Option<Direction>,
    pub dropped: u64,
    /// The EtherType and the captured bytes of what the frame carries, if that is known.
    pub payload: Option<(EtherType, &'a [u8])>,
}

impl<'a> Frame<'a> {
    /// `None` for a record that is no packet.
    #[inline(always)]
    pub fn read(link_type: u16, data: &'a [u8], length: u32) -> Option<Self> {
        let mut frame = Self {
            length,
            ..Self::default()
        };
        match link_type {
            ETHERNET => frame.ethernet(data),
            RAW | IPV4 | IPV6 => frame.ip(data),
            NULL | LOOP => {
                frame.excess = 4;
                frame.ip(data.get(4..).unwrap_or_default());
            }
            LINUX_SLL if data.len() >= 16 => frame.cooked(
                data,
                16,
                [Big.u16(data, 0), Big.u16(data, 2), Big.u16(data, 14)],
            ),
            LINUX_SLL2 if data.len() >= 20 => {
                frame.device = Some(Big.u32(data, 4));
                frame.cooked(
                    data,
                    20,
                    [data[10].into(), Big.u16(data, 8), Big.u16(data, 0)],
                );
            }
            RADIOTAP | PPI => frame.excess = Little.u16(data, 2),
            ERF if data.len() >= 16 => frame.erf(data)?,
            _ => {}
        }
        Some(frame)
    }

    #[inline(always)]
    fn ethernet(&mut self, data: &'a [u8]) {
        self.header = ETHERNET_HEADER.into();
        if data.len() >= 12 {
            self.macs = Some([
                Big.read::<8>(data, 4) & !(0xffff << 48),
                Big.read::<8>(data, 0) >> 16,
            ]);
        }
        self.payload = data
            .get(14..)
            .map(|payload| (EtherType(Big.u16(data, 12)), payload));
    }

    #[inline(always)]
    fn ip(&mut self, data: &'a [u8]) {
        self.payload = match data.first().map(|byte| byte >> 4) {
            Some(4) => Some((EtherType::IPV4, data)),
            Some(6) => Some((EtherType::IPV6, data)),
            _ => None,
        };
    }

    /// Linux's `any` device replaces the link's header by a "cooked" one of `cooked` bytes.
    /// etherparse reads only version 1 of it, and refuses loopback and tunnel devices.
    #[inline(always)]
    fn cooked(&mut self, data: &'a [u8], cooked: u16, [packet_type, hardware, protocol]: [u16; 3]) {
        const SENT_BY_US: u16 = 4;
        const HARDWARE_ETHERNET: u16 = 1;
        const HARDWARE_LOOPBACK: u16 = 772;
        let header = match hardware {
            HARDWARE_ETHERNET | HARDWARE_LOOPBACK => ETHERNET_HEADER,
            _ => 0,
        };
        (self.header, self.excess) = (header.into(), cooked - header);
        self.direction = Some(if packet_type == SENT_BY_US {
            Direction::Outbound
        } else {
            Direction::Inbound
        });
        self.payload = Some((EtherType(protocol), &data[cooked.into()..]));
    }

    /// An Endace record, which has the length on the wire in its own header.
    #[inline(always)]
    fn erf(&mut self, data: &'a [u8]) -> Option<()> {
        const METADATA: u8 = 27;
        const PADDING: u8 = 48;
        let kind = data[8] & 0x7f;
        let (mut start, mut is_extended) = (16, data[8] & 0x80 != 0);
        while is_extended {
            is_extended = data.get(start).is_some_and(|byte| byte & 0x80 != 0);
            start += 8;
        }
        match kind {
            METADATA | PADDING => return None,
            // Ethernet, plain or coloured, follows two bytes of padding.
            2 | 11 | 16 | 20 => self.ethernet(data.get(start + 2..).unwrap_or_default()),
            _ => {}
        }
        self.length = Big.u16(data, 14).into();
        self.device = Some((data[9] & 3).into());
        // Later types use the loss counter for a colour.
        self.dropped = if kind < 10 {
            Big.read::<2>(data, 12)
        } else {
            0
        };
        Some(())
    }
}
