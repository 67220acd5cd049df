//! One column of numbers.

use std::path::Path;

use super::{TableOptions, read_table};
use crate::error::Error;

/// The options that pick a column out of a table.
#[derive(Debug, Clone, Default, clap::Args)]
pub struct ColumnOptions {
    #[command(flatten)]
    table: TableOptions,
}

/// Reads at least one finite number, in the order of the file.
pub fn read_column(path: &Path, options: &ColumnOptions) -> Result<Vec<f64>, Error> {
    read_table(path, &options.table)?
        .rows()
        .map(|row| row.number(0))
        .collect()
}
