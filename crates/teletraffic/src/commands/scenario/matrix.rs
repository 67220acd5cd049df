//! Reads a traffic matrix, as a list of pairs or as a square table.

use std::collections::HashSet;
use std::path::Path;

use traces::{Row, Table};
use tss::topology::{self, Demand, Flows, Network};
use tss::{FlowGroup, Rate};

use super::nodes::Nodes;
use crate::arguments::link_rate;
use crate::error::{Context, Error, file_name, warn};
use crate::input::{TableOptions, explain};

const FROM: &[&str] = &["from", "source", "src", "origin", "ingress", "sender"];
const TO: &[&str] = &[
    "to",
    "target",
    "dst",
    "dest",
    "destination",
    "egress",
    "receiver",
];
const AMOUNT: &[&str] = &[
    "flows", "count", "weight", "demand", "rate", "traffic", "amount", "volume", "value",
];

pub struct Matrix<'a> {
    path: &'a Path,
    network: &'a Network,
    demands: Vec<Demand>,
    /// The unit of rate that the header names.
    pub unit: Option<Rate>,
}

/// One `Mbps`, one `pps` or the like. A value parser.
pub fn unit(text: &str) -> Result<Rate, String> {
    match text.trim() {
        "pps" | "packets/s" => Ok(Rate::PacketsPerSecond(1.0)),
        text if text.starts_with(char::is_alphabetic) => {
            link_rate(&format!("1 {text}")).map(Rate::BitsPerSecond)
        }
        _ => Err(String::new()),
    }
    .map_err(|_| "give a unit such as bps, kbps, Mbps, Gbps, MB/s or pps".to_owned())
}

pub fn read<'a>(
    path: &'a Path,
    options: &TableOptions,
    network: &'a Network,
) -> Result<Matrix<'a>, Error> {
    let table = options.read(path)?;
    let nodes = Nodes::new(network, path);
    let mut matrix = Matrix {
        path,
        network,
        demands: Vec::new(),
        unit: None,
    };
    let ends = table.column(FROM).zip(table.column(TO));
    if let (Some(ends), Some(header)) = (ends, table.header()) {
        let amount = amount_column(&table, ends).ok_or_else(|| {
            Error::file(path, "no one column holds the amounts")
                .remedy("call it flows, weight or rate_bps")
        })?;
        matrix.unit = unit_in(&header[amount]);
        matrix.read_list(&table, &nodes, [ends.0, ends.1, amount])?;
    } else if let Some((top, skipped)) = top_of_square(&table, &nodes) {
        matrix.unit = unit_in(top[0]);
        matrix.read_square(table.rows().skip(skipped), &nodes, &top)?;
    } else if table.width() == 3 && !table.header().is_some_and(|header| nodes.has(&header[0])) {
        warn(format!(
            "{}: took the columns for from, to and amount",
            file_name(path)
        ));
        matrix.unit = table.header().and_then(|header| unit_in(&header[2]));
        matrix.read_list(&table, &nodes, [0, 1, 2])?;
    } else {
        return Err(Error::file(path, "this is neither a list of pairs nor a table of nodes")
            .remedy("head it from,to,flows, or name the nodes along its top and its left, with an empty corner"));
    }
    let local = matrix
        .demands
        .iter()
        .filter(|demand| demand.from() == demand.to());
    if let count @ 1.. = local.count() {
        warn(format!(
            "{}: demands from a node to itself, left out: {count}",
            file_name(path)
        ));
    }
    Ok(matrix)
}

/// The corner and the receivers of a square table, and how many of its rows they take.
fn top_of_square<'t>(table: &'t Table, nodes: &Nodes<'_>) -> Option<(Vec<&'t str>, usize)> {
    let (top, skipped): (Vec<_>, _) = match table.header() {
        Some(header) => (header.iter().map(String::as_str).collect(), 0),
        // Ids along the top look like a row of data.
        None => {
            let row = table.rows().next()?;
            (
                (0..table.width()).map(|column| row.text(column)).collect(),
                1,
            )
        }
    };
    let (corner, receivers) = top.split_first()?;
    let known = receivers.iter().filter(|name| nodes.has(name)).count();
    // A first row of data with a misspelt sender must not pass for the top.
    let is_top =
        skipped == 0 || corner.is_empty() || (table.width() > 3 && known == receivers.len());
    (is_top && known > 0 && !nodes.has(corner)).then_some((top, skipped))
}

fn amount_column(table: &Table, (from, to): (usize, usize)) -> Option<usize> {
    let header = table.header()?;
    let others = || (0..table.width()).filter(|column| ![from, to].contains(column));
    let only = |columns: Vec<usize>| Some(*columns.first()?).filter(|_| columns.len() == 1);
    table
        .column(AMOUNT)
        .or_else(|| {
            only(
                others()
                    .filter(|&column| unit_in(&header[column]).is_some())
                    .collect(),
            )
        })
        .or_else(|| {
            only(
                others()
                    .filter(|&column| !header[column].is_empty())
                    .collect(),
            )
        })
}

/// The unit at the end of a heading such as `rate_bps` or `Demand (Mbit/s)`.
fn unit_in(heading: &str) -> Option<Rate> {
    let mut words = heading.rsplit(|c: char| !c.is_alphabetic() && c != '/');
    let word = words.find(|word| !word.is_empty())?;
    let is_rate = ["ps", "/s"]
        .iter()
        .any(|end| word.to_lowercase().ends_with(end));
    unit(word).ok().filter(|_| is_rate)
}

impl Matrix<'_> {
    fn read_list(
        &mut self,
        table: &Table,
        nodes: &Nodes<'_>,
        [from, to, amount]: [usize; 3],
    ) -> Result<(), Error> {
        table.rows().try_for_each(|row| {
            let ends = [
                nodes.find(row, row.text(from))?,
                nodes.find(row, row.text(to))?,
            ];
            self.add(row, ends, amount)
        })
    }

    /// Rows send and columns receive. An empty cell or a dash is no demand.
    fn read_square<'t>(
        &mut self,
        rows: impl Iterator<Item = Row<'t>>,
        nodes: &Nodes<'_>,
        top: &[&str],
    ) -> Result<(), Error> {
        for row in rows {
            let from = nodes.find(row, row.text(0))?;
            for (column, to) in top.iter().enumerate().skip(1) {
                if !["", "-", "–", "—"].contains(&row.text(column)) {
                    self.add(row, [from, nodes.find(row, to)?], column)?;
                }
            }
        }
        Ok(())
    }

    fn add(&mut self, row: Row<'_>, [from, to]: [&str; 2], column: usize) -> Result<(), Error> {
        let amount = row
            .number(column)
            .map_err(|error| explain(self.path, error))?;
        let demand = Demand::new(from, to, amount)
            .map_err(|error| Error::line(self.path, row.line(), error))?;
        self.demands
            .extend(Some(demand).filter(|demand| demand.amount() > 0.0));
        Ok(())
    }

    /// The amounts as weights.
    pub fn shared(&self, flows: &Flows, count: usize) -> Result<Vec<FlowGroup>, Error> {
        let groups = flows
            .shared(self.network, count, &self.demands)
            .in_file(self.path)?;
        let pairs = self
            .demands
            .iter()
            .map(|demand| (demand.from(), demand.to()));
        let pairs: HashSet<_> = pairs.filter(|(from, to)| from != to).collect();
        if groups.len() < pairs.len() {
            warn(format!(
                "{}: {} of {} pairs are too small for one of the --flows",
                file_name(self.path),
                pairs.len() - groups.len(),
                pairs.len()
            ));
        }
        Ok(groups)
    }

    /// The amounts as numbers of flows.
    pub fn counted(&self, flows: &Flows) -> Result<Vec<FlowGroup>, Error> {
        flows
            .counted(self.network, &self.demands)
            .map_err(|error| match error {
                topology::Error::NoDemand => Error::file(self.path, error),
                _ => Error::file(self.path, error).remedy(
                    "pass --flows to take the amounts as weights, or --matrix-unit as rates",
                ),
            })
    }

    /// The amounts as rates.
    pub fn poisson(
        &self,
        flows: &Flows,
        unit: Rate,
        packet_bytes: f64,
    ) -> Result<Vec<FlowGroup>, Error> {
        let pps = |amount: f64| match unit {
            Rate::BitsPerSecond(bps) => amount * bps / (8.0 * packet_bytes),
            _ => amount,
        };
        let demands = self.demands.iter();
        demands
            .map(|demand| Demand::new(demand.from(), demand.to(), pps(demand.amount())))
            .collect::<Result<Vec<_>, _>>()
            .and_then(|demands| flows.poisson(self.network, &demands))
            .in_file(self.path)
    }
}
