//! `hurst`: fractional Gaussian noise fitted to a series.

use std::path::PathBuf;

use fbm::{Anomaly, AnomalyKind, Fit, Misfit, VarianceTime};
use serde_json::json;

use crate::error::{Context, Result, file_name};
use crate::input::ColumnOptions;
use crate::output::plot::{Axis, Figure, Panel, Series};
use crate::output::{Cell, Output, Report, Table, rows};

/// The most places that a warning lists. JSON has them all.
const LISTED_PLACES: usize = 5;

/// Estimate the Hurst parameter, mean and sigma of a series
///
/// The series has a value for each interval of one length, such as the bytes that arrived in it.
/// `teletraffic inspect TRACE --csv FILE` writes one, in the column `bytes`.
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Example:\n  teletraffic hurst crates/teletraffic/samples/fractional-noise.txt",
    mut_arg("csv", |arg| arg.help("Write the variance of block means for each block size as CSV; - is standard output")),
    mut_arg("plot", |arg| arg.help("Draw the series and its variance-time plot, as SVG or PNG"))
)]
pub struct Args {
    /// A column of numbers; - is standard input
    series: PathBuf,
    /// Fit the differences between neighboring values, for a running total such as a byte counter
    #[arg(long)]
    differences: bool,
    #[command(flatten)]
    input: ColumnOptions,
    #[command(flatten)]
    output: Output,
}

pub fn run(args: Args) -> Result {
    let mut series = args.input.read_series(&args.series)?;
    if args.differences {
        series = series.windows(2).map(|pair| pair[1] - pair[0]).collect();
    }
    let fit = Fit::whittle(&series).in_file(&args.series)?;
    let blocks = VarianceTime::new(&series).in_file(&args.series)?;

    let mut report = Report::default();
    rows! { report:
        "values", "Values", series.len();
        "hurst", "Hurst parameter", fit.hurst();
        "mean", "Mean", fit.mean();
        "sigma", "Sigma", fit.sigma();
        "sample_sigma", "Sample standard deviation", fit.sample_sigma();
        "variance_time_hurst", "H by aggregated variance", blocks.hurst();
        "p_value", "p-value of the spectrum", fit.p_value();
        "poor_fit", "Poor fit", fit.misfit().is_some();
    }
    add_anomalies(&mut report, &fit);
    report.warnings(warnings(&fit, args.differences));

    let table = Table::of(0..blocks.block_sizes().len())
        .column("block_size", |row| blocks.block_sizes()[row])
        .column("relative_variance", |row| blocks.relative_variances()[row])
        .column("regression_line", |row| blocks.regression_line()[row]);
    args.output.write_csv(table)?;
    args.output.write_plot(|| {
        let point = |index: usize| (index as f64, series[index]);
        let marks = fit.anomalies().iter().flat_map(Anomaly::indices).map(point);
        let marks = Series::points(marks).label("outliers and dropouts");
        let values = Axis::linear(value_name(args.differences));
        let over_time = Panel::new(Axis::whole("interval"), values)
            .with(Series::line((0..series.len()).map(point)))
            .with((!fit.anomalies().is_empty()).then_some(marks));
        let (hurst, ci95) = (fit.hurst().mean(), fit.hurst().ci95());
        let name = file_name(&args.series);
        let verdict = fit.misfit().map_or("", |_| ", a poor fit");
        let title = format!("{name}: Whittle's H = {hurst:.3} ± {ci95:.3}{verdict}");
        Ok(Figure::new(title, [over_time, variance_time(&blocks)]))
    })?;
    args.output.print(&report)
}

fn value_name(differences: bool) -> &'static str {
    if differences { "difference" } else { "value" }
}

fn warnings(fit: &Fit, differences: bool) -> Vec<String> {
    let Some(reason) = fit.misfit() else {
        return Vec::new();
    };
    let remedy = match (reason, differences) {
        (Misfit::HurstAtOne, false) => ", and pass --differences for a running total",
        (Misfit::HurstAtZero, true) => ", and leave out --differences",
        _ => "",
    };
    let poor = format!("poor fit: {reason}; do not rely on H or its interval{remedy}");
    let mut warnings = vec![poor];
    for kind in [AnomalyKind::Outlier, AnomalyKind::Dropout] {
        warnings.extend(places(fit, kind, value_name(differences)));
    }
    if !fit.anomalies().is_empty() {
        warnings.push(match fit.without_anomalies() {
            Some(rest) if rest.misfit().is_none() => {
                format!("without them, H is {}", Cell::from(rest.hurst()))
            }
            Some(_) => "the fit is poor without them too".to_owned(),
            None => "too many values are affected, or too few are left, to estimate H without them"
                .to_owned(),
        });
    }
    warnings
}

/// Where the anomalies of one kind are, if there are any.
fn places(fit: &Fit, kind: AnomalyKind, name: &str) -> Option<String> {
    let anomalies = fit.anomalies().iter().filter(|it| it.kind() == kind);
    let ranges: Vec<_> = anomalies.map(Anomaly::indices).collect();
    let count: usize = ranges.iter().map(ExactSizeIterator::len).sum();
    let place = |range: &std::ops::Range<usize>| match range.len() {
        1 => range.end.to_string(),
        _ => format!("{} to {}", range.start + 1, range.end),
    };
    let mut listed: Vec<_> = ranges.iter().take(LISTED_PLACES).map(place).collect();
    listed.extend((ranges.len() > LISTED_PLACES).then(|| "and more that --json lists".to_owned()));
    let listed = listed.join(", ");
    match count {
        0 => None,
        1 => Some(format!("1 {kind}, at {name} {listed}")),
        _ => Some(format!("{count} {kind}s, at {name}s {listed}")),
    }
}

fn add_anomalies(report: &mut Report, fit: &Fit) {
    let object = |anomaly: &Anomaly| {
        let indices = anomaly.indices();
        json!({"kind": anomaly.kind().to_string(), "first": indices.start + 1, "last": indices.end})
    };
    rows! { report: "anomalies", _, Vec::from_iter(fit.anomalies().iter().map(object)); }
    let Some(rest) = fit.without_anomalies() else {
        return report.json("without_anomalies", ());
    };
    let mut part = Report::default();
    part.heading("Without the outliers and dropouts");
    rows! { part:
        "hurst", "Hurst parameter", rest.hurst();
        "mean", "Mean", rest.mean();
        "sigma", "Sigma", rest.sigma();
        "poor_fit", "Poor fit", rest.misfit().is_some();
    }
    report.nest("without_anomalies", part);
}

fn variance_time(blocks: &VarianceTime) -> Panel {
    let sizes = || blocks.block_sizes().iter().map(|&size| size as f64);
    let measured = Series::points(sizes().zip(blocks.relative_variances().iter().copied()));
    let line = Series::line(sizes().zip(blocks.regression_line().iter().copied()));
    let independent = Series::line(sizes().map(|size| (size, size.recip())));
    let variances = Axis::log("relative variance of block means");
    Panel::new(Axis::log("block size (intervals)"), variances)
        .with(measured.label("measured"))
        .with(line.label(format!("least squares, H = {:.2}", blocks.hurst())))
        .with(independent.dashed().label("independent values"))
}
