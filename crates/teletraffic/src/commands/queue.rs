//! `queue`: the stationary state of an exact queue.

use phph1n::{Arrivals, Iteration, IterativeSolution, Overflow, Queue, Service, Solution};
use serde_json::json;

use crate::arguments::{self, Apply};
use crate::error::{Context, Error, Result};
use crate::input::{self, Capacity, DISTRIBUTION_HELP, QUEUE_HELP, Servers};
use crate::output::plot::{Axis, Figure, Panel, Series};
use crate::output::{Output, Report, Table, format_number, progress, rows};

/// The iteration's own tolerance.
const DEFAULT_TOLERANCE: f64 = 1e-7;

/// Solve a queue exactly: one server or many, with or without a limit and abandonment
#[derive(Debug, clap::Args)]
#[command(
    after_help = format!("{DISTRIBUTION_HELP} {QUEUE_HELP}\n\nExamples:\n  teletraffic queue --arrivals scv:1.25,4 --service erlang:10,1 --capacity 80\n  teletraffic queue --arrivals exp:18 --service exp:180 --servers 14 --capacity inf --within 20"),
    mut_arg("csv", |arg| arg.help("Write the probability of each number present as CSV; - is standard output")),
    mut_arg("plot", |arg| arg.help("Draw the probability of each number present, as SVG or PNG"))
)]
pub struct Args {
    /// The time between arrivals
    #[arg(long, value_name = "D", value_parser = input::arrivals)]
    arrivals: Arrivals,
    /// The service time, in the same unit
    #[arg(long, value_name = "D", value_parser = input::service)]
    service: Service,
    /// The most requests present, those in service included, or inf
    #[arg(long, value_name = "N", required_unless_present = "waiting_room", value_parser = |text: &str| input::or_infinite(text, arguments::count::<usize>))]
    capacity: Option<Capacity<usize>>,
    #[command(flatten)]
    servers: Servers,
    /// Speed the arrivals up or down to this offered load on each server
    #[arg(long, value_name = "RHO", value_parser = arguments::positive)]
    load: Option<f64>,
    /// Stop the source while the queue is full, instead of losing its requests
    #[arg(long)]
    blocked: bool,
    /// How to solve the queue
    #[arg(long, value_enum, default_value_t = Method::Direct)]
    method: Method,
    /// The relative change of the rates at which the iteration stops [default: 1e-7]
    #[arg(long, value_name = "E", value_parser = arguments::open_probability)]
    tolerance: Option<f64>,
    /// The sweeps after which the iteration gives up [default: 100000]
    #[arg(long, value_name = "N", value_parser = arguments::count::<usize>)]
    max_iterations: Option<usize>,
    /// Also give these quantiles of the wait, such as 0.5,0.99
    #[arg(long, value_name = "P1,P2,…", value_delimiter = ',', value_parser = arguments::open_probability)]
    quantiles: Vec<f64>,
    /// Also give the share of all arrivals whose service begins within each of these times
    #[arg(long, value_name = "T1,T2,…", value_delimiter = ',', value_parser = arguments::non_negative)]
    within: Vec<f64>,
    #[command(flatten)]
    output: Output,
}

#[derive(Debug, Clone, Copy, PartialEq, clap::ValueEnum)]
enum Method {
    /// Level crossings: exact
    Direct,
    /// Brandwajn and Begin's iteration, for one server
    Iterative,
}

pub fn run(args: Args) -> Result {
    let (servers, capacity) = (&args.servers, args.capacity.flatten());
    let queue = servers.queue(&args.arrivals, &args.service, capacity, args.load)?;
    let queue = queue.apply_if(args.blocked, |it| it.with_overflow(Overflow::Blocked));
    let iterated = (args.method == Method::Iterative).then(|| {
        Iteration::new()
            .with_tolerance(args.tolerance.unwrap_or(DEFAULT_TOLERANCE))
            .apply(args.max_iterations, Iteration::with_sweep_limit)
            .solve_with_progress(&queue, progress!("sweeps"))
    });
    let iterated = iterated.transpose().for_argument("--method iterative")?;
    let solution = match &iterated {
        Some(iterated) => iterated.solution(),
        None => &solve(&queue)?,
    };
    let (mut report, output) = (measures(&args, &queue, solution)?, &args.output);
    let slow = (iterated.as_ref()).and_then(|it| add_iteration(&mut report, &args, it));
    let cut_short = write_distribution(output, &mut report, solution)?;
    output.write_plot(|| Ok(figure(&queue, solution)))?;
    report.warnings(slow.into_iter().chain(cut_short).collect());
    output.print(&report)
}

/// The exact solution, with a progress bar.
pub(super) fn solve(queue: &Queue) -> Result<Solution> {
    match queue.solve_with_progress(progress!("levels")) {
        unstable @ Err(phph1n::Error::Unstable { .. }) => {
            unstable.remedy("add servers, or give a finite --capacity or a --patience")
        }
        solution => solution.map_err(Error::new),
    }
}

/// What is counted: a link has packets, and a service has requests.
fn things(queue: &Queue) -> &'static str {
    let is_link = queue.servers() == 1 && queue.patience().is_none();
    if is_link { "packets" } else { "requests" }
}

/// Adds the capacity, which JSON gives as null if it is infinite.
pub(super) fn add_capacity(report: &mut Report, label: &str, queue: &Queue) {
    if queue.has_infinite_capacity() {
        rows! { report: "capacity", _, (); _, label, "infinite"; }
    } else {
        rows! { report: "capacity", label, queue.capacity(), things(queue); }
    }
}

/// Adds the share that abandons, and the service level for each of these times.
pub(super) fn add_service_levels(
    report: &mut Report,
    queue: &Queue,
    solution: &Solution,
    within: &[f64],
) -> Result {
    let label = queue.patience().map(|_| "Abandonment probability");
    rows! { report: "abandonment_probability", label, solution.abandonment_probability(); }
    let mut levels = Vec::new();
    for &time in within {
        let level = solution.service_level(time).for_argument("--within")?;
        rows! { report: _, format!("Service level, within {time}"), level; }
        levels.push(level);
    }
    if !within.is_empty() {
        rows! { report: "within", _, within; "service_levels", _, levels; }
    }
    Ok(())
}

fn measures(args: &Args, queue: &Queue, solution: &Solution) -> Result<Report> {
    let (mut report, things, has_many) = (Report::default(), things(queue), queue.servers() > 1);
    rows! { report:
        "servers", has_many.then_some("Servers"), queue.servers();
        "load", if has_many { "Offered load on each" } else { "Offered load" }, queue.load();
    }
    add_capacity(&mut report, "Capacity", queue);
    let blocked = args.blocked.then_some("Share of time blocked");
    rows! { report:
        "loss_probability", "Loss probability", solution.loss_probability();
        "blocking_probability", blocked, solution.blocking_probability();
        "no_wait_probability", "No-wait probability", solution.no_wait_probability();
    }
    add_service_levels(&mut report, queue, solution, &args.within)?;
    rows! { report:
        "utilization", "Utilization", solution.utilization();
        "throughput", "Throughput", solution.throughput(), format!("{things} per time unit");
        "mean_number", "Mean number present", solution.mean_number(), things;
        "mean_wait", "Mean wait", solution.mean_wait(), "time units";
        "mean_sojourn", "Mean sojourn", solution.mean_sojourn(), "time units";
    }
    let mut quantiles = Vec::new();
    for &probability in &args.quantiles {
        let wait = (solution.wait_quantile(probability)).for_argument("--quantiles")?;
        rows! { report: _, format!("Wait, quantile {probability}"), wait, "time units"; }
        quantiles.push(json!({"probability": probability, "wait": wait}));
    }
    if !quantiles.is_empty() {
        report.json("wait_quantiles", quantiles);
    }
    Ok(report)
}

/// Gives a warning if the error is far more than the tolerance suggests.
fn add_iteration(report: &mut Report, args: &Args, iterated: &IterativeSolution) -> Option<String> {
    let error = iterated.estimated_error();
    rows! { report:
        "iterations", "Iterations", iterated.sweeps();
        "estimated_error", "Estimated relative error", error.is_finite().then_some(error);
    }
    let percent = format_number(format!("{:.1e}", 100.0 * error).parse().ok()?);
    let extent = match error {
        ..1.0 => format!("off by {percent}% or more"),
        _ => "far off".to_owned(),
    };
    (error > (1e3 * args.tolerance.unwrap_or(DEFAULT_TOLERANCE)).clamp(1e-9, 0.01)).then(|| {
        format!("the iteration converges so slowly that its probabilities may be {extent}; use --method direct, which is exact")
    })
}

/// Gives a warning if a list that was asked for ends early.
fn write_distribution(
    output: &Output,
    report: &mut Report,
    of: &Solution,
) -> Result<Option<String>> {
    let (at_any_time, on_arrival) = (of.probabilities(), of.arrival_probabilities());
    let unlisted = of.unlisted_probability();
    if output.json {
        rows! { report:
            "probabilities", _, at_any_time;
            "arrival_probabilities", _, on_arrival;
            "unlisted_probability", _, unlisted;
        }
    }
    let table = Table::of(0..at_any_time.len())
        .column("packets", |n| n)
        .column("probability", |n| at_any_time[n])
        .column("arrival_probability", |n| on_arrival[n]);
    output.write_csv(table)?;

    let (last, share) = (at_any_time.len() - 1, format_number(unlisted));
    Ok(((output.json || output.wants_curves()) && unlisted > 1e-12).then(|| {
        format!("the list of probabilities ends at {last}, and leaves out {share} of the time; all other results include that part")
    }))
}

fn figure(queue: &Queue, solution: &Solution) -> Figure {
    let (at_any_time, on_arrival) = (solution.probabilities(), solution.arrival_probabilities());
    // An infinite queue's list goes on far beyond what anyone would read off a plot.
    let is_infinite = queue.has_infinite_capacity();
    let curve = |values: &[f64]| {
        let points = values.iter().enumerate().map(|(n, &p)| (n as f64, p));
        Series::line(points.filter(|&(_, p)| !is_infinite || p > 1e-12))
    };
    let present = Axis::whole(format!("{} present", things(queue)));
    let panel = Panel::new(present, Axis::log("probability"))
        .with(curve(at_any_time).label("at any time"))
        .with(curve(on_arrival).dashed().label("found by an arrival"));
    let mut title = match is_infinite {
        true => "Infinite capacity".to_owned(),
        false => format!("Capacity {}", queue.capacity()),
    };
    title.extend((queue.servers() > 1).then(|| format!(" and {} servers", queue.servers())));
    Figure::new(title + " at load " + &format_number(queue.load()), [panel])
}
