//! A trace as a table, with a row for each packet.

use super::TraceOptions;
use super::columns::Columns;
use super::packets::Packets;
use crate::error::{Error, quoted};
use crate::input::calendar::{Calendar, parse_date, parse_moment};
use crate::input::source::Source;
use crate::input::stamp::Stamp;
use crate::input::table::Expect;
use crate::input::table::numbers::{Numbers, refusal};
use crate::input::table::scanner::{Cells, Scanner};

pub(super) fn read(source: Source, options: &TraceOptions) -> Result<Packets, Error> {
    let mut scanner = Scanner::new(source, &options.table, Expect::SeveralColumns)?;
    let columns = Columns::find(&scanner, &options.packets)?;
    let numbers =
        Numbers::detect_beside_whole(&scanner, columns.time, columns.size, options.table.decimal)?;
    let mut calendar = Calendar::new(options.packets.date_order);
    // A later row may show the order of day and month.
    let cells = scanner.layout.sampled(columns.date.unwrap_or(columns.time));
    cells
        .filter_map(|cell| parse_date(cell).or_else(|| parse_moment(cell)?.date))
        .for_each(|date| calendar.learn(date));

    let mut reader = RowReader {
        columns,
        numbers,
        calendar,
        elapsed: None,
    };
    let mut packets = Packets::default();
    scanner.for_each(|cells| {
        let mut add = || packets.push(reader.stamp(cells)?, reader.size(cells)?);
        add().map_err(|problem| cells.error(problem))
    })?;
    Ok(packets)
}

/// Its errors are problems with their remedies.
struct RowReader {
    columns: Columns,
    numbers: Numbers,
    calendar: Calendar,
    /// The sum of the gaps so far.
    elapsed: Option<Stamp>,
}

impl RowReader {
    fn stamp(&mut self, cells: &Cells) -> Result<Stamp, String> {
        let Columns { time, unit, .. } = self.columns;
        let cell = cells.get(time);
        if self.columns.holds_moments {
            let mut moment = parse_moment(cell)
                .ok_or_else(|| refusal(cell, time, "a time like those of the other rows"))?;
            if let Some(column) = self.columns.date {
                let date = cells.get(column);
                moment.date =
                    Some(parse_date(date).ok_or_else(|| refusal(date, column, "a date"))?);
            }
            return self
                .calendar
                .stamp(&moment)
                .map_err(|problem| format!("{} {problem}", quoted(cell)));
        }
        if self.columns.holds_gaps && self.elapsed.is_none() && cell.is_empty() {
            return Ok(*self.elapsed.insert(Stamp::default()));
        }
        let stamp = self
            .numbers
            .read(cell, |plain| Stamp::parse(plain, unit as i32))?;
        let stamp =
            stamp.ok_or_else(|| refusal(cell, time, "a number of seconds or an ISO 8601 time"))?;
        if self.columns.holds_gaps {
            return Ok(*self
                .elapsed
                .insert(self.elapsed.unwrap_or_default().plus(stamp)));
        }
        Ok(stamp)
    }

    fn size(&mut self, cells: &Cells) -> Result<u32, String> {
        let cell = cells.get(self.columns.size);
        let size = self.numbers.parse(cell, self.columns.size)?;
        let bytes = if self.columns.holds_bits {
            size / 8.0
        } else {
            size
        };
        match bytes as u32 {
            whole @ 1.. if f64::from(whole) == bytes => Ok(whole),
            _ => Err(format!(
                "the size {} is not a whole number of bytes from 1 to {}; correct it, or check --size-column and --decimal",
                quoted(cell),
                u32::MAX
            )),
        }
    }
}
