//! Tables as programs and people save them.
//!
//! The first lines settle the [`separator`], the [`layout`], the [`header`] and the decimal mark of the [`numbers`];
//! the [`scanner`] then walks through the rest and holds it to those. [`Table`] keeps the rows, for
//! small tables with names in them.

mod header;
mod layout;
pub(super) mod names;
pub(super) mod numbers;
pub(super) mod scanner;
mod separator;
mod split;

use std::fmt::Display;
use std::path::{Path, PathBuf};

use super::number::{Mark, is_number};
use super::source::Source;
use crate::error::Error;
use numbers::Numbers;
use scanner::Scanner;
use split::Separator;

/// The most cells of a table that is held in memory.
const MAX_CELLS: usize = 20_000_000;

/// The options that settle an ambiguous table.
#[derive(Debug, Clone, Default, clap::Args)]
pub struct TableOptions {
    /// What separates the columns of a table [default: detected]
    #[arg(long, value_name = "NAME", help_heading = "Input")]
    separator: Option<Separator>,
    /// The decimal mark of a table's numbers [default: detected]
    #[arg(long, value_name = "MARK", help_heading = "Input")]
    pub(super) decimal: Option<Mark>,
}

/// What the reader needs, which decides whether `1,25` can be a single number.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Expect {
    AnyColumns,
    SeveralColumns,
    /// Several columns, where a row may have names and no number.
    NamedRows,
}

/// A table with its header, if it has one. Titles, comments and empty rows are gone.
#[derive(Debug)]
pub struct Table {
    path: PathBuf,
    header: Option<Vec<String>>,
    width: usize,
    numbers: Numbers,
    lines: Vec<u64>,
    /// Row by row.
    cells: Vec<String>,
}

/// Reads a table of several columns whose rows hold names and numbers.
pub fn read_table(path: &Path, options: &TableOptions) -> Result<Table, Error> {
    let mut scanner = Scanner::new(Source::open(path)?, options, Expect::NamedRows)?;
    let width = scanner.layout.width();
    let numeric: Vec<_> = (0..width)
        .filter(|&column| scanner.layout.sampled(column).any(is_number))
        .collect();
    let numbers = Numbers::detect(&scanner, &numeric, options.decimal)?;
    let (mut lines, mut cells) = (Vec::new(), Vec::new());
    scanner.for_each(|row| {
        if cells.len() + width > MAX_CELLS {
            return Err(row
                .error(format!("the table has more than {MAX_CELLS} cells"))
                .remedy("make it smaller"));
        }
        lines.push(row.line);
        cells.extend((0..width).map(|column| row.get(column).replace("\"\"", "\"")));
        Ok(())
    })?;
    scanner.blocks.warn_of_guess();
    Ok(Table {
        path: scanner.path,
        header: scanner.layout.header,
        width,
        numbers,
        lines,
        cells,
    })
}

impl Table {
    /// The names of the columns as written.
    pub fn header(&self) -> Option<&[String]> {
        self.header.as_deref()
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.width
    }

    /// The column with the first of these names that occurs, whatever its case, punctuation and unit.
    pub fn column(&self, names: &[&str]) -> Option<usize> {
        names
            .iter()
            .find_map(|name| names::position(self.header()?, name))
    }

    /// The rows below the header; there is at least one.
    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        let rows = self.lines.iter().zip(self.cells.chunks(self.width));
        rows.map(|(&line, cells)| Row {
            table: self,
            line,
            cells,
        })
    }
}

/// One row of a [`Table`].
#[derive(Debug, Clone, Copy)]
pub struct Row<'a> {
    table: &'a Table,
    line: u64,
    cells: &'a [String],
}

impl<'a> Row<'a> {
    /// A cell without its quotes and surrounding spaces; empty past the end of the row.
    pub fn text(&self, column: usize) -> &'a str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// A cell as a finite number.
    pub fn number(&self, column: usize) -> Result<f64, Error> {
        let mut numbers = self.table.numbers;
        numbers
            .parse(self.text(column), column)
            .map_err(|problem| self.error(problem))
    }

    /// An error that names the file and this row's line.
    pub fn error(&self, problem: impl Display) -> Error {
        Error::line(&self.table.path, self.line, problem)
    }
}
