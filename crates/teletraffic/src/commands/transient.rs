//! `transient`: where a queue is at a time, by the diffusion approximation.

use diffusion::laplace::{Euler, Stehfest};
use diffusion::{Queue, Solution};
use phasetype::PhaseType;
use serde_json::json;

use crate::arguments;
use crate::error::{Context, Error, warn};
use crate::output::plot::{Axis, Figure, Panel, Series};
use crate::output::{Output, Report, cells, format_number};

/// The ranks of the band's lower edge, of the median and of the band's upper edge.
const RANKS: [f64; 3] = [0.05, 0.5, 0.95];

/// An inversion error above this shows in the table's five digits.
const VISIBLE_ERROR: f64 = 1e-5;

/// The smallest probability in the plot and in the table of whole packets.
const SMALLEST_SHOWN: f64 = 1e-9;

const MAX_STEPS: usize = 100_000;

/// Follow a queue over time from a given start
///
/// Approximates a GI/G/1/K queue by a diffusion, which is closest under heavy load and over many
/// service times. An SCV is a squared coefficient of variation: 1 for Poisson arrivals or
/// exponential service, 0 for constant times.
#[derive(Debug, clap::Args)]
#[command(
    after_help = format!("{}\n\nExample:\n  teletraffic transient --arrival-rate 2000 --arrival-scv 1 \
        --service-rate 1900 --service-scv 0.05 --capacity 100 --initial 20 --time 0.5 --at 50,90",
        arguments::DISTRIBUTION_HELP),
    mut_arg("csv", |arg| arg.help("Write the mean, quantiles and losses from 0 to the time as CSV; - is standard output")),
    mut_arg("plot", |arg| arg.help("Draw the distribution, its tails, and the mean and band over time, as SVG or PNG")),
)]
pub struct Args {
    /// Packets offered per second
    #[arg(long, value_name = "L", value_parser = arguments::non_negative)]
    arrival_rate: f64,
    /// SCV of the time between arrivals
    #[arg(long, value_name = "A", default_value_t = 1.0, value_parser = arguments::non_negative)]
    arrival_scv: f64,
    /// Packets served per busy second
    #[arg(long, value_name = "M", value_parser = arguments::non_negative)]
    service_rate: f64,
    /// SCV of the service time
    #[arg(long, value_name = "S", default_value_t = 1.0, value_parser = arguments::non_negative)]
    service_scv: f64,
    /// Most packets present, the one in service included
    #[arg(long, value_name = "K", value_parser = arguments::count::<usize>)]
    capacity: usize,
    /// Packets present at the start
    #[arg(long, value_name = "X", default_value_t = 0.0, value_parser = arguments::non_negative)]
    initial: f64,
    /// Seconds after the start
    #[arg(long, value_name = "T", value_parser = arguments::non_negative)]
    time: f64,
    /// Levels at which to give the distribution function
    #[arg(long, value_name = "X1,X2,…", value_delimiter = ',', value_parser = arguments::finite)]
    at: Vec<f64>,
    /// Also give the probability of each whole number of packets
    #[arg(long)]
    packets: bool,
    /// How long the queue stays empty [default: exponential at the arrival rate]
    #[arg(long, value_name = "D", value_parser = arguments::distribution)]
    empty_holding: Option<PhaseType>,
    /// How long the queue stays full [default: exponential at the service rate]
    #[arg(long, value_name = "D", value_parser = arguments::distribution)]
    full_holding: Option<PhaseType>,
    /// Method of Laplace inversion
    #[arg(long, value_enum, default_value_t = Inverter::Auto)]
    inverter: Inverter,
    /// Time steps in the CSV file and the plot
    #[arg(long, value_name = "N", default_value_t = 200, value_parser = arguments::count::<usize>)]
    steps: usize,
    #[command(flatten)]
    output: Output,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum Inverter {
    /// Whatever is accurate for the case
    Auto,
    /// Euler's method with 32 terms
    Euler,
    /// Stehfest's method with 16 terms; wrong on a sharp front
    Stehfest,
}

/// The queue at one time of the series.
struct Snapshot {
    time: f64,
    mean: f64,
    quantiles: [f64; 3],
    /// The remaining columns of the CSV file.
    rest: [f64; 4],
}

pub fn run(args: Args) -> Result<(), Error> {
    if args.steps > MAX_STEPS {
        let problem = format!("{} is too many", args.steps);
        return Err(Error::argument("--steps", problem).remedy(format!("give at most {MAX_STEPS}")));
    }
    let queue = queue(&args)?;
    let solution = queue.solve(args.initial, args.time)?;
    let report = report(&args, &queue, &solution)?;

    let wants_series = args.output.wants_csv() || args.output.wants_plot();
    let series = if wants_series {
        series(&args, &queue)?
    } else {
        Vec::new()
    };
    let header = [
        "time_s",
        "mean",
        "quantile_05",
        "median",
        "quantile_95",
        "standard_deviation",
        "empty_probability",
        "full_probability",
        "expected_losses",
    ];
    let rows = series.iter().map(|at| {
        [at.time, at.mean]
            .into_iter()
            .chain(at.quantiles)
            .chain(at.rest)
    });
    args.output.write_csv(header, rows)?;
    args.output
        .write_plot(|| figure(&args, &solution, &series))?;
    args.output.print(&report)
}

fn queue(args: &Args) -> Result<Queue, Error> {
    let mut queue = Queue::new(
        args.arrival_rate,
        args.arrival_scv,
        args.service_rate,
        args.service_scv,
        args.capacity,
    )?;
    if let Some(holding) = &args.empty_holding {
        queue = queue
            .with_empty_holding(holding.clone())
            .for_argument("--empty-holding")?;
    }
    if let Some(holding) = &args.full_holding {
        queue = queue
            .with_full_holding(holding.clone())
            .for_argument("--full-holding")?;
    }
    Ok(match args.inverter {
        Inverter::Auto => queue,
        Inverter::Euler => queue.with_inverter(Euler::default())?,
        Inverter::Stehfest => queue.with_inverter(Stehfest::default())?,
    })
}

impl From<diffusion::Error> for Error {
    fn from(error: diffusion::Error) -> Self {
        use diffusion::Error as Cause;
        let blame = |argument| Self::argument(argument, &error);
        match error {
            Cause::InvalidTotalRate { .. } => blame("--arrival-rate and --service-rate"),
            Cause::InvalidArrivalScv { .. } => blame("--arrival-scv"),
            Cause::InvalidServiceScv { .. } => blame("--service-scv"),
            Cause::ZeroVariance { .. } => blame("--arrival-scv and --service-scv")
                .remedy("give a small SCV, such as 0.001, for nearly constant times"),
            Cause::InvalidCapacity { .. } => blame("--capacity"),
            Cause::TooManyToList { .. } => blame("--packets").remedy("use --at instead"),
            Cause::InvalidInitial { .. } => blame("--initial"),
            Cause::TimeTooLong { .. } => blame("--time").remedy("give a shorter time"),
            Cause::FrontTooSharp { .. } => {
                blame("--empty-holding and --full-holding").remedy("give shorter holding times")
            }
            _ => Self::new(error),
        }
    }
}

fn report(args: &Args, queue: &Queue, solution: &Solution) -> Result<Report, Error> {
    let error = solution.error_estimate()?;
    if error > VISIBLE_ERROR {
        warn(format!(
            "the inversion leaves probabilities wrong by about {error:.0e}; use --inverter auto"
        ));
    }
    let [low, median, high] = quantiles(solution)?;
    let overflow = queue.overflow_time(args.initial)?;
    let mean_overflow_time = Some(overflow.mean()).filter(|mean| mean.is_finite());
    let stationary = queue.stationary();

    let mut report = Report::new();
    report
        .heading(&format!("After {} s", format_number(args.time)))
        .value(
            "empty_probability",
            "Probability of empty",
            solution.empty_probability(),
            "",
        )
        .value(
            "full_probability",
            "Probability of full",
            solution.full_probability(),
            "",
        )
        .value("mean", "Mean", solution.mean(), "packets")
        .json("variance", solution.variance())
        .row("Standard deviation", solution.variance().sqrt(), "packets")
        .value("quantile_05", "5% quantile", low, "packets")
        .value("median", "Median", median, "packets")
        .value("quantile_95", "95% quantile", high, "packets")
        .heading("Until then")
        .value(
            "expected_time_empty_s",
            "Expected time empty",
            solution.expected_time_empty(),
            "s",
        )
        .value(
            "expected_time_full_s",
            "Expected time full",
            solution.expected_time_full(),
            "s",
        )
        .value(
            "expected_losses",
            "Expected losses",
            solution.expected_losses(),
            "packets",
        )
        .value(
            "overflow_probability",
            "Probability of having been full",
            overflow.cdf(args.time)?,
            "",
        )
        .heading("In the long run")
        .value(
            "mean_overflow_time_s",
            "Mean time until first full",
            mean_overflow_time,
            "s",
        )
        .row("Probability of empty", stationary.empty_probability(), "")
        .row("Probability of full", stationary.full_probability(), "")
        .row("Mean", stationary.mean(), "packets")
        .json(
            "stationary",
            json!({
                "empty_probability": stationary.empty_probability(),
                "full_probability": stationary.full_probability(),
                "mean": stationary.mean(),
            }),
        )
        .json("inversion_error", error);

    let at = |function: fn(&Solution, f64) -> Result<f64, diffusion::Error>| {
        args.at
            .iter()
            .map(|&x| function(solution, x))
            .collect::<Result<Vec<_>, _>>()
    };
    let (cdf, survival, pdf) = (
        at(Solution::cdf)?,
        at(Solution::survival)?,
        at(Solution::pdf)?,
    );
    report
        .json("at", &args.at)
        .json("cdf", &cdf)
        .json("survival", &survival)
        .json("pdf", &pdf);
    if !args.at.is_empty() {
        let rows = (0..args.at.len()).map(|i| [args.at[i], cdf[i], survival[i], pdf[i]]);
        report.table(["level (packets)", "at most", "above", "density"], rows);
    }
    if args.packets {
        let probabilities = solution.probabilities()?;
        let rows = probabilities
            .iter()
            .enumerate()
            .filter(|&(_, &mass)| mass >= SMALLEST_SHOWN);
        report.table(
            ["packets", "probability"],
            rows.map(|(n, &mass)| cells![n, mass]),
        );
        report.json("probabilities", &probabilities);
    }
    Ok(report)
}

fn quantiles(solution: &Solution) -> Result<[f64; 3], Error> {
    let [low, median, high] = RANKS.map(|rank| solution.quantile(rank));
    Ok([low?, median?, high?])
}

fn series(args: &Args, queue: &Queue) -> Result<Vec<Snapshot>, Error> {
    let snapshot = |step: usize| {
        let time = args.time * (step as f64 / args.steps as f64);
        let solution = queue.solve(args.initial, time)?;
        Ok(Snapshot {
            time,
            mean: solution.mean(),
            quantiles: quantiles(&solution)?,
            rest: [
                solution.variance().sqrt(),
                solution.empty_probability(),
                solution.full_probability(),
                solution.expected_losses(),
            ],
        })
    };
    (0..=args.steps).map(snapshot).collect()
}

fn figure(args: &Args, solution: &Solution, series: &[Snapshot]) -> Result<Figure, Error> {
    const POINTS: u32 = 400;
    let capacity = args.capacity as f64;
    let low = (solution.quantile(SMALLEST_SHOWN)? - 0.5).max(0.0);
    let high = (solution.quantile(1.0 - SMALLEST_SHOWN)? + 0.5).min(capacity);
    // An even grid, quantiles where the law is steep, and both sides of the jump at each barrier.
    let mut levels = vec![low.next_down(), high.next_down(), high];
    for share in (0..POINTS).map(|point| f64::from(point) / f64::from(POINTS)) {
        levels.extend([
            low + share * (high - low),
            solution.quantile(share)?.clamp(low, high),
        ]);
    }
    levels.sort_by(f64::total_cmp);
    let (mut below, mut above) = (Vec::new(), Vec::new());
    for x in levels {
        below.push((x.max(0.0), solution.cdf(x)?));
        above.push((x.max(0.0), solution.survival(x)?));
    }

    let level = || Axis::linear("level x (packets)");
    let when = format!("after {} s", format_number(args.time));
    let distribution = Panel::new(
        level(),
        Axis::linear("P(queue ≤ x)").including(0.0).including(1.0),
    )
    .title(format!("Distribution {when}"))
    .with(Series::line(below.iter().copied()));
    let tails = Panel::new(level(), Axis::log("probability").at_least(SMALLEST_SHOWN))
        .title(format!("Tails {when}"))
        .with(Series::line(below).label("P(queue ≤ x)"))
        .with(Series::line(above).label("P(queue > x)"));

    let band = series
        .iter()
        .map(|at| (at.time, at.quantiles[0], at.quantiles[2]));
    let mut path = Panel::new(Axis::linear("time (s)"), Axis::linear("queue (packets)"))
        .title("Over time")
        .with(Series::band(band).label("5% to 95%").color(0))
        .with(
            Series::line(series.iter().map(|at| (at.time, at.mean)))
                .label("mean")
                .color(0),
        );
    if series.iter().any(|at| at.quantiles[2] > 0.8 * capacity) {
        path = path.with(Series::horizontal(capacity).label("capacity"));
    }
    let title = format!(
        "A queue of capacity {} that starts at {}",
        args.capacity,
        format_number(args.initial)
    );
    Ok(Figure::new(title).with(distribution).with(tails).with(path))
}
