//! A trace as a table, with a row for each packet.

mod columns;
mod fields;
mod lookalikes;
mod plain;
mod settings;

pub(crate) use settings::TableSettings;

use crate::calendar::{Calendar, parse_clock_time, parse_date};
use crate::error::Fault;
use crate::headers::Headers;
use crate::packets::{Class, Packets};
use crate::source::Source;
use crate::stamp::Stamp;
use crate::table::format::Expect;
use crate::table::numbers::{NumberReader, bad_cell};
use crate::table::scanner::{Cells, Head};
use crate::wording::quoted;
use crate::{Error, Setting, Warning};
use columns::Columns;
use fields::FieldColumns;

/// The state that one piece of a table hands on to the next.
#[derive(Debug, Default)]
pub(crate) struct Rows {
    calendar: Option<Calendar>,
    /// The sum of the gaps so far.
    elapsed: Option<Stamp>,
}

impl Rows {
    pub fn read(
        &mut self,
        source: Source,
        settings: &TableSettings,
        takes_any_rows: bool,
        packets: &mut Packets,
        warnings: &mut Vec<Warning>,
    ) -> Result<(), Error> {
        let head = Head::read(source)?;
        lookalikes::check_format(&head.text)?;
        if !takes_any_rows {
            lookalikes::check_tcpdump(&head.text)?;
        }
        let mut scanner = head.scan(&settings.format, Expect::Packets)?;
        let names = columns::header(&scanner);
        if !takes_any_rows {
            lookalikes::check_names(&scanner.layout, names)?;
        }
        warnings.extend(scanner.layout.header_warning());
        let columns = Columns::find(&scanner, settings, warnings)?;
        let field_columns = FieldColumns::find(names);
        if packets.filter.is_empty() {
            warnings.extend(field_columns.both_directions(&scanner.layout));
        }

        let mark = settings.format.decimal_mark;
        let numbers = match columns.size {
            Some(size) => NumberReader::detect_with_sizes(&scanner, columns.time, size, mark)?,
            None => NumberReader::detect(&scanner, &[columns.time], mark)?,
        };
        if !takes_any_rows {
            lookalikes::check_values(&scanner.layout, names, &columns, numbers)?;
        }
        let calendar = self
            .calendar
            .get_or_insert_with(|| Calendar::new(settings.date_order));
        // A later row may show the order of day and month.
        let cells = scanner.layout.sampled(columns.date.unwrap_or(columns.time));
        cells
            .filter_map(|cell| parse_date(cell).or_else(|| parse_clock_time(cell)?.date))
            .for_each(|date| calendar.learn(date));

        let needs_headers = packets.needs_headers();
        let (separator, unit) = (scanner.layout.separator.byte(), columns.unit.exponent());
        // Rows of just a time and a size take a faster path.
        let is_plain = scanner.layout.width() == 2
            && (columns.time, columns.size) == (0, Some(1))
            && !(columns.holds_gaps
                || columns.holds_clock_times
                || columns.holds_bits
                || needs_headers)
            && numbers.has_decimal_point();
        let take_plain = |packets: &mut Packets, row: &str, line| {
            let Some((stamp, size)) = is_plain
                .then(|| plain::parse(row, separator, unit))
                .flatten()
            else {
                return Ok(false);
            };
            add(packets, line, stamp, Some(size), None).map(|()| true)
        };
        let mut reader = RowReader {
            columns,
            numbers,
            calendar,
            elapsed: &mut self.elapsed,
        };
        scanner.for_each_or_line(packets, take_plain, |packets, cells| {
            let stamp = reader.stamp(cells).map_err(|fault| fault.at(cells.line))?;
            let size = reader.size(cells).map_err(|fault| fault.at(cells.line))?;
            let headers = needs_headers.then(|| field_columns.read(cells));
            add(packets, cells.line, stamp, size, headers.as_ref())
        })
    }
}

#[inline(always)]
fn add(
    packets: &mut Packets,
    line: u64,
    stamp: Stamp,
    size: Option<u32>,
    headers: Option<&Headers>,
) -> Result<(), Error> {
    if !packets.admit(headers) {
        return Ok(());
    }
    packets
        .push(stamp, size, Class::row())
        .map_err(|error| match error {
            Error::TimeOutOfRange { .. } => {
                let problem = "the time is more than a century from the first; correct it";
                Fault::invalid(problem, &[Setting::TimeUnit]).at(line)
            }
            other => other,
        })
}

struct RowReader<'a> {
    columns: Columns,
    numbers: NumberReader,
    calendar: &'a mut Calendar,
    elapsed: &'a mut Option<Stamp>,
}

impl RowReader<'_> {
    #[inline(always)]
    fn stamp(&mut self, cells: &Cells) -> Result<Stamp, Fault> {
        let Columns { time, unit, .. } = self.columns;
        let cell = cells.get(time);
        if self.columns.holds_gaps && self.elapsed.is_none() && cell.is_empty() {
            return Ok(*self.elapsed.insert(Stamp::default()));
        }
        let stamp = if self.columns.holds_clock_times {
            self.clock_time(cells)?
        } else {
            self.numbers
                .read(cell, |plain| Stamp::parse(plain, unit.exponent()))?
                .ok_or_else(|| bad_cell(cell, time, "a number of seconds or an ISO 8601 time"))?
        };
        if self.columns.holds_gaps {
            return Ok(*self
                .elapsed
                .insert(self.elapsed.unwrap_or_default().plus(stamp)));
        }
        Ok(stamp)
    }

    #[inline]
    fn clock_time(&mut self, cells: &Cells) -> Result<Stamp, Fault> {
        let Columns {
            time, holds_gaps, ..
        } = self.columns;
        let cell = cells.get(time);
        let mut clock_time = parse_clock_time(cell)
            .filter(|found| !(holds_gaps && found.date.is_some()))
            .ok_or_else(|| bad_cell(cell, time, "a time like those of the other rows"))?;
        if holds_gaps {
            return Ok(clock_time.as_duration());
        }
        if let Some(column) = self.columns.date {
            let date = cells.get(column);
            clock_time.date =
                Some(parse_date(date).ok_or_else(|| bad_cell(date, column, "a date"))?);
        }
        let stamp = self.calendar.stamp(&clock_time);
        stamp.map_err(|fault| fault.of_cell(cell))
    }

    #[inline(always)]
    fn size(&mut self, cells: &Cells) -> Result<Option<u32>, Fault> {
        let Some(column) = self.columns.size else {
            return Ok(None);
        };
        let cell = cells.get(column);
        let size = self.numbers.parse(cell, column)?;
        let bytes = if self.columns.holds_bits {
            size / 8.0
        } else {
            size
        };
        match bytes as u32 {
            whole @ 1.. if f64::from(whole) == bytes => Ok(Some(whole)),
            _ => {
                let problem = format!(
                    "the size {} is not a whole number of bytes from 1 to {}; correct it",
                    quoted(cell),
                    u32::MAX
                );
                Err(Fault::invalid(problem, &[Setting::SizeColumn]))
            }
        }
    }
}
