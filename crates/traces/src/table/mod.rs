//! Tables as programs and people save them.
//!
//! The first lines settle the separator, the layout, the header and the decimal mark of the
//! numbers. The scanner then reads all rows, and refuses one that does not fit.

mod column;
pub(crate) mod format;
mod header;
pub(crate) mod layout;
mod named_rows;
pub(crate) mod names;
pub(crate) mod numbers;
pub(crate) mod scanner;
mod separator;
mod split;

pub use column::{Column, ColumnReader};
pub use format::TableFormat;
pub use named_rows::{Row, Table};
pub use split::Separator;
