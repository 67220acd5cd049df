//! `queue`: the stationary state of an exact queue.

use phph1n::{Arrivals, Iteration, IterativeSolution, Overflow, Queue, Service, Solution};
use serde_json::json;

use crate::arguments::{self, Capacity, DISTRIBUTION_HELP, QUEUE_HELP, Servers};
use crate::error::{Context, Error, warn};
use crate::output::plot::{Axis, Figure, Panel, Series};
use crate::output::{Cell, Output, ProgressBar, Report, cells, format_number};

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
    #[arg(long, value_name = "D", value_parser = arguments::arrivals)]
    arrivals: Arrivals,
    /// The service time, in the same unit
    #[arg(long, value_name = "D", value_parser = arguments::service)]
    service: Service,
    /// The most requests present, those in service included, or inf
    #[arg(long, value_name = "N", required_unless_present = "waiting_room", value_parser = |text: &str| arguments::or_infinite(text, arguments::count::<usize>))]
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

pub fn run(args: Args) -> Result<(), Error> {
    let overflow = if args.blocked {
        Overflow::Blocked
    } else {
        Overflow::Lost
    };
    let queue = (args.servers)
        .queue(&args.arrivals, &args.service, args.capacity, args.load)?
        .with_overflow(overflow);
    if args.method == Method::Direct {
        return answer(&args, &queue, &solve(&queue)?, None);
    }
    let mut iteration =
        Iteration::new().with_tolerance(args.tolerance.unwrap_or(DEFAULT_TOLERANCE));
    iteration = args
        .max_iterations
        .map_or(iteration, |sweeps| iteration.with_sweep_limit(sweeps));
    let bar = ProgressBar::new("sweeps");
    let iterated = iteration.solve_with_progress(&queue, |progress| {
        bar.update(progress.completed(), progress.total())
    });
    drop(bar);
    let iterated = iterated.for_argument("--method iterative")?;
    answer(&args, &queue, iterated.solution(), Some(&iterated))
}

/// The exact solution, with a progress bar.
pub(super) fn solve(queue: &Queue) -> Result<Solution, Error> {
    let bar = ProgressBar::new("levels");
    let solution =
        queue.solve_with_progress(|progress| bar.update(progress.completed(), progress.total()));
    solution.map_err(|error| match error {
        phph1n::Error::Unstable { .. } => {
            Error::new(error).remedy("add servers, or give a finite --capacity or a --patience")
        }
        _ => Error::new(error),
    })
}

/// What is counted: a link has packets, and a service has requests.
pub(super) fn things(queue: &Queue) -> &'static str {
    match queue.servers() == 1 && queue.patience().is_none() {
        true => "packets",
        false => "requests",
    }
}

/// Adds the capacity, which JSON gives as null if it is infinite.
pub(super) fn add_capacity(report: &mut Report, label: &str, queue: &Queue) {
    match queue.has_infinite_capacity() {
        true => report
            .json("capacity", Cell::Missing)
            .row(label, "infinite", ""),
        false => report.value("capacity", label, queue.capacity(), things(queue)),
    };
}

/// Adds a value to the JSON, and to the table if it says something about this queue.
pub(super) fn add_if(
    report: &mut Report,
    is_shown: bool,
    key: &str,
    label: &str,
    value: impl Into<Cell>,
) {
    match is_shown {
        true => report.value(key, label, value, ""),
        false => report.json(key, value.into()),
    };
}

/// Adds the share that abandons, and the service level for each of these times.
pub(super) fn add_service_levels(
    report: &mut Report,
    queue: &Queue,
    solution: &Solution,
    within: &[f64],
) -> Result<(), Error> {
    let abandoning = solution.abandonment_probability();
    add_if(
        report,
        queue.patience().is_some(),
        "abandonment_probability",
        "Abandonment probability",
        abandoning,
    );
    let mut levels = Vec::new();
    for &time in within {
        let level = solution.service_level(time).for_argument("--within")?;
        report.row(&format!("Service level, within {time}"), level, "");
        levels.push(level);
    }
    if !within.is_empty() {
        report.json("within", within).json("service_levels", levels);
    }
    Ok(())
}

fn answer(
    args: &Args,
    queue: &Queue,
    solution: &Solution,
    iterated: Option<&IterativeSolution>,
) -> Result<(), Error> {
    let (mut report, things) = (Report::new(), things(queue));
    add_if(
        &mut report,
        queue.servers() > 1,
        "servers",
        "Servers",
        queue.servers(),
    );
    let load = if queue.servers() > 1 {
        "Offered load on each"
    } else {
        "Offered load"
    };
    report.value("load", load, queue.load(), "");
    add_capacity(&mut report, "Capacity", queue);
    report.value(
        "loss_probability",
        "Loss probability",
        solution.loss_probability(),
        "",
    );
    add_if(
        &mut report,
        args.blocked,
        "blocking_probability",
        "Share of time blocked",
        solution.blocking_probability(),
    );
    report.value(
        "no_wait_probability",
        "No-wait probability",
        solution.no_wait_probability(),
        "",
    );
    add_service_levels(&mut report, queue, solution, &args.within)?;
    report
        .value("utilization", "Utilization", solution.utilization(), "")
        .value(
            "throughput",
            "Throughput",
            solution.throughput(),
            &format!("{things} per time unit"),
        )
        .value(
            "mean_number",
            "Mean number present",
            solution.mean_number(),
            things,
        )
        .value("mean_wait", "Mean wait", solution.mean_wait(), "time units")
        .value(
            "mean_sojourn",
            "Mean sojourn",
            solution.mean_sojourn(),
            "time units",
        );
    if !args.quantiles.is_empty() {
        let mut quantiles = Vec::new();
        for &probability in &args.quantiles {
            let wait = solution
                .wait_quantile(probability)
                .for_argument("--quantiles")?;
            report.row(&format!("Wait, quantile {probability}"), wait, "time units");
            quantiles.push(json!({"probability": probability, "wait": wait}));
        }
        report.json("wait_quantiles", quantiles);
    }
    let mut warnings = Vec::new();
    if let Some(iterated) = iterated {
        warnings.extend(add_iteration(&mut report, iterated, args.tolerance));
    }
    warnings.extend(write_distribution(
        &args.output,
        &mut report,
        queue,
        solution,
    )?);
    warnings.iter().for_each(warn);
    args.output.print(report.json("warnings", warnings))
}

/// Gives a warning if the error is far more than the tolerance suggests.
fn add_iteration(
    report: &mut Report,
    iterated: &IterativeSolution,
    tolerance: Option<f64>,
) -> Option<String> {
    let error = iterated.estimated_error();
    report.value("iterations", "Iterations", iterated.sweeps(), "");
    let known = Some(error).filter(|error| error.is_finite());
    report.value("estimated_error", "Estimated relative error", known, "");
    let extent = match error {
        ..1.0 => format!(
            "off by {}% or more",
            format_number(format!("{:.1e}", 100.0 * error).parse().ok()?)
        ),
        _ => "far off".to_owned(),
    };
    (error > (1e3 * tolerance.unwrap_or(DEFAULT_TOLERANCE)).clamp(1e-9, 0.01)).then(|| {
        format!("the iteration converges so slowly that its probabilities may be {extent}; use --method direct, which is exact")
    })
}

/// Gives a warning if a list that was asked for ends early.
fn write_distribution(
    output: &Output,
    report: &mut Report,
    queue: &Queue,
    solution: &Solution,
) -> Result<Option<String>, Error> {
    let (at_any_time, on_arrival) = (solution.probabilities(), solution.arrival_probabilities());
    if output.wants_json() {
        report
            .json("probabilities", at_any_time)
            .json("arrival_probabilities", on_arrival)
            .json("unlisted_probability", solution.unlisted_probability());
    }
    let rows = at_any_time.iter().zip(on_arrival).enumerate();
    output.write_csv(
        ["packets", "probability", "arrival_probability"],
        rows.map(|(n, (&p, &found))| cells![n, p, found]),
    )?;
    output.write_plot(|| {
        // An infinite queue's list goes on far beyond what anyone would read off a plot.
        let is_infinite = queue.has_infinite_capacity();
        let shown = |n: &(usize, &f64)| !is_infinite || *n.1 > 1e-12;
        let curve = |values: &[f64]| {
            Series::line(
                values
                    .iter()
                    .enumerate()
                    .filter(shown)
                    .map(|(n, &p)| (n as f64, p)),
            )
        };
        let panel = Panel::new(
            Axis::linear(format!("{} present", things(queue))).whole(),
            Axis::log("probability"),
        )
        .with(curve(at_any_time).label("at any time"))
        .with(curve(on_arrival).dashed().label("found by an arrival"));
        let capacity = match is_infinite {
            true => "Infinite capacity".to_owned(),
            false => format!("Capacity {}", queue.capacity()),
        };
        let servers = match queue.servers() {
            1 => String::new(),
            servers => format!(" and {servers} servers"),
        };
        let load = format_number(queue.load());
        Ok(Figure::new(format!("{capacity}{servers} at load {load}")).with(panel))
    })?;
    let is_listed = output.wants_json() || output.wants_csv() || output.wants_plot();
    let unlisted = solution.unlisted_probability();
    Ok((is_listed && unlisted > 1e-12).then(|| {
        format!(
            "the list of probabilities ends at {}, and leaves out {} of the time; all other results include that part",
            at_any_time.len() - 1,
            format_number(unlisted)
        )
    }))
}
