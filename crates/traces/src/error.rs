use std::fmt::Display;
use std::io;

use crate::wording::quoted;

/// Why an input could not be read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields hold")]
pub enum Error {
    #[error(transparent)]
    Io(io::Error),

    #[error("the {format} data are cut short; copy the file again")]
    CompressionCutShort { format: &'static str },

    #[error("the {format} data are damaged; copy the file again")]
    CompressionDamaged { format: &'static str },

    #[error("this is {format}; {remedy}")]
    OtherFormat {
        format: &'static str,
        remedy: &'static str,
    },

    #[error("this is a packet capture, where text was expected")]
    CaptureForText,

    #[error("the file is empty; export it again")]
    Empty,

    #[error("this is version {major} of {format}, which is not read; convert it with editcap")]
    Version { format: &'static str, major: u16 },

    #[error(
        "the capture is damaged after packet {after}; copy it again, or keep the good part with editcap"
    )]
    Damaged { after: u64 },

    #[error("the capture is cut short before its first packet; copy it again")]
    CutShort,

    #[error(
        "it has packets without time stamps (simple packet blocks); capture again with a tool that records times"
    )]
    NoStamps,

    #[error("there are no packets; capture some traffic first")]
    NoPackets,

    #[error("none of the {packets} packets passes the filter{}", lacking_headers(*.unreadable))]
    NoMatch { packets: u64, unreadable: u64 },

    #[error("a table has no interfaces")]
    NoInterfaces,

    /// `found` lists each interface with its packets.
    #[error("there are no packets on interface {wanted}, but {}", by_interface(.found))]
    NoSuchInterface { wanted: u32, found: Vec<(u32, u64)> },

    #[error("line {line}: {problem}")]
    InvalidRow {
        line: u64,
        problem: String,
        settings: &'static [Setting],
    },

    #[error("line {line}: {problem}")]
    Ambiguous {
        line: u64,
        problem: String,
        settings: &'static [Setting],
    },

    #[error("there is no column {}; {hint}", quoted(.name))]
    NoSuchColumn {
        setting: Setting,
        name: String,
        hint: String,
    },

    /// `column` is the name or number of the column that holds the values.
    #[error("this is {kind}, not a trace with a row for each packet")]
    NotATrace { kind: TableKind, column: String },

    #[error("it has the same packets as an earlier piece; give each piece once")]
    RepeatedPiece,

    #[error("some pieces have packet sizes and others do not; give pieces of one capture")]
    MixedPieces,

    #[error("there are more than {limit} {what}; split the file")]
    TooMany { what: &'static str, limit: usize },

    #[error("packet {packet} is more than a century from the first; check its time")]
    TimeOutOfRange { packet: u64 },

    #[error("packet {packet} has a size of 0 bytes")]
    ZeroSize { packet: u64 },

    #[error("a trace needs a size for each time, but has {times} times and {sizes} sizes")]
    Lengths { times: usize, sizes: usize },

    #[error("{what} must be {expected}, not {value:?}")]
    OutOfRange {
        what: &'static str,
        expected: &'static str,
        value: f64,
    },

    #[error("{} is not an IP address, a network such as 10.0.0.0/8, or an Ethernet address", quoted(.text))]
    InvalidAddress { text: String },

    #[error("{} is not a protocol: give tcp, udp, icmp, icmpv6, sctp, gre, esp or a number to 255", quoted(.text))]
    InvalidProtocol { text: String },
}

impl Error {
    /// The line of a text file that the error is about, counted from 1.
    pub fn line(&self) -> Option<u64> {
        match self {
            Self::InvalidRow { line, .. } | Self::Ambiguous { line, .. } => Some(*line),
            _ => None,
        }
    }

    pub(crate) fn row(line: u64, problem: impl Display) -> Self {
        Fault::invalid(problem, &[]).at(line)
    }
}

/// A decompressor can only fail with an `io::Error`, so it wraps one of ours in that.
impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(Self::Io)
    }
}

/// A setting of a reader that may resolve an error or a warning.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each is named after its setter")]
pub enum Setting {
    Separator,
    DecimalMark,
    Column,
    WeightColumn,
    TimeColumn,
    SizeColumn,
    TimeUnit,
    DateOrder,
    Gaps,
    Filter,
}

/// What a table holds that looks like a trace of packets but is not one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum TableKind {
    /// The traffic in each of equal intervals.
    Intervals,
    /// Readings of a counter that only rises, as SNMP gives them.
    Counter,
    /// Rates over time.
    Rates,
    /// A row for each flow, as NetFlow gives them.
    Flows,
    /// One column of values that do not rise as times do.
    Series,
    /// What tcpdump prints, where a length is that of the payload.
    TcpdumpText,
}

impl Display for TableKind {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(match self {
            Self::Intervals => "a table of traffic by interval",
            Self::Counter => "a table of a rising counter",
            Self::Rates => "a table of rates",
            Self::Flows => "a table of flow records",
            Self::Series => "one column of values that do not rise",
            Self::TcpdumpText => "tcpdump's text, whose lengths are those of payloads",
        })
    }
}

/// What is wrong with a cell, before its line is known.
#[derive(Debug)]
pub(crate) struct Fault {
    problem: String,
    settings: &'static [Setting],
    is_ambiguous: bool,
}

impl Fault {
    pub fn invalid(problem: impl Display, settings: &'static [Setting]) -> Self {
        Self {
            problem: problem.to_string(),
            settings,
            is_ambiguous: false,
        }
    }

    pub fn ambiguous(problem: impl Display, settings: &'static [Setting]) -> Self {
        Self {
            is_ambiguous: true,
            ..Self::invalid(problem, settings)
        }
    }

    /// Puts the quoted cell in front of a problem such as "is not a date".
    pub fn of_cell(mut self, cell: &str) -> Self {
        self.problem = format!("{} {}", quoted(cell), self.problem);
        self
    }

    pub fn at(self, line: u64) -> Error {
        let Self {
            problem, settings, ..
        } = self;
        if self.is_ambiguous {
            Error::Ambiguous {
                line,
                problem,
                settings,
            }
        } else {
            Error::InvalidRow {
                line,
                problem,
                settings,
            }
        }
    }
}

fn by_interface(found: &[(u32, u64)]) -> String {
    let listed = found.iter().take(8);
    let listed = listed.map(|(interface, packets)| format!("{packets} on interface {interface}"));
    listed.collect::<Vec<_>>().join(", ")
}

fn lacking_headers(unreadable: u64) -> String {
    match unreadable {
        0 => String::new(),
        _ => format!(", and {unreadable} of them lack the headers or columns that it needs"),
    }
}
