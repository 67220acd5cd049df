//! The arguments of `fit`.

use std::path::PathBuf;

use clap::ArgGroup;
use phasetype::fit::{self, HeavyTail};

use crate::arguments;
use crate::error::{Context, Error, Result, bail};
use crate::input::{ColumnOptions, PacketOptions};
use crate::output::Output;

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
    pub samples: Option<PathBuf>,
    /// Match these two or three raw moments with the fewest phases
    #[arg(long, value_name = "M1,M2,M3", value_parser = moments)]
    pub moments: Option<Box<[f64]>>,
    /// Follow pareto:SHAPE,SCALE, weibull:SHAPE,SCALE or lognormal:MU,SIGMA
    #[arg(long, value_name = "LAW", value_parser = heavy_tail)]
    pub tail: Option<HeavyTail>,
    /// Phases for samples [default: 5], or the most for a tail [default: 20] or for moments
    #[arg(long, value_name = "N", value_parser = arguments::count::<usize>)]
    pub phases: Option<usize>,
    /// The kind of distribution to fit to samples [default: hyper-erlang]
    #[arg(long, value_name = "FAMILY", conflicts_with_all = ["moments", "tail"])]
    pub family: Option<Family>,
    /// The phases of each Erlang branch, instead of a search among them
    #[arg(long, value_name = "N1,N2,…", value_delimiter = ',', value_parser = arguments::count::<usize>,
        conflicts_with_all = ["phases", "moments", "tail"])]
    pub branches: Vec<usize>,
    /// The survival probability down to which a tail is followed [default: 1e-9]
    #[arg(long, value_name = "P", value_parser = arguments::open_probability, conflicts_with_all = ["samples", "moments"])]
    pub down_to: Option<f64>,
    /// Read SAMPLES as a capture or a table of packets, and fit this part of it
    #[arg(long, value_name = "PART", conflicts_with_all = ["moments", "tail", "weights", "column"], help_heading = "Input")]
    pub trace: Option<Part>,
    /// The column of the samples' weights or counts, by name or by number from 1
    #[arg(long, value_name = "COLUMN", conflicts_with_all = ["moments", "tail"], help_heading = "Input")]
    pub weights: Option<String>,
    #[command(flatten)]
    pub column: ColumnOptions,
    #[command(flatten)]
    pub packets: PacketOptions,
    #[command(flatten)]
    pub output: Output,
}

/// What to fit of a trace.
#[derive(Debug, Clone, Copy, clap::ValueEnum)]
pub enum Part {
    Gaps,
    Sizes,
}

#[derive(Debug, Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Family {
    /// A mixture of Erlangs
    HyperErlang,
    /// Phases in series, each of which may be the last; slower, but at least as likely
    Coxian,
}

fn moments(text: &str) -> Result<Box<[f64]>> {
    match Result::<Box<[f64]>>::from_iter(text.split(',').map(arguments::positive)) {
        Ok(moments) if matches!(moments.len(), 2 | 3) => Ok(moments),
        _ => bail!("give two or three raw moments above 0, such as 1.25,9,150"),
    }
}

fn heavy_tail(text: &str) -> Result<HeavyTail> {
    let (family, parameters) = text.split_once(':').unwrap_or((text, ""));
    let parameters: Result<Vec<_>> = parameters.split(',').map(arguments::finite).collect();
    let law = match (family.trim().to_lowercase().as_str(), parameters.as_deref()) {
        ("pareto", Ok(&[shape, scale])) => HeavyTail::pareto(shape, scale),
        ("weibull", Ok(&[shape, scale])) => HeavyTail::weibull(shape, scale),
        ("lognormal", Ok(&[mu, sigma])) => HeavyTail::lognormal(mu, sigma),
        _ => bail!("give pareto:SHAPE,SCALE, weibull:SHAPE,SCALE or lognormal:MU,SIGMA"),
    };
    match law {
        Err(fit::Error::LightTail { .. }) => law.remedy("fit a light one with --moments"),
        _ => law.map_err(Error::new),
    }
}
