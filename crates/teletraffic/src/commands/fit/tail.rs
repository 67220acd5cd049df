//! `fit --tail`.

use phasetype::fit::{self, HeavyTail, MissedMoment, Moment, TailFit, Warning};

use super::args::Args;
use super::curves::{self, Grid, Target};
use super::report::{add_branches, add_flaws, describe};

use crate::error::{Context, Error, Result};
use crate::output::{Report, format_number, rows};

const DEFAULT_PHASES: usize = 20;
const DEFAULT_DEPTH: f64 = 1e-9;

pub fn run(law: &HeavyTail, args: &Args) -> Result<Report> {
    let phases = args.phases.unwrap_or(DEFAULT_PHASES);
    let down_to = args.down_to.unwrap_or(DEFAULT_DEPTH);
    let fit = TailFit::new(law, phases, down_to).map_err(|error| match error {
        fit::Error::InvalidDepth { .. } => Error::argument("--down-to", error),
        fit::Error::Distribution(phasetype::Error::TooManyPhases { .. }) => {
            Error::argument("--phases", error)
        }
        _ => Error::argument("--tail", error).remedy("give a milder law, or a larger --down-to"),
    })?;
    let (distribution, end, error) = (fit.distribution(), fit.range_end(), fit.relative_error());
    let survival = format!("where the survival is {}", format_number(down_to));
    let mut report = describe(distribution);
    rows! { report:
        "range_end", "Followed up to", end, survival;
        "relative_error", "Largest relative error", error, "in the survival function";
    }
    add_branches(&mut report, fit.branches());
    let missed = MissedMoment::against_tail(distribution, law);
    // No fit has an infinite SCV or skewness, so that gets a note and no warning.
    for (moment, target) in missed.iter().map(|miss| (miss.moment(), miss.target())) {
        if target.is_infinite() && moment != Moment::Mean {
            let note =
                format!("The law has no finite {moment}, so the fit's depends on --down-to.");
            report.note(&note);
        }
    }
    let warnings = with_remedies(&Warning::of_tail(&fit, law));
    add_flaws(&mut report, &missed, warnings);
    if args.output.wants_curves() {
        let start = distribution.quantile(1e-3).for_argument("--tail")?;
        let (grid, count) = (Grid::Log(start, 10.0 * end), fit.branches().len());
        let title = format!("{count} exponentials fitted to a heavy tail");
        curves::write(args, distribution, grid, Target::Law(law, end), &title)?;
    }
    Ok(report)
}

fn with_remedies(flaws: &[Warning]) -> Vec<String> {
    let is_poor = flaws.iter().any(|it| matches!(it, Warning::PoorFit { .. }));
    let remedy = |flaw: &Warning| match flaw {
        Warning::NoFiniteMean => "--down-to sets that",
        Warning::PoorFit { .. } => {
            "try more --phases or another --down-to, or --moments if the tail is mild"
        }
        _ if is_poor => "--moments matches them",
        _ => "a smaller --down-to, with more --phases, takes in more of the tail",
    };
    Vec::from_iter(flaws.iter().map(|flaw| format!("{flaw}; {}", remedy(flaw))))
}
