//! `transient`: where a queue is at a time, by the diffusion approximation.

mod long_run;
mod path;

use diffusion::laplace::{Euler, Stehfest};
use diffusion::{Queue, Solution, Warning};
use phasetype::GeneralPhaseType;

use crate::arguments::{self, Apply};
use crate::error::{Error, Result, bail};
use crate::input::{DISTRIBUTION_HELP, general_distribution};
use crate::output::{Output, Report, Table, format_number, rows};
use path::{Path, SMALLEST_SHOWN, quantiles};

/// An inversion error above this shows in the table's five digits.
const VISIBLE_ERROR: f64 = 1e-5;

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
        DISTRIBUTION_HELP),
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
    #[arg(long, value_name = "D", value_parser = general_distribution)]
    empty_holding: Option<GeneralPhaseType>,
    /// How long the queue stays full [default: exponential at the service rate]
    #[arg(long, value_name = "D", value_parser = general_distribution)]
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

pub fn run(args: Args) -> Result {
    let (steps, initial, time) = (args.steps, args.initial, args.time);
    if steps > MAX_STEPS {
        bail!("--steps: {steps} is too many; give at most {MAX_STEPS}");
    }
    let queue = queue(&args)?;
    let solution = queue.solve(initial, time)?;
    let mut report = report(&args, &queue, &solution)?;
    add_levels(&mut report, &args, &solution)?;
    if args.output.wants_curves() {
        let path = Path::new(&queue, initial, time, steps)?;
        args.output.write_csv(path.table())?;
        (args.output).write_plot(|| path.figure(args.capacity, initial, &solution))?;
    }
    args.output.print(&report)
}

fn queue(args: &Args) -> Result<Queue> {
    let (empty, full) = (args.empty_holding.clone(), args.full_holding.clone());
    let queue = Queue::new(
        args.arrival_rate,
        args.arrival_scv,
        args.service_rate,
        args.service_scv,
        args.capacity,
    )?
    .try_apply("--empty-holding", empty, Queue::with_general_empty_holding)?
    .try_apply("--full-holding", full, Queue::with_general_full_holding)?;
    Ok(match args.inverter {
        Inverter::Auto => queue,
        Inverter::Euler => queue.with_inverter(Euler::default())?,
        Inverter::Stehfest => queue.with_inverter(Stehfest::default())?,
    })
}

fn report(args: &Args, queue: &Queue, solution: &Solution) -> Result<Report> {
    let error = solution.error_estimate()?;
    let [low, median, high] = quantiles(solution)?;
    let (full, time_full) = (solution.full_probability(), solution.expected_time_full());
    let overflow = queue.overflow_time(args.initial)?;
    let until_full = Some(overflow.mean()).filter(|mean| mean.is_finite());

    let mut report = Report::default();
    report.heading(&format!("After {} s", format_number(args.time)));
    rows! { report:
        "empty_probability", "Probability of empty", solution.empty_probability();
        "full_probability", "Probability of full at an arrival (loss ratio)", full;
        "loss_probability", _, full;
        "mean", "Mean", solution.mean(), "packets";
        "variance", _, solution.variance();
        _, "Standard deviation", solution.variance().sqrt(), "packets";
        "quantile_05", "5% quantile", low, "packets";
        "median", "Median", median, "packets";
        "quantile_95", "95% quantile", high, "packets";
    }
    report.heading("From the start");
    rows! { report:
        "expected_time_empty_s", "Expected time empty", solution.expected_time_empty(), "s";
        "expected_time_full_s", "Expected losses over the arrival rate", time_full, "s";
        "expected_losses", "Expected losses", solution.expected_losses(), "packets";
        "overflow_probability", "Probability of having been full", overflow.cdf(args.time)?;
        "mean_overflow_time_s", "Mean time until first full", until_full, "s";
    }
    if queue.arrival_scv() < 1.0 && queue.service_scv() < 1.0 {
        report.note("With times this regular, the first time full lies nearer to the first loss.");
    }
    long_run::add(&mut report, queue);
    report.json("inversion_error", error);
    let mut warnings: Vec<_> = solution.warnings().iter().map(with_remedy).collect();
    warnings.extend((error > VISIBLE_ERROR).then(|| {
        format!(
            "the inversion leaves probabilities wrong by about {error:.0e}; use --inverter auto"
        )
    }));
    report.warnings(warnings);
    Ok(report)
}

/// Adds what `--at` and `--packets` ask for.
fn add_levels(report: &mut Report, args: &Args, solution: &Solution) -> Result {
    let at = |function: fn(&Solution, f64) -> _| -> Result<Vec<f64>, diffusion::Error> {
        args.at.iter().map(|&x| function(solution, x)).collect()
    };
    let [cdf, survival, pdf] = [Solution::cdf, Solution::survival, Solution::pdf].map(at);
    let (cdf, survival, pdf) = (cdf?, survival?, pdf?);
    rows! { report: "at", _, &args.at; "cdf", _, &cdf; "survival", _, &survival; "pdf", _, &pdf; }
    if !args.at.is_empty() {
        let table = Table::of(0..args.at.len())
            .column("level (packets)", |row| args.at[row])
            .column("at most", |row| cdf[row])
            .column("above", |row| survival[row])
            .column("density", |row| pdf[row]);
        report.table(table);
    }
    if args.packets {
        let masses = solution.probabilities()?;
        let shown = Table::of((0..masses.len()).filter(|&n| masses[n] >= SMALLEST_SHOWN));
        report.table((shown.column("packets", |n| n)).column("probability", |n| masses[n]));
        report.json("probabilities", &masses);
    }
    Ok(())
}

fn with_remedy(warning: &Warning) -> String {
    match warning {
        Warning::RareLoss | Warning::SmallCapacity | Warning::HighVariability => {
            format!("{warning}; `teletraffic queue` solves the long run exactly")
        }
        _ => warning.to_string(),
    }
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
