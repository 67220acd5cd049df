//! `fit SAMPLES`.

use std::path::Path;

use phasetype::fit::{CoxianFit, MissedMoment, Moment, Samples, Warning};
use phasetype::{MAX_PHASES, PhaseType};

use super::curves::{Curves, Grid};
use super::family::Fit;
use super::warnings::Warnings;
use super::{Args, describe};
use crate::error::{Context, Error, warn};
use crate::input::{Purpose, TraceOptions, report_findings};
use crate::output::format_number;
use crate::output::plot::short_name;

/// What to fit of a trace.
#[derive(Debug, Clone, Copy, clap::ValueEnum)]
pub enum Part {
    Gaps,
    Sizes,
}

pub fn run(path: &Path, args: &Args) -> Result<(), Error> {
    let (samples, count) = read(path, args)?;
    let fit = Fit::new(&samples, path, args)?;
    let distribution = fit.distribution();
    let missed = MissedMoment::against_samples(distribution, &samples);
    let mut report = describe(distribution);
    fit.add_to(report.value("samples", "Samples", count, ""));
    warn_of_flaws(distribution, &samples).finish(&mut report, &missed);
    if args.family.is_none()
        && args.branches.is_empty()
        && suits_a_coxian(&samples, distribution.phases())
    {
        report.note("The samples' SCV is below 1, where --family coxian often fits better.");
    }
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

fn warn_of_flaws(distribution: &PhaseType, samples: &Samples) -> Warnings {
    let mut warnings = Warnings::default();
    for warning in Warning::of_samples(distribution, samples) {
        let misses_scv =
            |missed: &[MissedMoment]| missed.iter().any(|miss| miss.moment() == Moment::Scv);
        warnings.add(match &warning {
            Warning::Constant { .. } => format!("{warning}; --phases sets the order"),
            Warning::MissesSamples(missed) if misses_scv(missed) && scv(samples) * MAX_PHASES as f64 > 1.0 => {
                let [mean, scv] = [samples.mean(), scv(samples)].map(format_number);
                format!("{warning}; try more --phases, or keep only the mean and SCV with the distribution scv:{mean},{scv}")
            }
            Warning::MissesSamples(_) => format!("{warning}; try more --phases"),
            _ => warning.to_string(),
        });
    }
    warnings
}

/// Below an SCV of one over the phases, both families give about the same Erlang.
fn suits_a_coxian(samples: &Samples, phases: usize) -> bool {
    phases <= CoxianFit::MAX_PHASES && (1.0 / phases as f64..1.0).contains(&scv(samples))
}

fn scv(samples: &Samples) -> f64 {
    let pairs = samples.values().iter().zip(samples.probabilities());
    pairs
        .map(|(value, share)| share * (value / samples.mean() - 1.0).powi(2))
        .sum()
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
