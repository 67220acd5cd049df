//! `fluid`: the queue with fractional Brownian input.

use fbm::{Bridge, BufferOutcome, Ensemble, Estimate, GeneratorKind, Queue, Traffic};

use crate::arguments::{self, Seed, Threads};
use crate::error::{Error, warn};
use crate::output::plot::{Axis, Figure, Panel, Series};
use crate::output::{Cell, Output, ProgressBar, Report, cells, format_number};

/// With an event on fewer paths than this, its interval cannot be trusted.
const FEWEST_PATHS: u64 = 10;

/// A warm-up should last this many times the build-up of an overflow.
const TIME_SCALES_OF_WARMUP: f64 = 10.0;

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
    /// Also give the buffer, and the rate, at which the asymptote falls to this probability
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

    let mut report = Report::new();
    let curve = match args.method()? {
        Method::Bridge => bridge(queue, &args, &mut report)?,
        Method::Crude => crude(queue, &args, &mut report)?,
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
        let rate = traffic.smallest_rate(args.buffer, target).ok();
        report
            .heading(&format!("For an asymptote of {}", format_number(target)))
            .value(
                "smallest_buffer",
                "Buffer at this rate",
                queue.smallest_buffer(target).ok(),
                "",
            )
            .value("smallest_rate", "Rate at this buffer", rate, "a step");
    }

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

fn bridge(queue: Queue, args: &Args, report: &mut Report) -> Result<Vec<Point>, Error> {
    let estimate = |buffer: f64, paths: Option<u64>| {
        let mut plan = Bridge::new(queue, buffer)?
            .with_seed(args.seed.get())
            .with_threads(args.threads.get());
        plan = paths.into_iter().fold(plan, Bridge::with_paths);
        plan = args.steps.into_iter().fold(plan, Bridge::with_steps);
        let bar = ProgressBar::new("paths");
        let overflow = plan.run_with_progress(|done| bar.update(done.completed(), done.total()))?;
        Ok((
            plan,
            Point {
                buffer,
                overflow,
                loss: None,
            },
        ))
    };
    let (plan, last) = estimate(args.buffer, args.paths).map_err(blame)?;
    let needed = Bridge::new(queue, args.buffer).map_err(blame)?.horizon();
    if plan.horizon() < needed && args.hurst < 1.0 {
        warn(format!(
            "--steps: overflow can take {} steps to build up, so the estimate may be too low; leave --steps out",
            format_number(needed)
        ));
    }
    add_estimate(
        report,
        "overflow_probability",
        "Overflow probability",
        last.overflow,
    );
    report
        .value("method", "Method", "bridge", "")
        .value("paths", "Paths", plan.paths(), "")
        .value(
            "steps",
            "Horizon",
            Some(plan.horizon()).filter(|steps| steps.is_finite()),
            "steps",
        );

    // Each buffer is a run of its own, and a curve needs less precision than the answer.
    let fewer = plan.paths().min((plan.paths() / 10).max(1000));
    let smaller = args
        .smaller_buffers()
        .map(|buffer| Ok(estimate(buffer, Some(fewer))?.1));
    smaller
        .chain([Ok(last)])
        .collect::<Result<_, _>>()
        .map_err(blame)
}

fn crude(queue: Queue, args: &Args, report: &mut Report) -> Result<Vec<Point>, Error> {
    let buffers: Vec<f64> = args.smaller_buffers().chain([args.buffer]).collect();
    let (generator, name) = match args.generator {
        Generator::Exact => (GeneratorKind::CirculantEmbedding, "exact"),
        Generator::Rmd => (GeneratorKind::MidpointDisplacement, "rmd"),
    };
    let mut plan = Ensemble::new(queue, &buffers)
        .map_err(blame)?
        .with_generator(generator)
        .with_seed(args.seed.get())
        .with_threads(args.threads.get());
    plan = args.paths.into_iter().fold(plan, Ensemble::with_paths);
    plan = args.steps.into_iter().fold(plan, Ensemble::with_steps);
    plan = args.warmup.into_iter().fold(plan, Ensemble::with_warmup);
    let bar = ProgressBar::new("paths");
    let outcomes = plan
        .run_with_progress(|done| bar.update(done.completed(), done.total()))
        .map_err(blame)?;
    drop(bar);

    let last = outcomes[outcomes.len() - 1];
    warn_of_weak_evidence(&plan, &last, queue.time_scale(args.buffer).map_err(blame)?);
    add_estimate(
        report,
        "overflow_probability",
        "Overflow probability",
        last.overflow_probability(),
    );
    add_estimate(
        report,
        "loss_probability",
        "Loss probability",
        last.loss_probability(),
    );
    report
        .value("method", "Method", "crude", "")
        .value("generator", "Generator", name, "")
        .value("paths", "Paths", plan.paths(), "")
        .json("paths_with_overflow", last.paths_with_overflow())
        .json("paths_with_loss", last.paths_with_loss())
        .value("steps", "Path length", plan.steps(), "steps")
        .value("warmup", "Warm-up", plan.warmup(), "steps");
    let point = |outcome: &BufferOutcome| Point {
        buffer: outcome.buffer(),
        overflow: outcome.overflow_probability(),
        loss: Some(outcome.loss_probability()),
    };
    Ok(outcomes.iter().map(point).collect())
}

fn warn_of_weak_evidence(plan: &Ensemble, outcome: &BufferOutcome, time_scale: f64) {
    match outcome.paths_with_overflow() {
        0 => warn("no path overflowed, so there is only an upper bound; use --method bridge"),
        few if few < FEWEST_PATHS => warn(format!(
            "only {few} of the paths overflowed, so the intervals are rough; raise --paths or use --method bridge"
        )),
        _ => {}
    }
    if time_scale.is_finite() && (plan.warmup() as f64) < TIME_SCALES_OF_WARMUP * time_scale {
        warn(format!(
            "an overflow takes about {} steps to build up, so a warm-up of {} leaves the estimates too low; raise --steps or use --method bridge",
            format_number(time_scale.ceil()),
            plan.warmup()
        ));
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

fn figure(queue: &Queue, buffer: f64, curve: &[Point]) -> Figure {
    let mut panel = Panel::new(Axis::linear("buffer"), Axis::log("probability"));
    let overflow: Vec<_> = curve
        .iter()
        .map(|point| (point.buffer, point.overflow))
        .collect();
    let loss: Vec<_> = curve
        .iter()
        .filter_map(|point| Some((point.buffer, point.loss?)))
        .collect();
    for (color, (label, mut estimates)) in [("overflow", overflow), ("loss", loss)]
        .into_iter()
        .enumerate()
    {
        estimates.retain(|(_, estimate)| estimate.mean() > 0.0);
        if estimates.is_empty() {
            continue;
        }
        let means = || estimates.iter().map(|(x, estimate)| (*x, estimate.mean()));
        let band = estimates
            .iter()
            .map(|(x, e)| (*x, (e.mean() - e.ci95()).max(0.0), e.mean() + e.ci95()));
        panel = panel
            .with(Series::band(band).color(color))
            .with(Series::points(means()).color(color))
            .with(
                Series::line(means())
                    .color(color)
                    .label(format!("{label}, with its 95% interval")),
            );
    }
    let buffers = (0..=200).map(|index| buffer * (f64::from(index) / 200.0));
    let asymptote = buffers.filter_map(|buffer| Some((buffer, queue.asymptote(buffer).ok()?)));
    let (hurst, load) = (
        format_number(queue.traffic().hurst()),
        format_number(queue.load()),
    );
    Figure::new(format!("Fluid queue at load {load} with H = {hurst}")).with(
        panel.with(
            Series::line(asymptote)
                .dashed()
                .color(2)
                .label("Weibull asymptote"),
        ),
    )
}
