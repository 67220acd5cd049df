//! `fluid`: the queue with fractional Brownian input.

mod curve;

use fbm::{Bridge, Ensemble, Estimate, GeneratorKind, Queue, Traffic, Warning};

use crate::arguments::{self, Apply, Seed, Threads};
use crate::error::{Error, Result, bail};
use crate::output::{Cell, Output, Report, format_number, progress, rows};
use curve::Point;

/// The buffers on a curve, from 0 to `--buffer`.
const CURVE_POINTS: u32 = 16;

/// Keys and labels.
const OVERFLOW: [&str; 2] = ["overflow_probability", "Overflow probability"];
const LOSS: [&str; 2] = ["loss_probability", "Loss probability"];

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

pub fn run(args: Args) -> Result {
    let queue = Queue::new(Traffic::new(args.hurst, args.mean, args.sigma)?, args.rate)?;
    let asymptote = queue.asymptote(args.buffer)?;

    let mut report = Report::default();
    let (curve, warnings) = match args.method()? {
        Method::Bridge => args.by_bridge(queue, &mut report)?,
        Method::Crude => args.by_counting(queue, &mut report)?,
    };
    let mut warnings = Vec::from_iter(warnings.iter().map(with_remedy));
    rows! { report:
        "asymptote", "Weibull asymptote", asymptote;
        "load", "Load", queue.load();
    }
    if args.hurst == 1.0 {
        let loss = queue.random_line_loss_probability();
        rows! { report: "random_line_loss_probability", "Loss by the closed form", loss; }
    }
    if let Some(target) = args.target {
        warnings.extend(args.add_target(queue, target, &mut report)?);
    }
    report.warnings(warnings);
    curve::write(&args.output, &queue, &curve)?;
    args.output.print(&report)
}

impl Args {
    fn method(&self) -> Result<Method> {
        let crude_option = (self.generator == Generator::Rmd)
            .then_some("--generator rmd")
            .or(self.warmup.map(|_| "--warmup"));
        match (self.method, crude_option) {
            (Some(Method::Bridge), Some(option)) => {
                bail!("{option}: bridge Monte Carlo cannot use it; give --method crude")
            }
            (Some(method), _) => Ok(method),
            (None, Some(_)) => Ok(Method::Crude),
            (None, None) => Ok(Method::Bridge),
        }
    }

    /// The buffers below `--buffer` that a CSV file or plot needs.
    fn smaller_buffers(&self) -> impl Iterator<Item = f64> {
        let is_wanted = self.output.wants_curves() && self.buffer > 0.0;
        let count = if is_wanted { CURVE_POINTS } else { 0 };
        (0..count).map(|index| self.buffer * (f64::from(index) / f64::from(CURVE_POINTS)))
    }

    fn bridge(&self, queue: Queue, buffer: f64) -> Result<Bridge> {
        let plan = Bridge::new(queue, buffer)?.with_seed(self.seed.value);
        Ok(plan.with_threads(self.threads.get()))
    }

    fn by_bridge(&self, queue: Queue, report: &mut Report) -> Result<(Vec<Point>, Vec<Warning>)> {
        let estimate = |buffer: f64, paths: Option<u64>| -> Result<_> {
            let plan = (self.bridge(queue, buffer)?)
                .apply(paths, Bridge::with_paths)
                .apply(self.steps, Bridge::with_steps);
            Ok((plan.run_with_progress(progress!("paths"))?, plan))
        };
        let (overflow, plan) = estimate(self.buffer, self.paths)?;
        add_estimate(report, OVERFLOW, overflow);
        rows! { report:
            "method", "Method", "bridge";
            "paths", "Paths", plan.paths();
            "steps", "Horizon", Some(plan.horizon()).filter(|steps| steps.is_finite()), "steps";
        }
        // Each buffer is a run of its own, and a curve needs less precision than the answer.
        let fewer = plan.paths().min((plan.paths() / 10).max(1000));
        let mut curve = Vec::new();
        for buffer in self.smaller_buffers() {
            curve.push((buffer, estimate(buffer, Some(fewer))?.0, None));
        }
        curve.push((self.buffer, overflow, None));
        Ok((curve, plan.warnings()))
    }

    fn by_counting(&self, queue: Queue, report: &mut Report) -> Result<(Vec<Point>, Vec<Warning>)> {
        let buffers: Vec<f64> = self.smaller_buffers().chain([self.buffer]).collect();
        let (generator, name) = match self.generator {
            Generator::Exact => (GeneratorKind::CirculantEmbedding, "exact"),
            Generator::Rmd => (GeneratorKind::MidpointDisplacement, "rmd"),
        };
        let plan = Ensemble::new(queue, &buffers)?
            .with_generator(generator)
            .with_seed(self.seed.value)
            .with_threads(self.threads.get())
            .apply(self.paths, Ensemble::with_paths)
            .apply(self.steps, Ensemble::with_steps)
            .apply(self.warmup, Ensemble::with_warmup);
        let outcomes = plan.run_with_progress(progress!("paths"))?;
        let last = outcomes[outcomes.len() - 1];
        add_estimate(report, OVERFLOW, last.overflow_probability());
        add_estimate(report, LOSS, last.loss_probability());
        rows! { report:
            "method", "Method", "crude";
            "generator", "Generator", name;
            "paths", "Paths", plan.paths();
            "paths_with_overflow", _, last.paths_with_overflow();
            "paths_with_loss", _, last.paths_with_loss();
            "steps", "Path length", plan.steps(), "steps";
            "warmup", "Warm-up", plan.warmup(), "steps";
        }
        let curve = outcomes.iter().map(|it| {
            let loss = Some(it.loss_probability());
            (it.buffer(), it.overflow_probability(), loss)
        });
        Ok((curve.collect(), plan.warnings(&last)))
    }

    /// Adds a buffer and a rate that meet the target. Warns of each that is only the asymptote's.
    fn add_target(&self, queue: Queue, target: f64, report: &mut Report) -> Result<Vec<String>> {
        let plan = self.bridge(queue, self.buffer)?;
        let buffer = plan.sufficient_buffer(target, progress!("paths"));
        let buffer = buffer.map(|it| (it.buffer(), it.overflow_probability()));
        let rate = plan.sufficient_rate(target, progress!("paths"));
        let rate = rate.map(|it| (it.rate(), it.overflow_probability()));
        let rough_buffer = queue.smallest_buffer(target).ok();
        let rough_rate = queue.traffic().smallest_rate(self.buffer, target).ok();
        let (mut warnings, target) = (Vec::new(), format_number(target));
        report.heading(&format!("For an overflow probability of at most {target}"));
        for (name, label, unit, checked, rough) in [
            ("buffer", "Buffer at this rate", "", buffer, rough_buffer),
            ("rate", "Rate at this buffer", "a step", rate, rough_rate),
        ] {
            let value = checked.as_ref().map_or(rough, |found| Some(found.0));
            rows! { report: &format!("smallest_{name}"), label, value, unit; }
            let key = format!("overflow_at_smallest_{name}");
            match checked {
                Ok((_, overflow)) => add_estimate(report, [&key, "  overflow there"], overflow),
                Err(problem) => {
                    report.json(&key, ());
                    warnings.extend(rough.map(|_| {
                        format!("the {name} for --target is the asymptote's, which the estimator cannot check: {problem}")
                    }));
                }
            }
        }
        Ok(warnings)
    }
}

/// An event that was never seen shows its bound, which is not an interval around 0.
fn add_estimate(report: &mut Report, [key, label]: [&str; 2], estimate: Estimate) {
    if estimate.mean() == 0.0 {
        let bound = format!("below {}", format_number(estimate.ci95()));
        rows! { report: key, _, Cell::from(estimate); _, label, bound, "(95% bound)"; }
    } else {
        rows! { report: key, label, estimate; }
    }
}

fn with_remedy(warning: &Warning) -> String {
    let remedy = match *warning {
        Warning::ShortHorizon { .. } => "leave --steps out",
        // The warm-up is a quarter of the path.
        Warning::ShortWarmup { needed, .. } if 4.0 * needed <= fbm::MAX_STEPS as f64 => {
            "raise --steps and the warm-up, or use --method bridge"
        }
        Warning::FewOverflows { .. } => "raise --paths or use --method bridge",
        Warning::FewLosses { .. } => "raise --paths",
        Warning::BiasedGenerator => "use --generator exact",
        _ => "use --method bridge",
    };
    format!("{warning}; {remedy}")
}

impl From<fbm::Error> for Error {
    fn from(error: fbm::Error) -> Self {
        use fbm::Error::*;
        let blame = |argument, remedy| Self::argument(argument, &error).remedy(remedy);
        let in_unit = "give it in the unit of --mean, --rate and --buffer";
        let shorter = "limit the time with --steps, or use longer steps";
        match error {
            InvalidHurst { .. } => blame("--hurst", "give a value such as 0.8"),
            Unstable { .. } => blame("--rate", "give a rate above --mean"),
            OutOfScale { .. } => blame("--sigma", in_unit),
            InvalidPaths { .. } => blame("--paths", "give a number in that range"),
            InvalidSteps { .. } => blame("--steps", "give a number in that range"),
            WarmupTooLong { .. } => blame("--warmup", "give less than --steps"),
            HorizonTooLong { .. } => blame("--hurst", shorter),
            _ => Self::new(error),
        }
    }
}
