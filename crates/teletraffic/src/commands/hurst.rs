//! `hurst`: fractional Gaussian noise fitted to a series.

use std::path::PathBuf;

use fbm::{Anomaly, AnomalyKind, Estimate, Fit, Misfit, VarianceTime};
use serde_json::json;

use crate::error::{Context, Error, file_name, warn};
use crate::input::ColumnOptions;
use crate::output::plot::{Axis, Figure, Panel, Series};
use crate::output::{Cell, Output, Report, cells};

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

pub fn run(args: Args) -> Result<(), Error> {
    let mut series = args.input.read_series(&args.series)?;
    if args.differences {
        series = series.windows(2).map(|pair| pair[1] - pair[0]).collect();
    }
    let fit = Fit::whittle(&series).in_file(&args.series)?;
    let blocks = VarianceTime::new(&series).in_file(&args.series)?;
    let warnings = warnings(&fit, args.differences);
    warnings.iter().for_each(warn);

    let mut report = Report::new();
    report
        .value("values", "Values", series.len(), "")
        .value("hurst", "Hurst parameter", cell(fit.hurst()), "")
        .value("mean", "Mean", cell(fit.mean()), "")
        .value("sigma", "Sigma", cell(fit.sigma()), "")
        .value(
            "sample_sigma",
            "Sample standard deviation",
            fit.sample_sigma(),
            "",
        )
        .value(
            "variance_time_hurst",
            "H by aggregated variance",
            blocks.hurst(),
            "",
        )
        .value("p_value", "p-value of the spectrum", fit.p_value(), "")
        .value("poor_fit", "Poor fit", fit.misfit().is_some(), "");
    add_anomalies(&mut report, &fit);
    report.json("warnings", warnings);

    let rows = blocks
        .block_sizes()
        .iter()
        .zip(blocks.relative_variances())
        .zip(blocks.regression_line());
    args.output.write_csv(
        ["block_size", "relative_variance", "regression_line"],
        rows.map(|((&size, &variance), &line)| cells![size, variance, line]),
    )?;
    args.output.write_plot(|| {
        let values = series
            .iter()
            .enumerate()
            .map(|(index, &value)| (index as f64, value));
        let name = value_name(args.differences);
        let mut over_time = Panel::new(Axis::linear("interval").whole(), Axis::linear(name))
            .with(Series::line(values));
        if !fit.anomalies().is_empty() {
            let indices = fit.anomalies().iter().flat_map(Anomaly::indices);
            let marks = Series::points(indices.map(|index| (index as f64, series[index])));
            over_time = over_time.with(marks.label("outliers and dropouts"));
        }
        let (hurst, ci95) = (fit.hurst().mean(), fit.hurst().ci95());
        let verdict = if fit.misfit().is_some() {
            ", a poor fit"
        } else {
            ""
        };
        let title = format!(
            "{}: Whittle's H = {hurst:.3} ± {ci95:.3}{verdict}",
            file_name(&args.series)
        );
        Ok(Figure::new(title)
            .with(over_time)
            .with(variance_time_panel(&blocks)))
    })?;
    args.output.print(&report)
}

fn cell(estimate: Estimate) -> Cell {
    Cell::estimate(estimate.mean(), estimate.ci95())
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
    let mut warnings = vec![format!(
        "poor fit: {reason}; do not rely on H or its interval{remedy}"
    )];
    for kind in [AnomalyKind::Outlier, AnomalyKind::Dropout] {
        warnings.extend(places(fit, kind, value_name(differences)));
    }
    if !fit.anomalies().is_empty() {
        warnings.push(match fit.without_anomalies() {
            Some(rest) if rest.misfit().is_none() => {
                format!("without them, H is {}", cell(rest.hurst()))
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
    report.json(
        "anomalies",
        Vec::from_iter(fit.anomalies().iter().map(object)),
    );
    let Some(rest) = fit.without_anomalies() else {
        report.json("without_anomalies", ());
        return;
    };
    let [hurst, mean, sigma] = [rest.hurst(), rest.mean(), rest.sigma()].map(cell);
    let is_poor = rest.misfit().is_some();
    report
        .json(
            "without_anomalies",
            json!({"hurst": hurst, "mean": mean, "sigma": sigma, "poor_fit": is_poor}),
        )
        .heading("Without the outliers and dropouts")
        .row("Hurst parameter", hurst, "")
        .row("Mean", mean, "")
        .row("Sigma", sigma, "")
        .row("Poor fit", is_poor, "");
}

fn variance_time_panel(blocks: &VarianceTime) -> Panel {
    let sizes = || blocks.block_sizes().iter().map(|&size| size as f64);
    let measured = sizes().zip(blocks.relative_variances().iter().copied());
    let line = sizes().zip(blocks.regression_line().iter().copied());
    let independent = sizes().map(|size| (size, size.recip()));
    Panel::new(
        Axis::log("block size (intervals)"),
        Axis::log("relative variance of block means"),
    )
    .with(Series::points(measured).label("measured"))
    .with(Series::line(line).label(format!("least squares, H = {:.2}", blocks.hurst())))
    .with(
        Series::line(independent)
            .dashed()
            .label("independent values"),
    )
}
