use std::io::Read;
use std::ops::RangeInclusive;

use crate::capture::Captures;
use crate::packets::Packets;
use crate::repair::{Recording, Repairs};
use crate::rows::{Rows, TableSettings};
use crate::source::Source;
use crate::{DateOrder, Error, Filter, TableFormat, TimeUnit, Warning};

/// IP and transport headers count up to 255 bytes, so every segment has room for a payload.
const MTU_RANGE: RangeInclusive<u32> = 256..=u32::MAX / 2;

/// Reads one capture or table of packets with the default settings.
///
/// # Errors
///
/// As for [`Reader::read`] and [`Reader::finish`].
pub fn read(input: impl Read) -> Result<Recording, Error> {
    Reader::new().read(input)?.finish()
}

/// Reads a capture or a table of packets, in one piece or several.
///
/// Give the settings first, then each piece.
///
/// ```
/// use traces::{Reader, TimeUnit};
///
/// let reader = Reader::new().with_time_unit(TimeUnit::Milliseconds);
/// let (first, second) = ("0 1500\n4 64\n", "7 1500\n9 1500\n");
/// let recording = reader.read(second.as_bytes())?.read(first.as_bytes())?.finish()?;
/// assert_eq!(recording.trace().duration(), 0.009);
/// # Ok::<(), traces::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct Reader {
    table: TableSettings,
    repairs: Repairs,
    captures: Captures,
    rows: Rows,
    packets: Packets,
    warnings: Vec<Warning>,
}

impl Reader {
    /// A reader that detects everything and keeps every packet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets how a table is written.
    #[must_use]
    pub fn with_format(mut self, format: TableFormat) -> Self {
        self.table.format = format;
        self
    }

    /// Picks a table's column of times by its name, or by its number from 1.
    #[must_use]
    pub fn with_time_column(mut self, column: impl Into<String>) -> Self {
        self.table.time_column = Some(column.into());
        self
    }

    /// Picks a table's column of sizes by its name, or by its number from 1.
    #[must_use]
    pub fn with_size_column(mut self, column: impl Into<String>) -> Self {
        self.table.size_column = Some(column.into());
        self
    }

    /// Sets the unit of a table's times.
    #[must_use]
    pub fn with_time_unit(mut self, unit: TimeUnit) -> Self {
        self.table.time_unit = Some(unit);
        self
    }

    /// Sets how a table's dates are read.
    #[must_use]
    pub fn with_date_order(mut self, order: DateOrder) -> Self {
        self.table.date_order = Some(order);
        self
    }

    /// Takes each time in a table for the gap since the packet before, unless it has a date.
    #[must_use]
    pub fn with_gaps(mut self) -> Self {
        self.table.holds_gaps = true;
        self
    }

    /// Keeps the packets of one interface. Interfaces are counted from 0 through all sections and
    /// pieces, and one that comes again under its name keeps its number.
    #[must_use]
    pub fn with_interface(mut self, interface: u32) -> Self {
        self.captures.wanted = Some(interface);
        self
    }

    /// Keeps the packets that pass this filter.
    #[must_use]
    pub fn with_filter(mut self, filter: Filter) -> Self {
        self.packets.filter = filter;
        self
    }

    /// Notes the [flow](crate::Trace::flow) of each packet, which costs time and memory.
    #[must_use]
    pub fn with_flows(mut self) -> Self {
        self.packets.keep_flows();
        self
    }

    /// Cuts every IP packet or row above this many bytes, not counting the link's header, when the
    /// recording is repaired. By default only offloaded frames are cut, at the MTU that they show.
    ///
    /// # Errors
    ///
    /// The MTU is below 256 bytes, or is 2 GiB or more.
    pub fn with_mtu(mut self, bytes: u32) -> Result<Self, Error> {
        if !MTU_RANGE.contains(&bytes) {
            return Err(Error::OutOfRange {
                what: "the MTU",
                expected: "from 256 bytes to 2 GiB",
                value: bytes.into(),
            });
        }
        self.repairs.mtu = Some(bytes);
        Ok(self)
    }

    /// Lets the segments of a frame that is cut arrive at this rate, instead of all at once.
    ///
    /// # Errors
    ///
    /// The rate is not finite, or is below 1 bit a second.
    pub fn with_ingress(mut self, bits_per_second: f64) -> Result<Self, Error> {
        if !(bits_per_second >= 1.0 && bits_per_second.is_finite()) {
            return Err(Error::OutOfRange {
                what: "the ingress rate",
                expected: "finite and at least 1 bit a second",
                value: bits_per_second,
            });
        }
        self.repairs.ingress = Some(bits_per_second);
        Ok(self)
    }

    /// Takes each row of any table for a packet, and repairs nothing. Flaws are still named.
    #[must_use]
    pub fn without_repairs(mut self) -> Self {
        self.repairs.are_off = true;
        self
    }

    /// Adds a piece. The pieces of a rotated capture may come in any order, but tables of gaps
    /// follow each other.
    ///
    /// # Errors
    ///
    /// The input cannot be read, is damaged, is neither a capture nor a table of packets, allows
    /// two readings, or passes a limit such as [`MAX_PACKETS`](crate::MAX_PACKETS). A column that
    /// was picked is missing, a row is invalid, or an interface above 0 was picked for a table. The
    /// piece repeats an earlier one, or only one of the two has sizes.
    pub fn read(mut self, input: impl Read) -> Result<Self, Error> {
        let source = Source::open(input)?;
        let is_table = !source.is_capture();
        let (packets, warnings) = (&mut self.packets, &mut self.warnings);
        if !is_table {
            let settings = TableSettings {
                format: TableFormat::default(),
                ..self.table.clone()
            };
            if settings != TableSettings::default() {
                warnings.push(Warning::TableSettingsUnused);
            }
            self.captures
                .read(source, self.repairs.least_mtu(), packets, warnings)?;
        } else if self.captures.wanted.is_some_and(|interface| interface > 0) {
            return Err(Error::NoInterfaces);
        } else {
            let takes_any_rows = self.repairs.are_off;
            self.rows
                .read(source, &self.table, takes_any_rows, packets, warnings)?;
        }
        packets.end_piece(is_table, warnings)?;
        Ok(self)
    }

    /// What had to be assumed, sorted or left out in the pieces so far.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// All pieces as one recording.
    ///
    /// # Errors
    ///
    /// There are no packets, or none on the chosen interface, or none that pass the filter.
    pub fn finish(self) -> Result<Recording, Error> {
        let (interfaces, drops) = self.captures.finish()?;
        let (frames, classes) = self.packets.finish()?;
        Ok(Recording {
            frames,
            classes,
            interfaces,
            drops,
            repairs: self.repairs,
            warnings: self.warnings,
        })
    }
}
