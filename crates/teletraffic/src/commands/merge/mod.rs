//! `merge`: combine the shards of `simulate --shard` into the result of one machine.

mod load;

use std::collections::BTreeSet;
use std::path::PathBuf;

use tss::Summary;

use super::simulate::Results;
use crate::error::{Error, file_name, warn};
use crate::input::read_text;
use crate::output::ProgressBar;

/// The most gaps in the numbering that a message lists.
const GAPS_LISTED: usize = 20;

/// Combine the shards of a simulation
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  \
    teletraffic simulate crates/teletraffic/samples/branch-office.toml --shard 1/2 --output 1.json\n  \
    teletraffic simulate crates/teletraffic/samples/branch-office.toml --shard 2/2 --output 2.json\n  \
    teletraffic merge 1.json 2.json")]
pub struct Args {
    /// The files written by `simulate --shard`, all of one run, in any order
    #[arg(value_name = "SHARD", required = true)]
    shards: Vec<PathBuf>,
    #[command(flatten)]
    results: Results,
}

pub fn run(args: Args) -> Result<(), Error> {
    let bar = ProgressBar::new("shards");
    let mut shards = Vec::new();
    for path in &args.shards {
        let _ = bar.update(shards.len() as u64, args.shards.len() as u64);
        shards.push(load::parse_shard(path, &read_text(path)?)?);
    }
    drop(bar);
    let indices: Vec<u64> = shards.iter().map(tss::Shard::index).collect();
    let summary = Summary::merge(shards).map_err(|error| explain(error, &args.shards, &indices))?;
    summary.warnings().iter().for_each(warn);
    let title = format!("{} replications", summary.replications());
    args.results.write(&summary, &title)
}

/// Puts the names of files to the library's complaint. `indices` has each file's shard.
fn explain(error: tss::Error, paths: &[PathBuf], indices: &[u64]) -> Error {
    match error {
        tss::Error::ForeignShard { position, .. } => Error::file(&paths[position], error)
            .remedy("leave it out, or run it again like the others"),
        tss::Error::RepeatedShard {
            index, position, ..
        } => {
            let first = indices.iter().position(|&other| other == index);
            let other = file_name(&paths[first.unwrap_or(position)]);
            Error::file(&paths[position], format!("{error}, here and in {other}"))
                .remedy("leave one out")
        }
        tss::Error::MissingShard { index, count } => {
            let missing = count - indices.len() as u64;
            let problem = match missing {
                1 => error.to_string(),
                _ => format!("{error}, of {missing} in all: {}", gaps(indices, count)),
            };
            Error::new(problem).remedy(format!(
                "add its file, or make it with `simulate --shard {index}/{count}`"
            ))
        }
        _ => Error::new(error),
    }
}

/// The numbers from 1 to `count` that are not present, as a Slurm array takes them: `2,5-7`.
fn gaps(present: &[u64], count: u64) -> String {
    let posts: BTreeSet<u64> = present.iter().copied().chain([0, count + 1]).collect();
    let between = posts.iter().zip(posts.iter().skip(1));
    let mut gaps = between.filter_map(|(before, after)| match after - before {
        1 => None,
        2 => Some(format!("{}", before + 1)),
        _ => Some(format!("{}-{}", before + 1, after - 1)),
    });
    let mut listed: Vec<_> = gaps.by_ref().take(GAPS_LISTED).collect();
    listed.extend(gaps.next().map(|_| "…".to_owned()));
    listed.join(",")
}
