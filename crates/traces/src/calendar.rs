//! Dates and times of day: ISO 8601, and the forms that Wireshark, spreadsheets and PowerShell write.
//!
//! jiff checks the dates and counts the days between them. The fields are split here, because
//! jiff's parsers need the form in advance, stop at nanoseconds, and read a leap second as :59.

use jiff::civil::Date;
use jiff::fmt::strtime;

use crate::Setting;
use crate::error::Fault;
use crate::stamp::Stamp;

const DAY: i64 = 86_400;

/// How to read a date such as 01/02/2024.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum DateOrder {
    /// The first of February.
    DayFirst,
    /// The second of January.
    MonthFirst,
}

/// A written date as read day first and as read month first; `None` where that gives no date.
pub(crate) type DateReadings = [Option<Date>; 2];

/// A time of day, with its date and zone if it has them.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct ClockTime<'a> {
    pub date: Option<DateReadings>,
    /// From midnight, less any offset from UTC.
    seconds: i64,
    fraction: Stamp,
    /// A zone such as `CET`, whose offset is unknown.
    zone: &'a str,
}

impl ClockTime<'_> {
    /// The time since midnight, for a gap that is written as `00:00:00.000168`.
    pub fn as_duration(&self) -> Stamp {
        Stamp::from_seconds(self.seconds).plus(self.fraction)
    }
}

pub(crate) fn parse_clock_time(text: &str) -> Option<ClockTime<'_>> {
    let (hours, rest) = text.split_once(':')?;
    let date = hours.trim_end_matches(|c: char| c.is_ascii_digit());
    let mut hours = whole(&hours[date.len()..], 23)?;
    let date = match date.trim_end_matches(['T', 't', ' ', ',', '_']) {
        "" => None,
        date => Some(parse_date(date)?),
    };
    let (minutes, rest) = rest.split_once(':')?;
    let (seconds, rest) = rest.split_at_checked(2)?;
    let (fraction, mut rest) = match rest.strip_prefix(['.', ',']) {
        Some(rest) => {
            let (digits, rest) =
                rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count().min(100));
            (Stamp::parse(digits, -(digits.len() as i32))?, rest.trim())
        }
        None => (Stamp::default(), rest.trim()),
    };
    if let Some((afternoon, zone)) = parse_am_or_pm(rest) {
        (hours, rest) = (hours % 12 + afternoon, zone);
    }
    let (offset, zone) = parse_zone(rest)?;
    let seconds = 3600 * hours + 60 * whole(minutes, 59)? + whole(seconds, 60)? - offset;
    Some(ClockTime {
        date,
        seconds,
        fraction,
        zone,
    })
}

/// The hours that `AM`, `pm`, `p.m.` or `p. m.` adds, and what follows it.
fn parse_am_or_pm(text: &str) -> Option<(i64, &str)> {
    let hours = match text.as_bytes().first()? {
        b'a' | b'A' => 0,
        b'p' | b'P' => 12,
        _ => return None,
    };
    let is_filler = |c: char| c == '.' || c.is_whitespace();
    let rest = text[1..].trim_start_matches(is_filler);
    let rest = rest.strip_prefix(['m', 'M'])?;
    // The name of a zone may begin with the same letters, as AMT does.
    let is_zone = rest.starts_with(char::is_alphabetic) && rest != "Z";
    (!is_zone).then(|| (hours, rest.trim_start_matches(is_filler)))
}

fn whole(text: &str, most: i64) -> Option<i64> {
    text.parse().ok().filter(|value| (0..=most).contains(value))
}

/// The offset from UTC in seconds, or else 0 and the name of a zone such as `CET`.
fn parse_zone(text: &str) -> Option<(i64, &str)> {
    let offset = ["Z", "z", "UTC", "GMT"]
        .iter()
        .find_map(|utc| text.strip_prefix(utc))
        .unwrap_or(text);
    let Some(digits) = offset.strip_prefix(['+', '-']) else {
        return offset
            .chars()
            .all(|c| c.is_alphabetic() || matches!(c, ' ' | '.'))
            .then_some((0, offset));
    };
    let (hours, minutes) = digits
        .split_once(':')
        .or_else(|| digits.split_at_checked(2))?;
    let minutes = if minutes.is_empty() { "0" } else { minutes };
    let sign = if offset.starts_with('-') { -1 } else { 1 };
    Some((
        sign * (3600 * whole(hours, 23)? + 60 * whole(minutes, 59)?),
        "",
    ))
}

/// Reads `2024-03-01`, `Mar 1, 2024`, `1 March 2024`, `01.03.2024` or `3/1/2024`.
pub(crate) fn parse_date(text: &str) -> Option<DateReadings> {
    let mut parts = text
        .split(['-', '/', '.', ' ', ','])
        .filter(|part| !part.is_empty());
    let (Some(a), Some(b), Some(c), None) =
        (parts.next(), parts.next(), parts.next(), parts.next())
    else {
        return None;
    };
    let is_name = |part: &str| part.starts_with(char::is_alphabetic);
    let readings = match () {
        () if a.len() == 4 && !is_name(a) => [date(a, b, c); 2],
        () if is_name(a) => [date(c, a, b); 2],
        () if is_name(b) || text.contains('.') => [date(c, b, a); 2],
        () => [date(c, b, a), date(c, a, b)],
    };
    readings.iter().any(Option::is_some).then_some(readings)
}

/// The month is a number, or begins with the first three letters of its English name.
fn date(year: &str, month: &str, day: &str) -> Option<Date> {
    let year = year.parse().ok().filter(|_| year.len() == 4)?;
    let by_name = || strtime::parse("%b", month.get(..3)?).ok()?.month();
    Date::new(
        year,
        month.parse().ok().or_else(by_name)?,
        day.parse().ok()?,
    )
    .ok()
}

/// Turns the clock times of one trace into stamps. Only their differences mean anything.
#[derive(Debug)]
pub(crate) struct Calendar {
    /// Whether the dates so far can be read day first, and month first.
    possible: [bool; 2],
    /// The date and the zone of the first row.
    first: Option<(Option<DateReadings>, String)>,
    /// The latest time, for times of day without a date.
    latest: Option<i64>,
}

impl Calendar {
    pub fn new(order: Option<DateOrder>) -> Self {
        Self {
            possible: [
                order != Some(DateOrder::MonthFirst),
                order != Some(DateOrder::DayFirst),
            ],
            first: None,
            latest: None,
        }
    }

    /// Rules out each order of day and month in which this is no date.
    pub fn learn(&mut self, date: DateReadings) {
        self.possible = [0, 1].map(|order| self.possible[order] && date[order].is_some());
    }

    /// The stamp, or else what is wrong with its cell.
    pub fn stamp(&mut self, time: &ClockTime) -> Result<Stamp, Fault> {
        let (first, zone) = self
            .first
            .get_or_insert_with(|| (time.date, time.zone.to_owned()));
        if time.zone != zone {
            let problem = "is in another time zone than the first row; export the times in UTC or as epoch seconds";
            return Err(Fault::invalid(problem, &[]));
        }
        let seconds = match (*first, time.date) {
            (Some(first), Some(date)) => self.seconds_between(first, date)? + time.seconds,
            (None, None) => {
                // A clock that goes back by more than half a day has passed midnight.
                let latest = self.latest.unwrap_or(time.seconds);
                let ahead = (time.seconds - latest).rem_euclid(DAY);
                let is_earlier =
                    ahead > DAY / 2 && time.seconds < latest.rem_euclid(DAY) || ahead > DAY - 60;
                *self
                    .latest
                    .insert(latest + ahead - if is_earlier { DAY } else { 0 })
            }
            _ => {
                let problem = "is not in the form of the first row; give every row a date, or none";
                return Err(Fault::invalid(problem, &[]));
            }
        };
        Ok(Stamp::from_seconds(seconds).plus(time.fraction))
    }

    fn seconds_between(&mut self, first: DateReadings, date: DateReadings) -> Result<i64, Fault> {
        self.learn(date);
        let between = |order: usize| {
            let date = date[order].filter(|_| self.possible[order])?;
            Some(date.duration_since(first[order]?).as_secs())
        };
        match [between(0), between(1)] {
            [Some(day_first), Some(month_first)] if day_first != month_first => Err(
                Fault::ambiguous("may have the day or the month first", &[Setting::DateOrder]),
            ),
            [Some(seconds), _] | [_, Some(seconds)] => Ok(seconds),
            [None, None] => Err(Fault::invalid(
                "does not fit the order of day and month; correct it",
                &[Setting::DateOrder],
            )),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn nanoseconds_between(first: &str, second: &str) -> Result<i128, String> {
        let mut calendar = Calendar::new(None);
        let mut stamp = |text| {
            calendar
                .stamp(&parse_clock_time(text).unwrap())
                .map(|stamp| stamp.nanoseconds)
                .map_err(|fault| fault.at(1).to_string())
        };
        let start = stamp(first)?;
        Ok(stamp(second)? - start)
    }

    #[test]
    fn leap_days_are_counted() {
        for (last, days) in [("2024-Feb-29", 19_782), ("31 December 2000", 11_322)] {
            assert_eq!(
                nanoseconds_between("1970-1-1 0:00:00", &format!("{last} 0:00:00")),
                Ok(days * 86_400_000_000_000)
            );
        }
        assert_eq!(parse_date("2023-2-29"), None);
    }

    #[test]
    fn each_form_crosses_midnight() {
        for (first, second) in [
            (
                "2024-02-29T23:59:59.75Z",
                "2024-03-01T01:00:01.000000001+01:00",
            ),
            ("2023/12/31 23:59:59,75", "2024/01/01 00:00:01,000000001"),
            (
                "Feb 29, 2024 23:59:59.750000000 CET",
                "Mar  1, 2024 00:00:01.000000001 CET",
            ),
            ("1/31/2024 11:59:59.75 PM", "2/1/2024 12:00:01.000000001 AM"),
            ("01.02.2024 23:59:59.75", "02.02.2024 00:00:01.000000001"),
            ("23:59:59.75", "00:00:01.000000001"),
        ] {
            assert_eq!(
                nanoseconds_between(first, second),
                Ok(1_250_000_001),
                "{first}"
            );
            assert_eq!(
                nanoseconds_between(second, first),
                Ok(-1_250_000_001),
                "{first}"
            );
        }
    }

    #[test]
    fn only_am_and_pm_mark_a_clock_of_twelve_hours() {
        for (first, second) in [
            ("2024-03-01 12:59:59 p.m.", "2024-03-01 1:00:00 p.m."),
            ("11:59:59 a.\u{a0}m. EST", "12:00:00 p.\u{a0}m. EST"),
            ("11:59:59 AMZ", "12:00:00 PMZ"),
            ("2024-03-01 11:59:59 AMT", "2024-03-01 12:00:00 AMT"),
            ("2024-03-01 23:59:59 PMST", "2024-03-02 00:00:00 PMST"),
        ] {
            assert_eq!(
                nanoseconds_between(first, second),
                Ok(1_000_000_000),
                "{first}"
            );
        }
    }

    #[test]
    fn what_cannot_be_known_is_not_guessed() {
        assert_eq!(
            nanoseconds_between("1/2/2024 10:00:00", "1/2/2024 10:00:01"),
            Ok(1_000_000_000)
        );
        assert!(
            nanoseconds_between("1/2/2024 10:00:00", "1/3/2024 10:00:00")
                .unwrap_err()
                .contains("the day or the month")
        );
        assert!(
            nanoseconds_between("1:59:59 CET", "3:00:00 CEST")
                .unwrap_err()
                .contains("zone")
        );
    }
}
