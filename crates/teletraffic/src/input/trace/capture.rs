//! pcap and pcapng captures, whose records `pcap-parser` takes apart.

use std::collections::BTreeMap;
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};

use pcap_parser::{Block, InterfaceDescriptionBlock, nom};

use super::packets::Packets;
use crate::error::{Error, file_name, warn};
use crate::input::source::{Source, unreadable};
use crate::input::stamp::{BILLION, Stamp};

/// A record that claims more than this is damaged.
const MAX_RECORD_BYTES: usize = 16 << 20;
const MAX_INTERFACES: usize = 65_536;
const CHUNK_BYTES: u64 = 1 << 18;
/// The packet block that preceded the enhanced one.
const OBSOLETE_PACKET_BLOCK: u32 = 2;

pub(super) fn read(source: Source, interface: Option<u32>) -> Result<Packets, Error> {
    let is_pcapng = source.is_pcapng();
    let mut stream = Stream {
        path: source.path,
        reader: source.reader,
        buffer: Vec::new(),
        start: 0,
        is_cut: false,
    };
    let mut capture = Capture {
        path: stream.path.clone(),
        wanted: interface,
        ..Capture::default()
    };
    if is_pcapng {
        capture.read_pcapng(&mut stream)?
    } else {
        capture.read_pcap(&mut stream)?
    };
    let is_cut = stream.is_cut || stream.start < stream.buffer.len();
    capture.finish(is_cut)
}

struct Stream {
    path: PathBuf,
    reader: Box<dyn Read>,
    buffer: Vec<u8>,
    start: usize,
    is_cut: bool,
}

impl Stream {
    /// The next bytes, or `None` if the file ends before there are so many.
    fn peek(&mut self, length: usize) -> Result<Option<&[u8]>, Error> {
        while self.buffer.len() - self.start < length && !self.is_cut {
            self.buffer.drain(..std::mem::take(&mut self.start));
            match self
                .reader
                .by_ref()
                .take(CHUNK_BYTES)
                .read_to_end(&mut self.buffer)
            {
                Ok(0) => break,
                Ok(_) => {}
                Err(error) if error.kind() == ErrorKind::UnexpectedEof => self.is_cut = true,
                Err(error) => return Err(unreadable(&self.path, &error)),
            }
        }
        Ok(self.buffer.get(self.start..self.start + length))
    }

    fn next(&mut self, length: usize) -> Result<Option<&[u8]>, Error> {
        if self.peek(length)?.is_none() {
            return Ok(None);
        }
        self.start += length;
        Ok(Some(&self.buffer[self.start - length..self.start]))
    }
}

fn word(bytes: &[u8], offset: usize, is_big_endian: bool) -> u32 {
    let word = std::array::from_fn(|index| bytes[offset + index]);
    if is_big_endian {
        u32::from_be_bytes(word)
    } else {
        u32::from_le_bytes(word)
    }
}

/// The clock of a pcapng interface.
struct Clock {
    ticks_per_second: u128,
    offset: Stamp,
}

impl Clock {
    /// The parser's own decoding knows no powers of two, and reads the offset as little-endian.
    fn new(interface: &InterfaceDescriptionBlock, is_big_endian: bool) -> Option<Self> {
        let base: u128 = if interface.if_tsresol & 0x80 == 0 {
            10
        } else {
            2
        };
        let offset = if is_big_endian {
            interface.if_tsoffset.swap_bytes()
        } else {
            interface.if_tsoffset
        };
        Some(Self {
            ticks_per_second: base.checked_pow((interface.if_tsresol & 0x7f).into())?,
            offset: Stamp::from_nanoseconds(i128::from(offset) * i128::from(BILLION)),
        })
    }
}

#[derive(Default)]
struct Capture {
    path: PathBuf,
    wanted: Option<u32>,
    packets: Packets,
    /// Packets by interface, wanted or not.
    counts: BTreeMap<u32, u64>,
    seen: u64,
    empty: u64,
}

impl Capture {
    fn damaged(&self) -> Error {
        let problem = format!("the capture is damaged after packet {}", self.seen);
        Error::file(&self.path, problem).remedy("copy it again, or keep the good part with editcap")
    }

    fn add(
        &mut self,
        interface: u32,
        stamp: Stamp,
        captured: u32,
        on_wire: u32,
    ) -> Result<(), Error> {
        self.seen += 1;
        *self.counts.entry(interface).or_default() += 1;
        if self.wanted.is_some_and(|wanted| wanted != interface) {
            return Ok(());
        }
        // Some writers leave the length on the wire at zero.
        let size = if on_wire == 0 { captured } else { on_wire };
        if size == 0 {
            self.empty += 1;
            return if self.empty > 1_000_000 {
                Err(self.damaged())
            } else {
                Ok(())
            };
        }
        let added = self.packets.push(stamp, size);
        added.map_err(|problem| Error::file(&self.path, format!("packet {}: {problem}", self.seen)))
    }

    fn read_pcap(&mut self, stream: &mut Stream) -> Result<(), Error> {
        let Some(bytes) = stream.next(24)? else {
            return Ok(());
        };
        let (_, header) = pcap_parser::parse_pcap_header(bytes).map_err(|_| self.damaged())?;
        let tick = if header.is_nanosecond_precision() {
            1
        } else {
            1000
        };
        let header_length = if header.is_modified_format() { 24 } else { 16 };
        let parse = match (header.is_modified_format(), header.is_bigendian()) {
            (true, _) => pcap_parser::parse_pcap_frame_modified,
            (_, true) => pcap_parser::parse_pcap_frame_be,
            _ => pcap_parser::parse_pcap_frame,
        };
        while let Some(start) = stream.peek(header_length)? {
            let captured = word(start, 8, header.is_bigendian()) as usize;
            // A fraction of a whole second is a known rounding slip; more is not a record.
            if captured > MAX_RECORD_BYTES
                || u64::from(word(start, 4, header.is_bigendian())) * tick > BILLION
            {
                return Err(self.damaged());
            }
            let Some(record) = stream.next(header_length + captured)? else {
                break;
            };
            let (_, frame) = parse(record).map_err(|_| self.damaged())?;
            let nanoseconds = u64::from(frame.ts_sec) * BILLION + u64::from(frame.ts_usec) * tick;
            self.add(
                0,
                Stamp::from_nanoseconds(nanoseconds.into()),
                frame.caplen,
                frame.origlen,
            )?;
        }
        Ok(())
    }

    fn read_pcapng(&mut self, stream: &mut Stream) -> Result<(), Error> {
        let mut is_big_endian = false;
        let mut clocks: Vec<Clock> = Vec::new();
        while let Some(start) = stream.peek(12)? {
            if word(start, 0, false) == pcap_parser::SHB_MAGIC {
                is_big_endian = word(start, 8, true) == pcap_parser::BOM_MAGIC;
            }
            let (kind, length) = (
                word(start, 0, is_big_endian),
                word(start, 4, is_big_endian) as usize,
            );
            if !(12..=MAX_RECORD_BYTES).contains(&length) {
                return Err(self.damaged());
            }
            let Some(bytes) = stream.next(length)? else {
                break;
            };
            if word(bytes, length - 4, is_big_endian) as usize != length {
                return Err(self.damaged());
            }
            let parse = || {
                let parsed = if is_big_endian {
                    pcap_parser::parse_block_be(bytes)
                } else {
                    pcap_parser::parse_block_le(bytes)
                };
                parsed.map(|(_, block)| block).map_err(|_: nom::Err<_>| ())
            };
            // Other blocks say nothing about packets, so a fault in one does no harm.
            let (interface, [high, low, captured, on_wire]) = match kind {
                pcap_parser::SPB_MAGIC => return Err(without_stamps(&self.path)),
                OBSOLETE_PACKET_BLOCK if length >= 32 => {
                    let ids = word(bytes, 8, is_big_endian);
                    (
                        if is_big_endian {
                            ids >> 16
                        } else {
                            ids & 0xffff
                        },
                        [12, 16, 20, 24].map(|at| word(bytes, at, is_big_endian)),
                    )
                }
                pcap_parser::SHB_MAGIC | pcap_parser::IDB_MAGIC | pcap_parser::EPB_MAGIC => {
                    match parse() {
                        Ok(Block::EnhancedPacket(packet)) => (
                            packet.if_id,
                            [packet.ts_high, packet.ts_low, packet.caplen, packet.origlen],
                        ),
                        Ok(Block::SectionHeader(_)) => {
                            clocks.clear();
                            continue;
                        }
                        Ok(Block::InterfaceDescription(interface))
                            if clocks.len() < MAX_INTERFACES =>
                        {
                            clocks.push(
                                Clock::new(&interface, is_big_endian)
                                    .ok_or_else(|| self.damaged())?,
                            );
                            continue;
                        }
                        _ => return Err(self.damaged()),
                    }
                }
                _ => continue,
            };
            let clock = clocks
                .get(interface as usize)
                .ok_or_else(|| self.damaged())?;
            let stamp = Stamp::from_ticks(
                u64::from(high) << 32 | u64::from(low),
                clock.ticks_per_second,
            );
            self.add(interface, stamp.plus(clock.offset), captured, on_wire)?;
        }
        Ok(())
    }

    fn finish(self, is_cut: bool) -> Result<Packets, Error> {
        let name = file_name(&self.path);
        if is_cut && self.seen == 0 {
            return Err(Error::file(
                &self.path,
                "the capture is cut short before its first packet",
            )
            .remedy("copy it again"));
        }
        if is_cut {
            warn(format!(
                "{name}: the capture is cut short after packet {}; the packets up to there are used",
                self.seen
            ));
        }
        if self.empty > 0 {
            warn(format!(
                "{name}: packets of no length ({} of {}) were left out",
                self.empty, self.seen
            ));
        }
        let listed = self
            .counts
            .iter()
            .take(8)
            .map(|(interface, packets)| format!("{packets} on interface {interface}"));
        let listed = listed.collect::<Vec<_>>().join(", ");
        match self.wanted {
            Some(wanted) if self.seen > 0 && !self.counts.contains_key(&wanted) => {
                let problem = format!("{name} has no packets on interface {wanted}, but {listed}");
                return Err(Error::argument("--interface", problem).remedy("give one of those"));
            }
            None if self.counts.len() > 1 => {
                warn(format!(
                    "{name}: the packets of several interfaces ({listed}) were merged; pass --interface to keep one"
                ));
            }
            _ => {}
        }
        Ok(self.packets)
    }
}

fn without_stamps(path: &Path) -> Error {
    Error::file(
        path,
        "it has packets without time stamps (simple packet blocks)",
    )
    .remedy("capture again with a tool that records times")
}
