//! pcapng: sections of blocks, each section with its own byte order and interfaces.

use pcap_parser::{BOM_MAGIC, Block, EPB_MAGIC, IDB_MAGIC, ISB_MAGIC, SHB_MAGIC, SPB_MAGIC};
use pcap_parser::{InterfaceDescriptionBlock, OptionCode, PcapNGOption};

use super::pcap::begins_file;
use super::records::{ByteOrder, MAX_RECORD_BYTES, Records};
use super::sink::{Record, Sink};
use crate::Error;
use crate::packets::Direction;
use crate::stamp::Stamp;

/// The packet block that preceded the enhanced one.
const OBSOLETE_PACKET_BLOCK: u32 = 2;

const EPB_FLAGS: OptionCode = OptionCode(2);
const EPB_DROPCOUNT: OptionCode = OptionCode(4);

/// Reads a section, and returns whether another one or another file follows.
pub(super) fn read_section(records: &mut Records, sink: &mut Sink) -> Result<bool, Error> {
    let mut section: Option<Section> = None;
    while let Some(start) = records.peek(12)? {
        if section.is_some() && begins_file(start) {
            return Ok(true);
        }
        let section = section.get_or_insert_with(|| Section::new(start));
        let length = section.order.u32(start, 4) as usize;
        if !(12..=MAX_RECORD_BYTES).contains(&length) {
            return Err(sink.damaged());
        }
        let Some(block) = records.next(length)? else {
            break;
        };
        if section.order.u32(block, length - 4) as usize != length {
            return Err(sink.damaged());
        }
        section.read_block(block, sink)?;
    }
    Ok(false)
}

struct Section {
    order: ByteOrder,
    clocks: Vec<Clock>,
}

impl Section {
    fn new(header: &[u8]) -> Self {
        let is_big_endian = ByteOrder::Big.u32(header, 8) == BOM_MAGIC;
        Self {
            order: if is_big_endian {
                ByteOrder::Big
            } else {
                ByteOrder::Little
            },
            clocks: Vec::new(),
        }
    }

    fn read_block(&mut self, block: &[u8], sink: &mut Sink) -> Result<(), Error> {
        let order = self.order;
        let parse = || match order {
            ByteOrder::Big => pcap_parser::parse_block_be(block).ok(),
            ByteOrder::Little => pcap_parser::parse_block_le(block).ok(),
        };
        match order.u32(block, 0) {
            // Only a new major version may change the blocks that are read here.
            SHB_MAGIC => match order.u16(block, 12) {
                _ if block.len() < 28 => Err(sink.damaged()),
                1 => Ok(()),
                major => Err(Error::Version {
                    format: "pcapng",
                    major,
                }),
            },
            IDB_MAGIC => {
                let Some((_, Block::InterfaceDescription(interface))) = parse() else {
                    return Err(sink.damaged());
                };
                self.describe(&interface, sink)
                    .ok_or_else(|| sink.damaged())
            }
            // Most packets have no options, and then need no parser.
            EPB_MAGIC if block.len() < 36 + order.u32(block, 20) as usize => {
                self.add_packet(block, order.u32(block, 8), 0, 0, sink)
            }
            EPB_MAGIC => {
                let Some((_, Block::EnhancedPacket(packet))) = parse() else {
                    return Err(sink.damaged());
                };
                let flags = order.u32(option(&packet.options, EPB_FLAGS), 0);
                let dropped = order.read::<8>(option(&packet.options, EPB_DROPCOUNT), 0);
                self.add_packet(block, packet.if_id, flags, dropped, sink)
            }
            OBSOLETE_PACKET_BLOCK => {
                let dropped = Some(order.u16(block, 10)).filter(|&count| count != u16::MAX);
                self.add_packet(
                    block,
                    order.u16(block, 8).into(),
                    0,
                    dropped.unwrap_or(0).into(),
                    sink,
                )
            }
            SPB_MAGIC => Err(Error::NoStamps),
            // Packets do not depend on the statistics, so a damaged block of them is skipped.
            ISB_MAGIC => {
                if let Some((_, Block::InterfaceStatistics(statistics))) = parse()
                    && let Some(local) = sink.interfaces.section.get_mut(statistics.if_id as usize)
                {
                    // The counts run from the start of the capture, and are all ones if unknown.
                    let counts = [OptionCode::IsbIfDrop, OptionCode::IsbOsDrop]
                        .map(|code| order.read::<8>(option(&statistics.options, code), 0));
                    let known = counts.into_iter().filter(|&count| count != u64::MAX);
                    let dropped = known.fold(0, u64::saturating_add);
                    local.drops_in_statistics = local.drops_in_statistics.max(dropped);
                }
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn describe(&mut self, interface: &InterfaceDescriptionBlock, sink: &mut Sink) -> Option<()> {
        self.clocks.push(Clock::new(interface, self.order)?);
        let name = String::from_utf8_lossy(option(&interface.options, OptionCode::IfName));
        let name = name.trim_end_matches('\0').chars().take(100).collect();
        sink.interfaces.describe(name, interface.linktype.0 as u16)
    }

    /// Both kinds of packet block have their times, lengths and data in the same places.
    fn add_packet(
        &self,
        block: &[u8],
        interface: u32,
        flags: u32,
        dropped: u64,
        sink: &mut Sink,
    ) -> Result<(), Error> {
        let [high, low, captured, length] =
            [12, 16, 20, 24].map(|offset| self.order.u32(block, offset));
        let data = block
            .get(28..block.len() - 4)
            .and_then(|rest| rest.get(..captured as usize));
        let (Some(clock), Some(data)) = (self.clocks.get(interface as usize), data) else {
            return Err(sink.damaged());
        };
        let ticks = u64::from(high) << 32 | u64::from(low);
        sink.add(Record {
            interface: interface as usize,
            stamp: Stamp::from_ticks(ticks, clock.ticks_per_second).plus(clock.offset),
            data,
            length,
            direction: match flags & 3 {
                1 => Some(Direction::Inbound),
                2 => Some(Direction::Outbound),
                _ => None,
            },
            dropped,
        })
    }
}

/// The value of an option; empty if it is not there.
fn option<'a>(options: &'a [PcapNGOption], code: OptionCode) -> &'a [u8] {
    let found = options.iter().find(|option| option.code == code);
    found
        .and_then(|option| option.as_bytes().ok())
        .unwrap_or_default()
}

struct Clock {
    ticks_per_second: u128,
    offset: Stamp,
}

impl Clock {
    /// pcap-parser's own decoding knows no powers of two, and reads the offset as little-endian.
    fn new(interface: &InterfaceDescriptionBlock, order: ByteOrder) -> Option<Self> {
        let base: u128 = if interface.if_tsresol & 0x80 == 0 {
            10
        } else {
            2
        };
        let offset = match order {
            ByteOrder::Big => interface.if_tsoffset.swap_bytes(),
            ByteOrder::Little => interface.if_tsoffset,
        };
        Some(Self {
            ticks_per_second: base.checked_pow((interface.if_tsresol & 0x7f).into())?,
            offset: Stamp::from_seconds(offset),
        })
    }
}
