use std::fmt::{self, Display};

use crate::wording::quoted;
use crate::{Setting, TimeUnit};

/// Something that a reader had to assume, sort or leave out.
///
/// A warning is about the file. What is wrong with the traffic in it is a [`Finding`](crate::Finding).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields hold")]
pub enum Warning {
    NotUtf8 {
        line: u64,
    },
    NumberInHeader {
        name: String,
    },
    GuessedColumns {
        time: String,
        size: String,
    },
    NoSizeColumn {
        columns: String,
    },
    GuessedTimeUnit {
        unit: TimeUnit,
    },
    MayBeSerialDates,
    BothDirections {
        ends: [String; 2],
    },
    TableSettingsUnused,
    CutShort {
        after: u64,
    },
    EmptyPackets {
        empty: u64,
        packets: u64,
    },
    OutOfOrder {
        late: u64,
        packets: u64,
        may_be_gaps: bool,
    },
    Unfiltered {
        unreadable: u64,
        packets: u64,
    },
    PiecesOverlap,
}

impl Warning {
    /// The line of a text file that the warning is about, counted from 1.
    pub fn line(&self) -> Option<u64> {
        match self {
            Self::NotUtf8 { line } => Some(*line),
            _ => None,
        }
    }

    /// The settings that would replace the assumption.
    pub fn settings(&self) -> &'static [Setting] {
        match self {
            Self::GuessedColumns { .. } => &[Setting::TimeColumn, Setting::SizeColumn],
            Self::NoSizeColumn { .. } => &[Setting::SizeColumn],
            Self::GuessedTimeUnit { .. } | Self::MayBeSerialDates => &[Setting::TimeUnit],
            Self::BothDirections { .. } => &[Setting::Filter],
            Self::OutOfOrder {
                may_be_gaps: true, ..
            } => &[Setting::Gaps],
            _ => &[],
        }
    }
}

impl Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotUtf8 { line } => write!(
                f,
                "line {line}: the text is not UTF-8 and was read as Windows-1252; save it as UTF-8 if names look wrong"
            ),
            Self::NumberInHeader { name } => {
                write!(f, "took {} for the name of the column", quoted(name))
            }
            Self::GuessedColumns { time, size } => {
                write!(f, "took column {time} for the time and {size} for the size")
            }
            Self::NoSizeColumn { columns } => write!(
                f,
                "only the times are used, since none of the columns {columns} is clearly a packet's size"
            ),
            Self::GuessedTimeUnit { unit } => {
                write!(f, "took the times for {} since 1970", unit.name())
            }
            Self::MayBeSerialDates => f.write_str(
                "took the times for seconds, but they may be a spreadsheet's dates, which count days; if so, format them as dates and export again",
            ),
            Self::BothDirections { ends: [a, b] } => write!(
                f,
                "the rows go both ways between {} and {}, and are taken as one stream",
                quoted(a),
                quoted(b)
            ),
            Self::TableSettingsUnused => {
                f.write_str("this is a capture, so the options for tables have no effect")
            }
            Self::CutShort { after } => write!(
                f,
                "the capture is cut short after packet {after}; the packets up to there are used"
            ),
            Self::EmptyPackets { empty, packets } => write!(
                f,
                "packets of no length ({empty} of {packets}) were left out"
            ),
            Self::OutOfOrder {
                late,
                packets,
                may_be_gaps,
            } => {
                write!(
                    f,
                    "packets out of order ({late} of {packets}) were sorted by time"
                )?;
                if *may_be_gaps {
                    f.write_str(", but the times may be gaps between packets")?;
                }
                Ok(())
            }
            Self::Unfiltered {
                unreadable,
                packets,
            } => write!(
                f,
                "packets that lack the headers or columns that the filter needs ({unreadable} of {packets}) were left out"
            ),
            Self::PiecesOverlap => f.write_str(
                "it overlaps an earlier piece in time, and their packets were merged; pieces must share one clock",
            ),
        }
    }
}
