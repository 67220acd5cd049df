//! Finds the columns of times and sizes, by name or else by content, and their units.

use super::settings::TableSettings;
use crate::calendar::{parse_clock_time, parse_date};
use crate::error::Fault;
use crate::table::names::{self, Unit, is_listed, stem_and_unit, words};
use crate::table::scanner::Scanner;
use crate::wording::quoted;
use crate::{Error, Setting, TimeUnit, Warning};

const BOTH_COLUMNS: &[Setting] = &[Setting::TimeColumn, Setting::SizeColumn];

/// Lists of names without case, punctuation or unit. An earlier list wins over a later one.
const TIME_NAMES: [&str; 5] = [
    "frametimeepoch timeepoch epochtime epoch unixtime",
    "frametimerelative timerelative relativetime reltime",
    "time timestamp ts t arrival arrivaltime datetime wscoltime seconds zeit temps tiempo",
    "frametimeutc frametime",
    GAP_NAMES,
];
const GAP_NAMES: &str = "gap gaps delta deltatime timedelta dt iat interarrival interarrivaltime \
    frametimedelta frametimedeltadisplayed";
const SIZE_NAMES: [&str; 2] = [
    "framelen framelength wirelen wirelength origlen originallength",
    "length len size bytes octets bits packetsize packetlength packetlen packet pktsize pktlen \
     framesize wscollength länge größe longueur taille longitud",
];

#[derive(Debug)]
pub(super) struct Columns {
    pub time: usize,
    /// `None` in a table of times alone.
    pub size: Option<usize>,
    /// A column of dates that goes with times of day.
    pub date: Option<usize>,
    pub unit: TimeUnit,
    pub holds_gaps: bool,
    pub holds_clock_times: bool,
    pub holds_bits: bool,
}

impl Columns {
    pub fn find(
        scanner: &Scanner,
        settings: &TableSettings,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self, Error> {
        let (layout, header) = (&scanner.layout, header(scanner));
        let choose =
            |setting: &'static [Setting], given: &Option<String>, groups: &[&str]| match given {
                Some(name) => scanner.column(setting[0], name).map(Some),
                None => by_name(scanner, header, groups, setting),
            };
        let named = (
            choose(&[Setting::TimeColumn], &settings.time_column, &TIME_NAMES)?,
            choose(&[Setting::SizeColumn], &settings.size_column, &SIZE_NAMES)?,
        );
        let (time, size) = match named {
            (Some(time), Some(size)) if time == size => {
                let problem = "times and sizes cannot be in one column";
                return Err(scanner.error(Fault::ambiguous(problem, BOTH_COLUMNS)));
            }
            (Some(time), Some(size)) => (time, Some(size)),
            (time, size) => {
                let (time, size) = by_content(scanner, header, time, size)?;
                let others = || {
                    (0..layout.width())
                        .filter(|&column| column != time && layout.has_values[column])
                };
                match size {
                    Some(size) if layout.header.is_some() => {
                        warnings.push(Warning::GuessedColumns {
                            time: scanner.describe([time]),
                            size: scanner.describe([size]),
                        })
                    }
                    None if others().any(|column| !layout.counts_rows(column)) => {
                        warnings.push(Warning::NoSizeColumn {
                            columns: scanner.describe(others()),
                        });
                    }
                    _ => {}
                }
                (time, size)
            }
        };
        let name = |column: usize| header.get(column).map_or("", String::as_str);
        let clock_time = layout.sampled(time).find_map(parse_clock_time);
        let stem = stem_and_unit(name(time)).0;
        let holds_gaps = match clock_time {
            Some(clock_time) if clock_time.date.is_some() => false,
            // Over clock times, `dt` is short for "date and time".
            Some(_) if stem == "dt" => settings.holds_gaps,
            _ => settings.holds_gaps || is_listed(&stem, GAP_NAMES),
        };
        let is_date = |&column: &usize| {
            layout
                .sampled(column)
                .all(|cell| parse_date(cell).is_some())
        };
        Ok(Self {
            time,
            size,
            date: clock_time
                .filter(|clock_time| clock_time.date.is_none() && !holds_gaps)
                .and_then(|_| (0..layout.width()).find(is_date)),
            unit: settings
                .time_unit
                .map_or_else(|| time_unit(scanner, time, name(time), warnings), Ok)?,
            holds_gaps,
            holds_clock_times: clock_time.is_some(),
            holds_bits: holds_bits(scanner, size.map_or("", name))?,
        })
    }
}

/// The names of the columns, from the header or from a comment that has the usual names.
pub(super) fn header<'a>(scanner: &'a Scanner) -> &'a [String] {
    let layout = &scanner.layout;
    let is_known = |name: &String| {
        let mut groups = TIME_NAMES.iter().chain(&SIZE_NAMES);
        groups.any(|group| is_listed(&stem_and_unit(name).0, group))
    };
    let commented = layout.commented_header.as_deref().filter(|names| {
        names.iter().all(is_known) || names.iter().filter(|name| is_known(name)).count() > 1
    });
    layout.header.as_deref().or(commented).unwrap_or_default()
}

fn by_name(
    scanner: &Scanner,
    header: &[String],
    groups: &[&str],
    setting: &'static [Setting],
) -> Result<Option<usize>, Error> {
    let layout = &scanner.layout;
    for group in groups {
        // "Packet" alone is a packet's number, and "packet bytes" its size.
        let is_named = |&column: &usize| {
            let (stem, unit) = stem_and_unit(&header[column]);
            is_listed(&stem, group) && (stem != "packet" || !unit.is_empty())
        };
        let named: Vec<_> = (0..header.len()).filter(is_named).collect();
        let Some(&first) = named.first() else {
            continue;
        };
        if named
            .iter()
            .any(|&other| !layout.sampled(other).eq(layout.sampled(first)))
        {
            let problem = format!(
                "the columns {} differ, and either may be meant",
                scanner.describe(named)
            );
            return Err(scanner.error(Fault::ambiguous(problem, setting)));
        }
        return Ok(Some(first));
    }
    Ok(None)
}

/// Finds the time and size columns that no name gave, if the other columns allow only one choice.
fn by_content(
    scanner: &Scanner,
    header: &[String],
    time: Option<usize>,
    size: Option<usize>,
) -> Result<(usize, Option<usize>), Error> {
    let layout = &scanner.layout;
    let mut left: Vec<_> = (0..layout.width())
        .filter(|&column| layout.has_values[column] && ![time, size].contains(&Some(column)))
        .collect();
    let is_sizes = |column: usize| {
        let sizes = layout
            .numbers(column)
            .filter(|size| *size >= 1.0 && size.fract() == 0.0 && *size < 1e9);
        2 * sizes.count() > layout.sample.len()
            && !layout
                .numbers(column)
                .any(|size| size == 0.0 || size.fract() != 0.0)
    };
    let rises = |column: usize| {
        layout.numbers(column).is_sorted()
            && layout.numbers(column).next() != layout.numbers(column).last()
    };
    let has_word = |column: usize, wanted: &str| {
        header
            .get(column)
            .is_some_and(|name| names::has_word(name, wanted))
    };
    // Skip a column of row numbers, unless only it could hold the times.
    if left.first().is_some_and(|&first| layout.counts_rows(first))
        && (time.is_some() || (left.len() > 1 && !is_sizes(left[1])))
    {
        left.remove(0);
    }
    let only = |wanted: &str| {
        let named: Vec<_> = left
            .iter()
            .copied()
            .filter(|&column| has_word(column, wanted))
            .collect();
        (named.len() == 1).then(|| named[0])
    };
    let time = time.or_else(|| {
        only("time timestamp stamp").filter(|&column| !has_word(column, "live delta rtt"))
    });
    let size = size.or_else(|| {
        only("len length size bytes")
            .filter(|&column| !has_word(column, "window") && Some(column) != time)
    });
    left.retain(|&column| ![time, size].contains(&Some(column)));
    let has_few_names = header.len() <= 2;
    let fault = match (time, size, &left[..]) {
        (Some(time), Some(size), _) => return Ok((time, Some(size))),
        (Some(time), None, &[size]) | (None, Some(size), &[time]) if has_few_names => {
            return Ok((time, Some(size)));
        }
        (None, None, &[a, b]) => {
            let is_reversed = is_sizes(a) && (!is_sizes(b) || (rises(b) && !rises(a)));
            return Ok(if is_reversed {
                (b, Some(a))
            } else {
                (a, Some(b))
            });
        }
        _ if is_split_at_decimal_comma(scanner) => {
            let problem = "the comma may be both the separator and the decimal mark; export with tabs or quotes";
            Fault::invalid(problem, BOTH_COLUMNS)
        }
        (Some(time), None, _) | (None, None, &[time]) => return Ok((time, None)),
        (None, Some(_), []) => {
            Fault::invalid("there are sizes and no times; give a table with both", &[])
        }
        _ => {
            let (what, settings) = match size {
                Some(_) => ("the times", &BOTH_COLUMNS[..1]),
                None => ("the times and the sizes", BOTH_COLUMNS),
            };
            let columns = scanner.describe(0..layout.width());
            Fault::ambiguous(
                format!("it is unclear which of the columns {columns} hold {what}"),
                settings,
            )
        }
    };
    Err(scanner.error(fault))
}

/// Whether the rows look like `0,000168,66`.
fn is_split_at_decimal_comma(scanner: &Scanner) -> bool {
    let layout = &scanner.layout;
    let digits = layout.sampled(1).next().map_or(0, str::len);
    let is_fraction =
        |cell: &str| cell.len() == digits && cell.bytes().all(|byte| byte.is_ascii_digit());
    layout.separator.byte() == b','
        && layout.header.is_none()
        && layout.width() == 3
        && digits >= 6
        && layout.sampled(1).all(is_fraction)
}

fn time_unit(
    scanner: &Scanner,
    column: usize,
    name: &str,
    warnings: &mut Vec<Warning>,
) -> Result<TimeUnit, Error> {
    let unit = stem_and_unit(name).1;
    let unit = if unit.is_empty() {
        words(name).concat()
    } else {
        unit
    };
    let first = scanner.layout.numbers(column).next().unwrap_or(0.0);
    let guess = match Unit::of(&unit) {
        Some(Unit::Time(unit)) => return Ok(unit),
        Some(Unit::OtherTime) => {
            let problem = format!(
                "the times are in {}; convert them to seconds",
                quoted(&unit)
            );
            return Err(scanner.error(Fault::invalid(problem, &[])));
        }
        _ if may_be_serial_dates(scanner, column, first) => {
            warnings.push(Warning::MayBeSerialDates);
            return Ok(TimeUnit::Seconds);
        }
        // Epoch times from 2001 to 2096 show their unit by their size.
        _ if first.abs() < 1e10 => return Ok(TimeUnit::Seconds),
        _ if (1e12..4e12).contains(&first) => TimeUnit::Milliseconds,
        _ if (1e15..4e15).contains(&first) => TimeUnit::Microseconds,
        _ if (1e18..4e18).contains(&first) => TimeUnit::Nanoseconds,
        _ => {
            let problem = format!("the time {first:e} is too large to be in seconds");
            return Err(scanner.error(Fault::ambiguous(problem, &[Setting::TimeUnit])));
        }
    };
    warnings.push(Warning::GuessedTimeUnit { unit: guess });
    Ok(guess)
}

/// A spreadsheet stores a date as the days since 1900: from 40,000 in 2009 to 50,000 in 2036.
/// Seconds since midnight can look the same, so this is no reason to refuse the table.
fn may_be_serial_dates(scanner: &Scanner, column: usize, first: f64) -> bool {
    let times = || scanner.layout.numbers(column);
    (40_000.0..50_000.0).contains(&first)
        && times().any(|time| time.fract() != 0.0)
        && times().all(|time| (time - first).abs() < 366.0)
}

fn holds_bits(scanner: &Scanner, name: &str) -> Result<bool, Error> {
    match words(name).last().and_then(|word| Unit::of(word)) {
        Some(Unit::OtherSize) => {
            let problem = format!("the column {} is not in bytes; convert it", quoted(name));
            Err(scanner.error(Fault::invalid(problem, &[])))
        }
        unit => Ok(unit == Some(Unit::Bits)),
    }
}
