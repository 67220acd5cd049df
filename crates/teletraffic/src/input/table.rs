//! The options for tables and for columns of numbers.

use std::path::Path;

use traces::{Column, ColumnReader, DecimalMark, Separator, TableFormat};

use super::file::open;
use super::messages::{explain, pass_on};
use crate::arguments::{Apply, one_of};
use crate::error::Result;

/// The options that settle an ambiguous table.
#[derive(Debug, Clone, Default, clap::Args)]
pub struct TableOptions {
    /// What separates the columns of a table [default: detected]
    #[arg(long, value_name = "NAME", value_parser = one_of(SEPARATORS), help_heading = "Input")]
    separator: Option<Separator>,
    /// The decimal mark of a table's numbers [default: detected]
    #[arg(long, value_name = "MARK", value_parser = one_of(MARKS), help_heading = "Input")]
    decimal: Option<DecimalMark>,
}

const SEPARATORS: [(&str, Separator); 5] = [
    ("comma=,", Separator::Comma),
    ("semicolon=;", Separator::Semicolon),
    ("tab=\t=\\t", Separator::Tab),
    ("bar=|", Separator::Bar),
    ("space= ", Separator::Space),
];
const MARKS: [(&str, DecimalMark); 2] =
    [("point", DecimalMark::Point), ("comma", DecimalMark::Comma)];

impl TableOptions {
    pub fn format(&self) -> TableFormat {
        TableFormat::default()
            .apply(self.separator, TableFormat::with_separator)
            .apply(self.decimal, TableFormat::with_decimal_mark)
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
    pub fn read_series(&self, path: &Path) -> Result<Vec<f64>> {
        Ok(self.read(path, ColumnReader::new())?.values)
    }

    /// Reads values that are not negative. `weights` is the value of `--weights`.
    pub fn read_samples(&self, path: &Path, weights: Option<&str>) -> Result<Column> {
        let reader = ColumnReader::new().refusing_negatives();
        let reader = reader.apply(weights, ColumnReader::with_weight_column);
        self.read(path, reader)
    }

    fn read(&self, path: &Path, reader: ColumnReader) -> Result<Column> {
        let reader = reader.apply(&self.column, ColumnReader::with_column);
        let column = reader.with_format(self.table.format()).read(open(path)?);
        let column = column.map_err(|error| explain(path, error))?;
        pass_on(path, &column.warnings);
        Ok(column)
    }
}
