use super::names::Meaning;
use super::speed_words;
use super::values::{Attributes, named_unit};
use crate::units;

/// What holds for all the edges of a file.
#[derive(Debug, Default)]
pub struct Graph {
    /// The unit of speeds.
    pub(super) bits_per_second: Option<f64>,
    /// How many of the unit of delays make a second.
    pub(super) per_second: Option<f64>,
    /// Whether labels such as `E2` show that `E1` and `E3` are names too.
    pub(super) has_numbered_edges: bool,
}

impl Graph {
    /// Takes the units that the graph's own attributes name.
    pub fn take_units(&mut self, data: &Attributes<'_>) {
        let all = data.ranked();
        self.bits_per_second =
            named_unit(&all, Meaning::SpeedUnit).and_then(units::bits_per_second);
        self.per_second = named_unit(&all, Meaning::DelayUnit).and_then(units::per_second);
    }

    /// Notes whether the edge's label is a serial number. Call it for all edges before any is read.
    pub fn note_label(&mut self, data: &Attributes<'_>) {
        self.has_numbered_edges |= data
            .get(&["label"])
            .is_some_and(speed_words::is_serial_name);
    }
}
