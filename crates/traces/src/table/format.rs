use super::split::Separator;
use crate::number::DecimalMark;

/// How a table is written. By default this is detected, and a table that allows two readings is
/// refused.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct TableFormat {
    pub(crate) separator: Option<Separator>,
    pub(crate) decimal_mark: Option<DecimalMark>,
}

impl TableFormat {
    /// Sets what stands between the cells.
    #[must_use]
    pub fn with_separator(mut self, separator: Separator) -> Self {
        self.separator = Some(separator);
        self
    }

    /// Sets the decimal mark of the numbers.
    #[must_use]
    pub fn with_decimal_mark(mut self, mark: DecimalMark) -> Self {
        self.decimal_mark = Some(mark);
        self
    }
}

/// What the reader needs, which decides whether `1,25` can be a single number.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Expect {
    AnyColumns,
    SeveralColumns,
    /// Several columns, unless the decimal mark is said to be the comma.
    Packets,
    /// Several columns, where a row may have names and no number.
    NamedRows,
}
