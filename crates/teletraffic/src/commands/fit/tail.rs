//! `fit --tail`.

use phasetype::fit::{self, HeavyTail, MissedMoment, Moment, TailFit, Warning};

use super::curves::{Curves, Grid};
use super::warnings::Warnings;
use super::{Args, add_branches, describe};
use crate::arguments;
use crate::error::{Context, Error};
use crate::output::format_number;

const DEFAULT_PHASES: usize = 20;
const DEFAULT_DEPTH: f64 = 1e-9;

pub fn parse(text: &str) -> Result<HeavyTail, String> {
    let (family, parameters) = text.split_once(':').unwrap_or((text, ""));
    let parameters: Result<Vec<_>, _> = parameters.split(',').map(arguments::finite).collect();
    let law = match (family.trim().to_lowercase().as_str(), parameters.as_deref()) {
        ("pareto", Ok(&[shape, scale])) => HeavyTail::pareto(shape, scale),
        ("weibull", Ok(&[shape, scale])) => HeavyTail::weibull(shape, scale),
        ("lognormal", Ok(&[mu, sigma])) => HeavyTail::lognormal(mu, sigma),
        _ => {
            return Err(
                "give pareto:SHAPE,SCALE, weibull:SHAPE,SCALE or lognormal:MU,SIGMA".to_owned(),
            );
        }
    };
    law.map_err(|error| match error {
        fit::Error::LightTail { .. } => format!("{error}; fit a light one with --moments"),
        _ => error.to_string(),
    })
}

pub fn run(law: &HeavyTail, args: &Args) -> Result<(), Error> {
    let down_to = args.down_to.unwrap_or(DEFAULT_DEPTH);
    let fit =
        TailFit::new(law, args.phases.unwrap_or(DEFAULT_PHASES), down_to).map_err(|error| {
            match error {
                fit::Error::InvalidDepth { .. } => Error::argument("--down-to", error),
                fit::Error::Distribution(phasetype::Error::TooManyPhases { .. }) => {
                    Error::argument("--phases", error)
                }
                _ => Error::argument("--tail", error)
                    .remedy("give a milder law, or a larger --down-to"),
            }
        })?;
    let (mut warnings, flaws) = (Warnings::default(), Warning::of_tail(&fit, law));
    let is_poor = flaws
        .iter()
        .any(|flaw| matches!(flaw, Warning::PoorFit { .. }));
    for flaw in flaws {
        let remedy = match flaw {
            Warning::NoFiniteMean => "--down-to sets that",
            Warning::PoorFit { .. } => {
                "try more --phases or another --down-to, or --moments if the tail is mild"
            }
            _ if is_poor => "--moments matches them",
            _ => "a smaller --down-to, with more --phases, takes in more of the tail",
        };
        warnings.add(format!("{flaw}; {remedy}"));
    }
    let missed = MissedMoment::against_tail(fit.distribution(), law);
    let mut report = describe(fit.distribution());
    report
        .value(
            "range_end",
            "Followed up to",
            fit.range_end(),
            &format!("where the survival is {}", format_number(down_to)),
        )
        .value(
            "relative_error",
            "Largest relative error",
            fit.relative_error(),
            "in the survival function",
        );
    add_branches(&mut report, fit.branches());
    // No fit has an infinite SCV or skewness, so that is no flaw of this one.
    for moment in missed
        .iter()
        .filter(|miss| miss.target().is_infinite())
        .map(MissedMoment::moment)
        .filter(|&moment| moment != Moment::Mean)
    {
        report.note(format!(
            "The law has no finite {moment}, so the fit's depends on --down-to."
        ));
    }
    warnings.finish(&mut report, &missed);
    if args.output.wants_csv() || args.output.wants_plot() {
        let start = fit.distribution().quantile(1e-3).for_argument("--tail")?;
        let curves = Curves::new(fit.distribution(), Grid::Log(start, 10.0 * fit.range_end()))?;
        let title = format!(
            "{} exponentials fitted to a heavy tail",
            fit.branches().len()
        );
        curves
            .with_law(law, fit.range_end())?
            .write(&args.output, &title, "x")?;
    }
    args.output.print(&report)
}
