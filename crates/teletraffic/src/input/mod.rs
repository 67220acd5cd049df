//! Opens users' files for the readers of `traces`, and words what those say for the command line.
//!
//! | file | reader |
//! |---|---|
//! | a capture, or a table of times and sizes | [`TraceOptions`] |
//! | one column of numbers | [`ColumnOptions`] |
//! | JSON or TOML | [`parse_document`] |
//! | a distribution, or the parts of a queue | [`general_distribution`], [`arrivals`], [`service`] |
//! | other text | [`read_text`] |
//! | a map or a traffic matrix, for `maps` | [`open`] and [`TableOptions`] |
//!
//! The options are clap groups: flatten them into the subcommand's `Args`, beside a `PathBuf`.
//! `-` is standard input.

mod distribution;
mod document;
mod file;
mod messages;
mod queue;
mod table;
mod trace;

pub use distribution::{DISTRIBUTION_HELP, general_distribution};
pub use document::{fits_toml, parse_document};
pub use file::{open, read_text};
pub use messages::{explain, located, pass_on, report_findings};
pub use queue::{Capacity, QUEUE_HELP, Servers, arrivals, or_infinite, service};
pub use table::{ColumnOptions, TableOptions};
pub use trace::{PacketOptions, Purpose, TraceOptions};
