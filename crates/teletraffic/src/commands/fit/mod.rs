//! `fit`: a phase-type distribution from moments, from samples or from a heavy tail.

mod args;
mod curves;
mod moments;
mod report;
mod samples;
mod tail;

pub use args::Args;

use crate::error::{Result, bail};

pub fn run(args: Args) -> Result {
    if args.trace.is_none() && args.packets != Default::default() {
        bail!("the options for traces need --trace; add --trace gaps or --trace sizes");
    }
    if args.family == Some(args::Family::Coxian) && !args.branches.is_empty() {
        bail!("--branches: a Coxian has no branches; give --phases");
    }
    let report = match (&args.samples, &args.moments, &args.tail) {
        (Some(path), ..) => samples::run(path, &args)?,
        (_, Some(given), _) => moments::run(given, &args)?,
        (.., Some(law)) => tail::run(law, &args)?,
        _ => bail!("there is nothing to fit; give SAMPLES, --moments or --tail"),
    };
    args.output.print(&report)
}
