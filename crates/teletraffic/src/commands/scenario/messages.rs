//! The errors and findings of `maps`, with the files and the flags that they are about.

use std::path::Path;

use maps::Finding;
use tss::topology;

use crate::error::{Error, file_name, warn};
use crate::input::{self, located, pass_on};
use crate::output::{Output, cells};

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

/// One warning for each kind. The files are the map's and that of the demands.
pub fn warn_of(findings: &[Finding], [map, matrix]: [&Path; 2]) {
    let (of_files, mut of_nodes): (Vec<_>, Vec<_>) = findings
        .iter()
        .partition(|finding| finding.nodes().is_empty());
    for finding in of_files {
        let path = if finding.kind().starts_with("matrix_") {
            matrix
        } else {
            map
        };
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
    let is_uniform = like
        .iter()
        .all(|finding| finding.remark() == like[0].remark());
    let item = |finding: &&Finding| {
        let remark = (!is_uniform).then(|| format!(" ({})", finding.remark()));
        finding.nodes().join(" – ") + &remark.unwrap_or_default()
    };
    // A few examples serve better than a long list that is still not whole.
    let listed = if like.len() > LISTED { 3 } else { LISTED };
    let mut items: Vec<_> = like.iter().take(listed).map(item).collect();
    if like.len() > listed {
        items.push(format!(
            "and {} more, all listed by --csv",
            like.len() - listed
        ));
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

pub fn write_csv(output: &Output, findings: &[Finding]) -> Result<(), Error> {
    let rows = findings.iter().filter_map(|finding| {
        let (node, other) = finding.nodes().split_first()?;
        Some(cells![
            finding.kind(),
            node,
            other.first(),
            finding.value(),
            finding.remark()
        ])
    });
    output.write_csv(["assumed", "node", "other_node", "value", "remark"], rows)
}
