//! Reads a traffic matrix, as a list of pairs or as a square table.

use std::io::Read;

use traces::{Row, Table, TableFormat};
use tss::Rate;
use tss::topology::Network;

use crate::demands::Demands;
use crate::finding::{MATRIX_COLUMNS, MATRIX_TEXT};
use crate::nodes::Nodes;
use crate::units::{bits_per_second, is_among, packets_per_second, per_second};
use crate::{Error, Finding, Map, formats};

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

impl Map {
    /// Takes the demands from a traffic matrix, in place of any that the map has.
    ///
    /// The matrix is a table with columns for `from`, `to` and an amount, a square table with the
    /// senders down its left, or an SNDlib file. Nodes go by name, label or id.
    ///
    /// ```
    /// let matrix = "from,to,Mbps\nn0,n2,12\n";
    /// let map = maps::Map::from_shape("ring:5")?.with_matrix(matrix.as_bytes(), Default::default())?;
    /// let scenario = maps::Converter::new().convert(&map)?.scenario;
    /// assert_eq!(scenario.groups()[0].name(), "n0->n2");
    /// # Ok::<(), maps::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The input cannot be read, is none of these, or passes a limit. It names a node that the map
    /// lacks or a label that several nodes share, or has an amount that is negative or no number.
    pub fn with_matrix(self, input: impl Read, format: TableFormat) -> Result<Self, Error> {
        let (text, warning) = traces::read_text(input)?;
        let mut demands = match formats::read_demands(&text, &self.network)? {
            Some(demands) => demands,
            None => read_table(&text, format, &self.network)?,
        };
        let warning = warning.map(|warning| Finding::of_text(MATRIX_TEXT, warning));
        demands.findings.extend(warning);
        let demands = Some(demands);
        Ok(Self { demands, ..self })
    }
}

fn read_table(text: &str, format: TableFormat, network: &Network) -> Result<Demands, Error> {
    let table = Table::read(text.as_bytes(), format)?;
    let nodes = Nodes::new(network);
    let mut demands = Demands::default();
    let warnings = table.warnings().iter().cloned();
    demands
        .findings
        .extend(warnings.map(|warning| Finding::of_text(MATRIX_TEXT, warning)));
    let ends = table.column(FROM).zip(table.column(TO));
    if let (Some(ends), Some(header)) = (ends, table.header()) {
        let amount = amount_column(&table, ends).ok_or(Error::NoAmounts)?;
        take_unit(&mut demands, &header[amount]);
        read_list(&mut demands, &table, &nodes, [ends.0, ends.1, amount])?;
    } else if let Some((top, skipped)) = top_of_square(&table, &nodes) {
        take_unit(&mut demands, top[0]);
        read_square(&mut demands, table.rows().skip(skipped), &nodes, &top)?;
    } else if table.width() == 3 && !table.header().is_some_and(|header| nodes.has(&header[0])) {
        demands.findings.push(Finding::new(MATRIX_COLUMNS, ""));
        take_unit(&mut demands, table.header().map_or("", |header| &header[2]));
        read_list(&mut demands, &table, &nodes, [0, 1, 2])?;
    } else {
        return Err(Error::NotAMatrix);
    }
    Ok(demands)
}

/// The top row of a square table: a corner cell, then the receivers. With it comes the number of
/// rows to skip, which is 1 if that row was not taken for a header.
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

/// The unit at the end of a heading such as `rate_bps`, `Demand (Mbit/s)` or `bytes per second`,
/// if it looks like that of a rate.
fn rate_unit_text(heading: &str) -> Option<String> {
    let words = heading.split(|c: char| !c.is_alphabetic() && c != '/');
    let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
    match words[..] {
        [.., unit, per, time] if is_among(per, &["per", "/"]) && per_second(time) == Some(1.0) => {
            Some(format!("{unit}/s"))
        }
        [.., unit] => {
            let lower = unit.to_lowercase();
            let mut endings = ["bps", "pps", "/s", "/sec", "persec"].iter();
            endings
                .any(|ending| lower.ends_with(ending))
                .then(|| unit.to_owned())
        }
        [] => None,
    }
}

fn unit_in(heading: &str) -> Option<Rate> {
    let unit = rate_unit_text(heading)?;
    let packets = packets_per_second(&unit).map(Rate::PacketsPerSecond);
    packets.or_else(|| bits_per_second(&unit).map(Rate::BitsPerSecond))
}

fn take_unit(demands: &mut Demands, heading: &str) {
    demands.unit = unit_in(heading);
    demands.unread_unit = rate_unit_text(heading).filter(|_| demands.unit.is_none());
}

fn read_list(
    demands: &mut Demands,
    table: &Table,
    nodes: &Nodes<'_>,
    [from, to, amount]: [usize; 3],
) -> Result<(), Error> {
    table.rows().try_for_each(|row| {
        let [from, to] = [from, to].map(|column| nodes.find(row.line(), row.text(column)));
        demands.add(row.line(), [from?, to?], row.number(amount)?)
    })
}

/// Rows send and columns receive. An empty cell or a dash is no demand.
fn read_square<'t>(
    demands: &mut Demands,
    rows: impl Iterator<Item = Row<'t>>,
    nodes: &Nodes<'_>,
    top: &[&str],
) -> Result<(), Error> {
    for row in rows {
        let from = nodes.find(row.line(), row.text(0))?;
        for (column, to) in top.iter().enumerate().skip(1) {
            if !["", "-", "–", "—"].contains(&row.text(column)) {
                let to = nodes.find(row.line(), to)?;
                demands.add(row.line(), [from, to], row.number(column)?)?;
            }
        }
    }
    Ok(())
}
