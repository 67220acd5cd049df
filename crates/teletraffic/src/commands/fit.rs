//! `fit`.

use crate::error::Error;
use crate::output::Output;

/// Fit a phase-type distribution to moments, samples or a heavy tail
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  teletraffic fit")]
pub struct Args {
    #[command(flatten)]
    output: Output,
}

pub fn run(_args: Args) -> Result<(), Error> {
    Err(Error::new("fit is not built yet"))
}
