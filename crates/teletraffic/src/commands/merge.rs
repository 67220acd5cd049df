//! `merge`.

use crate::error::Error;
use crate::output::Output;

/// Combine the shards of a simulation
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  teletraffic merge")]
pub struct Args {
    #[command(flatten)]
    output: Output,
}

pub fn run(_args: Args) -> Result<(), Error> {
    Err(Error::new("merge is not built yet"))
}
