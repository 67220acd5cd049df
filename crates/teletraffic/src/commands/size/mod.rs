//! `size`: the buffer, the loss, the link rate or the servers, given the rest.

mod args;
mod curve;
mod model;
mod staffing;
mod summary;
mod trace;

pub use args::Args;

use crate::error::{Result, bail};

pub fn run(args: Args) -> Result {
    match (&args.trace[..], &args.model.arrivals, &args.model.service) {
        ([path, ..], ..) => trace::run(&args, path),
        (_, Some(arrivals), Some(service)) => model::run(&args, arrivals, service),
        _ => bail!("there is no traffic to size for; give a TRACE, or --arrivals and --service"),
    }
}
