//! `size`: the buffer, the loss, the link rate or the servers, given the rest.

mod comparison;
mod curve;
mod model;
mod staffing;
mod summary;
mod trace;

use std::path::PathBuf;

use sizing::{Buffer, Link, Overhead};

use crate::arguments::{self, Capacity, DISTRIBUTION_HELP, QUEUE_HELP};
use crate::error::Error;
use crate::input::TraceOptions;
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
    trace: Vec<PathBuf>,
    /// The rate of the link that serves the trace, such as 3Mbps or 1000pps
    #[arg(long, value_name = "RATE", conflicts_with_all = ["arrivals", "service"])]
    link: Option<Link>,
    /// The share of packets that may be lost; 0 for the buffer that holds all of a trace
    #[arg(long, value_name = "P", value_parser = arguments::loss_target)]
    loss: Option<f64>,
    /// The most packets present, the one in service included; for a trace also bytes or a time, such
    /// as 32KiB, 30kB or 4ms; for a model also inf
    #[arg(long, value_name = "N", value_parser = |text: &str| arguments::or_infinite(text, str::parse::<Buffer>))]
    capacity: Option<Capacity<Buffer>>,
    /// Added to each packet's time on the link: so many bytes, or ethernet, which pads to 60 and adds 24
    #[arg(long, value_name = "ethernet|BYTES", conflicts_with_all = ["arrivals", "service"])]
    overhead: Option<Overhead>,
    /// Speed the arrivals up or down to this offered load
    #[arg(long, value_name = "RHO", value_parser = arguments::positive)]
    load: Option<f64>,
    /// Speed the trace up by this factor, such as 1.5 for half as much traffic again
    #[arg(long, value_name = "FACTOR", value_parser = arguments::positive, conflicts_with_all = ["load", "arrivals", "service"])]
    scale: Option<f64>,
    #[command(flatten)]
    input: TraceOptions,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    model: model::Model,
}

pub fn run(args: Args) -> Result<(), Error> {
    match (&args.trace[..], &args.model.arrivals, &args.model.service) {
        (pieces @ [_, ..], ..) => trace::run(&args, pieces),
        (_, Some(arrivals), Some(service)) => model::run(&args, arrivals, service),
        _ => Err(Error::new("there is no traffic to size for")
            .remedy("give a TRACE, or --arrivals and --service")),
    }
}
