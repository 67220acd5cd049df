//! `scenario`.

use crate::error::Error;
use crate::output::Output;

/// Turn a GraphML topology into a scenario
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  teletraffic scenario")]
pub struct Args {
    #[command(flatten)]
    output: Output,
}

pub fn run(_args: Args) -> Result<(), Error> {
    Err(Error::new("scenario is not built yet"))
}
