//! The options for packet traces.

use std::path::{Path, PathBuf};

use traces::{Address, DateOrder, Filter, Protocol, Reader, Recording, TimeUnit, Traffic, Warning};

use super::file::open;
use super::messages::{explain, pass_on};
use super::table::TableOptions;
use crate::arguments::{self, Apply, one_of};
use crate::error::{Error, Result};

const TIME_UNITS: [(&str, TimeUnit); 4] = [
    ("s", TimeUnit::Seconds),
    ("ms", TimeUnit::Milliseconds),
    ("us", TimeUnit::Microseconds),
    ("ns", TimeUnit::Nanoseconds),
];
const DATE_ORDERS: [(&str, DateOrder); 2] =
    [("dmy", DateOrder::DayFirst), ("mdy", DateOrder::MonthFirst)];

/// The options that say how to read a trace.
#[derive(Debug, Clone, clap::Args)]
pub struct TraceOptions {
    #[command(flatten)]
    pub packets: PacketOptions,
    #[command(flatten)]
    pub table: TableOptions,
}

/// The part of [`TraceOptions`] that other tables do not have.
#[derive(Debug, Clone, Default, PartialEq, clap::Args)]
#[command(next_help_heading = "Filters")]
pub struct PacketOptions {
    /// A trace's column of times, by name or by number from 1 [default: detected]
    #[arg(long, value_name = "COLUMN", help_heading = "Input")]
    time_column: Option<String>,
    /// A trace's column of sizes in bytes, by name or by number from 1 [default: detected]
    #[arg(long, value_name = "COLUMN", help_heading = "Input")]
    size_column: Option<String>,
    /// The unit of a trace's times [default: as in the header, or s]
    #[arg(long, value_name = "UNIT", value_parser = one_of(TIME_UNITS), help_heading = "Input")]
    time_unit: Option<TimeUnit>,
    /// Each time is the gap since the packet before
    #[arg(long, help_heading = "Input")]
    gaps: bool,
    /// How to read a date such as 01/02/2024 [default: detected]
    #[arg(long, value_name = "ORDER", value_parser = one_of(DATE_ORDERS), help_heading = "Input")]
    date_order: Option<DateOrder>,

    /// Keep the packets of this pcapng interface, counted from 0 [default: all]
    #[arg(long, value_name = "N")]
    interface: Option<u32>,
    /// Keep this one of several streams, counted from 1 as they are listed [default: all]
    #[arg(long, value_name = "N", value_parser = arguments::count::<usize>, conflicts_with = "as_captured")]
    stream: Option<usize>,
    /// Keep packets from these IP addresses, networks such as 10.0.0.0/8, or Ethernet addresses
    #[arg(long, value_name = "ADDRESS,…", value_delimiter = ',')]
    src: Vec<Address>,
    /// Keep packets to these addresses
    #[arg(long, value_name = "ADDRESS,…", value_delimiter = ',')]
    dst: Vec<Address>,
    /// Keep packets from or to these ports
    #[arg(long, value_name = "N,…", value_delimiter = ',')]
    port: Vec<u16>,
    /// Keep packets of these IP protocols, such as tcp, udp or 47
    #[arg(long, value_name = "NAME,…", value_delimiter = ',')]
    protocol: Vec<Protocol>,
    /// Keep frames with one of these VLAN tags
    #[arg(long, value_name = "ID,…", value_delimiter = ',', value_parser = clap::value_parser!(u16).range(..4096))]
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

impl PacketOptions {
    fn reader(&self) -> Result<Reader> {
        let filter = Filter::new()
            .apply(self.src.clone(), Filter::with_source)
            .apply(self.dst.clone(), Filter::with_destination)
            .apply(self.port.clone(), Filter::with_port)
            .apply(self.protocol.clone(), Filter::with_protocol)
            .apply(self.vlan.clone(), Filter::with_vlan);
        Reader::new()
            .with_filter(filter)
            .apply(&self.time_column, Reader::with_time_column)
            .apply(&self.size_column, Reader::with_size_column)
            .apply(self.time_unit, Reader::with_time_unit)
            .apply(self.date_order, Reader::with_date_order)
            .apply(self.interface, Reader::with_interface)
            .apply_if(self.gaps, Reader::with_gaps)
            .apply_if(self.as_captured, Reader::without_repairs)
            .try_apply("--mtu", self.mtu, Reader::with_mtu)?
            .try_apply("--ingress", self.ingress, Reader::with_ingress)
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
    pub fn read(&self, pieces: &[PathBuf], purpose: Purpose) -> Result<Recording> {
        let has_flows = purpose == Purpose::Listing { flows: true };
        let reader = self.packets.reader()?.with_format(self.table.format());
        let mut reader = reader.apply_if(has_flows, Reader::with_flows);
        let matters = |warning: &&Warning| {
            purpose == Purpose::Queueing || !matches!(warning, Warning::BothDirections { .. })
        };
        for path in pieces {
            let known = reader.warnings().len();
            reader = (reader.read(open(path)?)).map_err(|error| explain(path, error))?;
            pass_on(path, reader.warnings()[known..].iter().filter(matters));
        }
        reader.finish().map_err(|error| explain(&pieces[0], error))
    }

    /// Repairs what was read from `path`, and keeps the stream that was asked for.
    pub fn repair(&self, recording: Recording, path: &Path) -> Result<Traffic> {
        let traffic = recording.repair().map_err(|error| explain(path, error))?;
        let (Some(wanted), streams) = (self.packets.stream, traffic.streams().len()) else {
            return Ok(traffic);
        };
        let problem = format!("there is no stream {wanted}, since the trace has {streams}");
        (traffic.only(wanted - 1)).ok_or_else(|| Error::argument("--stream", problem))
    }
}
