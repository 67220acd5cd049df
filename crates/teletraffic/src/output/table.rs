//! Columns of values, as aligned text or as CSV.

use std::io::{self, Write};

use super::cell::Cell;

/// A row for each item. Rows are computed as they are written, so a table may be very long.
///
/// ```text
/// Table::of(links).column("link", |link| link.name()).column("loss", |link| link.loss_ratio())
/// ```
pub struct Table<'a, T> {
    items: Box<dyn Iterator<Item = T> + 'a>,
    header: Vec<Cell>,
    columns: Vec<Box<dyn Fn(T) -> Cell + 'a>>,
}

impl<'a, T: Copy + 'a> Table<'a, T> {
    pub fn of(items: impl IntoIterator<Item = T, IntoIter: 'a>) -> Self {
        Self {
            items: Box::new(items.into_iter()),
            header: Vec::new(),
            columns: Vec::new(),
        }
    }

    /// Adds a column. In a table for people, its name carries the unit.
    pub fn column<C: Into<Cell>>(mut self, name: &str, value: impl Fn(T) -> C + 'a) -> Self {
        self.header.push(name.into());
        self.columns.push(Box::new(move |item| value(item).into()));
        self
    }

    /// Takes the last column away again, unless it is wanted.
    pub fn only_if(mut self, is_wanted: bool) -> Self {
        if !is_wanted {
            self.header.pop();
            self.columns.pop();
        }
        self
    }

    /// The header, then the rows.
    pub(super) fn rows(self) -> impl Iterator<Item = Vec<Cell>> {
        let row = move |item| self.columns.iter().map(|value| value(item)).collect();
        std::iter::once(self.header).chain(self.items.map(row))
    }
}

/// Columns of text go to the left, columns with numbers to the right.
pub(super) fn aligned(rows: &[Vec<Cell>]) -> Vec<String> {
    // One very long name should not push every other row off the screen.
    const WIDEST: usize = 60;
    let mut lines = vec![String::new(); rows.len()];
    for column in 0..rows[0].len() {
        let cells = || rows.iter().map(|row| &row[column]);
        let is_text = cells().all(|cell| matches!(cell, Cell::Text(_) | Cell::Missing));
        let widths = cells().map(|cell| cell.to_string().chars().count());
        let width = widths.max().unwrap_or(0).min(WIDEST);
        for (line, cell) in lines.iter_mut().zip(cells()) {
            line.push_str(&match is_text {
                true => format!("{cell:<width$}  "),
                false => format!("{cell:>width$}  "),
            });
        }
    }
    lines
}

/// CSV with full precision, safe to open in a spreadsheet.
pub(super) fn write_csv<T: Copy>(file: &mut dyn Write, table: Table<T>) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(file);
    for row in table.rows() {
        let written = writer.write_record(row.into_iter().map(field));
        written.map_err(|error| match error.into_kind() {
            // The kind must survive, so that a closed pipe is recognized.
            csv::ErrorKind::Io(error) => error,
            other => io::Error::other(format!("{other:?}")),
        })?;
    }
    writer.flush()
}

fn field(cell: Cell) -> String {
    // A spreadsheet runs a cell that starts like a formula; a leading apostrophe keeps it text.
    let is_formula = |text: &str| {
        text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r'])
    };
    match cell {
        Cell::Missing => String::new(),
        Cell::Number(x) if x.is_nan() => String::new(),
        Cell::Number(x) if x == 0.0 || (1e-5..1e16).contains(&x.abs()) => x.to_string(),
        Cell::Number(x) => format!("{x:e}"),
        Cell::Text(text) if is_formula(&text) => format!("'{text}"),
        Cell::Text(text) => text,
        other => other.to_string(),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn in_csv_names_stay_text_and_numbers_stay_numbers() {
        let items = [("=1+1", Some(-2.5)), ("a,b", Some(1e-300)), ("c", None)];
        let table = super::Table::of(items).column("name", |item| item.0);
        let mut file = Vec::new();
        super::write_csv(&mut file, table.column("@x", |item| item.1)).unwrap();
        assert_eq!(file, b"name,'@x\n'=1+1,-2.5\n\"a,b\",1e-300\nc,\n");
    }
}
