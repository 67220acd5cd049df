//! `fluid`.

use crate::error::Error;
use crate::output::Output;

/// Estimate overflow under long-range dependent traffic
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  teletraffic fluid")]
pub struct Args {
    #[command(flatten)]
    output: Output,
}

pub fn run(_args: Args) -> Result<(), Error> {
    Err(Error::new("fluid is not built yet"))
}
