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

mod column;
mod document;
mod source;
mod table;
mod trace;

pub use column::{ColumnOptions, read_column};
pub use document::{parse_document, read_document};
pub use source::read_text;
pub use table::{Row, Table, TableOptions, read_table};
pub use trace::{Trace, TraceOptions, read_trace};
