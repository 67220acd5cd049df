//! `transient`: where a queue is at a time, by the diffusion approximation.

mod figure;
mod long_run;
mod report;

use diffusion::laplace::{Euler, Stehfest};
use diffusion::{Queue, Solution};
use phasetype::GeneralPhaseType;

use crate::arguments;
use crate::error::{Context, Error};
use crate::output::Output;
use figure::figure;
use report::report;

/// The ranks of the band's lower edge, of the median and of the band's upper edge.
const RANKS: [f64; 3] = [0.05, 0.5, 0.95];

/// The smallest probability in the plot and in the table of whole packets.
const SMALLEST_SHOWN: f64 = 1e-9;

const MAX_STEPS: usize = 100_000;

/// Follow a queue over time from a given start
///
/// Approximates a GI/G/1/K queue by a diffusion, which is closest under heavy load and over many
/// service times. An SCV is a squared coefficient of variation: 1 for Poisson arrivals or
/// exponential service, 0 for constant times.
///
/// "Full" is what an arrival sees, and so the loss ratio. It is the share of time full only for
/// Poisson arrivals. "Empty" is a share of time.
#[derive(Debug, clap::Args)]
#[command(
    after_help = format!("{}\n\nExample:\n  teletraffic transient --arrival-rate 2000 --arrival-scv 1 \
        --service-rate 1900 --service-scv 0.05 --capacity 100 --initial 20 --time 0.5 --at 50,90",
        arguments::DISTRIBUTION_HELP),
    mut_arg("csv", |arg| arg.help("Write the mean, quantiles and losses from 0 to the time as CSV, where full_probability is the loss ratio; - is standard output")),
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
    #[arg(long, value_name = "D", value_parser = arguments::general_distribution)]
    empty_holding: Option<GeneralPhaseType>,
    /// How long the queue stays full [default: exponential at the service rate]
    #[arg(long, value_name = "D", value_parser = arguments::general_distribution)]
    full_holding: Option<GeneralPhaseType>,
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
            .with_general_empty_holding(holding.clone())
            .for_argument("--empty-holding")?;
    }
    if let Some(holding) = &args.full_holding {
        queue = queue
            .with_general_full_holding(holding.clone())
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
