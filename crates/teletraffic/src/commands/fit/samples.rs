//! `fit SAMPLES`.

use std::path::Path;

use phasetype::fit::{self, CoxianFit, HyperErlangFit, MissedMoment, Moment, Samples, Warning};
use phasetype::{MAX_PHASES, PhaseType};

use super::args::{Args, Family, Part};
use super::curves::{self, Grid, Target};
use super::report::{add_branches, add_flaws, describe};
use crate::error::{Context, Error, Result, bail, file_name, short_name, warn};
use crate::input::{Purpose, TraceOptions, report_findings};
use crate::output::{Report, Table, format_number, progress, rows};

const DEFAULT_PHASES: usize = 5;

pub fn run(path: &Path, args: &Args) -> Result<Report> {
    let (samples, count) = &read(path, args)?;
    let option = args.branches.first().map_or("--phases", |_| "--branches");
    let (fit, mut report) = fit(samples, *count, args).or_else(|error| match error {
        fit::Error::ZerosNeedExponential => bail!("{option}: {error}; add a branch of 1"),
        fit::Error::Distribution(phasetype::Error::InvalidRate { .. }) => {
            Err(Error::file(path, error).remedy("give the samples in another unit"))
        }
        _ => bail!("{option}: {error}; ask for fewer"),
    })?;
    let warnings = Warning::of_samples(&fit, samples).into_iter();
    let warnings = warnings.map(|it| with_remedy(&it, samples)).collect();
    let missed = MissedMoment::against_samples(&fit, samples);
    add_flaws(&mut report, &missed, warnings);
    // Below an SCV of one over the phases, both families give about the same Erlang.
    let phases = fit.phases();
    let suits_coxian =
        phases <= CoxianFit::MAX_PHASES && (1.0 / phases as f64..1.0).contains(&scv(samples));
    if args.family.is_none() && args.branches.is_empty() && suits_coxian {
        report.note("The samples' SCV is below 1, where --family coxian often fits better.");
    }
    if args.output.wants_curves() {
        let title = format!("{phases} phases fitted to {}", short_name(path));
        let target = Target::Samples(samples, *count);
        curves::write(args, &fit, grid(samples), target, &title)?;
    }
    Ok(report)
}

/// The samples, and how many there were before ties were merged.
fn read(path: &Path, args: &Args) -> Result<(Samples, usize)> {
    let (values, weights) = if let Some(part) = args.trace {
        (read_trace(path, part, args)?, None)
    } else {
        let column = args.column.read_samples(path, args.weights.as_deref())?;
        (column.values, column.weights)
    };
    let samples = match weights {
        Some(weights) => Samples::weighted(&values, &weights).in_file(path),
        None => Samples::new(&values).in_file(path),
    };
    Ok((samples.remedy("give some values above 0")?, values.len()))
}

/// The gaps or sizes of the stream with the most packets.
fn read_trace(path: &Path, part: Part, args: &Args) -> Result<Vec<f64>> {
    let (packets, table) = (args.packets.clone(), args.column.table.clone());
    let options = TraceOptions { packets, table };
    let traffic = options.repair(options.read(&[path.to_owned()], Purpose::Queueing)?, path)?;
    report_findings(&traffic.findings());
    let (streams, file) = (traffic.streams(), file_name(path));
    let stream = streams.iter().rev().max_by_key(|it| it.trace().packets());
    let stream = stream.unwrap_or(&streams[0]);
    if let Some(name) = stream.name().filter(|_| streams.len() > 1) {
        warn(format!(
            "the fit is to the stream with the most packets: {name}"
        ));
    }
    match (part, stream.trace().sizes()) {
        (Part::Gaps, _) => Ok(stream.trace().gaps().collect()),
        (_, Some(sizes)) => Ok(sizes.iter().copied().map(f64::from).collect()),
        _ => bail!("{file}: the trace has times alone; fit --trace gaps, or pass --size-column"),
    }
}

/// The distribution, and a report with its parameters.
fn fit(samples: &Samples, count: usize, args: &Args) -> Result<(PhaseType, Report), fit::Error> {
    let (phases, given) = (args.phases.unwrap_or(DEFAULT_PHASES), &args.branches[..]);
    let describe = |distribution: &PhaseType, log_likelihood: f64| {
        let mut report = describe(distribution);
        rows! { report:
            "samples", "Samples", count;
            "log_likelihood", "Log-likelihood", log_likelihood, "a sample";
        }
        report
    };
    if args.family == Some(Family::Coxian) {
        let fit = CoxianFit::new_with_progress(samples, phases, progress!("steps"))?;
        let mut report = describe(fit.distribution(), fit.log_likelihood());
        let (rates, onward) = (fit.distribution().rates(), fit.continue_probabilities());
        rows! { report: "rates", _, rates; "continue_probabilities", _, onward; }
        let going_on = |n: usize| onward.get(n).copied().unwrap_or(0.0);
        let table = Table::of(0..rates.len())
            .column("phase", |n| n + 1)
            .column("rate", |n| rates[n])
            .column("probability of going on", going_on);
        report.table(table);
        return Ok((fit.distribution().clone(), report));
    }
    let fit = match given {
        [] => HyperErlangFit::new_with_progress(samples, phases, progress!("steps"))?,
        _ => HyperErlangFit::from_branch_phases_with_progress(samples, given, progress!("steps"))?,
    };
    let mut report = describe(fit.distribution(), fit.log_likelihood());
    add_branches(&mut report, fit.branches());
    Ok((fit.distribution().clone(), report))
}

fn with_remedy(warning: &Warning, samples: &Samples) -> String {
    let is_matchable = |miss: &MissedMoment| {
        miss.moment() == Moment::Scv && scv(samples) * MAX_PHASES as f64 > 1.0
    };
    match warning {
        Warning::Constant { .. } => format!("{warning}; --phases sets the order"),
        Warning::MissesSamples(missed) if missed.iter().any(is_matchable) => {
            let [mean, scv] = [samples.mean(), scv(samples)].map(format_number);
            format!(
                "{warning}; try more --phases, or keep only the mean and SCV with the distribution scv:{mean},{scv}"
            )
        }
        Warning::MissesSamples(_) => format!("{warning}; try more --phases"),
        _ => warning.to_string(),
    }
}

fn scv(samples: &Samples) -> f64 {
    let term = |(value, share): (&f64, &f64)| share * (value / samples.mean() - 1.0).powi(2);
    let pairs = samples.values().iter().zip(samples.probabilities());
    pairs.map(term).sum()
}

/// A log axis for samples whose largest is far above their mean.
fn grid(samples: &Samples) -> Grid {
    let (mean, largest) = (samples.mean(), *samples.values().last().unwrap_or(&1.0));
    match samples.values().iter().find(|&&value| value > 0.0) {
        Some(&least) if largest > 15.0 * mean => {
            Grid::Log((least.min(mean) / 2.0).max(mean * 1e-8), 2.0 * largest)
        }
        _ => Grid::Linear(0.0, (1.25 * largest).max(2.0 * mean)),
    }
}
