//! Opens users' files for the readers of `traces`, and words what those say for the command line.
//!
//! | file | reader |
//! |---|---|
//! | a capture, or a table of times and sizes | [`TraceOptions`] |
//! | one column of numbers | [`ColumnOptions`] |
//! | a small table of names and numbers | [`TableOptions`] |
//! | JSON or TOML | [`read_document`] |
//! | other text, such as XML | [`read_text`] |
//!
//! The options are clap groups: flatten them into the subcommand's `Args`, beside a `PathBuf`.
//! `-` is standard input.

mod document;
mod file;
mod messages;
mod table;
mod trace;

pub use document::{fits_toml, parse_document, read_document};
pub use file::read_text;
pub use messages::{explain, report_findings};
pub use table::{ColumnOptions, TableOptions};
pub use trace::{PacketOptions, Purpose, TraceOptions};
