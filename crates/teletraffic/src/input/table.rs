//! The options for tables and for columns of numbers.

use std::path::Path;

use traces::{Column, ColumnReader, DecimalMark, TableFormat};

use super::file::open;
use super::messages::{explain, pass_on};
use crate::error::Error;

/// The options that settle an ambiguous table.
#[derive(Debug, Clone, Default, clap::Args)]
pub struct TableOptions {
    /// What separates the columns of a table [default: detected]
    #[arg(long, value_name = "NAME", help_heading = "Input")]
    separator: Option<Separator>,
    /// The decimal mark of a table's numbers [default: detected]
    #[arg(long, value_name = "MARK", help_heading = "Input")]
    decimal: Option<Mark>,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum Separator {
    #[value(alias = ",")]
    Comma,
    #[value(alias = ";")]
    Semicolon,
    #[value(alias = "\t", alias = "\\t")]
    Tab,
    #[value(alias = "|")]
    Bar,
    #[value(alias = " ")]
    Space,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum Mark {
    Point,
    Comma,
}

impl TableOptions {
    pub fn format(&self) -> TableFormat {
        let separator = self.separator.map(|separator| match separator {
            Separator::Comma => traces::Separator::Comma,
            Separator::Semicolon => traces::Separator::Semicolon,
            Separator::Tab => traces::Separator::Tab,
            Separator::Bar => traces::Separator::Bar,
            Separator::Space => traces::Separator::Space,
        });
        let mark = self.decimal.map(|mark| match mark {
            Mark::Point => DecimalMark::Point,
            Mark::Comma => DecimalMark::Comma,
        });
        let format = separator
            .into_iter()
            .fold(TableFormat::default(), TableFormat::with_separator);
        mark.into_iter()
            .fold(format, TableFormat::with_decimal_mark)
    }
}

/// The options that pick a column out of a table.
#[derive(Debug, Clone, Default, clap::Args)]
pub struct ColumnOptions {
    /// The column of values, by name or by number from 1 [default: the only one]
    #[arg(long, value_name = "COLUMN", help_heading = "Input")]
    column: Option<String>,
    #[command(flatten)]
    pub table: TableOptions,
}

impl ColumnOptions {
    /// Reads at least one finite number, in the order of the file.
    pub fn read_series(&self, path: &Path) -> Result<Vec<f64>, Error> {
        Ok(self.read(path, ColumnReader::new())?.values)
    }

    /// Reads values that are not negative. `weights` is the value of `--weights`.
    pub fn read_samples(&self, path: &Path, weights: Option<&str>) -> Result<Column, Error> {
        let reader = ColumnReader::new().refusing_negatives();
        self.read(
            path,
            weights
                .into_iter()
                .fold(reader, ColumnReader::with_weight_column),
        )
    }

    fn read(&self, path: &Path, reader: ColumnReader) -> Result<Column, Error> {
        let reader = self.column.iter().fold(
            reader.with_format(self.table.format()),
            ColumnReader::with_column,
        );
        let column = reader
            .read(open(path)?)
            .map_err(|error| explain(path, error))?;
        pass_on(path, &column.warnings);
        Ok(column)
    }
}
