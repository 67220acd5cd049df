//! `size`.

use crate::error::Error;
use crate::output::Output;

/// Find the smallest buffer for a loss target, from a trace or a model
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  teletraffic size")]
pub struct Args {
    #[command(flatten)]
    output: Output,
}

pub fn run(_args: Args) -> Result<(), Error> {
    Err(Error::new("size is not built yet"))
}
