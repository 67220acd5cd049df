//! `merge`: combine the shards of `simulate --shard` into the result of one machine.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use serde::de::IgnoredAny;
use tss::{Shard, Summary};

use super::simulate::Results;
use crate::error::{Error, Result, bail, file_name, warn};
use crate::input::read_text;
use crate::output::bar;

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

pub fn run(args: Args) -> Result {
    let bar = bar("shards");
    let mut shards = Vec::new();
    for path in &args.shards {
        let _ = bar(shards.len() as u64, args.shards.len() as u64);
        shards.push(read_shard(path)?);
    }
    drop(bar);
    let indices: Vec<u64> = shards.iter().map(Shard::index).collect();
    let summary = Summary::merge(shards).map_err(|error| explain(error, &args.shards, &indices))?;
    summary.warnings().iter().for_each(warn);
    let title = format!("{} replications", summary.replications());
    args.results.write(&summary, &title)
}

/// Says what is wrong with a file that is not a whole shard.
fn read_shard(path: &Path) -> Result<Shard> {
    let (text, name) = (read_text(path)?, file_name(path));
    let error = match serde_json::from_str(&text) {
        Ok(shard) => return Ok(shard),
        Err(error) => error,
    };
    let keys = serde_json::from_str::<BTreeMap<String, IgnoredAny>>(&text);
    let is_foreign = match &keys {
        Ok(keys) => !keys.contains_key("totals") && !keys.contains_key("release"),
        Err(_) => !text.trim_start().starts_with('{'),
    };
    // Each of the two readings reports some cuts as another error, such as an invalid number.
    if error.is_eof() || keys.is_err_and(|error| error.is_eof()) {
        bail!("{name}: the shard is cut short; copy it or run it again");
    }
    if is_foreign {
        bail!("{name}: this is not a shard; give only files from `simulate --shard`");
    }
    let problem: String = error.to_string().chars().take(300).collect();
    bail!("{name}: the shard cannot be read: {problem}; run it again with this release")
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
            let remedy =
                format!("add its file, or make it with `simulate --shard {index}/{count}`");
            Error::new(problem).remedy(remedy)
        }
        _ => Error::new(error),
    }
}

/// The numbers from 1 to `count` that are not present, as a Slurm array takes them: `2,5-7`.
fn gaps(present: &[u64], count: u64) -> String {
    let bounds: BTreeSet<u64> = present.iter().copied().chain([0, count + 1]).collect();
    let between = bounds.iter().zip(bounds.iter().skip(1));
    let mut gaps = between.filter_map(|(before, after)| match after - before {
        1 => None,
        2 => Some(format!("{}", before + 1)),
        _ => Some(format!("{}-{}", before + 1, after - 1)),
    });
    let mut listed: Vec<_> = gaps.by_ref().take(GAPS_LISTED).collect();
    listed.extend(gaps.next().map(|_| "…".to_owned()));
    listed.join(",")
}
