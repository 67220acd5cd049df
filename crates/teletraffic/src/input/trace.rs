//! The options for packet traces.

use std::path::{Path, PathBuf};

use traces::{Address, Filter, Protocol, Reader, Recording, Traffic, Warning};

use super::file::open;
use super::messages::{explain, pass_on};
use super::table::TableOptions;
use crate::arguments;
use crate::error::{Context, Error};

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
    #[arg(long, value_name = "N", help_heading = "Filters")]
    interface: Option<u32>,
    /// Keep this one of several streams, counted from 1 as they are listed [default: all]
    #[arg(long, value_name = "N", value_parser = arguments::count::<usize>, conflicts_with = "as_captured", help_heading = "Filters")]
    stream: Option<usize>,
    /// Keep packets from these IP addresses, networks such as 10.0.0.0/8, or Ethernet addresses
    #[arg(
        long,
        value_name = "ADDRESS,…",
        value_delimiter = ',',
        help_heading = "Filters"
    )]
    src: Vec<Address>,
    /// Keep packets to these addresses
    #[arg(
        long,
        value_name = "ADDRESS,…",
        value_delimiter = ',',
        help_heading = "Filters"
    )]
    dst: Vec<Address>,
    /// Keep packets from or to these ports
    #[arg(
        long,
        value_name = "N,…",
        value_delimiter = ',',
        help_heading = "Filters"
    )]
    port: Vec<u16>,
    /// Keep packets of these IP protocols, such as tcp, udp or 47
    #[arg(
        long,
        value_name = "NAME,…",
        value_delimiter = ',',
        help_heading = "Filters"
    )]
    protocol: Vec<Protocol>,
    /// Keep frames with one of these VLAN tags
    #[arg(long, value_name = "ID,…", value_delimiter = ',', value_parser = clap::value_parser!(u16).range(..4096), help_heading = "Filters")]
    vlan: Vec<u16>,

    /// Cut every IP packet above this size [default: cut offloaded frames, at the MTU they show]
    #[arg(long, value_name = "BYTES", value_parser = arguments::count::<u32>, help_heading = "Repairs")]
    mtu: Option<u32>,
    /// The rate at which the packets of a frame that is cut arrive [default: all at once]
    #[arg(long, value_name = "RATE", value_parser = arguments::link_rate, help_heading = "Repairs")]
    ingress: Option<f64>,
    /// Repair nothing, merge all streams, and take each row of a table for a packet
    #[arg(long, conflicts_with_all = ["mtu", "ingress"], help_heading = "Repairs")]
    as_captured: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, clap::ValueEnum)]
enum TimeUnit {
    S,
    Ms,
    Us,
    Ns,
}

#[derive(Debug, Clone, Copy, PartialEq, clap::ValueEnum)]
enum DateOrder {
    Dmy,
    Mdy,
}

impl PacketOptions {
    fn filter(&self) -> Filter {
        let filter = self
            .src
            .iter()
            .copied()
            .fold(Filter::new(), Filter::with_source);
        let filter = self
            .dst
            .iter()
            .copied()
            .fold(filter, Filter::with_destination);
        let filter = self.port.iter().copied().fold(filter, Filter::with_port);
        let filter = self
            .protocol
            .iter()
            .copied()
            .fold(filter, Filter::with_protocol);
        self.vlan.iter().copied().fold(filter, Filter::with_vlan)
    }

    fn configure(&self, reader: Reader) -> Result<Reader, Error> {
        let unit = self.time_unit.map(|unit| match unit {
            TimeUnit::S => traces::TimeUnit::Seconds,
            TimeUnit::Ms => traces::TimeUnit::Milliseconds,
            TimeUnit::Us => traces::TimeUnit::Microseconds,
            TimeUnit::Ns => traces::TimeUnit::Nanoseconds,
        });
        let order = self.date_order.map(|order| match order {
            DateOrder::Dmy => traces::DateOrder::DayFirst,
            DateOrder::Mdy => traces::DateOrder::MonthFirst,
        });
        let mut reader = reader.with_filter(self.filter());
        reader = self
            .time_column
            .iter()
            .fold(reader, Reader::with_time_column);
        reader = self
            .size_column
            .iter()
            .fold(reader, Reader::with_size_column);
        reader = unit.into_iter().fold(reader, Reader::with_time_unit);
        reader = order.into_iter().fold(reader, Reader::with_date_order);
        reader = self
            .interface
            .into_iter()
            .fold(reader, Reader::with_interface);
        if self.gaps {
            reader = reader.with_gaps();
        }
        if self.as_captured {
            reader = reader.without_repairs();
        }
        reader = self
            .mtu
            .into_iter()
            .try_fold(reader, Reader::with_mtu)
            .for_argument("--mtu")?;
        self.ingress
            .into_iter()
            .try_fold(reader, Reader::with_ingress)
            .for_argument("--ingress")
    }
}

/// What a trace is read for. Two directions may be listed together, but share no queue.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Purpose {
    Listing { flows: bool },
    Queueing,
}

impl TraceOptions {
    /// Reads at least one piece, and warns of whatever had to be assumed.
    pub fn read(&self, pieces: &[PathBuf], purpose: Purpose) -> Result<Recording, Error> {
        let reader = match purpose {
            Purpose::Listing { flows: true } => Reader::new().with_flows(),
            _ => Reader::new(),
        };
        let mut reader = self
            .packets
            .configure(reader.with_format(self.table.format()))?;
        for path in pieces {
            let known = reader.warnings().len();
            reader = reader
                .read(open(path)?)
                .map_err(|error| explain(path, error))?;
            let warnings = reader.warnings()[known..].iter();
            pass_on(
                path,
                warnings.filter(|warning| {
                    purpose == Purpose::Queueing
                        || !matches!(warning, Warning::BothDirections { .. })
                }),
            );
        }
        reader.finish().map_err(|error| explain(&pieces[0], error))
    }

    /// Repairs what was read from `path`, and keeps the stream that was asked for.
    pub fn repair(&self, recording: Recording, path: &Path) -> Result<Traffic, Error> {
        let traffic = recording.repair().map_err(|error| explain(path, error))?;
        let (Some(wanted), streams) = (self.packets.stream, traffic.streams().len()) else {
            return Ok(traffic);
        };
        let problem = format!("there is no stream {wanted}, since the trace has {streams}");
        traffic
            .only(wanted - 1)
            .ok_or_else(|| Error::argument("--stream", problem))
    }
}
