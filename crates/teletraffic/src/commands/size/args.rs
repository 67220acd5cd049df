//! The arguments of `size`.

use std::path::PathBuf;

use phph1n::{Arrivals, Service};
use sizing::{Buffer, Link, Overhead};

use crate::arguments;
use crate::input::{self, Capacity, DISTRIBUTION_HELP, QUEUE_HELP, Servers, TraceOptions};
use crate::output::Output;

/// Find the smallest buffer or the fewest servers for a target, from a trace or a model
///
/// With a TRACE, give two of --link, --loss and --capacity to get the third. The trace is checked
/// for flaws, repaired, and replayed through the link. A loss too rare for it to show is
/// extrapolated from its highest bursts. A renewal and a modulated model are solved for comparison.
///
/// With --arrivals and --service, --loss gives the capacity. --service-level, --abandonment and
/// --mean-wait give the fewest servers, as does --loss with --waiting-room. With --servers given,
/// or with a finite --capacity and --loss or --mean-wait, the answer is the highest load.
#[derive(Debug, clap::Args)]
#[command(
    after_help = format!("{DISTRIBUTION_HELP} {QUEUE_HELP}\n\nExamples:\n  teletraffic size crates/teletraffic/samples/bursty-trace.csv --link 10Mbps --loss 1e-3\n  teletraffic size --arrivals exp:18 --service exp:180 --service-level 0.8 --within 20"),
    mut_arg("csv", |arg| arg.help("Write the loss against the capacity, or the targets against the servers, as CSV; - is standard output")),
    mut_arg("plot", |arg| arg.help("Draw the same, as SVG or PNG"))
)]
pub struct Args {
    /// A pcap or pcapng capture, or a table of times and sizes; - is standard input. Several are
    /// the pieces of one rotated capture, in any order
    pub trace: Vec<PathBuf>,
    /// The rate of the link that serves the trace, such as 3Mbps or 1000pps
    #[arg(long, value_name = "RATE", conflicts_with_all = ["arrivals", "service"])]
    pub link: Option<Link>,
    /// The share of packets that may be lost; 0 for the buffer that holds all of a trace
    #[arg(long, value_name = "P", value_parser = arguments::loss_target)]
    pub loss: Option<f64>,
    /// The most packets present, the one in service included; for a trace also bytes or a time, such
    /// as 32KiB, 30kB or 4ms; for a model also inf
    #[arg(long, value_name = "N", value_parser = |text: &str| input::or_infinite(text, str::parse::<Buffer>))]
    pub capacity: Option<Capacity<Buffer>>,
    /// Added to each packet's time on the link: so many bytes, or ethernet, which pads to 60 and adds 24
    #[arg(long, value_name = "ethernet|BYTES", conflicts_with_all = ["arrivals", "service"])]
    pub overhead: Option<Overhead>,
    /// Speed the arrivals up or down to this offered load
    #[arg(long, value_name = "RHO", value_parser = arguments::positive)]
    pub load: Option<f64>,
    /// Speed the trace up by this factor, such as 1.5 for half as much traffic again
    #[arg(long, value_name = "FACTOR", value_parser = arguments::positive, conflicts_with_all = ["load", "arrivals", "service"])]
    pub scale: Option<f64>,
    #[command(flatten)]
    pub input: TraceOptions,
    #[command(flatten)]
    pub output: Output,
    #[command(flatten)]
    pub model: Model,
}

/// The options that only a model has.
#[derive(Debug, clap::Args)]
#[command(next_help_heading = "A model in place of a trace")]
pub struct Model {
    /// The time between arrivals
    #[arg(long, value_name = "D", value_parser = input::arrivals, requires = "service", conflicts_with = "trace")]
    pub arrivals: Option<Arrivals>,
    /// The service time, in the same unit
    #[arg(long, value_name = "D", value_parser = input::service, requires = "arrivals", conflicts_with = "trace")]
    pub service: Option<Service>,
    #[command(flatten)]
    pub servers: Servers,
    /// A target: the longest mean wait
    #[arg(long, value_name = "TIME", value_parser = arguments::positive, requires = "arrivals", conflicts_with = "trace")]
    pub mean_wait: Option<f64>,
    /// A target: the share of all arrivals whose service must begin within --within
    #[arg(long, value_name = "SHARE", value_parser = arguments::open_probability, requires_all = ["within", "arrivals"])]
    pub service_level: Option<f64>,
    /// The time of the service level
    #[arg(long, value_name = "TIME", value_parser = arguments::non_negative, requires = "arrivals")]
    pub within: Option<f64>,
    /// A target: the share of all arrivals that may abandon
    #[arg(long, value_name = "P", value_parser = arguments::open_probability, requires = "patience")]
    pub abandonment: Option<f64>,
    /// What to find, where the other options leave a choice
    #[arg(long, value_enum, requires = "arrivals")]
    pub find: Option<Sought>,
}

#[derive(Debug, Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Sought {
    /// The smallest capacity for --loss
    Capacity,
    /// The fewest servers that meet all targets
    Servers,
    /// The highest load that meets all targets
    Load,
}
