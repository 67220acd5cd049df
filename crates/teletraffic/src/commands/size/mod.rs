//! `size`: the buffer, the loss or the link rate, given the other two.

mod curve;
mod methods;
mod model;
mod summary;
mod trace;

use std::path::PathBuf;

use phph1n::{PhaseType, Queue, Sizing, Target};

use crate::arguments::{self, DISTRIBUTION_HELP};
use crate::error::Error;
use crate::input::TraceOptions;
use crate::output::{Output, ProgressBar};

/// Find the smallest buffer for a loss target, from a trace or a model
///
/// With a TRACE, give two of --link, --loss and --capacity to get the third. The trace is replayed
/// through the link, and a renewal and a modulated model of it are solved beside that.
///
/// With --arrivals and --service, --loss gives the capacity. With --capacity as well, --loss or
/// --mean-wait gives the highest load.
#[derive(Debug, clap::Args)]
#[command(
    after_help = format!("{DISTRIBUTION_HELP}\n\nExample:\n  teletraffic size crates/teletraffic/samples/bursty-trace.csv --link 10Mbps --loss 1e-3"),
    mut_arg("csv", |arg| arg.help("Write the loss against the capacity as CSV; - is standard output")),
    mut_arg("plot", |arg| arg.help("Draw the loss against the capacity, as SVG or PNG"))
)]
pub struct Args {
    /// A pcap or pcapng capture, or a table of times and sizes; - is standard input
    #[arg(conflicts_with_all = ["arrivals", "service", "mean_wait"])]
    trace: Option<PathBuf>,
    /// The rate of the link that serves the trace, such as 3Mbps
    #[arg(long, value_name = "RATE", value_parser = arguments::link_rate, conflicts_with_all = ["arrivals", "service"])]
    link: Option<f64>,
    /// The share of packets that may be lost
    #[arg(long, value_name = "P", value_parser = arguments::open_probability)]
    loss: Option<f64>,
    /// The most packets present, the one in service included
    #[arg(long, value_name = "N", value_parser = arguments::count::<usize>)]
    capacity: Option<usize>,
    /// Speed the arrivals up or down to this offered load
    #[arg(long, value_name = "RHO", value_parser = arguments::positive)]
    load: Option<f64>,
    /// Speed the trace up by this factor, such as 1.5 for half as much traffic again
    #[arg(long, value_name = "FACTOR", value_parser = arguments::positive, conflicts_with_all = ["load", "arrivals", "service"])]
    scale: Option<f64>,
    /// The time between arrivals, in place of a trace
    #[arg(long, value_name = "D", value_parser = arguments::distribution, requires = "service")]
    arrivals: Option<PhaseType>,
    /// The service time, in the same unit
    #[arg(long, value_name = "D", value_parser = arguments::distribution, requires = "arrivals")]
    service: Option<PhaseType>,
    /// The longest mean wait, as the target for a model's load
    #[arg(long, value_name = "TIME", value_parser = arguments::positive, requires = "capacity", conflicts_with = "loss")]
    mean_wait: Option<f64>,
    #[command(flatten)]
    input: TraceOptions,
    #[command(flatten)]
    output: Output,
}

pub fn run(args: Args) -> Result<(), Error> {
    match (&args.trace, &args.arrivals, &args.service) {
        (Some(path), ..) => trace::run(&args, path),
        (None, Some(arrivals), Some(service)) => model::run(&args, arrivals, service),
        _ => Err(Error::new("there is no traffic to size for")
            .remedy("give a TRACE, or --arrivals and --service")),
    }
}

/// The smallest capacity, behind a progress bar.
fn smallest_capacity(queue: &Queue, target: f64) -> Result<Sizing, phph1n::Error> {
    let bar = ProgressBar::new("capacities");
    queue.smallest_capacity_with_progress(target, |progress| {
        bar.update(progress.completed(), progress.total())
    })
}

/// The highest load, behind a progress bar.
fn highest_load(queue: &Queue, target: Target) -> Result<f64, phph1n::Error> {
    let bar = ProgressBar::new("levels at this load");
    queue.highest_load_with_progress(target, |progress| {
        bar.update(progress.completed(), progress.total())
    })
}
