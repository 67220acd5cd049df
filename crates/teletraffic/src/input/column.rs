//! One column of numbers: a series, or samples with their weights.

use std::path::Path;

use super::number::is_number;
use super::source::Source;
use super::table::numbers::Numbers;
use super::table::scanner::{Cells, Scanner};
use super::table::{Expect, TableOptions};
use crate::error::{Error, quoted};

/// The options that pick a column out of a table.
#[derive(Debug, Clone, Default, clap::Args)]
pub struct ColumnOptions {
    /// The column of values, by name or by number from 1 [default: the only one]
    #[arg(long, value_name = "COLUMN", help_heading = "Input")]
    column: Option<String>,
    #[command(flatten)]
    pub table: TableOptions,
}

/// Values that are not negative, with a weight each if a column of weights was named.
#[derive(Debug, Clone, PartialEq)]
pub struct Samples {
    pub values: Vec<f64>,
    pub weights: Option<Vec<f64>>,
}

/// Reads at least one finite number, in the order of the file.
pub fn read_column(path: &Path, options: &ColumnOptions) -> Result<Vec<f64>, Error> {
    Ok(read(path, options, None, |numbers, cells, column| {
        numbers.value(cells, column)
    })?
    .values)
}

/// Reads at least one sample. `weights` is the value of `--weights`.
pub fn read_samples(
    path: &Path,
    options: &ColumnOptions,
    weights: Option<&str>,
) -> Result<Samples, Error> {
    read(
        path,
        options,
        weights,
        |numbers, cells, column| match numbers.value(cells, column)? {
            value if value >= 0.0 => Ok(value + 0.0),
            _ => Err(cells
                .error(format!("{} is negative", quoted(cells.get(column))))
                .remedy("give values of 0 or more")),
        },
    )
}

fn read(
    path: &Path,
    options: &ColumnOptions,
    weights: Option<&str>,
    read_cell: impl Fn(&mut Numbers, &Cells, usize) -> Result<f64, Error>,
) -> Result<Samples, Error> {
    let is_numbered = options
        .column
        .as_ref()
        .is_some_and(|column| column.parse::<usize>().is_ok());
    let is_several = weights.is_some() || (is_numbered && options.table.decimal.is_none());
    let expect = if is_several {
        Expect::SeveralColumns
    } else {
        Expect::AnyColumns
    };
    let mut scanner = Scanner::new(Source::open(path)?, &options.table, expect)?;
    let weight_column = weights
        .map(|name| scanner.column("--weights", name))
        .transpose()?;
    let column = match &options.column {
        Some(name) => scanner.column("--column", name)?,
        None => only_column(&scanner, weight_column)?,
    };
    let used: Vec<_> = [column].into_iter().chain(weight_column).collect();
    let mut numbers = Numbers::detect(&scanner, &used, options.table.decimal)?;
    let (mut values, mut weights) = (Vec::new(), Vec::new());
    scanner.for_each(|cells| {
        values.push(read_cell(&mut numbers, cells, column)?);
        if let Some(column) = weight_column {
            weights.push(read_cell(&mut numbers, cells, column)?);
        }
        Ok(())
    })?;
    Ok(Samples {
        values,
        weights: weight_column.map(|_| weights),
    })
}

/// The one column of numbers, not counting weights and row numbers.
fn only_column(scanner: &Scanner, weights: Option<usize>) -> Result<usize, Error> {
    let layout = &scanner.layout;
    let is_numeric =
        |&column: &usize| layout.has_values[column] && layout.sampled(column).any(is_number);
    let mut columns: Vec<_> = (0..layout.width())
        .filter(is_numeric)
        .filter(|&column| Some(column) != weights)
        .collect();
    if columns.len() == 2 && layout.sample.len() > 2 && layout.counts_rows(columns[0]) {
        columns.remove(0);
    }
    match columns[..] {
        [column] => Ok(column),
        [] => Err(scanner
            .error("no column holds numbers")
            .remedy("give a column of plain numbers")),
        _ if layout.sample.len() == 1 && layout.header.is_none() => Err(scanner
            .error("the numbers stand in one row")
            .remedy("put each on a line of its own")),
        _ => Err(scanner
            .error("several columns hold numbers")
            .remedy(format!(
                "pass --column with one of {}",
                scanner.describe(columns)
            ))),
    }
}
