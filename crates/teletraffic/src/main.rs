//! The `teletraffic` command: files in, tables and plots out. The mathematics is in the libraries.
//!
//! A subcommand is a module of [`commands`] with a clap `Args` and a `run`. It takes its values
//! through [`arguments`], reads files through [`input`], answers through [`output`] and fails
//! through [`error`].

mod arguments;
mod command_line;
mod commands;
mod error;
mod input;
mod output;

use std::process::ExitCode;

fn main() -> ExitCode {
    match command_line::parse().and_then(|command| commands::run(command, command_line::grammar)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            error::say("error", error);
            ExitCode::from(2)
        }
    }
}
