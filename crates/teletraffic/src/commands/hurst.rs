//! `hurst`.

use crate::error::Error;
use crate::output::Output;

/// Estimate the Hurst parameter of a series
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  teletraffic hurst")]
pub struct Args {
    #[command(flatten)]
    output: Output,
}

pub fn run(_args: Args) -> Result<(), Error> {
    Err(Error::new("hurst is not built yet"))
}
