//! `inspect`.

use crate::error::Error;
use crate::output::Output;

/// Summarize a capture or a table of packets
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  teletraffic inspect")]
pub struct Args {
    #[command(flatten)]
    output: Output,
}

pub fn run(_args: Args) -> Result<(), Error> {
    Err(Error::new("inspect is not built yet"))
}
