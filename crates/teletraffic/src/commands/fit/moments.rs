//! `fit --moments`.

use phasetype::PhaseType;
use phasetype::fit::MissedMoment;

use super::curves::{Curves, Grid};
use super::warnings::Warnings;
use super::{Args, describe};
use crate::arguments;
use crate::error::{Context, Error};
use crate::output::{Report, cells, format_number};

/// The order of the Erlang that stands in for a constant, unless `--phases` gives another.
const CONSTANT_PHASES: usize = 50;

#[derive(Debug, Clone)]
pub struct Moments {
    mean: f64,
    second: f64,
    third: Option<f64>,
}

pub fn parse(text: &str) -> Result<Moments, String> {
    match text
        .split(',')
        .map(arguments::positive)
        .collect::<Result<Vec<_>, _>>()
        .as_deref()
    {
        Ok(&[mean, second]) => Ok(Moments {
            mean,
            second,
            third: None,
        }),
        Ok(&[mean, second, third]) => Ok(Moments {
            mean,
            second,
            third: Some(third),
        }),
        _ => Err("give two or three raw moments above 0, such as 1.25,9,150".to_owned()),
    }
}

pub fn run(moments: &Moments, args: &Args) -> Result<(), Error> {
    let mut warnings = Warnings::default();
    let (distribution, matched) = fit(moments, args.phases, &mut warnings)?;
    let given: Vec<f64> = [moments.mean, moments.second]
        .into_iter()
        .chain(moments.third)
        .collect();
    let missed = MissedMoment::against_moments(&distribution, &given).for_argument("--moments")?;
    let mut report = describe(&distribution);
    report.value("matched_moments", "Moments matched", matched, "");
    add_phases(&mut report, &distribution);
    warnings.finish(&mut report, &missed);
    if args.output.wants_csv() || args.output.wants_plot() {
        let end = distribution
            .inverse_survival(1e-6)
            .for_argument("--moments")?;
        let grid = if distribution.scv() > 2.0 {
            Grid::Log(distribution.quantile(1e-3).for_argument("--moments")?, end)
        } else {
            Grid::Linear(0.0, end)
        };
        let title = format!(
            "{} phases with mean {} and SCV {}",
            distribution.phases(),
            format_number(moments.mean),
            format_number(distribution.scv())
        );
        Curves::new(&distribution, grid)?.write(&args.output, &title, "x")?;
    }
    args.output.print(&report)
}

/// Matches as many of the moments as the phases allow, says if that is not all, and returns how many.
fn fit(
    moments: &Moments,
    phases: Option<usize>,
    warnings: &mut Warnings,
) -> Result<(PhaseType, usize), Error> {
    use phasetype::Error::{Constant, OrderAboveLimit};

    let Moments {
        mean,
        second,
        third,
    } = *moments;
    let limit = phases
        .unwrap_or(phasetype::MAX_PHASES)
        .min(phasetype::MAX_PHASES);
    // Rounding leaves the SCV of a constant such as 0.1,0.01 a little off zero.
    let scv = Some(second / mean / mean - 1.0)
        .filter(|scv| scv.abs() > 1e-12)
        .unwrap_or(0.0);
    let within_limit = |fit: Result<PhaseType, _>| match fit {
        Ok(distribution) => {
            Ok(Some(distribution).filter(|distribution| distribution.phases() <= limit))
        }
        Err(Constant { .. } | OrderAboveLimit { .. }) => Ok(None),
        Err(error) => Err(Error::argument("--moments", error)
            .remedy("give the raw moments E[X], E[X²] and E[X³]")),
    };
    if let Some(third) = third
        && let Some(distribution) = within_limit(PhaseType::from_moments([mean, second, third]))?
    {
        return Ok((distribution, 3));
    }
    if let Some(distribution) = within_limit(PhaseType::from_two_moments([mean, second]))? {
        if third.is_some() {
            warnings.add(format!(
                "three moments need more than {limit} phases, so only the first two are matched"
            ));
        }
        return Ok((distribution, 2));
    }
    let order = phases.unwrap_or(CONSTANT_PHASES);
    let erlang = PhaseType::erlang(order, mean).for_argument("--phases")?;
    let cause = if scv == 0.0 {
        "a constant has no exact phase-type fit".to_owned()
    } else {
        format!(
            "an SCV of {} needs more than {limit} phases",
            format_number(scv)
        )
    };
    warnings.add(format!(
        "{cause}, so this is an Erlang of order {order}, whose SCV is {}; --phases sets the order",
        format_number(erlang.scv())
    ));
    Ok((erlang, 1))
}

/// A row for each phase, or for each run of phases in series that are alike.
fn add_phases(report: &mut Report, distribution: &PhaseType) {
    let onward = |phase: usize| {
        let leaving = distribution
            .transitions()
            .iter()
            .filter(|transition| transition.from == phase);
        leaving
            .map(|transition| (transition.to, transition.rate / distribution.rates()[phase]))
            .collect::<Vec<_>>()
    };
    let continues = |&phase: &usize, &next: &usize| {
        onward(phase) == [(next, 1.0)]
            && distribution.initial()[next] == 0.0
            && distribution.rates()[phase] == distribution.rates()[next]
    };
    let phases: Vec<_> = (0..distribution.phases()).collect();
    let rows = phases.chunk_by(continues).map(|run| {
        let (first, last) = (run[0], run[run.len() - 1]);
        let name = if first == last {
            format!("{}", first + 1)
        } else {
            format!("{} to {}", first + 1, last + 1)
        };
        let next = match onward(last)[..] {
            [] => "end".to_owned(),
            [(to, 1.0)] => format!("phase {}", to + 1),
            ref several => {
                let choices = several.iter().map(|&(to, probability)| {
                    format!(
                        "phase {} with probability {}",
                        to + 1,
                        format_number(probability)
                    )
                });
                choices.collect::<Vec<_>>().join(", ")
            }
        };
        cells![
            name,
            distribution.initial()[first],
            distribution.rates()[first],
            next
        ]
    });
    report.table(["phase", "start probability", "rate", "then"], rows);
}
