//! `completions`: the script that lets a shell complete the command's arguments.

use std::path::Path;

use clap_complete::Shell;

use crate::command_line::grammar;
use crate::error::Error;
use crate::output::write_file;

/// Print the completion script for a shell
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  teletraffic completions bash")]
pub struct Args {
    /// The shell that will load the script
    shell: Shell,
}

pub fn run(args: Args) -> Result<(), Error> {
    // The generator panics on a closed pipe, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut grammar(), "teletraffic", &mut script);
    write_file(Path::new("-"), |output| output.write_all(&script))
}
