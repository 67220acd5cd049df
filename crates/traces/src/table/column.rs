//! One column of numbers: a series, or samples with their weights.

use std::io::Read;

use super::format::{Expect, TableFormat};
use super::numbers::NumberReader;
use super::scanner::{Cells, Head, Scanner};
use crate::error::Fault;
use crate::number::is_number;
use crate::source::Source;
use crate::wording::quoted;
use crate::{Error, Setting, Warning};

/// Reads one column of numbers out of a table.
///
/// ```
/// let text = "port,delay (s)\n80,0.05\n443,0.25\n";
/// let column = traces::ColumnReader::new().with_column("delay").read(text.as_bytes())?;
/// assert_eq!(column.values, [0.05, 0.25]);
/// # Ok::<(), traces::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct ColumnReader {
    format: TableFormat,
    column: Option<String>,
    weight_column: Option<String>,
    refuses_negatives: bool,
}

/// The numbers of a column.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Column {
    /// At least one finite number, in the order of the file.
    pub values: Vec<f64>,
    /// A weight for each value, if a column of weights was named.
    pub weights: Option<Vec<f64>>,
    /// What had to be assumed.
    pub warnings: Vec<Warning>,
}

impl ColumnReader {
    /// A reader of the only column of numbers, not counting one that numbers the rows.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets how the table is written.
    #[must_use]
    pub fn with_format(mut self, format: TableFormat) -> Self {
        self.format = format;
        self
    }

    /// Picks the column by its name, or by its number from 1.
    #[must_use]
    pub fn with_column(mut self, column: impl Into<String>) -> Self {
        self.column = Some(column.into());
        self
    }

    /// Takes a weight for each value from this column.
    #[must_use]
    pub fn with_weight_column(mut self, column: impl Into<String>) -> Self {
        self.weight_column = Some(column.into());
        self
    }

    /// Makes a negative value or weight an error.
    #[must_use]
    pub fn refusing_negatives(mut self) -> Self {
        self.refuses_negatives = true;
        self
    }

    /// Reads the column.
    ///
    /// # Errors
    ///
    /// The input cannot be read, is no table, allows two readings, or has a row that does not fit
    /// the others or more than [`MAX_PACKETS`](crate::MAX_PACKETS) rows. A column is missing, or
    /// one of its cells is not a finite number, or is negative where that is refused.
    pub fn read(&self, input: impl Read) -> Result<Column, Error> {
        let mark = self.format.decimal_mark;
        let is_numbered = self
            .column
            .as_ref()
            .is_some_and(|column| column.parse::<usize>().is_ok());
        let expect = if self.weight_column.is_some() || (is_numbered && mark.is_none()) {
            Expect::SeveralColumns
        } else {
            Expect::AnyColumns
        };
        let mut scanner = Head::read(Source::open(input)?)?.scan(&self.format, expect)?;
        let weight_column = self
            .weight_column
            .as_ref()
            .map(|name| scanner.column(Setting::WeightColumn, name))
            .transpose()?;
        let column = match &self.column {
            Some(name) => scanner.column(Setting::Column, name)?,
            None => only_column(&scanner, weight_column)?,
        };
        let used: Vec<_> = [column].into_iter().chain(weight_column).collect();
        let mut numbers = NumberReader::detect(&scanner, &used, mark)?;
        let mut read_cell = |cells: &Cells, column| match numbers.value(cells, column)? {
            value if value < 0.0 && self.refuses_negatives => {
                let problem = format!(
                    "{} is negative; give values of 0 or more",
                    quoted(cells.get(column))
                );
                Err(Error::row(cells.line, problem))
            }
            // Adding zero turns -0 into 0.
            value => Ok(value + 0.0),
        };
        let (mut values, mut weights) = (Vec::new(), Vec::new());
        scanner.for_each(|cells| {
            values.push(read_cell(cells, column)?);
            if let Some(column) = weight_column {
                weights.push(read_cell(cells, column)?);
            }
            Ok(())
        })?;
        Ok(Column {
            values,
            weights: weight_column.map(|_| weights),
            warnings: scanner.layout.header_warning().into_iter().collect(),
        })
    }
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
    Err(scanner.error(match columns[..] {
        [column] => return Ok(column),
        [] => Fault::invalid(
            "no column holds numbers; give a column of plain numbers",
            &[],
        ),
        _ if layout.sample.len() == 1 && layout.header.is_none() => Fault::invalid(
            "the numbers stand in one row; put each on a line of its own",
            &[],
        ),
        _ => {
            let problem = format!(
                "several columns hold numbers: {}",
                scanner.describe(columns)
            );
            Fault::ambiguous(problem, &[Setting::Column])
        }
    }))
}
