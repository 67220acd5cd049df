//! `hurst`: fractional Gaussian noise fitted to a series.

use std::path::PathBuf;

use fbm::{Estimate, Fit, VarianceTime};

use crate::error::{Context, Error, file_name, warn};
use crate::input::ColumnOptions;
use crate::output::plot::{Axis, Figure, Panel, Series};
use crate::output::{Cell, Output, Report, cells};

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
    #[command(flatten)]
    input: ColumnOptions,
    #[command(flatten)]
    output: Output,
}

pub fn run(args: Args) -> Result<(), Error> {
    let series = args.input.read_series(&args.series)?;
    let fit = Fit::whittle(&series).in_file(&args.series)?;
    let blocks = VarianceTime::new(&series).in_file(&args.series)?;
    if let Some(reason) = fit.misfit() {
        warn(format!(
            "poor fit: {reason}; do not rely on H or its interval"
        ));
    }

    let cell = |estimate: Estimate| Cell::estimate(estimate.mean(), estimate.ci95());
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
        let over_time = Panel::new(Axis::linear("interval").whole(), Axis::linear("value"))
            .with(Series::line(values));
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
