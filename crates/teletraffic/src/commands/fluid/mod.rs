//! `fluid`: the queue with fractional Brownian input.

mod figure;
mod methods;
mod target;

use fbm::{Estimate, Queue, Traffic};

use crate::arguments::{self, Seed, Threads};
use crate::error::{Error, warn};
use crate::output::{Cell, Output, Report, cells, format_number};
use figure::figure;

/// The buffers on a curve, from 0 to `--buffer`.
const CURVE_POINTS: u32 = 16;

/// Estimate overflow and loss under long-range dependent traffic
///
/// The input of each step is Gaussian. Mean, sigma and rate are volumes per step, in the unit of the
/// buffer; `teletraffic hurst` gets them from a measured series.
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Example:\n  teletraffic fluid --hurst 0.7 --mean 0.8 --sigma 0.3 --rate 1 --buffer 20",
    mut_arg("csv", |arg| arg.help("Write the probabilities for buffers up to --buffer as CSV; - is standard output")),
    mut_arg("plot", |arg| arg.help("Draw the probabilities against the buffer, as SVG or PNG"))
)]
pub struct Args {
    /// Hurst parameter, above 0 and at most 1
    #[arg(long, value_name = "H", value_parser = arguments::positive)]
    hurst: f64,
    /// Mean input of a step
    #[arg(long, value_name = "M", value_parser = arguments::positive)]
    mean: f64,
    /// Standard deviation of the input of a step
    #[arg(long, value_name = "S", value_parser = arguments::positive)]
    sigma: f64,
    /// Service in a step, above the mean
    #[arg(long, value_name = "C", value_parser = arguments::positive)]
    rate: f64,
    /// Size of the buffer
    #[arg(long, value_name = "B", value_parser = arguments::non_negative)]
    buffer: f64,
    /// Also give a buffer, and a rate, that keep the overflow probability at most this
    #[arg(long, value_name = "P", value_parser = arguments::open_probability)]
    target: Option<f64>,
    /// How to estimate [default: bridge, or crude with --generator rmd or --warmup]
    #[arg(long, value_enum)]
    method: Option<Method>,
    /// How to draw the paths
    #[arg(long, value_enum, default_value_t = Generator::Exact)]
    generator: Generator,
    /// Independent paths [default: 10000 for bridge, 1000 for crude]
    #[arg(long, value_name = "N", value_parser = arguments::count::<u64>)]
    paths: Option<u64>,
    /// Length of a path [default: as long as matters for bridge, 65536 for crude]
    #[arg(long, value_name = "T", value_parser = arguments::count::<usize>)]
    steps: Option<usize>,
    /// Steps to discard at the start of a crude path [default: a quarter]
    #[arg(long, value_name = "T", value_parser = arguments::whole::<usize>)]
    warmup: Option<usize>,
    #[command(flatten)]
    seed: Seed,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    output: Output,
}

#[derive(Debug, Clone, Copy, PartialEq, clap::ValueEnum)]
enum Method {
    /// Bridge Monte Carlo: overflow, however rare
    Bridge,
    /// Run the queue and count: overflow and loss, if frequent
    Crude,
}

#[derive(Debug, Clone, Copy, PartialEq, clap::ValueEnum)]
enum Generator {
    /// Circulant embedding
    Exact,
    /// Random midpoint displacement: faster, but biased
    Rmd,
}

/// One buffer of a curve.
struct Point {
    buffer: f64,
    overflow: Estimate,
    loss: Option<Estimate>,
}

pub fn run(args: Args) -> Result<(), Error> {
    let traffic = Traffic::new(args.hurst, args.mean, args.sigma).map_err(blame)?;
    let queue = Queue::new(traffic, args.rate).map_err(blame)?;
    let asymptote = queue.asymptote(args.buffer).map_err(blame)?;

    let (mut report, mut warnings) = (Report::new(), Vec::new());
    let curve = match args.method()? {
        Method::Bridge => methods::bridge(queue, &args, &mut report, &mut warnings)?,
        Method::Crude => methods::crude(queue, &args, &mut report, &mut warnings)?,
    };
    report
        .value("asymptote", "Weibull asymptote", asymptote, "")
        .value("load", "Load", queue.load(), "");
    if args.hurst == 1.0 {
        let loss = queue.random_line_loss_probability();
        report.value(
            "random_line_loss_probability",
            "Loss by the closed form",
            loss,
            "",
        );
    }
    if let Some(target) = args.target {
        target::add(queue, target, &args, &mut report, &mut warnings)?;
    }
    warnings.iter().for_each(warn);
    report.json("warnings", warnings);

    let header = [
        "buffer",
        "asymptote",
        "overflow_probability",
        "overflow_ci95",
        "loss_probability",
        "loss_ci95",
    ];
    let columns = if curve[0].loss.is_some() { 6 } else { 4 };
    let row = |point: &Point| {
        let (overflow, loss) = (point.overflow, point.loss);
        let asymptote = queue.asymptote(point.buffer).ok();
        let (loss, loss_ci95) = (loss.map(|loss| loss.mean()), loss.map(|loss| loss.ci95()));
        cells![
            point.buffer,
            asymptote,
            overflow.mean(),
            overflow.ci95(),
            loss,
            loss_ci95
        ]
        .into_iter()
        .take(columns)
    };
    args.output
        .write_csv(header.into_iter().take(columns), curve.iter().map(row))?;
    args.output
        .write_plot(|| Ok(figure(&queue, args.buffer, &curve)))?;
    args.output.print(&report)
}

impl Args {
    fn method(&self) -> Result<Method, Error> {
        let crude_option = (self.generator == Generator::Rmd)
            .then_some("--generator rmd")
            .or(self.warmup.map(|_| "--warmup"));
        match (self.method, crude_option) {
            (Some(Method::Bridge), Some(option)) => {
                Err(Error::argument(option, "bridge Monte Carlo cannot use it")
                    .remedy("give --method crude"))
            }
            (Some(method), _) => Ok(method),
            (None, Some(_)) => Ok(Method::Crude),
            (None, None) => Ok(Method::Bridge),
        }
    }

    /// The buffers below `--buffer` that a CSV file or plot needs.
    fn smaller_buffers(&self) -> impl Iterator<Item = f64> {
        let is_wanted = (self.output.wants_csv() || self.output.wants_plot()) && self.buffer > 0.0;
        let count = if is_wanted { CURVE_POINTS } else { 0 };
        (0..count).map(|index| self.buffer * (f64::from(index) / f64::from(CURVE_POINTS)))
    }
}

/// An event that was never seen shows its bound, which is not an interval around 0.
fn add_estimate(report: &mut Report, key: &str, label: &str, estimate: Estimate) {
    let cell = Cell::estimate(estimate.mean(), estimate.ci95());
    if estimate.mean() == 0.0 {
        let bound = format!("below {}", format_number(estimate.ci95()));
        report.json(key, cell).row(label, bound, "(95% bound)");
    } else {
        report.value(key, label, cell, "");
    }
}

fn blame(problem: fbm::Error) -> Error {
    use fbm::Error::{
        HorizonTooLong, InvalidHurst, InvalidPaths, InvalidSteps, OutOfScale, Unstable,
        WarmupTooLong,
    };
    let (argument, remedy) = match problem {
        InvalidHurst { .. } => ("--hurst", "give a value such as 0.8"),
        Unstable { .. } => ("--rate", "give a rate above --mean"),
        OutOfScale { .. } => (
            "--sigma",
            "give it in the unit of --mean, --rate and --buffer",
        ),
        InvalidPaths { .. } => ("--paths", "give a number in that range"),
        InvalidSteps { .. } => ("--steps", "give a number in that range"),
        WarmupTooLong { .. } => ("--warmup", "give less than --steps"),
        HorizonTooLong { .. } => (
            "--hurst",
            "limit the time with --steps, or use longer steps",
        ),
        _ => return Error::new(problem),
    };
    Error::argument(argument, problem).remedy(remedy)
}
