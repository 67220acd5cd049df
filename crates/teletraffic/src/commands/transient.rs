//! `transient`.

use crate::error::Error;
use crate::output::Output;

/// Follow a queue over time from a given start
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  teletraffic transient")]
pub struct Args {
    #[command(flatten)]
    output: Output,
}

pub fn run(_args: Args) -> Result<(), Error> {
    Err(Error::new("transient is not built yet"))
}
