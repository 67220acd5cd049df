//! Reads a traffic matrix, as a list of pairs or as a square table.

use std::path::Path;

use tss::topology::{self, Demand, Flows, Network};
use tss::{FlowGroup, Rate};

use crate::arguments::link_rate;
use crate::error::{Context, Error, file_name, nearest, quoted, warn};
use crate::input::{Row, Table, TableOptions, read_table};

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
    let table = read_table(path, options)?;
    let mut matrix = Matrix {
        path,
        network,
        demands: Vec::new(),
        unit: None,
    };
    let is_node = |name: &String| network.node(name).is_ok();
    match (table.column(FROM).zip(table.column(TO)), table.header()) {
        (Some(ends), Some(header)) => {
            let amount = amount_column(&table, ends).ok_or_else(|| {
                Error::file(path, "no one column holds the amounts")
                    .remedy("call it flows, weight or rate_bps")
            })?;
            matrix.unit = unit_in(&header[amount]);
            matrix.read_list(&table, [ends.0, ends.1, amount])?;
        }
        (_, Some(header)) if header.iter().skip(1).any(is_node) => {
            matrix.unit = unit_in(&header[0]);
            matrix.read_square(&table, header)?;
        }
        (_, header) if table.width() == 3 => {
            warn(format!(
                "{}: took the columns for from, to and amount",
                file_name(path)
            ));
            matrix.unit = header.and_then(|header| unit_in(&header[2]));
            matrix.read_list(&table, [0, 1, 2])?;
        }
        _ => {
            return Err(
                Error::file(path, "this is neither a list of pairs nor a table of nodes")
                    .remedy("head it from,to,flows, or name the nodes along its top and its left"),
            );
        }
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
    fn read_list(&mut self, table: &Table, [from, to, amount]: [usize; 3]) -> Result<(), Error> {
        table
            .rows()
            .try_for_each(|row| self.add(row, [row.text(from), row.text(to)], amount))
    }

    /// Rows send and columns receive. An empty cell or a dash is no demand.
    fn read_square(&mut self, table: &Table, header: &[String]) -> Result<(), Error> {
        for row in table.rows() {
            for (column, to) in header.iter().enumerate().skip(1) {
                if !["", "-", "–", "—"].contains(&row.text(column)) {
                    self.add(row, [row.text(0), to], column)?;
                }
            }
        }
        Ok(())
    }

    fn add(&mut self, row: Row<'_>, ends: [&str; 2], column: usize) -> Result<(), Error> {
        let [from, to] = ends.map(|end| {
            self.network.node(end).map_err(|error| {
                let names = self.network.nodes().iter().map(String::as_str);
                match (&error, nearest(end, names)) {
                    (topology::Error::UnknownNode { .. }, guess) => row
                        .error(format!("there is no node {}", quoted(end)))
                        .remedy(guess.map_or_else(
                            || "give a label or id of the topology".to_owned(),
                            |guess| format!("did you mean '{guess}'?"),
                        )),
                    _ => row
                        .error(error)
                        .remedy("give such a name, or the node's id"),
                }
            })
        });
        let demand =
            Demand::new(from?, to?, row.number(column)?).map_err(|error| row.error(error))?;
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
        let pairs: std::collections::HashSet<_> = pairs.filter(|(from, to)| from != to).collect();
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
