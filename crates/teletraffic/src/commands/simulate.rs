//! `simulate`.

use crate::error::Error;
use crate::output::Output;

/// Simulate a network scenario
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  teletraffic simulate")]
pub struct Args {
    #[command(flatten)]
    output: Output,
}

pub fn run(_args: Args) -> Result<(), Error> {
    Err(Error::new("simulate is not built yet"))
}
