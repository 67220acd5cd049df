//! `fit`: a phase-type distribution from moments, from samples or from a heavy tail.

mod curves;
mod family;
mod moments;
mod samples;
mod tail;
mod warnings;

use std::path::PathBuf;

use clap::ArgGroup;
use phasetype::PhaseType;
use phasetype::fit::{Branch, HeavyTail};

use crate::arguments;
use crate::error::Error;
use crate::input::{ColumnOptions, PacketOptions};
use crate::output::{Output, Report, cells};

/// Fit a phase-type distribution to moments, samples or a heavy tail
#[derive(Debug, clap::Args)]
#[command(
    after_help = "What --json prints loads as a distribution D in the other subcommands.\n\n\
        Examples:\n  teletraffic fit --moments 1.25,9,150\n  \
        teletraffic fit crates/teletraffic/samples/response-times.txt --phases 5\n  \
        teletraffic fit --tail pareto:1.5,1",
    group(ArgGroup::new("source").required(true).args(["samples", "moments", "tail"])),
    mut_arg("csv", |arg| arg.help("Write the fit's density and survival function as CSV; - is standard output")),
    mut_arg("plot", |arg| arg.help("Draw the fit over the data, as SVG or PNG"))
)]
pub struct Args {
    /// One column of numbers, to fit by maximum likelihood; - is standard input
    samples: Option<PathBuf>,
    /// Match these two or three raw moments with the fewest phases
    #[arg(long, value_name = "M1,M2,M3", value_parser = moments::parse)]
    moments: Option<moments::Moments>,
    /// Follow pareto:SHAPE,SCALE, weibull:SHAPE,SCALE or lognormal:MU,SIGMA
    #[arg(long, value_name = "LAW", value_parser = tail::parse)]
    tail: Option<HeavyTail>,
    /// Phases for samples [default: 5], or the most for a tail [default: 20] or for moments
    #[arg(long, value_name = "N", value_parser = arguments::count::<usize>)]
    phases: Option<usize>,
    /// The kind of distribution to fit to samples [default: hyper-erlang]
    #[arg(long, value_name = "FAMILY", conflicts_with_all = ["moments", "tail"])]
    family: Option<family::Family>,
    /// The phases of each Erlang branch, instead of a search among them
    #[arg(long, value_name = "N1,N2,…", value_delimiter = ',', value_parser = arguments::count::<usize>,
        conflicts_with_all = ["phases", "moments", "tail"])]
    branches: Vec<usize>,
    /// The survival probability down to which a tail is followed [default: 1e-9]
    #[arg(long, value_name = "P", value_parser = arguments::open_probability, conflicts_with_all = ["samples", "moments"])]
    down_to: Option<f64>,
    /// Read SAMPLES as a capture or a table of packets, and fit this part of it
    #[arg(long, value_name = "PART", conflicts_with_all = ["moments", "tail", "weights", "column"], help_heading = "Input")]
    trace: Option<samples::Part>,
    /// The column of the samples' weights or counts, by name or by number from 1
    #[arg(long, value_name = "COLUMN", conflicts_with_all = ["moments", "tail"], help_heading = "Input")]
    weights: Option<String>,
    #[command(flatten)]
    column: ColumnOptions,
    #[command(flatten)]
    packets: PacketOptions,
    #[command(flatten)]
    output: Output,
}

pub fn run(args: Args) -> Result<(), Error> {
    if args.trace.is_none() && args.packets != PacketOptions::default() {
        return Err(Error::new("the options for traces need --trace")
            .remedy("add --trace gaps or --trace sizes"));
    }
    if args.family == Some(family::Family::Coxian) && !args.branches.is_empty() {
        return Err(
            Error::argument("--branches", "a Coxian has no branches").remedy("give --phases")
        );
    }
    match (&args.samples, &args.moments, &args.tail) {
        (Some(path), ..) => samples::run(path, &args),
        (_, Some(given), _) => moments::run(given, &args),
        (.., Some(law)) => tail::run(law, &args),
        _ => Err(Error::new("there is nothing to fit").remedy("give SAMPLES, --moments or --tail")),
    }
}

/// What every fit reports. The first two keys make the JSON load as a distribution.
fn describe(distribution: &PhaseType) -> Report {
    let mut report = Report::new();
    report
        .json("initial", distribution.initial())
        .json("generator", distribution.generator())
        .value("phases", "Phases", distribution.phases(), "")
        .value("mean", "Mean", distribution.mean(), "")
        .value("scv", "SCV", distribution.scv(), "")
        .value("skewness", "Skewness", distribution.skewness(), "");
    report
}

fn add_branches(report: &mut Report, branches: &[Branch]) {
    let object = |branch: &Branch| serde_json::json!({"probability": branch.probability(), "phases": branch.phases(), "rate": branch.rate()});
    let row = |(number, branch): (usize, &Branch)| {
        cells![
            number,
            branch.probability(),
            branch.phases(),
            branch.rate(),
            branch.mean()
        ]
    };
    report
        .json("branches", branches.iter().map(object).collect::<Vec<_>>())
        .table(
            ["branch", "probability", "phases", "rate", "mean"],
            (1..).zip(branches).map(row),
        );
}
