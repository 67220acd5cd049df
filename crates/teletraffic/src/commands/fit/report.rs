//! The parts of a report that the kinds of fit share.

use phasetype::PhaseType;
use phasetype::fit::{Branch, MissedMoment};
use serde_json::json;

use crate::output::{Report, Table, rows};

/// What every fit reports. The first two keys make the JSON load as a distribution.
pub fn describe(distribution: &PhaseType) -> Report {
    let mut report = Report::default();
    rows! { report:
        "initial", _, distribution.initial();
        "generator", _, distribution.generator();
        "phases", "Phases", distribution.phases();
        "mean", "Mean", distribution.mean();
        "scv", "SCV", distribution.scv();
        "skewness", "Skewness", distribution.skewness();
    }
    report
}

pub fn add_branches(report: &mut Report, branches: &[Branch]) {
    let object = |it: &Branch| json!({"probability": it.probability(), "phases": it.phases(), "rate": it.rate()});
    report.json("branches", Vec::from_iter(branches.iter().map(object)));
    let table = Table::of(0..branches.len())
        .column("branch", |row| row + 1)
        .column("probability", |row| branches[row].probability())
        .column("phases", |row| branches[row].phases())
        .column("rate", |row| branches[row].rate())
        .column("mean", |row| branches[row].mean());
    report.table(table);
}

/// Adds what the fit gets wrong.
pub fn add_flaws(report: &mut Report, missed: &[MissedMoment], warnings: Vec<String>) {
    let object = |miss: &MissedMoment| {
        let moment = miss.moment().to_string().to_lowercase();
        json!({"moment": moment, "target": miss.target(), "fitted": miss.fitted()})
    };
    report.json("missed_moments", Vec::from_iter(missed.iter().map(object)));
    report.warnings(warnings);
}
