use crate::{DateOrder, TableFormat, TimeUnit};

/// A reader's settings for tables of packets.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct TableSettings {
    pub format: TableFormat,
    pub time_column: Option<String>,
    pub size_column: Option<String>,
    pub time_unit: Option<TimeUnit>,
    pub date_order: Option<DateOrder>,
    pub holds_gaps: bool,
}
