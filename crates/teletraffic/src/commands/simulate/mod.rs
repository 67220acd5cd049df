//! `simulate`: run an ensemble of a network scenario, or one shard of it.

mod json;
mod load;
mod options;
mod recording;
mod results;
mod selection;
mod series;
mod table;

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use clap::ValueHint;
use tss::{Ensemble, Scenario};

pub(super) use options::RunOptions;
pub(super) use results::Results;
pub(super) use table::{MILLI, plain, scaled};

use crate::error::{Context, Error, file_name, warn};
use crate::output::{ProgressBar, output_path, write_file};
use options::replications;
use recording::Recording;

/// Simulate a network scenario
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Example:\n  teletraffic simulate crates/teletraffic/samples/branch-office.toml --warmup 20"
)]
pub struct Args {
    #[command(flatten)]
    run: RunOptions,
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
    let scenario = args.run.read_scenario()?;
    let ensemble = args.ensemble(&scenario)?;
    let foreseen = ensemble.warnings().in_file(&args.run.scenario)?;
    foreseen.iter().for_each(warn);
    if args.check {
        let step_s = ensemble.step_s().in_file(&args.run.scenario)?;
        return args
            .results
            .output
            .print(&table::size(&scenario, step_s, args.run.replications));
    }

    let bar = ProgressBar::new("steps");
    let progress = |progress: tss::Progress| bar.update(progress.completed(), progress.total());
    if let Some((index, count)) = args.shard {
        let shard = ensemble
            .run_shard_with_progress(index, count, progress)
            .in_file(&args.run.scenario)?;
        drop(bar);
        let path = args.output.as_deref().unwrap_or(Path::new("-"));
        return write_file(path, |file| {
            serde_json::to_writer(&mut *file, &shard)?;
            writeln!(file)
        });
    }
    let summary = ensemble
        .run_with_progress(progress)
        .in_file(&args.run.scenario)?;
    drop(bar);
    let warnings = summary.warnings().iter();
    warnings
        .filter(|warning| !foreseen.contains(warning))
        .for_each(warn);
    args.results.write(&summary, &file_name(&args.run.scenario))
}

impl Args {
    fn ensemble(&self, scenario: &Scenario) -> Result<Ensemble, Error> {
        let ensemble = self.run.ensemble(scenario)?;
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
            .add_to(ensemble, scenario, &chosen, self.run.replications)
    }
}
