//! `sweep`: a link's utilization, loss and delay against its buffer, under senders that react.

use serde_json::{Value, json};
use tss::{Estimate, LinkSummary, Scenario, Sweep, SweepCurve, SweepPoint};

use super::simulate::{MILLI, RunOptions, plain, scaled};
use crate::arguments;
use crate::error::{Context, Error, warn};
use crate::output::plot::{Axis, Figure, Panel, Series, short_name};
use crate::output::{Cell, Output, ProgressBar, Report, cells, format_number};

/// Find the buffer that a link of a scenario needs
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Example:\n  teletraffic sweep crates/teletraffic/samples/branch-office.toml \
        --link 'office->provider' --utilization 0.98 --warmup 50",
    mut_arg("replications", |arg| arg.default_value("4").help("Independent runs for each buffer")),
    mut_arg("csv", |arg| arg.help("Write the curve as CSV; - is standard output")),
    mut_arg("plot", |arg| arg.help("Draw the curve, as SVG or PNG"))
)]
pub struct Args {
    #[command(flatten)]
    run: RunOptions,
    /// The link whose buffer changes, as 'from->to' [default: the only link]
    #[arg(long, value_name = "NAME")]
    link: Option<String>,
    /// The buffers to try, such as 10,30,100 [default: twenty, up to two bandwidth-delay products]
    #[arg(long, value_name = "PACKETS", value_delimiter = ',', value_parser = arguments::whole::<usize>)]
    buffers: Vec<usize>,
    /// The least utilization
    #[arg(long, value_name = "U", value_parser = arguments::probability, help_heading = "Targets")]
    utilization: Option<f64>,
    /// The most loss
    #[arg(long, value_name = "P", value_parser = arguments::probability, help_heading = "Targets")]
    loss: Option<f64>,
    /// The longest mean wait in the queue
    #[arg(long, value_name = "SECONDS", value_parser = arguments::positive, help_heading = "Targets")]
    delay: Option<f64>,
    #[command(flatten)]
    output: Output,
}

type Measure = fn(&LinkSummary) -> Estimate;

const MEASURES: [(&str, Measure); 5] = [
    ("utilization", LinkSummary::utilization),
    ("loss_ratio", LinkSummary::loss_ratio),
    ("mark_ratio", LinkSummary::mark_ratio),
    ("queueing_delay_s", LinkSummary::queueing_delay_s),
    ("mean_queue", LinkSummary::mean_queue),
];

pub fn run(args: Args) -> Result<(), Error> {
    let scenario = args.run.read_scenario()?;
    let link = args.link(&scenario)?;
    let mut sweep = Sweep::new(&args.run.ensemble(&scenario)?, &link);
    if !args.buffers.is_empty() {
        sweep = sweep.with_buffers(args.buffers.iter().copied());
    }
    sweep = args
        .utilization
        .into_iter()
        .fold(sweep, Sweep::with_utilization);
    sweep = args.loss.into_iter().fold(sweep, Sweep::with_loss_ratio);
    sweep = args.delay.into_iter().fold(sweep, Sweep::with_delay);
    let bar = ProgressBar::new("buffers");
    let curve = sweep
        .run_with_progress(|progress| bar.update(progress.completed(), progress.total()))
        .in_file(&args.run.scenario)?;
    drop(bar);

    let mut warnings: Vec<String> = curve.warnings().iter().map(ToString::to_string).collect();
    warnings.extend(args.unmet(&curve));
    warnings.iter().for_each(warn);
    write_csv(&args.output, &curve)?;
    args.output.write_plot(|| Ok(args.figure(&curve, &link)))?;
    let mut report = report(&curve, &link, &scenario);
    args.output.print(report.json("warnings", warnings))
}

impl Args {
    fn link(&self, scenario: &Scenario) -> Result<String, Error> {
        let names: Vec<String> = scenario.links().iter().map(tss::Link::name).collect();
        let problem = match (&self.link, &names[..]) {
            (Some(link), _) if names.contains(link) => return Ok(link.clone()),
            (None, [only]) => return Ok(only.clone()),
            (Some(link), _) => format!("the scenario has no link {link}"),
            (None, _) => format!("the scenario has {} links", names.len()),
        };
        Err(Error::argument("--link", problem)
            .remedy(format!("name one in quotes, such as '{}'", names[0])))
    }

    /// Says so if there are targets that no buffer meets.
    fn unmet(&self, curve: &SweepCurve) -> Option<String> {
        self.utilization.or(self.loss).or(self.delay)?;
        let most = curve
            .points()
            .last()
            .filter(|_| curve.smallest().is_none())?;
        Some(format!(
            "no buffer of up to {} packets meets all the targets",
            most.buffer_packets()
        ))
    }

    fn figure(&self, curve: &SweepCurve, link: &str) -> Figure {
        let product = curve.bandwidth_delay_product();
        let over_root = (curve.flows() > 1.0).then(|| product / curve.flows().sqrt());
        let marks = [
            (Some(product), "bandwidth-delay product".to_owned()),
            (
                over_root,
                format!(
                    "that over the root of {} flows",
                    format_number(curve.flows())
                ),
            ),
            (
                curve.smallest().map(|point| point.buffer_packets() as f64),
                "smallest that meets the targets".to_owned(),
            ),
        ];
        let panels: [(Axis, Measure, f64, _); 3] = [
            (
                Axis::linear("utilization"),
                LinkSummary::utilization,
                1.0,
                self.utilization,
            ),
            (
                Axis::log("loss ratio"),
                LinkSummary::loss_ratio,
                1.0,
                self.loss,
            ),
            (
                Axis::log("mean wait (ms)"),
                LinkSummary::queueing_delay_s,
                MILLI,
                self.delay,
            ),
        ];
        let mut figure = Figure::new(format!(
            "The buffer of {link} in {}",
            short_name(&self.run.scenario)
        ));
        for (index, (axis, measure, scale, target)) in panels.into_iter().enumerate() {
            let points = curve.points().iter().map(|point| {
                let estimate = measure(point.link());
                (
                    point.buffer_packets() as f64,
                    scale * estimate.mean(),
                    scale * estimate.ci95(),
                )
            });
            let mut panel = Panel::new(Axis::log("buffer (packets)"), axis)
                .with(
                    Series::band(
                        points
                            .clone()
                            .map(|(x, y, half)| (x, (y - half).max(0.0), y + half)),
                    )
                    .color(0),
                )
                .with(Series::line(points.map(|(x, y, _)| (x, y))).color(0));
            for (color, (packets, label)) in (1..).zip(&marks) {
                // One legend serves all three panels.
                let label = if index == 0 { label } else { "" };
                panel = packets.iter().fold(panel, |panel, &x| {
                    panel.with(Series::vertical(x).color(color).label(label))
                });
            }
            panel = target.iter().fold(panel, |panel, y| {
                panel.with(Series::horizontal(scale * y).label("target"))
            });
            figure = figure.with(panel);
        }
        figure
    }
}

fn write_csv(output: &Output, curve: &SweepCurve) -> Result<(), Error> {
    let names = MEASURES
        .iter()
        .flat_map(|(name, _)| [name.to_string(), format!("{name}_ci95")]);
    let rows = curve.points().iter().map(|point| {
        let estimates = MEASURES.map(|(_, measure)| measure(point.link()));
        let values = estimates
            .into_iter()
            .flat_map(|estimate| cells![estimate.mean(), estimate.ci95()]);
        cells![point.buffer_packets()].into_iter().chain(values)
    });
    output.write_csv(["buffer_packets".to_owned()].into_iter().chain(names), rows)
}

fn object(point: &SweepPoint) -> Value {
    let measures = MEASURES.map(|(name, measure)| (name, json!(measure(point.link()))));
    Value::from_iter(
        [("buffer_packets", json!(point.buffer_packets()))]
            .into_iter()
            .chain(measures),
    )
}

fn row(point: &SweepPoint) -> impl IntoIterator<Item = Cell> {
    let link = point.link();
    cells![
        point.buffer_packets(),
        plain(link.utilization()),
        plain(link.loss_ratio()),
        scaled(link.queueing_delay_s(), MILLI)
    ]
}

fn report(curve: &SweepCurve, link: &str, scenario: &Scenario) -> Report {
    let stacks = scenario
        .groups()
        .iter()
        .filter_map(|group| Some(group.stack()?.to_string()));
    let stacks = Vec::from_iter(stacks.collect::<std::collections::BTreeSet<_>>());
    let mut report = Report::new();
    report
        .value("link", "Link", link, "")
        .value("flow_count", "Flows on it", curve.flows(), "")
        .value(
            "bandwidth_delay_product_packets",
            "Bandwidth-delay product",
            curve.bandwidth_delay_product(),
            "packets",
        )
        .json("stacks", &stacks)
        .json(
            "buffer_packets",
            curve.smallest().map(SweepPoint::buffer_packets),
        )
        .json("smallest", curve.smallest().map(object))
        .json("points", Vec::from_iter(curve.points().iter().map(object)));
    if !stacks.is_empty() {
        report.row("TCP stack", stacks.join("; "), "");
    }
    let header = [
        "buffer (packets)",
        "utilization",
        "loss ratio",
        "delay (ms)",
    ];
    report
        .heading("")
        .table(header, curve.points().iter().map(row));
    if let Some(smallest) = curve.smallest() {
        report
            .heading("The smallest buffer that meets the targets")
            .table(header, [row(smallest)]);
    }
    report
}
