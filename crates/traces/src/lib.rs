//! Packet captures and tables to packet traces, with their flaws named and repaired.
//!
//! ```
//! // A packet every millisecond, and one stamp from before the clock was set.
//! let mut table = String::from("time,bytes\n0,1500\n");
//! table.extend((0..1000).map(|packet| format!("1700000000.{packet:03},1500\n")));
//!
//! let recording = traces::read(table.as_bytes())?; // or a `File` with a pcap in it
//! assert_eq!(recording.trace().packets(), 1001);
//!
//! let traffic = recording.repair()?;
//! assert_eq!(traffic.findings()[0].kind(), "stray_stamps");
//! assert_eq!(traffic.streams()[0].trace().duration(), 0.999);
//! # Ok::<(), traces::Error>(())
//! ```
//!
//! A [`Reader`] gives a [`Recording`], which counts what is in the file. Repairing that gives the
//! [`Traffic`] as it was on the wire: a [`Trace`] for each [`Stream`], and a [`Finding`] for each
//! flaw.
//!
//! # Conventions
//!
//! - The content of an input decides how it is read: pcap, pcapng or a table, in any usual text
//!   encoding, and plain or compressed with gzip, zstd, xz or bzip2.
//! - An input that allows two readings is an error, which names the [`Setting`] that decides.
//! - Times are in seconds, sizes in bytes on the wire, and rates in bits a second.
//!
//! [`ColumnReader`], [`Table`] and [`read_text`] read other tables and text, in the same encodings
//! and compressions.

mod calendar;
mod capture;
mod compression;
mod error;
mod filter;
mod finding;
mod flow;
mod flow_table;
mod headers;
mod number;
mod packets;
mod reader;
mod repair;
mod rows;
mod source;
mod stamp;
mod table;
mod text;
mod trace;
mod warning;
mod wording;

pub use calendar::DateOrder;
pub use error::{Error, Setting, TableKind};
pub use filter::{Address, Filter};
pub use finding::{Finding, Flaw};
pub use flow::{Flow, Protocol};
pub use number::DecimalMark;
pub use reader::{Reader, read};
pub use repair::{Recording, Stream, Traffic};
pub use stamp::TimeUnit;
pub use table::{Column, ColumnReader, Row, Separator, Table, TableFormat};
pub use text::read_text;
pub use trace::Trace;
pub use warning::Warning;
pub use wording::{nearest, quoted};

/// The most packets of a trace, and the most rows of a table.
pub const MAX_PACKETS: usize = 100_000_000;

/// The most flows that are told apart. Packets of later ones have no flow.
pub const MAX_FLOWS: usize = 1_000_000;

/// The most cells of a [`Table`].
pub const MAX_CELLS: usize = 20_000_000;

/// The longest text that [`read_text`] holds in memory.
pub const MAX_TEXT_BYTES: usize = 256 << 20;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
