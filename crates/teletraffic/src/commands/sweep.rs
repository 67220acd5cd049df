//! `sweep`: a link's utilization, loss and delay against its buffer, under senders that react.

use serde_json::{Value, json};
use tss::{Estimate, LinkSummary, Scenario, Sweep, SweepCurve, SweepPoint};

use super::simulate::{RunOptions, add_stacks, milli};
use crate::arguments::{self, Apply};
use crate::error::{Context, Result, bail, short_name};
use crate::output::plot::{Axis, Figure, Panel, Series};
use crate::output::{Output, Report, Table, format_number, progress, rows};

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

pub fn run(args: Args) -> Result {
    let scenario = args.run.read_scenario()?;
    let link = args.link(&scenario)?;
    let buffers = (!args.buffers.is_empty()).then(|| args.buffers.clone());
    let curve = Sweep::new(&args.run.ensemble(&scenario)?, &link)
        .apply(buffers, Sweep::with_buffers)
        .apply(args.utilization, Sweep::with_utilization)
        .apply(args.loss, Sweep::with_loss_ratio)
        .apply(args.delay, Sweep::with_delay)
        .run_with_progress(progress!("buffers"))
        .in_file(&args.run.scenario)?;

    let mut report = report(&curve, &link, &scenario);
    let warnings = curve.warnings().iter().map(ToString::to_string);
    report.warnings(warnings.chain(args.unmet(&curve)).collect());
    let mut table = Table::of(curve.points()).column("buffer_packets", SweepPoint::buffer_packets);
    for (name, measure) in MEASURES {
        table = table.column(name, move |it| measure(it.link()).mean());
        table = table.column(&format!("{name}_ci95"), move |it| measure(it.link()).ci95());
    }
    args.output.write_csv(table)?;
    args.output.write_plot(|| Ok(args.figure(&curve, &link)))?;
    args.output.print(&report)
}

impl Args {
    fn link(&self, scenario: &Scenario) -> Result<String> {
        let names: Vec<String> = scenario.links().iter().map(tss::Link::name).collect();
        let found = match (&self.link, &names[..]) {
            (Some(link), _) if names.contains(link) => return Ok(link.clone()),
            (None, [only]) => return Ok(only.clone()),
            (Some(link), _) => format!("no link {link}"),
            (None, _) => format!("{} links", names.len()),
        };
        let first = &names[0];
        bail!("--link: the scenario has {found}; name one in quotes, such as '{first}'")
    }

    /// Says so if there are targets that no buffer meets.
    fn unmet(&self, curve: &SweepCurve) -> Option<String> {
        self.utilization.or(self.loss).or(self.delay)?;
        let most = curve.points().last()?.buffer_packets();
        let warning = format!("no buffer of up to {most} packets meets all the targets");
        curve.smallest().is_none().then_some(warning)
    }

    fn figure(&self, curve: &SweepCurve, link: &str) -> Figure {
        let (product, flows) = (curve.bandwidth_delay_product(), curve.flows());
        let over_root = format!("that over the root of {} flows", format_number(flows));
        let smallest = curve.smallest().map(|it| it.buffer_packets() as f64);
        let marks = [
            (Some(product), "bandwidth-delay product"),
            ((flows > 1.0).then(|| product / flows.sqrt()), &over_root),
            (smallest, "smallest that meets the targets"),
        ];
        // One legend, above the first panel, serves all three.
        let panel = |axis, column: usize, scale: f64, target: Option<f64>| {
            let measure = MEASURES[column].1;
            let points = curve.points().iter().map(|point| {
                let (x, y) = (point.buffer_packets() as f64, measure(point.link()));
                (x, scale * y.mean(), scale * y.ci95())
            });
            let mut panel = Panel::new(Axis::log("buffer (packets)"), axis)
                .with(Series::intervals(points.clone()).color(0))
                .with(Series::line(points.map(|(x, y, _)| (x, y))).color(0));
            for (color, (packets, label)) in (1..).zip(marks) {
                let label = if column == 0 { label } else { "" };
                panel = panel.with(packets.map(|x| Series::vertical(x).color(color).label(label)));
            }
            panel.with(target.map(|y| Series::horizontal(scale * y).label("target")))
        };
        let panels = [
            panel(Axis::linear("utilization"), 0, 1.0, self.utilization),
            panel(Axis::log("loss ratio"), 1, 1.0, self.loss),
            panel(Axis::log("mean wait (ms)"), 3, 1e3, self.delay),
        ];
        let scenario = short_name(&self.run.scenario);
        Figure::new(format!("The buffer of {link} in {scenario}"), panels)
    }
}

fn object(point: &SweepPoint) -> Value {
    let mut object = json!({"buffer_packets": point.buffer_packets()});
    for (name, measure) in MEASURES {
        object[name] = json!(measure(point.link()));
    }
    object
}

fn table(points: &[SweepPoint]) -> Table<'_, &SweepPoint> {
    Table::of(points)
        .column("buffer (packets)", SweepPoint::buffer_packets)
        .column("utilization", |point| point.link().utilization())
        .column("loss ratio", |point| point.link().loss_ratio())
        .column("delay (ms)", |point| milli(point.link().queueing_delay_s()))
}

fn report(curve: &SweepCurve, link: &str, scenario: &Scenario) -> Report {
    let (mut report, product) = (Report::default(), curve.bandwidth_delay_product());
    rows! { report:
        "link", "Link", link;
        "flow_count", "Flows on it", curve.flows();
        "bandwidth_delay_product_packets", "Bandwidth-delay product", product, "packets";
    }
    let stacks = scenario.groups().iter().flat_map(|group| group.stack());
    let stacks = add_stacks(&mut report, stacks);
    rows! { report:
        "stacks", _, stacks;
        "buffer_packets", _, curve.smallest().map(SweepPoint::buffer_packets);
        "smallest", _, curve.smallest().map(object);
        "points", _, Vec::from_iter(curve.points().iter().map(object));
    }
    report.table(table(curve.points()));
    if let Some(smallest) = curve.smallest() {
        report.heading("The smallest buffer that meets the targets");
        report.table(table(std::slice::from_ref(smallest)));
    }
    report
}
