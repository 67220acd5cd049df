//! `queue`.

use crate::error::Error;
use crate::output::Output;

/// Solve a finite queue with phase-type arrivals and service
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  teletraffic queue")]
pub struct Args {
    #[command(flatten)]
    output: Output,
}

pub fn run(_args: Args) -> Result<(), Error> {
    Err(Error::new("queue is not built yet"))
}
