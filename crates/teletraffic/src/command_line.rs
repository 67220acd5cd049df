//! Parses the command line, and words clap's complaints like the command's own.

use std::path::PathBuf;

use clap::error::ErrorKind;
use clap::{Arg, ArgMatches, CommandFactory, FromArgMatches, Id, Parser, ValueHint};

use crate::commands::Command;
use crate::error::Error;

/// Loss, delay and buffer size of a link or network, from a capture or a model
#[derive(Debug, Parser)]
#[command(
    name = "teletraffic",
    version,
    max_term_width = 100,
    after_help = "Example:\n  teletraffic size --arrivals scv:1.25,4 --service erlang:10,1 --loss 1e-6"
)]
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
    let takes_one_value = arg.get_action().takes_values()
        && arg
            .get_num_args()
            .is_none_or(|range| range.max_values() == 1 && range.min_values() == 1);
    if takes_one_value && !arg.is_positional() && !is_path(&arg) {
        arg.allow_hyphen_values(true)
    } else {
        arg
    }
}

fn is_path(arg: &Arg) -> bool {
    matches!(
        arg.get_value_hint(),
        ValueHint::AnyPath | ValueHint::FilePath
    )
}

/// The subcommand to run, or `None` when help or the version was asked for and printed.
pub fn parse() -> Result<Option<Command>, Error> {
    let parsed = grammar()
        .try_get_matches()
        .and_then(|matches| Ok((CommandLine::from_arg_matches(&matches)?, matches)));
    match parsed {
        Ok((line, matches)) => {
            matches
                .subcommand()
                .map_or(Ok(()), |(_, arguments)| protect_inputs(arguments))?;
            Ok(Some(line.command))
        }
        Err(error) if error.kind() == ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand => {
            error.exit()
        }
        Err(error) if error.use_stderr() => Err(one_sentence(&error)),
        Err(help) => {
            // A reader that has seen enough of the help may close the pipe.
            let _ = help.print();
            Ok(None)
        }
    }
}

/// Refuses an output file that another argument names too, since it would be overwritten.
fn protect_inputs(arguments: &ArgMatches) -> Result<(), Error> {
    let files = |id: &str| -> Vec<PathBuf> {
        let paths = arguments
            .try_get_many::<PathBuf>(id)
            .ok()
            .flatten()
            .into_iter()
            .flatten();
        paths
            .filter(|path| path.is_file() && !path.starts_with("/dev"))
            .filter_map(|path| path.canonicalize().ok())
            .collect()
    };
    for output in ["csv", "plot", "output"] {
        let others = arguments.ids().map(Id::as_str).filter(|&id| id != output);
        if others
            .flat_map(files)
            .any(|file| files(output).contains(&file))
        {
            let problem = "this would overwrite a file that another argument names";
            return Err(
                Error::argument(&format!("--{output}"), problem).remedy("choose another name")
            );
        }
    }
    Ok(())
}

fn one_sentence(error: &clap::Error) -> Error {
    let rendered = error.render().to_string();
    let mut paragraphs = rendered.split("\n\n");
    let problem = paragraphs
        .next()
        .unwrap_or_default()
        .trim_start_matches("error: ");
    let mut lines = problem.lines().map(str::trim);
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

#[cfg(test)]
mod tests {
    #[test]
    fn the_grammar_is_consistent() {
        super::grammar().debug_assert();
    }
}
