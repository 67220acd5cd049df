//! `fit SAMPLES`.

use std::path::Path;

use phasetype::Progress;
use phasetype::fit::{self, HyperErlangFit, Samples};

use super::curves::{Curves, Grid};
use super::{Args, add_branches, describe};
use crate::error::{Context, Error, warn};
use crate::input::{Purpose, TraceOptions, report_findings};
use crate::output::plot::short_name;
use crate::output::{ProgressBar, format_number};

const DEFAULT_PHASES: usize = 5;

/// What to fit of a trace.
#[derive(Debug, Clone, Copy, clap::ValueEnum)]
pub enum Part {
    Gaps,
    Sizes,
}

pub fn run(path: &Path, args: &Args) -> Result<(), Error> {
    let (samples, count) = read(path, args)?;
    let bar = ProgressBar::new("steps");
    let observer = |progress: Progress| bar.update(progress.completed(), progress.total());
    let (fit, option) = match args.branches[..] {
        [] => (
            HyperErlangFit::new_with_progress(
                &samples,
                args.phases.unwrap_or(DEFAULT_PHASES),
                observer,
            ),
            "--phases",
        ),
        _ => (
            HyperErlangFit::from_branch_phases_with_progress(&samples, &args.branches, observer),
            "--branches",
        ),
    };
    drop(bar);
    let fit = fit.map_err(|error| match error {
        fit::Error::ZerosNeedExponential => {
            Error::argument(option, error).remedy("add a branch of 1")
        }
        fit::Error::Distribution(phasetype::Error::InvalidRate { .. }) => {
            Error::file(path, error).remedy("give the samples in another unit")
        }
        _ => Error::argument(option, error).remedy("ask for fewer"),
    })?;
    let distribution = fit.distribution();
    match *samples.values() {
        [_] if fit.branches().len() == 1 => warn(format!(
            "a constant has no exact phase-type fit, so this is an Erlang of order {}, whose SCV is {}; --phases sets the order",
            distribution.phases(),
            format_number(distribution.scv())
        )),
        [0.0, ..] => warn(format!(
            "{}% of the samples are zero, which takes a branch of one phase; a finer clock would fit better",
            format_number(100.0 * samples.probabilities()[0])
        )),
        _ => {}
    }

    let mut report = describe(distribution);
    report.value("samples", "Samples", count, "").value(
        "log_likelihood",
        "Log-likelihood",
        fit.log_likelihood(),
        "a sample",
    );
    add_branches(&mut report, fit.branches());
    if args.output.wants_csv() || args.output.wants_plot() {
        let quantity = match args.trace {
            Some(Part::Gaps) => "gap (s)",
            Some(Part::Sizes) => "size (bytes)",
            None => "value",
        };
        let title = format!(
            "{} phases fitted to {}",
            distribution.phases(),
            short_name(path)
        );
        Curves::new(distribution, grid(&samples))?
            .with_samples(&samples, count)
            .write(&args.output, &title, quantity)?;
    }
    args.output.print(&report)
}

/// The samples, and how many there were before ties were merged.
fn read(path: &Path, args: &Args) -> Result<(Samples, usize), Error> {
    let (values, weights) = if let Some(part) = args.trace {
        (read_trace(path, part, args)?, None)
    } else {
        let samples = args.column.read_samples(path, args.weights.as_deref())?;
        (samples.values, samples.weights)
    };
    let samples = weights.map_or_else(
        || Samples::new(&values),
        |weights| Samples::weighted(&values, &weights),
    );
    Ok((
        samples
            .in_file(path)
            .map_err(|error| error.remedy("give some values above 0"))?,
        values.len(),
    ))
}

/// The gaps or sizes of the stream with the most packets.
fn read_trace(path: &Path, part: Part, args: &Args) -> Result<Vec<f64>, Error> {
    let options = TraceOptions {
        packets: args.packets.clone(),
        table: args.column.table.clone(),
    };
    let traffic = options.repair(options.read(&[path.to_owned()], Purpose::Queueing)?, path)?;
    report_findings(&traffic.findings());
    let streams = traffic.streams();
    let stream = streams
        .iter()
        .rev()
        .max_by_key(|stream| stream.trace().packets())
        .unwrap_or(&streams[0]);
    if let Some(name) = stream.name().filter(|_| streams.len() > 1) {
        warn(format!(
            "the fit is to the stream with the most packets: {name}"
        ));
    }
    match (part, stream.trace().sizes()) {
        (Part::Gaps, _) => Ok(stream.trace().gaps().collect()),
        (Part::Sizes, Some(sizes)) => Ok(sizes.iter().copied().map(f64::from).collect()),
        (Part::Sizes, None) => Err(Error::file(path, "the trace has times alone")
            .remedy("fit --trace gaps, or pass --size-column")),
    }
}

/// A log axis for samples whose largest is far above their mean.
fn grid(samples: &Samples) -> Grid {
    let largest = samples.values().last().copied().unwrap_or(1.0);
    match samples.values().iter().find(|&&value| value > 0.0) {
        Some(&least) if largest > 15.0 * samples.mean() => Grid::Log(
            (least.min(samples.mean()) / 2.0).max(samples.mean() * 1e-8),
            2.0 * largest,
        ),
        _ => Grid::Linear(0.0, (1.25 * largest).max(2.0 * samples.mean())),
    }
}
