//! The names of columns, whatever their case, punctuation and unit.

use crate::TimeUnit;

/// What the unit in a column's name stands for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Unit {
    Time(TimeUnit),
    /// A unit of time that is not converted.
    OtherTime,
    Bits,
    /// A multiple of bits or bytes, which is not converted.
    OtherSize,
    /// Bytes, a rate or a zone, none of which changes how a column is read.
    Plain,
}

const UNITS: [(Unit, &str); 8] = [
    (Unit::Time(TimeUnit::Seconds), "s sec secs second seconds"),
    (
        Unit::Time(TimeUnit::Milliseconds),
        "ms msec msecs millis millisec millisecs millisecond milliseconds",
    ),
    (
        Unit::Time(TimeUnit::Microseconds),
        "us µs μs usec usecs µsec μsec micros microsec microsecs microsecond microseconds",
    ),
    (
        Unit::Time(TimeUnit::Nanoseconds),
        "ns nsec nsecs nanos nanosec nanosecs nanosecond nanoseconds",
    ),
    (
        Unit::OtherTime,
        "ps picoseconds min mins minutes h hrs hours days ticks",
    ),
    (Unit::Bits, "bit bits"),
    (
        Unit::OtherSize,
        "kb kib kbit kbits kbyte kbytes kilobits kilobytes mb mib mbit mbits mbyte mbytes megabits megabytes",
    ),
    (
        Unit::Plain,
        "b byte bytes octets bps kbps mbps gbps pps utc",
    ),
];

impl Unit {
    /// The unit that a word in lower case spells.
    pub fn of(word: &str) -> Option<Self> {
        let found = UNITS.iter().find(|unit| is_listed(word, unit.1));
        found.map(|unit| unit.0)
    }
}

/// Whether the word is in a list of words with spaces between them.
pub(crate) fn is_listed(word: &str, list: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

/// Whether any of the [`words`] of a name is in such a list.
pub(crate) fn has_word(name: &str, list: &str) -> bool {
    words(name).iter().any(|word| is_listed(word, list))
}

/// The words of a name in lower case: `frame.time_epoch` and `FrameTimeEpoch` have the same.
pub(crate) fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut previous = [' '; 2];

    for character in name.chars() {
        // A single small letter is a prefix, as in kB.
        if character.is_uppercase() && previous[1].is_lowercase() && previous[0].is_alphabetic() {
            spaced.push(' ');
        }
        previous = [previous[1], character];
        spaced.extend(character.to_lowercase());
    }
    spaced
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(str::to_owned)
        .collect()
}

/// A name without its unit, in one word, and the unit or `""`: `Time (ms)` gives `time` and `ms`.
pub(crate) fn stem_and_unit(name: &str) -> (String, String) {
    let mut words = words(name);
    let mut unit = String::new();
    if words.len() > 1 && words.last().is_some_and(|last| Unit::of(last).is_some()) {
        unit = words.pop().unwrap_or_default();
        words.pop_if(|word| word == "in");
    }
    (words.concat(), unit)
}

/// Whether the cell could stand in a row of units or a rule below the header.
pub(super) fn is_unit(cell: &str) -> bool {
    cell.starts_with(['(', '[']) || words(cell).iter().all(|word| Unit::of(word).is_some())
}

/// The column that has this name: exactly, or else ignoring case and punctuation, or else the unit too.
pub(super) fn position(header: &[String], name: &str) -> Option<usize> {
    let key = words(name).concat();
    let find = |matches: &dyn Fn(&str) -> bool| header.iter().position(|found| matches(found));
    find(&|found| found == name)
        .or_else(|| find(&|found| !key.is_empty() && words(found).concat() == key))
        .or_else(|| find(&|found| !key.is_empty() && stem_and_unit(found).0 == key))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_come_off_the_end() {
        for (name, stem, unit) in [
            ("Time (ms)", "time", "ms"),
            ("TimeInSeconds", "time", "seconds"),
            ("frame.time_epoch", "frametimeepoch", ""),
            ("SIZE [kB]", "size", "kb"),
            ("bytes", "bytes", ""),
        ] {
            assert_eq!(stem_and_unit(name), (stem.to_owned(), unit.to_owned()));
        }
    }
}
