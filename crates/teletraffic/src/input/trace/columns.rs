//! Finds the columns of times and sizes, by name or else by content, and their units.

use super::PacketOptions;
use crate::error::{Error, file_name, quoted, warn};
use crate::input::calendar::{parse_date, parse_moment};
use crate::input::number::{Mark, value};
use crate::input::table::names::{stem_and_unit, words};
use crate::input::table::scanner::Scanner;

/// Names without case, punctuation or unit. An earlier group wins over a later one.
const TIME_NAMES: [&[&str]; 5] = [
    &[
        "frametimeepoch",
        "timeepoch",
        "epochtime",
        "epoch",
        "unixtime",
    ],
    &[
        "frametimerelative",
        "timerelative",
        "relativetime",
        "reltime",
    ],
    &[
        "time",
        "timestamp",
        "ts",
        "t",
        "arrival",
        "arrivaltime",
        "datetime",
        "wscoltime",
        "seconds",
        "zeit",
        "temps",
        "tiempo",
    ],
    &["frametimeutc", "frametime"],
    GAP_NAMES,
];
const GAP_NAMES: &[&str] = &[
    "gap",
    "gaps",
    "delta",
    "deltatime",
    "timedelta",
    "dt",
    "iat",
    "interarrival",
    "interarrivaltime",
    "frametimedelta",
    "frametimedeltadisplayed",
];
const SIZE_NAMES: [&[&str]; 2] = [
    &[
        "framelen",
        "framelength",
        "wirelen",
        "wirelength",
        "origlen",
        "originallength",
    ],
    &[
        "length",
        "len",
        "size",
        "bytes",
        "octets",
        "bits",
        "packetsize",
        "packetlength",
        "packetlen",
        "packet",
        "pktsize",
        "pktlen",
        "framesize",
        "wscollength",
        "länge",
        "größe",
        "longueur",
        "taille",
        "longitud",
    ],
];

#[derive(Debug, Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum TimeUnit {
    S = 0,
    Ms = -3,
    Us = -6,
    Ns = -9,
}

#[derive(Debug)]
pub(super) struct Columns {
    pub time: usize,
    pub size: usize,
    /// A column of dates that goes with times of day.
    pub date: Option<usize>,
    pub unit: TimeUnit,
    pub holds_gaps: bool,
    pub holds_moments: bool,
    pub holds_bits: bool,
}

impl Columns {
    pub fn find(scanner: &Scanner, options: &PacketOptions) -> Result<Self, Error> {
        let layout = &scanner.layout;
        let is_known = |name: &String| {
            TIME_NAMES
                .iter()
                .chain(&SIZE_NAMES)
                .any(|group| group.contains(&stem_and_unit(name).0.as_str()))
        };
        let commented = layout.commented_header.as_deref().filter(|names| {
            names.iter().all(is_known) || names.iter().filter(|name| is_known(name)).count() > 1
        });
        let header = layout.header.as_deref().or(commented).unwrap_or_default();
        let choose = |option: &str, given: &Option<String>, groups: &[&[&str]]| match given {
            Some(name) => scanner.column(option, name).map(Some),
            None => by_name(scanner, header, groups, option),
        };
        let named = (
            choose("--time-column", &options.time_column, &TIME_NAMES)?,
            choose("--size-column", &options.size_column, &SIZE_NAMES)?,
        );
        let (time, size) = match named {
            (Some(time), Some(size)) if time == size => {
                return Err(scanner
                    .error("times and sizes cannot be in one column")
                    .remedy("check --time-column and --size-column"));
            }
            (Some(time), Some(size)) => (time, size),
            (time, size) => {
                let (time, size) = by_content(scanner, header, time, size)?;
                if layout.header.is_some() {
                    warn(format!(
                        "{}: took column {} for the time and {} for the size; pass --time-column and --size-column to choose",
                        file_name(&scanner.path),
                        scanner.describe([time]),
                        scanner.describe([size])
                    ));
                }
                (time, size)
            }
        };
        let name = |column: usize| header.get(column).map_or("", String::as_str);
        let moment = layout.sampled(time).find_map(parse_moment);
        let is_date = |&column: &usize| {
            layout
                .sampled(column)
                .all(|cell| parse_date(cell).is_some())
        };
        Ok(Self {
            time,
            size,
            date: moment
                .filter(|moment| moment.date.is_none())
                .and_then(|_| (0..layout.width()).find(is_date)),
            unit: options
                .time_unit
                .map_or_else(|| time_unit(scanner, time, name(time)), Ok)?,
            holds_gaps: options.gaps || GAP_NAMES.contains(&stem_and_unit(name(time)).0.as_str()),
            holds_moments: moment.is_some(),
            holds_bits: holds_bits(scanner, name(size))?,
        })
    }
}

fn by_name(
    scanner: &Scanner,
    header: &[String],
    groups: &[&[&str]],
    option: &str,
) -> Result<Option<usize>, Error> {
    let layout = &scanner.layout;
    for group in groups {
        // "Packet" alone is a packet's number, and "packet bytes" its size.
        let is_named = |&column: &usize| {
            let (stem, unit) = stem_and_unit(&header[column]);
            group.contains(&stem.as_str()) && (stem != "packet" || !unit.is_empty())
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
            return Err(scanner.error(problem).remedy(format!("pass {option}")));
        }
        return Ok(Some(first));
    }
    Ok(None)
}

fn numbers(scanner: &Scanner, column: usize) -> impl Iterator<Item = f64> {
    scanner
        .layout
        .sampled(column)
        .filter_map(|cell| value(cell, Mark::Point).or_else(|| value(cell, Mark::Comma)))
}

/// Completes the pair, if the columns that are left allow only one choice.
fn by_content(
    scanner: &Scanner,
    header: &[String],
    time: Option<usize>,
    size: Option<usize>,
) -> Result<(usize, usize), Error> {
    let layout = &scanner.layout;
    let mut left: Vec<_> = (0..layout.width())
        .filter(|&column| layout.has_values[column] && ![time, size].contains(&Some(column)))
        .collect();
    let is_sizes = |column: usize| {
        let sizes = numbers(scanner, column)
            .filter(|size| *size >= 1.0 && size.fract() == 0.0 && *size < 1e9);
        2 * sizes.count() > layout.sample.len()
            && !numbers(scanner, column).any(|size| size == 0.0 || size.fract() != 0.0)
    };
    let rises = |column: usize| {
        numbers(scanner, column).is_sorted()
            && numbers(scanner, column).next() != numbers(scanner, column).last()
    };
    let has_word = |column: usize, wanted: &[&str]| {
        header.get(column).is_some_and(|name| {
            words(name)
                .iter()
                .any(|word| wanted.contains(&word.as_str()))
        })
    };
    // Row numbers, unless they are all that could be the times.
    if left.first().is_some_and(|&first| layout.counts_rows(first))
        && (time.is_some() || (left.len() > 1 && !is_sizes(left[1])))
    {
        left.remove(0);
    }
    let only = |wanted: &[&str]| {
        let named: Vec<_> = left
            .iter()
            .copied()
            .filter(|&column| has_word(column, wanted))
            .collect();
        (named.len() == 1).then(|| named[0])
    };
    let time = time.or_else(|| {
        only(&["time", "timestamp", "stamp"])
            .filter(|&column| !has_word(column, &["live", "delta", "rtt"]))
    });
    let size = size.or_else(|| {
        only(&["len", "length", "size", "bytes"])
            .filter(|&column| !has_word(column, &["window"]) && Some(column) != time)
    });
    left.retain(|&column| ![time, size].contains(&Some(column)));
    let is_plain = header.len() <= 2;
    match (time, size, &left[..]) {
        (Some(time), Some(size), _) => Ok((time, size)),
        (Some(time), None, &[size]) | (None, Some(size), &[time]) if is_plain => Ok((time, size)),
        (None, None, &[a, b]) => {
            let is_reversed = is_sizes(a) && (!is_sizes(b) || (rises(b) && !rises(a)));
            Ok(if is_reversed { (b, a) } else { (a, b) })
        }
        _ if layout.width() == 1 || (left.is_empty() && layout.width() == 2) => Err(scanner
            .error("there is one column of values")
            .remedy("give a table of times and packet sizes")),
        _ if is_split_at_decimal_comma(scanner) => {
            let problem = "the comma may be both the separator and the decimal mark";
            Err(scanner
                .error(problem)
                .remedy("export with tabs or quotes, or else pass --time-column and --size-column"))
        }
        _ => {
            let (what, options) = match (time, size) {
                (Some(_), _) => ("the sizes", "--size-column"),
                (_, Some(_)) => ("the times", "--time-column"),
                _ => ("the times and the sizes", "--time-column and --size-column"),
            };
            let remedy = format!(
                "pass {options}, choosing from {}",
                scanner.describe(0..layout.width())
            );
            Err(scanner
                .error(format!("it is unclear which column holds {what}"))
                .remedy(remedy))
        }
    }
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

fn time_unit(scanner: &Scanner, column: usize, name: &str) -> Result<TimeUnit, Error> {
    let unit = stem_and_unit(name).1;
    let unit = if unit.is_empty() {
        words(name).concat()
    } else {
        unit
    };
    let first = numbers(scanner, column).next().unwrap_or(0.0);
    let (guess, word) = match unit.as_str() {
        "s" | "sec" | "secs" | "second" | "seconds" => return Ok(TimeUnit::S),
        "ms" | "msec" | "millis" | "millisecond" | "milliseconds" => return Ok(TimeUnit::Ms),
        "us" | "µs" | "μs" | "usec" | "micros" | "microsecond" | "microseconds" => {
            return Ok(TimeUnit::Us);
        }
        "ns" | "nsec" | "nanos" | "nanosecond" | "nanoseconds" => return Ok(TimeUnit::Ns),
        "ps" | "min" | "minutes" | "h" | "hours" | "days" | "ticks" => {
            return Err(scanner
                .error(format!("the times are in {}", quoted(&unit)))
                .remedy("convert them to seconds"));
        }
        // Epoch times from 2001 to 2096 give their unit away.
        _ if first.abs() < 1e10 => return Ok(TimeUnit::S),
        _ if (1e12..4e12).contains(&first) => (TimeUnit::Ms, "milliseconds"),
        _ if (1e15..4e15).contains(&first) => (TimeUnit::Us, "microseconds"),
        _ if (1e18..4e18).contains(&first) => (TimeUnit::Ns, "nanoseconds"),
        _ => {
            return Err(scanner
                .error(format!("the time {first:e} is too large to be in seconds"))
                .remedy("pass --time-unit"));
        }
    };
    warn(format!(
        "{}: took the times for {word} since 1970; pass --time-unit to choose",
        file_name(&scanner.path)
    ));
    Ok(guess)
}

fn holds_bits(scanner: &Scanner, name: &str) -> Result<bool, Error> {
    match words(name).last().map_or("", String::as_str) {
        "kb" | "kib" | "mb" | "mib" | "kbit" | "kbytes" | "kilobytes" => Err(scanner
            .error(format!("the column {} is not in bytes", quoted(name)))
            .remedy("convert it to bytes")),
        unit => Ok(matches!(unit, "bit" | "bits")),
    }
}
