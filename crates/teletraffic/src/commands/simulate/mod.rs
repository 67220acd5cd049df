//! `simulate`: run an ensemble of a network scenario, or one shard of it.

mod json;
mod load;
mod recording;
mod results;
mod selection;
mod series;
mod table;

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use clap::ValueHint;
use tss::{Ensemble, MAX_REPLICATIONS, Scenario};

pub(super) use results::Results;

use crate::arguments::{self, Seed, Threads};
use crate::error::{Context, Error, file_name, warn};
use crate::output::{ProgressBar, format_number, output_path, write_file};
use recording::Recording;

/// Simulate a network scenario
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Example:\n  teletraffic simulate crates/teletraffic/samples/branch-office.toml --warmup 20"
)]
pub struct Args {
    /// The network and its traffic, as TOML or JSON; - is standard input
    scenario: PathBuf,
    /// Independent runs, over all shards together
    #[arg(long, value_name = "R", default_value_t = 20, value_parser = replications)]
    replications: u64,
    /// Leave this much time out of the averages
    #[arg(long, value_name = "SECONDS", default_value_t = 0.0, value_parser = arguments::non_negative)]
    warmup: f64,
    /// End the averages at this time [default: the duration]
    #[arg(long, value_name = "SECONDS", value_parser = arguments::positive)]
    until: Option<f64>,
    /// Simulate this long [default: the scenario's duration_s]
    #[arg(long, value_name = "SECONDS", value_parser = arguments::positive)]
    duration: Option<f64>,
    /// The length of a step [default: the scenario's step_s, or else set by its shortest round trip]
    #[arg(long, value_name = "SECONDS", value_parser = arguments::positive)]
    step: Option<f64>,
    /// How a link's next queue is drawn; laplace is far slower
    #[arg(long, value_name = "NAME", default_value = "bridge")]
    kernel: Kernel,
    #[command(flatten)]
    seed: Seed,
    #[command(flatten)]
    threads: Threads,
    /// Check the scenario and the options, say how large the run would be, and stop
    #[arg(long)]
    check: bool,
    #[command(flatten)]
    results: Results,
    #[command(flatten)]
    recording: Recording,
    /// Run share I of N, counted from 1, and write a partial result for `merge`
    #[arg(long, value_name = "I/N", value_parser = share, conflicts_with_all = ["csv", "plot", "top"], help_heading = "Several machines")]
    shard: Option<(u64, u64)>,
    /// Write the partial result here, whole or not at all [default: standard output]
    #[arg(short, long, value_name = "FILE", requires = "shard", value_parser = output_path, value_hint = ValueHint::FilePath, help_heading = "Several machines")]
    output: Option<PathBuf>,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum Kernel {
    Bridge,
    Laplace,
}

fn replications(text: &str) -> Result<u64, String> {
    arguments::count(text)
        .ok()
        .filter(|&count| count <= MAX_REPLICATIONS)
        .ok_or_else(|| format!("give a whole number from 1 to {MAX_REPLICATIONS}"))
}

fn share(text: &str) -> Result<(u64, u64), String> {
    text.split_once('/')
        .and_then(|(index, count)| replications(index).ok().zip(replications(count).ok()))
        .filter(|(index, count)| index <= count)
        .ok_or_else(|| "give I/N with I from 1 to N, such as 1/8".to_owned())
}

pub fn run(args: Args) -> Result<(), Error> {
    let prints_a_shard = args.shard.is_some() && args.output.is_none() && !args.check;
    if prints_a_shard && io::stdout().is_terminal() {
        return Err(
            Error::argument("--shard", "a partial result is not for reading")
                .remedy("name a file for it with --output"),
        );
    }
    let mut scenario = load::read_scenario(&args.scenario)?;
    if let Some(duration_s) = args.duration {
        let longer = scenario.to_builder().with_duration(duration_s);
        scenario = longer.build().for_argument("--duration")?;
    }
    let ensemble = args.ensemble(&scenario)?;
    let foreseen = ensemble.warnings().in_file(&args.scenario)?;
    foreseen.iter().for_each(warn);
    if args.check {
        let step_s = ensemble.step_s().in_file(&args.scenario)?;
        return args
            .results
            .output
            .print(&table::size(&scenario, step_s, args.replications));
    }

    let bar = ProgressBar::new("steps");
    let progress = |progress: tss::Progress| bar.update(progress.completed(), progress.total());
    if let Some((index, count)) = args.shard {
        let shard = ensemble
            .run_shard_with_progress(index, count, progress)
            .in_file(&args.scenario)?;
        drop(bar);
        let path = args.output.as_deref().unwrap_or(Path::new("-"));
        return write_file(path, |file| {
            serde_json::to_writer(&mut *file, &shard)?;
            writeln!(file)
        });
    }
    let summary = ensemble
        .run_with_progress(progress)
        .in_file(&args.scenario)?;
    drop(bar);
    let warnings = summary.warnings().iter();
    warnings
        .filter(|warning| !foreseen.contains(warning))
        .for_each(warn);
    args.results.write(&summary, &file_name(&args.scenario))
}

impl Args {
    /// Settings are added and checked a few at a time, so that an error names the right argument.
    fn ensemble(&self, scenario: &Scenario) -> Result<Ensemble, Error> {
        let mut ensemble = Ensemble::new(scenario)
            .with_replications(self.replications)
            .with_seed(self.seed.get())
            .with_threads(self.threads.get())
            .with_kernel(match self.kernel {
                Kernel::Bridge => tss::Kernel::Bridge,
                Kernel::Laplace => tss::Kernel::Laplace,
            });
        let until_s = self.window_end(scenario.duration_s())?;
        let step_s = if let Some(step_s) = self.step {
            ensemble = ensemble.with_step(step_s);
            let cause = format!("{} with --step", file_name(&self.scenario));
            ensemble.step_s().for_argument(&cause)?
        } else {
            ensemble.step_s().in_file(&self.scenario)?
        };
        if (self.warmup / step_s).round() >= (until_s / step_s).round() {
            let problem = format!("no step of {} s lies between them", format_number(step_s));
            return Err(Error::argument("--warmup and --until", problem)
                .remedy("widen the window, or shorten --step"));
        }
        let ensemble = ensemble.with_window(self.warmup, until_s);

        let chosen = self.results.selection.in_scenario(scenario)?;
        let is_recorded = match self.shard {
            Some(_) => self.recording.suits_a_shard(&chosen),
            None => self.results.wants_series(),
        };
        if !is_recorded {
            if self.recording.is_asked_for() {
                warn("--series, --interval and --paths have no effect without --csv or --plot");
            }
            return Ok(ensemble);
        }
        self.recording
            .add_to(ensemble, scenario, &chosen, self.replications)
    }

    fn window_end(&self, duration_s: f64) -> Result<f64, Error> {
        let until_s = self.until.unwrap_or(duration_s);
        let [warmup, until, duration] = [self.warmup, until_s, duration_s].map(format_number);
        if until_s > duration_s {
            let problem = format!("{until} s is past the scenario's end at {duration} s");
            Err(Error::argument("--until", problem).remedy("lower it, or raise --duration"))
        } else if self.warmup >= until_s {
            let problem = format!("{warmup} s leaves nothing to measure before {until} s");
            Err(Error::argument("--warmup", problem).remedy("shorten it"))
        } else {
            Ok(until_s)
        }
    }
}
