//! `fit --moments`.

use phasetype::Error::{Constant, OrderAboveLimit};
use phasetype::fit::MissedMoment;
use phasetype::{MAX_PHASES, PhaseType};

use super::args::Args;
use super::curves::{self, Grid, Target};
use super::report::{add_flaws, describe};

use crate::error::{Context, Result, bail};
use crate::output::{Report, Table, format_number, rows};

/// The order of the Erlang that stands in for a constant, unless `--phases` gives another.
const CONSTANT_PHASES: usize = 50;

pub fn run(moments: &[f64], args: &Args) -> Result<Report> {
    let (fit, matched, warning) = fit(moments, args.phases)?;
    let missed = MissedMoment::against_moments(&fit, moments).for_argument("--moments")?;
    let mut report = describe(&fit);
    rows! { report: "matched_moments", "Moments matched", matched; }
    add_phases(&mut report, &fit);
    add_flaws(&mut report, &missed, Vec::from_iter(warning));
    if args.output.wants_curves() {
        let end = fit.inverse_survival(1e-6).for_argument("--moments")?;
        let grid = match fit.scv() > 2.0 {
            true => Grid::Log(fit.quantile(1e-3).for_argument("--moments")?, end),
            false => Grid::Linear(0.0, end),
        };
        let [mean, scv] = [moments[0], fit.scv()].map(format_number);
        let title = format!("{} phases with mean {mean} and SCV {scv}", fit.phases());
        curves::write(args, &fit, grid, Target::None, &title)?;
    }
    Ok(report)
}

/// Matches as many moments as the phases allow. Also gives how many, and a warning if not all.
fn fit(moments: &[f64], phases: Option<usize>) -> Result<(PhaseType, usize, Option<String>)> {
    let (mean, second, third) = (moments[0], moments[1], moments.get(2));
    let limit = phases.unwrap_or(MAX_PHASES).min(MAX_PHASES);
    let within_limit = |fit: Result<PhaseType, _>| match fit {
        Ok(fit) => Ok((fit.phases() <= limit).then_some(fit)),
        Err(Constant { .. } | OrderAboveLimit { .. }) => Ok(None),
        Err(error) => bail!("--moments: {error}; give the raw moments E[X], E[X²] and E[X³]"),
    };
    if let Some(&third) = third
        && let Some(fit) = within_limit(PhaseType::from_moments([mean, second, third]))?
    {
        return Ok((fit, 3, None));
    }
    let too_many = format!("more than {limit} phases");
    if let Some(fit) = within_limit(PhaseType::from_two_moments([mean, second]))? {
        let warning = format!("three moments need {too_many}, so only the first two are matched");
        return Ok((fit, 2, third.map(|_| warning)));
    }
    let order = phases.unwrap_or(CONSTANT_PHASES);
    let erlang = PhaseType::erlang(order, mean).for_argument("--phases")?;
    let cause = match second / mean / mean - 1.0 {
        // Rounding leaves the SCV of a constant such as 0.1,0.01 a little off zero.
        -1e-12..=1e-12 => "a constant has no exact phase-type fit".to_owned(),
        scv => format!("an SCV of {} needs {too_many}", format_number(scv)),
    };
    let warning = format!(
        "{cause}, so this is an Erlang of order {order}, whose SCV is {}; --phases sets the order",
        format_number(erlang.scv())
    );
    Ok((erlang, 1, Some(warning)))
}

/// A row for each phase, or for each run of phases in series that are alike.
fn add_phases(report: &mut Report, fit: &PhaseType) {
    let (initial, rates) = (fit.initial(), fit.rates());
    let onward = |phase: usize| {
        let leaving = fit.transitions().iter().filter(|it| it.from == phase);
        Vec::from_iter(leaving.map(|it| (it.to, it.rate / rates[phase])))
    };
    let continues = |&phase: &usize, &next: &usize| {
        onward(phase) == [(next, 1.0)] && initial[next] == 0.0 && rates[phase] == rates[next]
    };
    let name = |run: &[usize]| match run.len() {
        1 => format!("{}", run[0] + 1),
        length => format!("{} to {}", run[0] + 1, run[0] + length),
    };
    let choice =
        |&(to, p): &(usize, f64)| format!("phase {} with probability {}", to + 1, format_number(p));
    let next = |run: &[usize]| match &onward(run[run.len() - 1])[..] {
        [] => "end".to_owned(),
        [(to, 1.0)] => format!("phase {}", to + 1),
        several => Vec::from_iter(several.iter().map(choice)).join(", "),
    };
    let phases = Vec::from_iter(0..fit.phases());
    let table = Table::of(phases.chunk_by(continues))
        .column("phase", name)
        .column("start probability", |run| initial[run[0]])
        .column("rate", |run| rates[run[0]])
        .column("then", next);
    report.table(table);
}
