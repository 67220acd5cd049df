//! Parses the command line, and words clap's complaints like the command's own.

use std::path::PathBuf;

use clap::error::ErrorKind;
use clap::{Arg, ArgMatches, CommandFactory, FromArgMatches, Id, Parser, ValueHint};

use crate::commands::Command;
use crate::error::{Error, Result, bail};

/// Loss, delay and buffer size of a link or network, from a capture or a model
#[derive(Debug, Parser)]
#[command(name = "teletraffic", version, max_term_width = 100)]
#[command(after_help = "Example:\n  \
    teletraffic size --arrivals scv:1.25,4 --service erlang:10,1 --loss 1e-6")]
struct CommandLine {
    #[command(subcommand)]
    command: Command,
}

/// The whole grammar of the command.
pub fn grammar() -> clap::Command {
    CommandLine::command().mut_subcommands(|subcommand| subcommand.mut_args(allow_minus_sign))
}

/// Lets `--load -1e-3` reach the check of `--load`, where clap would see an unknown flag `-1`.
fn allow_minus_sign(arg: Arg) -> Arg {
    let is_single = arg.get_num_args().is_none_or(|range| range == 1.into());
    let is_path = [ValueHint::AnyPath, ValueHint::FilePath].contains(&arg.get_value_hint());
    let allows = arg.get_action().takes_values() && is_single && !arg.is_positional() && !is_path;
    arg.allow_hyphen_values(allows)
}

/// The subcommand to run. For help or the version, prints that and ends the process.
pub fn parse() -> Result<Command> {
    let matches = grammar().try_get_matches().map_err(|error| {
        let has_no_subcommand = error.kind() == ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand;
        if has_no_subcommand || !error.use_stderr() {
            error.exit();
        }
        one_sentence(error)
    })?;
    if let Some((_, arguments)) = matches.subcommand() {
        protect_inputs(arguments)?;
    }
    let line = CommandLine::from_arg_matches(&matches).map_err(one_sentence)?;
    Ok(line.command)
}

/// Refuses an output file that another argument names too, since it would be overwritten.
fn protect_inputs(arguments: &ArgMatches) -> Result {
    let files = |id: &str| -> Vec<PathBuf> {
        let paths = arguments.try_get_many::<PathBuf>(id).unwrap_or_default();
        (paths.into_iter().flatten())
            .filter(|path| path.is_file() && !path.starts_with("/dev"))
            .filter_map(|path| path.canonicalize().ok())
            .collect()
    };
    for output in ["csv", "plot", "output"] {
        let others = arguments.ids().map(Id::as_str).filter(|&id| id != output);
        let written = files(output);
        if others.flat_map(files).any(|file| written.contains(&file)) {
            let problem = "this would overwrite a file that another argument names";
            bail!("--{output}: {problem}; choose another name");
        }
    }
    Ok(())
}

fn one_sentence(error: clap::Error) -> Error {
    let rendered = error.render().to_string();
    let mut paragraphs = rendered.split("\n\n");
    let problem = paragraphs.next().unwrap_or_default();
    let mut lines = problem.trim_start_matches("error: ").lines().map(str::trim);
    let (first, listed) = (lines.next().unwrap_or_default(), lines.collect::<Vec<_>>());
    let sentence = Error::new(format!("{first} {}", listed.join(", ")).trim_end());
    let tip = paragraphs
        .flat_map(str::lines)
        .filter_map(|line| line.trim().strip_prefix("tip: "))
        .find(|tip| tip.contains("similar"));
    match tip {
        Some(tip) => sentence.remedy(tip),
        // The value parsers state what they accept.
        None if error.kind() == ErrorKind::ValueValidation => sentence,
        None => sentence.remedy("see --help"),
    }
}
