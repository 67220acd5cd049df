//! The readers of users' files. Each takes gzip, any usual text encoding, and `-` for standard input.
//!
//! | file | reader |
//! |---|---|
//! | a capture, or a table of times and sizes | [`read_trace`] with [`TraceOptions`] |
//! | one column of numbers | [`read_column`] with [`ColumnOptions`] |
//! | a small table of names and numbers | [`read_table`] with [`TableOptions`] |
//! | JSON or TOML | [`read_document`] |
//! | other text, such as XML | [`read_text`] |
//!
//! The options are clap groups: flatten them into the subcommand's `Args`, beside a `PathBuf`, since
//! the readers' messages name them. This module uses nothing of the crate but `error`, so that the
//! fuzz targets can include it.

mod calendar;
mod column;
mod document;
mod number;
mod source;
mod stamp;
mod table;
mod text;
mod trace;

pub use column::{ColumnOptions, read_column, read_samples};
pub use document::{fits_toml, parse_document, read_document};
pub use table::{Row, Table, TableOptions, read_table};
pub use text::read_text;
pub use trace::{PacketOptions, Trace, TraceOptions, read_trace};

/// The most packets of a trace, and the most values of a column.
const MAX_ROWS: usize = 100_000_000;
