//! Collects the packets of all pieces with exact times, until their order and start are known.

use std::collections::HashMap;
use std::ops::Range;

use crate::filter::Filter;
use crate::flow::NO_FLOW;
use crate::flow_table::FlowTable;
use crate::headers::Headers;
use crate::stamp::{BILLION, Stamp};
use crate::trace::{MAX_TICKS, Trace, reorder, resolution, too_many_packets};
use crate::{Error, MAX_PACKETS, Warning};

/// Where a packet was seen.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Origin {
    pub interface: u32,
    /// The network device or port, where one interface of the capture covers several.
    pub device: Option<u32>,
    pub direction: Option<Direction>,
    /// The index of the Ethernet sender among those of the interface.
    pub sender: Option<u8>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Direction {
    Inbound,
    Outbound,
}

/// What must be known of a packet to cut it into segments.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) enum Content {
    #[default]
    NotIp,
    /// The bytes of the link's header, and of the IP and transport headers if those were captured.
    Ip { link: u8, headers: Option<u8> },
    /// A row of a table, which may be a frame or anything else.
    Row,
}

/// What repairs need of a packet beyond its time and size. Few kinds occur, so each packet keeps
/// only the number of its class.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Class {
    pub origin: Origin,
    pub content: Content,
    /// Bytes that the file counts and the wire did not carry.
    pub excess: u16,
}

impl Class {
    /// The class of a packet that is known only by its time and size.
    pub fn row() -> Self {
        Self {
            content: Content::Row,
            ..Self::default()
        }
    }
}

/// A trace whose packets still have their classes.
#[derive(Debug, Clone)]
pub(crate) struct Frames {
    pub trace: Trace,
    /// Indices into the table of classes.
    pub classes: Vec<u16>,
}

/// The packets that were offered to the filter, and those that lacked the headers that it needs.
#[derive(Debug, Default)]
struct Tally {
    offered: u64,
    unreadable: u64,
}

#[derive(Debug, Default)]
pub(crate) struct Packets {
    pub filter: Filter,
    flow_table: Option<FlowTable>,
    /// The whole nanoseconds of the first packet read, from which the others count.
    start: i128,
    nanoseconds: Vec<i64>,
    /// Billionths of a nanosecond. The list ends at the last packet that has any.
    attoseconds: Vec<u32>,
    sizes: Vec<u32>,
    flows: Vec<u32>,
    classes: Vec<u16>,
    class_table: Vec<Class>,
    class_indices: HashMap<Class, u16>,
    pieces: Vec<Piece>,
    /// Of the piece being read.
    piece: Tally,
    total: Tally,
}

#[derive(Debug)]
struct Piece {
    packets: Range<usize>,
    earliest: i64,
    latest: i64,
}

impl Packets {
    pub fn keep_flows(&mut self) {
        self.flow_table.get_or_insert_default();
        self.flows.resize(self.nanoseconds.len(), NO_FLOW);
    }

    /// Whether [`admit`](Self::admit) must be given the headers.
    pub fn needs_headers(&self) -> bool {
        self.flow_table.is_some() || !self.filter.is_empty()
    }

    /// Whether the next packet passes the filter. If it does, it must be pushed.
    #[inline(always)]
    pub fn admit(&mut self, headers: Option<&Headers>) -> bool {
        self.piece.offered += 1;
        let Some(headers) = headers else { return true };
        let verdict = if self.filter.is_empty() {
            Some(true)
        } else {
            self.filter.passes(headers)
        };
        self.piece.unreadable += u64::from(verdict.is_none());
        if let (Some(true), Some(table)) = (verdict, &mut self.flow_table) {
            self.flows.push(table.index(headers));
        }
        verdict == Some(true)
    }

    #[inline(always)]
    pub fn push(&mut self, stamp: Stamp, size: Option<u32>, class: Class) -> Result<(), Error> {
        if self.nanoseconds.is_empty() {
            self.start = stamp.nanoseconds;
        }
        let nanoseconds = stamp.nanoseconds - self.start;
        if nanoseconds.abs() >= MAX_TICKS.into() {
            return Err(Error::TimeOutOfRange {
                packet: self.piece.offered,
            });
        }
        if self.nanoseconds.len() == MAX_PACKETS {
            return Err(too_many_packets());
        }
        if stamp.attoseconds > 0 {
            self.attoseconds.resize(self.nanoseconds.len(), 0);
            self.attoseconds.push(stamp.attoseconds);
        }
        self.nanoseconds.push(nanoseconds as i64);
        self.sizes.extend(size);
        let class = self.class_index(class)?;
        self.classes.push(class);
        Ok(())
    }

    #[inline(always)]
    fn class_index(&mut self, class: Class) -> Result<u16, Error> {
        // Hashing costs more than looking through the few classes that most captures have.
        if let Some(index) = self
            .class_table
            .iter()
            .take(12)
            .position(|known| *known == class)
        {
            return Ok(index as u16);
        }
        self.rare_class_index(class)
    }

    #[cold]
    fn rare_class_index(&mut self, class: Class) -> Result<u16, Error> {
        if let Some(&index) = self.class_indices.get(&class) {
            return Ok(index);
        }
        let index = u16::try_from(self.class_table.len()).map_err(|_| Error::TooMany {
            what: "combinations of interface, direction and header lengths",
            limit: 1 << 16,
        })?;
        self.class_table.push(class);
        self.class_indices.insert(class, index);
        Ok(index)
    }

    /// Checks the packets that were added since the last call, and compares them with earlier pieces.
    pub fn end_piece(&mut self, is_table: bool, warnings: &mut Vec<Warning>) -> Result<(), Error> {
        let Tally {
            offered,
            unreadable,
        } = std::mem::take(&mut self.piece);
        self.total.offered += offered;
        self.total.unreadable += unreadable;
        let packets = self.pieces.last().map_or(0, |last| last.packets.end)..self.nanoseconds.len();
        if ![0, packets.end].contains(&self.sizes.len()) {
            return Err(Error::MixedPieces);
        }
        if unreadable > 0 && packets.end > 0 {
            warnings.push(Warning::Unfiltered {
                unreadable,
                packets: offered,
            });
        }
        let times = &self.nanoseconds[packets.clone()];
        let (Some(&earliest), Some(&latest)) = (times.iter().min(), times.iter().max()) else {
            return Ok(());
        };
        if self.total_span(earliest, latest) >= MAX_TICKS.into() {
            let last = times.iter().position(|&time| time == latest);
            return Err(Error::TimeOutOfRange {
                packet: last.unwrap_or(0) as u64 + 1,
            });
        }
        let late = times.windows(2).filter(|pair| pair[1] < pair[0]).count();
        if late > 0 {
            warnings.push(Warning::OutOfOrder {
                late: late as u64,
                packets: times.len() as u64,
                may_be_gaps: is_table && times.len() > 10 && 4 * late > times.len(),
            });
        }
        let is_same = |other: &Piece| {
            self.nanoseconds[other.packets.clone()] == *times
                && self.sizes.get(other.packets.clone()) == self.sizes.get(packets.clone())
        };
        if self.pieces.iter().any(is_same) {
            return Err(Error::RepeatedPiece);
        }
        // Where one piece ends and the next begins, a few packets may be out of order.
        let slack = (latest - earliest) / 100;
        let overlaps =
            |other: &Piece| latest.min(other.latest) - earliest.max(other.earliest) > slack;
        if self.pieces.iter().any(overlaps) {
            warnings.push(Warning::PiecesOverlap);
        }
        self.pieces.push(Piece {
            packets,
            earliest,
            latest,
        });
        Ok(())
    }

    fn total_span(&self, earliest: i64, latest: i64) -> i128 {
        let (earliest, latest) = self.pieces.iter().fold((earliest, latest), |span, piece| {
            (span.0.min(piece.earliest), span.1.max(piece.latest))
        });
        i128::from(latest) - i128::from(earliest)
    }

    /// The packets in order of time, with the table of their classes.
    pub fn finish(mut self) -> Result<(Frames, Vec<Class>), Error> {
        let Some(first) = self.pieces.iter().map(|piece| piece.earliest).min() else {
            return Err(match self.total {
                Tally { offered: 0, .. } => Error::NoPackets,
                Tally {
                    offered,
                    unreadable,
                } => Error::NoMatch {
                    packets: offered,
                    unreadable,
                },
            });
        };
        let ticks_per_second = if self.attoseconds.is_empty() {
            BILLION
        } else {
            resolution(self.total_span(first, first) as f64 / 1e9)
        };
        let mut ticks = self.nanoseconds;
        let per_nanosecond = (ticks_per_second / BILLION) as i64;
        ticks
            .iter_mut()
            .for_each(|time| *time = (*time - first) * per_nanosecond);
        let attoseconds_per_tick = BILLION as i64 / per_nanosecond;
        for (time, fine) in ticks.iter_mut().zip(self.attoseconds) {
            *time += (i64::from(fine) + attoseconds_per_tick / 2) / attoseconds_per_tick;
        }

        // Equal stamps keep the order of the capture, in whatever order its pieces were given.
        if !self
            .pieces
            .is_sorted_by_key(|piece| (piece.earliest, piece.latest))
        {
            self.pieces
                .sort_by_key(|piece| (piece.earliest, piece.latest));
            let order = self.pieces.iter().flat_map(|piece| piece.packets.clone());
            let order: Vec<u32> = order.map(|packet| packet as u32).collect();
            reorder(&mut ticks, &order);
            reorder(&mut self.sizes, &order);
            reorder(&mut self.flows, &order);
            reorder(&mut self.classes, &order);
        }
        let mut trace = Trace {
            ticks,
            ticks_per_second,
            sizes: self.sizes,
            flows: self.flows,
            flow_table: self.flow_table.unwrap_or_default().flows.into(),
            holes: None,
        };
        if let Some(order) = trace.sort() {
            reorder(&mut self.classes, &order);
        }
        let start = trace.ticks[0];
        trace.ticks.iter_mut().for_each(|time| *time -= start);
        Ok((
            Frames {
                trace,
                classes: self.classes,
            },
            self.class_table,
        ))
    }
}
