//! `inspect`: what is in a trace.

mod bursts;
mod intervals;

use std::path::{Path, PathBuf};

use phasetype::SampleMoments;
use serde_json::{Value, json};
use sizing::Link;
use traces::Trace;

use crate::arguments::{self, format_link_rate};
use crate::error::{Context, Error};
use crate::input::{Purpose, TraceOptions, report_findings};
use crate::output::plot::{Axis, Figure, Panel, Series, short_name};
use crate::output::{Cell, Output, Report, cells, format_number};
use intervals::Intervals;

/// Summarize a capture or a table of packets, and name its flaws and worst bursts
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Example:\n  teletraffic inspect crates/teletraffic/samples/wireshark-export.csv",
    mut_arg("csv", |arg| arg.help("Write the packets and bytes of each whole interval as CSV; - is standard output")),
    mut_arg("plot", |arg| arg.help("Draw the rate over time and the distributions of gaps and sizes, as SVG or PNG"))
)]
pub struct Args {
    /// A pcap or pcapng capture, or a table of times and sizes; - is standard input. Several are
    /// the pieces of one rotated capture, in any order
    #[arg(required = true)]
    trace: Vec<PathBuf>,
    /// The interval over which rates are averaged [default: a round one, at most 1000 to the trace]
    #[arg(long, value_name = "SECONDS", value_parser = arguments::positive)]
    interval: Option<f64>,
    /// The link on which bursts are measured, such as 3Mbps or 1000pps [default: twice the mean rate]
    #[arg(long, value_name = "RATE")]
    link: Option<Link>,
    /// The bursts to list for each stream
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = clap::value_parser!(u16).range(..=1000))]
    bursts: u16,
    #[command(flatten)]
    input: TraceOptions,
    #[command(flatten)]
    output: Output,
}

pub fn run(args: Args) -> Result<(), Error> {
    let path = &args.trace[0];
    let recording = args.input.read(
        &args.trace,
        Purpose::Listing {
            flows: args.bursts > 0,
        },
    )?;
    let trace = recording.trace();
    let intervals = Intervals::new(trace, args.interval)?;
    let mut report = totals(trace, &intervals);
    add_moments(&mut report, trace, path)?;
    let figure = args
        .output
        .wants_plot()
        .then(|| figure(trace, &intervals, path));

    let traffic = args.input.repair(recording, path)?;
    let findings = match args.link.and_then(|link| link.bits_per_second()) {
        Some(rate) => traffic.findings_on(rate),
        None => traffic.findings(),
    };
    report.json("findings", report_findings(&findings));
    bursts::add(&mut report, &traffic, args.link, args.bursts.into())?;

    args.output
        .write_csv(["time_s", "packets", "bytes", "rate_bps"], intervals.rows())?;
    if let Some(figure) = figure {
        args.output.write_plot(|| Ok(figure))?;
    }
    args.output.print(&report)
}

/// The packets a second and the bits a second, where the trace has them.
fn mean_rates(trace: &Trace) -> [Option<f64>; 2] {
    let amounts = [
        Some(trace.packets() as u64 - 1),
        trace.bytes().map(|bytes| 8 * bytes),
    ];
    amounts.map(|amount| Some(amount.filter(|_| trace.duration() > 0.0)? as f64 / trace.duration()))
}

fn totals(trace: &Trace, intervals: &Intervals) -> Report {
    let [packet_rate, mean_rate] = mean_rates(trace);
    let peak_rate = trace
        .sizes()
        .and_then(|_| intervals.rates().reduce(f64::max));
    let mut report = Report::new();
    report
        .value("packets", "Packets", trace.packets(), "")
        .value("bytes", "Bytes on the wire", trace.bytes(), "")
        .value("duration_s", "Duration", trace.duration(), "s")
        .value(
            "packets_per_second",
            "Packet rate",
            packet_rate,
            "packets/s",
        )
        .json("mean_rate_bps", mean_rate)
        .row("Mean rate", mean_rate.map(format_link_rate), "")
        .json("peak_rate_bps", peak_rate)
        .row(
            "Peak rate",
            peak_rate.map(format_link_rate),
            &format!("over {} s", format_number(intervals.interval)),
        )
        .json("interval_s", intervals.interval);
    report
}

fn sizes(trace: &Trace) -> Vec<f64> {
    trace
        .sizes()
        .unwrap_or_default()
        .iter()
        .copied()
        .map(f64::from)
        .collect()
}

fn add_moments(report: &mut Report, trace: &Trace, path: &Path) -> Result<(), Error> {
    let gaps = Summary::new(&Vec::from_iter(trace.gaps()), path)?;
    let summaries = [gaps, Summary::new(&sizes(trace), path)?];
    let rows = ["gap (s)", "size (bytes)"].into_iter().zip(&summaries);
    report
        .json("gaps", summaries[0].as_ref().map(Summary::to_json))
        .json("sizes", summaries[1].as_ref().map(Summary::to_json))
        .table(
            ["", "mean", "SCV", "skewness", "min", "max"],
            rows.filter_map(|(name, summary)| Some(summary.as_ref()?.row(name))),
        );
    Ok(())
}

fn figure(trace: &Trace, intervals: &Intervals, path: &Path) -> Figure {
    let [packet_rate, bit_rate] = mean_rates(trace);
    let gap_panel = Panel::new(Axis::log("gap (s)"), Axis::log("share of longer gaps"));
    let figure = Figure::new(short_name(path))
        .with(intervals.panel(bit_rate.or(packet_rate)))
        .with(gap_panel.with(Series::steps(staircase(&mut Vec::from_iter(trace.gaps())))));
    if trace.sizes().is_none() {
        return figure;
    }
    let size_panel = Panel::new(
        Axis::linear("size (bytes)").including(0.0),
        Axis::linear("share up to this size").including(0.0),
    );
    let smaller = staircase(&mut sizes(trace))
        .into_iter()
        .map(|(size, longer)| (size, 1.0 - longer));
    figure.with(size_panel.with(Series::steps([(0.0, 0.0)].into_iter().chain(smaller))))
}

/// Values with the share that is larger: some thousands of them, and the extremes of both tails.
fn staircase(values: &mut [f64]) -> Vec<(f64, f64)> {
    values.sort_unstable_by(f64::total_cmp);
    let count = values.len() as f64;
    let (mut larger, mut next) = (count, count);
    let mut steps = Vec::new();
    for ties in values.chunk_by(|a, b| a == b) {
        larger -= ties.len() as f64;
        if larger <= next {
            steps.push((ties[0], larger / count));
            next = larger - larger.min(count - larger) / 500.0;
        }
    }
    steps
}

struct Summary {
    moments: SampleMoments,
    min: f64,
    max: f64,
}

impl Summary {
    /// `None` for no values: a single packet has no gaps, and times alone have no sizes.
    fn new(values: &[f64], path: &Path) -> Result<Option<Self>, Error> {
        if values.is_empty() {
            return Ok(None);
        }
        let (min, max) = values
            .iter()
            .fold((f64::INFINITY, 0.0_f64), |(min, max), &x| {
                (min.min(x), max.max(x))
            });
        Ok(Some(Self {
            moments: SampleMoments::new(values).in_file(path)?,
            min,
            max,
        }))
    }

    fn row(&self, name: &str) -> [Cell; 6] {
        cells![
            name,
            self.moments.mean(),
            self.moments.scv(),
            self.moments.skewness(),
            self.min,
            self.max
        ]
    }

    fn to_json(&self) -> Value {
        json!({
            "mean": self.moments.mean(),
            "scv": self.moments.scv(),
            "skewness": self.moments.skewness(),
            "min": self.min,
            "max": self.max,
            "moments": self.moments.raw(),
        })
    }
}
