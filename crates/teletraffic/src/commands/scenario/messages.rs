//! The errors and findings of `maps`, with the files and the flags that they are about.

use std::path::Path;

use maps::Finding;
use tss::topology;

use crate::error::{Error, Result, file_name, warn};
use crate::input::{self, located, pass_on};
use crate::output::{Output, Table};

/// The most names in one warning.
const LISTED: usize = 25;

pub fn explain(path: &Path, error: maps::Error) -> Error {
    use maps::Error::*;
    let message = Error::new(located(path, error.line(), &error));
    match error {
        Text(error) => input::explain(path, error),
        OnlyDemands => message.remedy("give it as the --matrix of a map"),
        OnlyPlanned => message.remedy("pass --keep-planned"),
        NoTraffic => message.remedy("give --flows or --matrix"),
        Flows(topology::Error::NoPairs) => {
            message.remedy("pass --undirected if its edges go both ways, or give --matrix")
        }
        Flows(error) => Error::argument("--flows", error).remedy("give fewer, or a --matrix"),
        Counts(_) => {
            message.remedy("pass --flows to take the amounts as weights, or --matrix-unit as rates")
        }
        _ => message,
    }
}

/// One warning for each kind. `matrix` is the file that has the demands.
pub fn warn_of(findings: &[Finding], map: &Path, matrix: &Path) {
    let is_of_file = |finding: &&Finding| finding.nodes().is_empty();
    let (of_files, mut of_nodes): (Vec<_>, Vec<_>) = findings.iter().partition(is_of_file);
    for finding in of_files {
        let is_of_matrix = finding.kind().starts_with("matrix_");
        let path = if is_of_matrix { matrix } else { map };
        match finding.warning() {
            Some(warning) => pass_on(path, [warning]),
            None => warn(format!("{}: {finding}{}", file_name(path), hint(finding))),
        }
    }
    of_nodes.sort_by_key(|finding| finding.kind());
    for like in of_nodes.chunk_by(|a, b| a.kind() == b.kind()) {
        warn(list(like) + hint(like[0]));
    }
}

fn list(like: &[&Finding]) -> String {
    let is_uniform = like.iter().all(|it| it.remark() == like[0].remark());
    let item = |finding: &&Finding| {
        let remark = (!is_uniform).then(|| format!(" ({})", finding.remark()));
        finding.nodes().join(" – ") + &remark.unwrap_or_default()
    };
    // A few examples serve better than a long list that is still not whole.
    let listed = if like.len() > LISTED { 3 } else { LISTED };
    let mut items: Vec<_> = like.iter().take(listed).map(item).collect();
    if like.len() > listed {
        let more = like.len() - listed;
        items.push(format!("and {more} more, all listed by --csv"));
    }
    let remark = match like[0].remark() {
        text if is_uniform && !text.is_empty() => format!(" ({text})"),
        _ => String::new(),
    };
    format!("{}{remark}: {}", like[0].heading(), items.join(", "))
}

fn hint(finding: &Finding) -> &'static str {
    match finding.kind() {
        "planned" => "; --keep-planned keeps them",
        "detour" => "; --external-transit allows that",
        "unread_speed" | "map_unit" => "; --speed-unit gives the unit",
        "unread_delay" => "; --delay-unit gives the unit",
        "matrix_unit" => "; --matrix-unit gives the unit",
        "matrix_small_pairs" => "; give more --flows",
        "uninstalled" => "; --default-rate sets their speed",
        _ => "",
    }
}

pub fn write_csv(output: &Output, findings: &[Finding]) -> Result {
    let table = Table::of(findings.iter().filter(|it| !it.nodes().is_empty()))
        .column("assumed", Finding::kind)
        .column("node", |finding| finding.nodes().first())
        .column("other_node", |finding| finding.nodes().get(1))
        .column("value", Finding::value)
        .column("remark", Finding::remark);
    output.write_csv(table)
}
