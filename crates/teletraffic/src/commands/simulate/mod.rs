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
use tss::{Ensemble, FlowGroup, MAX_REPLICATIONS, Scenario};

pub(super) use options::RunOptions;
pub(super) use results::Results;
pub(super) use table::{add_stacks, milli};

use crate::arguments::count_up_to;
use crate::error::{Context, Result, bail, file_name, warn};
use crate::output::{Report, output_path, progress, rows, write_file};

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

fn share(text: &str) -> Result<(u64, u64)> {
    let (index, count) = text.split_once('/').unwrap_or_default();
    match [index, count].map(count_up_to::<u64, MAX_REPLICATIONS>) {
        [Ok(index), Ok(count)] if index <= count => Ok((index, count)),
        _ => bail!("give I/N with I from 1 to N, such as 1/8"),
    }
}

pub fn run(args: Args) -> Result {
    let prints_a_shard = args.shard.is_some() && args.output.is_none() && !args.check;
    if prints_a_shard && io::stdout().is_terminal() {
        bail!("--shard: a partial result is not for reading; name a file for it with --output");
    }
    let (path, scenario) = (&args.run.scenario, args.run.read_scenario()?);
    let ensemble = args.ensemble(&scenario)?;
    let foreseen = ensemble.warnings().in_file(path)?;
    foreseen.iter().for_each(warn);
    if args.check {
        let (groups, mut report) = (scenario.groups(), Report::default());
        rows! { report:
            "link_count", "Links", scenario.links().len();
            "group_count", "Groups", groups.len();
            "flow_count", "Flows", groups.iter().map(FlowGroup::count).sum::<usize>();
            "duration_s", "Duration", scenario.duration_s(), "s";
            "step_s", "Step", ensemble.step_s().in_file(path)?, "s";
            "replications", "Replications", args.run.replications;
        }
        return args.results.output.print(&report);
    }
    if let Some((index, count)) = args.shard {
        let shard = ensemble.run_shard_with_progress(index, count, progress!("steps"));
        let shard = shard.in_file(path)?;
        return write_file(args.output.as_deref().unwrap_or(Path::new("-")), |file| {
            serde_json::to_writer(&mut *file, &shard)?;
            writeln!(file)
        });
    }
    let summary = (ensemble.run_with_progress(progress!("steps"))).in_file(path)?;
    let is_new = |warning: &&tss::Warning| !foreseen.contains(*warning);
    summary.warnings().iter().filter(is_new).for_each(warn);
    args.results.write(&summary, &file_name(path))
}

impl Args {
    fn ensemble(&self, scenario: &Scenario) -> Result<Ensemble> {
        let ensemble = self.run.ensemble(scenario)?;
        let chosen = self.results.selection.in_scenario(scenario)?;
        let is_recorded = match self.shard {
            Some(_) => self.recording.suits_a_shard(&chosen),
            None => self.results.output.wants_curves(),
        };
        if !is_recorded {
            if self.recording.is_asked_for() {
                warn("--series, --interval and --paths have no effect without --csv or --plot");
            }
            return Ok(ensemble);
        }
        (self.recording).add_to(ensemble, scenario, &chosen, self.run.replications)
    }
}
