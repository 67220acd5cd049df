//! Packet traces: a pcap or pcapng capture, or a table of times and sizes.

mod capture;
mod columns;
mod packets;
mod rows;

use std::path::Path;

use super::calendar::DateOrder;
use super::source::Source;
use super::table::TableOptions;
use crate::error::{Error, file_name, warn};
use columns::TimeUnit;

/// The options that say how to read a trace.
#[derive(Debug, Clone, Default, clap::Args)]
pub struct TraceOptions {
    #[command(flatten)]
    pub packets: PacketOptions,
    #[command(flatten)]
    pub table: TableOptions,
}

/// The part of [`TraceOptions`] that other tables do not have.
#[derive(Debug, Clone, Default, PartialEq, clap::Args)]
pub struct PacketOptions {
    /// A trace's column of times, by name or by number from 1 [default: detected]
    #[arg(long, value_name = "COLUMN", help_heading = "Input")]
    time_column: Option<String>,
    /// A trace's column of sizes in bytes, by name or by number from 1 [default: detected]
    #[arg(long, value_name = "COLUMN", help_heading = "Input")]
    size_column: Option<String>,
    /// The unit of a trace's times [default: as in the header, or s]
    #[arg(long, value_name = "UNIT", help_heading = "Input")]
    time_unit: Option<TimeUnit>,
    /// Each time is the gap since the packet before
    #[arg(long, help_heading = "Input")]
    gaps: bool,
    /// How to read a date such as 01/02/2024 [default: detected]
    #[arg(long, value_name = "ORDER", help_heading = "Input")]
    date_order: Option<DateOrder>,
    /// Keep the packets of this pcapng interface, counted from 0 [default: all]
    #[arg(long, value_name = "N", help_heading = "Input")]
    interface: Option<u32>,
}

/// At least one packet, in order of time. The duration may be zero.
#[derive(Debug, Clone, PartialEq)]
pub struct Trace {
    /// Seconds from the first packet.
    pub times: Vec<f64>,
    /// Bytes on the wire: whole numbers from 1.
    pub sizes: Vec<f64>,
}

impl Trace {
    pub fn packets(&self) -> usize {
        self.times.len()
    }

    pub fn bytes(&self) -> u64 {
        self.sizes.iter().map(|&size| size as u64).sum()
    }

    /// Seconds from the first packet to the last.
    pub fn duration(&self) -> f64 {
        self.times.last().copied().unwrap_or(0.0)
    }

    /// Seconds between successive packets.
    pub fn gaps(&self) -> impl ExactSizeIterator<Item = f64> + Clone + '_ {
        self.times.windows(2).map(|pair| {
            // Subtraction leaves rounding errors that would make equal gaps differ.
            let gap = pair[1] - pair[0];
            let on_clock = (gap * 1e9 + 0.5) as u64 as f64 / 1e9;
            if (on_clock - gap).abs() <= 2.0 * f64::EPSILON * pair[1] {
                on_clock
            } else {
                gap
            }
        })
    }
}

/// Reads a trace, and warns of whatever had to be sorted, merged or left out.
pub fn read_trace(path: &Path, options: &TraceOptions) -> Result<Trace, Error> {
    let source = Source::open(path)?;
    let interface = options.packets.interface;
    if interface.is_some_and(|interface| interface > 0) && !source.is_pcapng() {
        return Err(Error::argument(
            "--interface",
            "only a pcapng capture has several interfaces",
        )
        .remedy("leave it out"));
    }
    let is_capture = source.is_pcap() || source.is_pcapng();
    if is_capture
        && options.packets
            != (PacketOptions {
                interface,
                ..PacketOptions::default()
            })
    {
        warn(format!(
            "{} is a capture, so the options for tables have no effect",
            file_name(path)
        ));
    }
    let packets = if is_capture {
        capture::read(source, interface)?
    } else {
        rows::read(source, options)?
    };
    if packets.len() == 0 {
        return Err(Error::file(path, "there are no packets").remedy("capture some traffic first"));
    }
    let (late, count) = (packets.out_of_order(), packets.len());
    if late > 0 {
        let hint = if !is_capture && count > 10 && 4 * late > count {
            "; if the times are gaps between packets, pass --gaps"
        } else {
            ""
        };
        warn(format!(
            "{}: packets out of order ({late} of {count}) were sorted by time{hint}",
            file_name(path)
        ));
    }
    Ok(packets.into_trace())
}
