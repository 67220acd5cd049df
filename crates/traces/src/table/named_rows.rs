//! Small tables of names and numbers, held in memory.

use std::io::Read;

use super::format::{Expect, TableFormat};
use super::names;
use super::numbers::NumberReader;
use super::scanner::Head;
use crate::number::is_number;
use crate::source::Source;
use crate::{Error, MAX_CELLS, Warning};

/// A table with its header, if it has one. Titles, comments and empty rows are gone.
///
/// ```
/// let text = "From;To;Rate (Mbps)\nRiga;Oslo;2,5\n";
/// let table = traces::Table::read(text.as_bytes(), Default::default())?;
/// let rate = table.column(&["demand", "rate"]).unwrap();
/// assert_eq!(table.rows().next().unwrap().number(rate)?, 2.5);
/// # Ok::<(), traces::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Table {
    header: Option<Vec<String>>,
    width: usize,
    numbers: NumberReader,
    lines: Vec<u64>,
    /// Row by row.
    cells: Vec<String>,
    warnings: Vec<Warning>,
}

impl Table {
    /// Reads a table of several columns whose rows hold names and numbers.
    ///
    /// # Errors
    ///
    /// The input cannot be read, is no table, allows two readings, has a row that does not fit the
    /// others, or has more than [`MAX_CELLS`] cells.
    pub fn read(input: impl Read, format: TableFormat) -> Result<Self, Error> {
        let mut scanner = Head::read(Source::open(input)?)?.scan(&format, Expect::NamedRows)?;
        let width = scanner.layout.width();
        let numeric: Vec<_> = (0..width)
            .filter(|&column| scanner.layout.sampled(column).any(is_number))
            .collect();
        let numbers = NumberReader::detect(&scanner, &numeric, format.decimal_mark)?;
        let (mut lines, mut cells) = (Vec::new(), Vec::new());
        scanner.for_each(|row| {
            if cells.len() + width > MAX_CELLS {
                return Err(Error::TooMany {
                    what: "cells",
                    limit: MAX_CELLS,
                });
            }
            lines.push(row.line);
            cells.extend((0..width).map(|column| row.get(column).replace("\"\"", "\"")));
            Ok(())
        })?;
        Ok(Self {
            warnings: scanner
                .layout
                .header_warning()
                .into_iter()
                .chain(scanner.blocks.encoding_warning())
                .collect(),
            header: scanner.layout.header,
            width,
            numbers,
            lines,
            cells,
        })
    }

    /// The names of the columns as written.
    pub fn header(&self) -> Option<&[String]> {
        self.header.as_deref()
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.width
    }

    /// The column with the first of these names that occurs, whatever its case, punctuation and
    /// unit.
    pub fn column(&self, names: &[&str]) -> Option<usize> {
        names
            .iter()
            .find_map(|name| names::position(self.header()?, name))
    }

    /// The rows below the header; there is at least one.
    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        let rows = self.lines.iter().zip(self.cells.chunks(self.width));
        rows.map(|(&line, cells)| Row {
            numbers: self.numbers,
            line,
            cells,
        })
    }

    /// What had to be assumed.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

/// One row of a [`Table`].
#[derive(Debug, Clone, Copy)]
pub struct Row<'a> {
    numbers: NumberReader,
    line: u64,
    cells: &'a [String],
}

impl<'a> Row<'a> {
    /// The row's line in the file, counted from 1.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// A cell without its quotes and surrounding spaces; empty past the end of the row.
    pub fn text(&self, column: usize) -> &'a str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// A cell as a number.
    ///
    /// # Errors
    ///
    /// The cell is empty, or is not a finite number with the table's decimal mark.
    pub fn number(&self, column: usize) -> Result<f64, Error> {
        let mut numbers = self.numbers;
        numbers
            .parse(self.text(column), column)
            .map_err(|fault| fault.at(self.line))
    }
}
