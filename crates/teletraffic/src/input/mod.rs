//! Opens users' files for the readers of `traces`, and words what those say for the command line.
//!
//! | file | reader |
//! |---|---|
//! | a capture, or a table of times and sizes | [`TraceOptions`] |
//! | one column of numbers | [`ColumnOptions`] |
//! | JSON or TOML | [`read_document`] |
//! | other text | [`read_text`] |
//! | a map or a traffic matrix, for `maps` | [`open`] and [`TableOptions`] |
//!
//! The options are clap groups: flatten them into the subcommand's `Args`, beside a `PathBuf`.
//! `-` is standard input.

mod document;
mod file;
mod messages;
mod table;
mod trace;

pub use document::{fits_toml, parse_document, read_document};
pub use file::{open, read_text};
pub use messages::{explain, located, pass_on, report_findings};
pub use table::{ColumnOptions, TableOptions};
pub use trace::{PacketOptions, Purpose, TraceOptions};
