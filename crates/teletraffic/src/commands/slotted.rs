//! `slotted`.

use crate::error::Error;
use crate::output::Output;

/// Solve the slotted queue with a buffer counted in bytes
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  teletraffic slotted")]
pub struct Args {
    #[command(flatten)]
    output: Output,
}

pub fn run(_args: Args) -> Result<(), Error> {
    Err(Error::new("slotted is not built yet"))
}
