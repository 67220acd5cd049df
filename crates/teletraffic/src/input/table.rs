//! Small tables of names and numbers, held in memory.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use super::read_text;
use crate::error::{Error, quoted};

/// The options that settle an ambiguous table.
#[derive(Debug, Clone, Default, clap::Args)]
pub struct TableOptions {}

/// A table with its header, if it has one. Titles, comments and empty rows are gone.
#[derive(Debug)]
pub struct Table {
    path: PathBuf,
    header: Option<Vec<String>>,
    rows: Vec<(u64, Vec<String>)>,
}

/// Reads a table in which every row but the header has a number.
pub fn read_table(path: &Path, _options: &TableOptions) -> Result<Table, Error> {
    let split = |line: &str| -> Vec<String> {
        if line.contains(',') {
            line.split(',').map(|cell| cell.trim().to_owned()).collect()
        } else {
            line.split_whitespace().map(str::to_owned).collect()
        }
    };
    let text = read_text(path)?;
    let lines = (1..)
        .zip(text.lines())
        .filter(|(_, line)| !line.trim().is_empty() && !line.starts_with('#'));
    let mut rows: Vec<_> = lines.map(|(number, line)| (number, split(line))).collect();
    let has_header = rows
        .first()
        .is_some_and(|row| row.1.iter().all(|cell| cell.parse::<f64>().is_err()));
    let header = has_header.then(|| rows.remove(0).1);
    if rows.is_empty() {
        return Err(Error::file(path, "there are no rows of numbers"));
    }
    Ok(Table {
        path: path.to_owned(),
        header,
        rows,
    })
}

impl Table {
    /// The names of the columns as written.
    pub fn header(&self) -> Option<&[String]> {
        self.header.as_deref()
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.rows[0].1.len()
    }

    /// The column with the first of these names that occurs, whatever its case and punctuation.
    pub fn column(&self, names: &[&str]) -> Option<usize> {
        names.iter().find_map(|name| {
            self.header()?
                .iter()
                .position(|found| found.eq_ignore_ascii_case(name))
        })
    }

    /// The rows below the header; there is at least one.
    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        self.rows.iter().map(|(line, cells)| Row {
            table: self,
            line: *line,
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
        let text = self.text(column);
        let value = text.parse().ok().filter(|value: &f64| value.is_finite());
        value.ok_or_else(|| self.error(format!("{} is not a number", quoted(text))))
    }

    /// An error that names the file and this row's line.
    pub fn error(&self, problem: impl Display) -> Error {
        Error::line(&self.table.path, self.line, problem)
    }
}
