//! `inspect`: what is in a trace.

mod bursts;

use std::path::{Path, PathBuf};

use phasetype::SampleMoments;
use serde_json::json;
use sizing::{Interval, Link, MAX_INTERVALS};
use traces::Trace;

use crate::arguments;
use crate::error::{Context, Result, short_name};
use crate::input::{Purpose, TraceOptions, report_findings};
use crate::output::plot::{Axis, Figure, Panel, Series};
use crate::output::{Output, Report, Table, format_link_rate, format_number, round_up, rows};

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

pub fn run(args: Args) -> Result {
    let (path, output, flows) = (&args.trace[0], &args.output, args.bursts > 0);
    let recording = args.input.read(&args.trace, Purpose::Listing { flows })?;
    let trace = recording.trace();
    let seconds = args.interval.unwrap_or_else(|| default_interval(trace));
    let least = format_number(trace.duration() / MAX_INTERVALS as f64 * 1.001);
    let intervals = sizing::intervals(trace, seconds).for_argument("--interval");
    let intervals = intervals.remedy(&format!("give at least {least}"))?;

    let mut report = totals(trace, intervals.clone(), seconds);
    add_moments(&mut report, trace, path)?;
    // The repair consumes the trace, so the figure is built before it.
    let panels = (output.plot.is_some()).then(|| panels(trace, intervals.clone(), seconds));
    let traffic = args.input.repair(recording, path)?;
    let findings = match args.link.and_then(|link| link.bits_per_second()) {
        Some(rate) => traffic.findings_on(rate),
        None => traffic.findings(),
    };
    report.json("findings", report_findings(&findings));
    bursts::add(&mut report, &traffic, args.link, args.bursts.into())?;

    let table = Table::of(intervals)
        .column("time_s", |interval| interval.start)
        .column("packets", |interval| interval.packets)
        .column("bytes", |interval| interval.bytes)
        .column("rate_bps", |interval| interval.bytes.map(|_| interval.rate));
    output.write_csv(table)?;
    output.write_plot(|| Ok(Figure::new(short_name(path), panels.unwrap_or_default())))?;
    output.print(&report)
}

/// A round length that gives at most 1000 intervals, of at least 10 packets on average.
fn default_interval(trace: &Trace) -> f64 {
    match trace.duration() {
        0.0 => 1.0,
        duration => round_up(duration / (trace.packets() as f64 / 10.0).clamp(3.0, 1000.0)),
    }
}

/// The packets a second and the bits a second, where the trace has them.
fn mean_rates(trace: &Trace) -> [Option<f64>; 2] {
    let (gaps, bits) = (trace.packets() as u64 - 1, trace.bytes().map(|it| 8 * it));
    let duration = Some(trace.duration()).filter(|&duration| duration > 0.0);
    [Some(gaps), bits].map(|amount| Some(amount? as f64 / duration?))
}

fn totals(trace: &Trace, intervals: impl Iterator<Item = Interval>, seconds: f64) -> Report {
    let [packet_rate, mean_rate] = mean_rates(trace);
    let peak = (trace.sizes()).and_then(|_| intervals.map(|it| it.rate).reduce(f64::max));
    let mut report = Report::default();
    rows! { report:
        "packets", "Packets", trace.packets();
        "bytes", "Bytes on the wire", trace.bytes();
        "duration_s", "Duration", trace.duration(), "s";
        "packets_per_second", "Packet rate", packet_rate, "packets/s";
        "mean_rate_bps", _, mean_rate;
        _, "Mean rate", mean_rate.map(format_link_rate);
        "peak_rate_bps", _, peak;
        _, "Peak rate", peak.map(format_link_rate), format!("over {} s", format_number(seconds));
        "interval_s", _, seconds;
    }
    report
}

fn sizes(trace: &Trace) -> Vec<f64> {
    let sizes = trace.sizes().unwrap_or_default();
    sizes.iter().copied().map(f64::from).collect()
}

fn add_moments(report: &mut Report, trace: &Trace, path: &Path) -> Result {
    let mut rows = Vec::new();
    let mut add = |key, label: &'static str, values: Vec<f64>| -> Result {
        // A single packet has no gaps, and times alone have no sizes.
        let Some(min) = values.iter().copied().reduce(f64::min) else {
            report.json(key, ());
            return Ok(());
        };
        let max = values.iter().copied().fold(min, f64::max);
        let it = SampleMoments::new(&values).in_file(path)?;
        let object = json!({
            "mean": it.mean(), "scv": it.scv(), "skewness": it.skewness(),
            "min": min, "max": max, "moments": it.raw(),
        });
        report.json(key, object);
        rows.push((label, it, min, max));
        Ok(())
    };
    add("gaps", "gap (s)", trace.gaps().collect())?;
    add("sizes", "size (bytes)", sizes(trace))?;
    let table = Table::of(&rows)
        .column("", |&(label, ..)| label)
        .column("mean", |(_, moments, ..)| moments.mean())
        .column("SCV", |(_, moments, ..)| moments.scv())
        .column("skewness", |(_, moments, ..)| moments.skewness())
        .column("min", |&(.., min, _)| min)
        .column("max", |&(.., max)| max);
    report.table(table);
    Ok(())
}

fn panels(trace: &Trace, intervals: impl Iterator<Item = Interval>, seconds: f64) -> Vec<Panel> {
    let (label, unit, mean) = match (trace.sizes(), mean_rates(trace)) {
        (Some(_), [_, bits]) => ("rate (Mbps)", 1e6, bits),
        (None, [packets, _]) => ("rate (packets/s)", 1.0, packets),
    };
    let mut steps = Vec::from_iter(intervals.map(|it| (it.start, it.rate / unit)));
    steps.extend(steps.last().map(|&(start, rate)| (start + seconds, rate)));
    let mean = Series::horizontal(mean.unwrap_or(f64::NAN) / unit);
    let rates = Panel::new(Axis::linear("time (s)"), Axis::linear(label).including(0.0))
        .with(Series::steps(steps).label(format!("over {} s", format_number(seconds))))
        .with(mean.label("mean").color(1));
    let gaps = Panel::new(Axis::log("gap (s)"), Axis::log("share of longer gaps"))
        .with(Series::steps(staircase(trace.gaps().collect())));
    if trace.sizes().is_none() {
        return vec![rates, gaps];
    }
    let [x, y] =
        ["size (bytes)", "share up to this size"].map(|it| Axis::linear(it).including(0.0));
    let larger = [(0.0, 1.0)].into_iter().chain(staircase(sizes(trace)));
    let smaller = Series::steps(larger.map(|(size, share)| (size, 1.0 - share)));
    vec![rates, gaps, Panel::new(x, y).with(smaller)]
}

/// Values with the share that is larger: some thousands of them, and the extremes of both tails.
fn staircase(mut values: Vec<f64>) -> Vec<(f64, f64)> {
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
