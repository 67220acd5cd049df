//! `inspect`: what is in a trace.

use std::path::{Path, PathBuf};

use phasetype::SampleMoments;
use serde_json::{Value, json};

use crate::arguments::{self, format_link_rate};
use crate::error::{Context, Error};
use crate::input::{Trace, TraceOptions, read_trace};
use crate::output::plot::{Axis, Figure, Panel, Series, short_name};
use crate::output::{Cell, Output, Report, cells, format_number};

/// The most intervals that a trace is cut into.
const MAX_INTERVALS: usize = 10_000_000;

/// Summarize a capture or a table of packets
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Example:\n  teletraffic inspect crates/teletraffic/samples/wireshark-export.csv",
    mut_arg("csv", |arg| arg.help("Write the packets and bytes of each whole interval as CSV; - is standard output")),
    mut_arg("plot", |arg| arg.help("Draw the rate over time and the distributions of gaps and sizes, as SVG or PNG"))
)]
pub struct Args {
    /// A pcap or pcapng capture, or a table of times and sizes; - is standard input
    trace: PathBuf,
    /// The interval over which rates are averaged [default: a round one, at most 1000 to the trace]
    #[arg(long, value_name = "SECONDS", value_parser = arguments::positive)]
    interval: Option<f64>,
    #[command(flatten)]
    input: TraceOptions,
    #[command(flatten)]
    output: Output,
}

pub fn run(args: Args) -> Result<(), Error> {
    let trace = read_trace(&args.trace, &args.input)?;
    let traffic = Traffic::new(&trace, args.interval)?;
    let mut gaps: Vec<f64> = trace.gaps().collect();

    let mut report = Report::new();
    let per_second = |amount: f64| (trace.duration() > 0.0).then(|| amount / trace.duration());
    let mean_rate = per_second(8.0 * trace.bytes() as f64);
    let peak_rate = traffic.rates().reduce(f64::max);
    report
        .value("packets", "Packets", trace.packets(), "")
        .value("bytes", "Bytes on the wire", trace.bytes(), "")
        .value("duration_s", "Duration", trace.duration(), "s")
        .value(
            "packets_per_second",
            "Packet rate",
            per_second(gaps.len() as f64),
            "packets/s",
        )
        .json("mean_rate_bps", mean_rate)
        .row("Mean rate", mean_rate.map(format_link_rate), "")
        .json("peak_rate_bps", peak_rate)
        .row(
            "Peak rate",
            peak_rate.map(format_link_rate),
            &format!("over {} s", format_number(traffic.interval)),
        )
        .json("interval_s", traffic.interval);
    let summaries = [
        Summary::new(&gaps, &args.trace)?,
        Summary::new(&trace.sizes, &args.trace)?,
    ];
    let rows = ["gap (s)", "size (bytes)"].into_iter().zip(&summaries);
    report
        .json("gaps", summaries[0].as_ref().map(Summary::to_json))
        .json("sizes", summaries[1].as_ref().map(Summary::to_json))
        .table(
            ["", "mean", "SCV", "skewness", "min", "max"],
            rows.filter_map(|(name, summary)| Some(summary.as_ref()?.row(name))),
        );

    let rows = traffic.counts.iter().zip(traffic.rates()).enumerate();
    args.output.write_csv(
        ["time_s", "packets", "bytes", "rate_bps"],
        rows.map(|(index, (&(packets, bytes), rate))| {
            cells![traffic.start(index), packets, bytes, rate]
        }),
    )?;
    args.output.write_plot(|| {
        let mut sizes = trace.sizes;
        let gap_panel = Panel::new(Axis::log("gap (s)"), Axis::log("share of longer gaps"));
        let size_panel = Panel::new(
            Axis::linear("size (bytes)").including(0.0),
            Axis::linear("share up to this size").including(0.0),
        );
        let smaller = staircase(&mut sizes)
            .into_iter()
            .map(|(size, longer)| (size, 1.0 - longer));
        Ok(Figure::new(short_name(&args.trace))
            .with(traffic.panel(mean_rate))
            .with(gap_panel.with(Series::steps(staircase(&mut gaps))))
            .with(size_panel.with(Series::steps([(0.0, 0.0)].into_iter().chain(smaller)))))
    })?;
    args.output.print(&report)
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
    /// `None` for no values: a single packet has no gaps.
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

/// The packets and bytes of each whole interval. A last, partial one would understate the rate.
struct Traffic {
    interval: f64,
    counts: Vec<(u64, u64)>,
}

impl Traffic {
    fn new(trace: &Trace, interval: Option<f64>) -> Result<Self, Error> {
        let interval = interval.unwrap_or_else(|| round_interval(trace));
        // The nudge keeps a packet at 0.3 s out of the interval that ends there.
        let index = |time: f64| (time / interval * (1.0 + 4.0 * f64::EPSILON)) as usize;
        let intervals = index(trace.duration());
        if intervals > MAX_INTERVALS {
            let least = format_number(trace.duration() / MAX_INTERVALS as f64 * 1.001);
            let problem = format!("the trace would have more than {MAX_INTERVALS} intervals");
            return Err(
                Error::argument("--interval", problem).remedy(format!("give at least {least}"))
            );
        }
        let mut counts = vec![(0, 0); intervals];
        for (&time, &size) in trace.times.iter().zip(&trace.sizes) {
            if let Some((packets, bytes)) = counts.get_mut(index(time)) {
                *packets += 1;
                *bytes += size as u64;
            }
        }
        Ok(Self { interval, counts })
    }

    /// Dividing gives 0.3 where multiplying gives 0.30000000000000004.
    fn start(&self, index: usize) -> f64 {
        index as f64 / self.interval.recip()
    }

    fn rates(&self) -> impl Iterator<Item = f64> {
        self.counts
            .iter()
            .map(|&(_, bytes)| 8.0 * bytes as f64 / self.interval)
    }

    fn panel(&self, mean_rate: Option<f64>) -> Panel {
        let rates = self.rates().chain(self.rates().last()).enumerate();
        let steps = Series::steps(rates.map(|(index, rate)| (self.start(index), rate / 1e6)));
        Panel::new(
            Axis::linear("time (s)"),
            Axis::linear("rate (Mbps)").including(0.0),
        )
        .with(steps.label(format!("over {} s", format_number(self.interval))))
        .with(
            Series::horizontal(mean_rate.unwrap_or(f64::NAN) / 1e6)
                .label("mean")
                .color(1),
        )
    }
}

/// The least of 1, 2 or 5 times a power of ten that gives at most 1000 intervals, of 10 packets on average.
fn round_interval(trace: &Trace) -> f64 {
    if trace.duration() == 0.0 {
        return 1.0;
    }
    let least = trace.duration() / (trace.packets() as f64 / 10.0).clamp(3.0, 1000.0);
    let exponent = least.log10().floor();
    let round = [1, 2, 5, 10]
        .into_iter()
        .filter_map(|factor| format!("{factor}e{exponent}").parse().ok());
    round
        .into_iter()
        .find(|&interval| interval >= least)
        .unwrap_or(least)
}
