//! `queue`: the stationary state of a PH/PH/1/N queue.

use phph1n::{Iteration, Overflow, PhaseType, Queue, Solution};
use serde_json::json;

use crate::arguments::{self, DISTRIBUTION_HELP};
use crate::error::{Context, Error};
use crate::output::plot::{Axis, Figure, Panel, Series};
use crate::output::{Output, ProgressBar, Report, cells, format_number};

/// Solve a finite queue with phase-type arrivals and service
#[derive(Debug, clap::Args)]
#[command(
    after_help = format!("{DISTRIBUTION_HELP}\n\nExample:\n  teletraffic queue --arrivals scv:1.25,4 --service erlang:10,1 --capacity 80"),
    mut_arg("csv", |arg| arg.help("Write the probability of each number present as CSV; - is standard output")),
    mut_arg("plot", |arg| arg.help("Draw the probability of each number present, as SVG or PNG"))
)]
pub struct Args {
    /// The time between arrivals
    #[arg(long, value_name = "D", value_parser = arguments::distribution)]
    arrivals: PhaseType,
    /// The service time, in the same unit
    #[arg(long, value_name = "D", value_parser = arguments::distribution)]
    service: PhaseType,
    /// The most packets present, the one in service included
    #[arg(long, value_name = "N", value_parser = arguments::count::<usize>)]
    capacity: usize,
    /// Speed the arrivals up or down to this offered load
    #[arg(long, value_name = "RHO", value_parser = arguments::positive)]
    load: Option<f64>,
    /// Stop the source while the queue is full, instead of losing its packets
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
    #[command(flatten)]
    output: Output,
}

#[derive(Debug, Clone, Copy, PartialEq, clap::ValueEnum)]
enum Method {
    /// Level crossings: exact
    Direct,
    /// Brandwajn and Begin's iteration
    Iterative,
}

/// The queue that `--arrivals`, `--service` and `--load` describe.
pub(super) fn model(
    arrivals: &PhaseType,
    service: &PhaseType,
    load: Option<f64>,
    capacity: usize,
) -> Result<Queue, Error> {
    let queue = Queue::new(arrivals.clone(), service.clone(), 1)
        .for_argument("--arrivals and --service")?;
    let queue = queue.with_capacity(capacity).for_argument("--capacity")?;
    match load {
        Some(load) => queue.with_load(load).for_argument("--load"),
        None => Ok(queue),
    }
}

pub fn run(args: Args) -> Result<(), Error> {
    let overflow = if args.blocked {
        Overflow::Blocked
    } else {
        Overflow::Lost
    };
    let queue =
        model(&args.arrivals, &args.service, args.load, args.capacity)?.with_overflow(overflow);
    if args.method == Method::Direct {
        let bar = ProgressBar::new("levels");
        let solution = queue
            .solve_with_progress(|progress| bar.update(progress.completed(), progress.total()));
        drop(bar);
        return answer(&args, &queue, &solution.for_argument("--capacity")?, None);
    }
    let mut iteration = Iteration::new();
    iteration = args
        .tolerance
        .map_or(iteration, |tolerance| iteration.with_tolerance(tolerance));
    iteration = args
        .max_iterations
        .map_or(iteration, |sweeps| iteration.with_sweep_limit(sweeps));
    let bar = ProgressBar::new("sweeps");
    let iterated = iteration.solve_with_progress(&queue, |progress| {
        bar.update(progress.completed(), progress.total())
    });
    drop(bar);
    let iterated = iterated.for_argument("--method iterative")?;
    answer(&args, &queue, iterated.solution(), Some(iterated.sweeps()))
}

fn answer(
    args: &Args,
    queue: &Queue,
    solution: &Solution,
    sweeps: Option<usize>,
) -> Result<(), Error> {
    let mut report = Report::new();
    report
        .value("load", "Offered load", queue.load(), "")
        .value("capacity", "Capacity", queue.capacity(), "packets")
        .value(
            "loss_probability",
            "Loss probability",
            solution.loss_probability(),
            "",
        )
        .json("blocking_probability", solution.blocking_probability());
    if args.blocked {
        report.row("Share of time blocked", solution.blocking_probability(), "");
    }
    report
        .value(
            "no_wait_probability",
            "No-wait probability",
            solution.no_wait_probability(),
            "",
        )
        .value("utilization", "Utilization", solution.utilization(), "")
        .value(
            "throughput",
            "Throughput",
            solution.throughput(),
            "packets per time unit",
        )
        .value(
            "mean_number",
            "Mean number present",
            solution.mean_number(),
            "packets",
        )
        .value("mean_wait", "Mean wait", solution.mean_wait(), "time units")
        .value(
            "mean_sojourn",
            "Mean sojourn",
            solution.mean_sojourn(),
            "time units",
        );
    if !args.quantiles.is_empty() {
        let waiting_time = solution.waiting_time().for_argument("--quantiles")?;
        let mut quantiles = Vec::new();
        for &probability in &args.quantiles {
            let wait = waiting_time
                .quantile(probability)
                .for_argument("--quantiles")?;
            report.row(&format!("Wait, quantile {probability}"), wait, "time units");
            quantiles.push(json!({"probability": probability, "wait": wait}));
        }
        report.json("wait_quantiles", quantiles);
    }
    if let Some(sweeps) = sweeps {
        report.value("iterations", "Iterations", sweeps, "");
    }
    let (at_any_time, on_arrival) = (solution.probabilities(), solution.arrival_probabilities());
    if args.output.wants_json() {
        report
            .json("probabilities", at_any_time)
            .json("arrival_probabilities", on_arrival);
    }

    let rows = at_any_time.iter().zip(on_arrival).enumerate();
    args.output.write_csv(
        ["packets", "probability", "arrival_probability"],
        rows.map(|(n, (&p, &found))| cells![n, p, found]),
    )?;
    args.output.write_plot(|| {
        let curve =
            |values: &[f64]| Series::line(values.iter().enumerate().map(|(n, &p)| (n as f64, p)));
        let panel = Panel::new(
            Axis::linear("packets present").whole(),
            Axis::log("probability"),
        )
        .with(curve(at_any_time).label("at any time"))
        .with(curve(on_arrival).label("found by an arrival"));
        let title = format!(
            "Capacity {} at load {}",
            queue.capacity(),
            format_number(queue.load())
        );
        Ok(Figure::new(title).with(panel))
    })?;
    args.output.print(&report)
}
