//! The names of columns, whatever their case, punctuation and unit.

const UNITS: [&str; 48] = [
    "s",
    "sec",
    "secs",
    "second",
    "seconds",
    "ms",
    "msec",
    "millis",
    "millisecond",
    "milliseconds",
    "us",
    "µs",
    "μs",
    "usec",
    "micros",
    "microsecond",
    "microseconds",
    "ns",
    "nsec",
    "nanos",
    "nanosecond",
    "nanoseconds",
    "ps",
    "min",
    "minutes",
    "h",
    "hours",
    "days",
    "ticks",
    "b",
    "byte",
    "bytes",
    "octets",
    "bit",
    "bits",
    "kb",
    "kib",
    "mb",
    "mib",
    "kbit",
    "kbytes",
    "kilobytes",
    "bps",
    "kbps",
    "mbps",
    "gbps",
    "pps",
    "utc",
];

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
    if words.len() > 1
        && words
            .last()
            .is_some_and(|last| UNITS.contains(&last.as_str()))
    {
        unit = words.pop().unwrap_or_default();
        words.pop_if(|word| word == "in");
    }
    (words.concat(), unit)
}

/// Whether the cell could stand in a row of units or a rule below the header.
pub(super) fn is_unit(cell: &str) -> bool {
    cell.starts_with(['(', '['])
        || words(cell)
            .iter()
            .all(|word| UNITS.contains(&word.as_str()))
}

/// The column that has this name: exactly, or else ignoring case and punctuation, or else the unit too.
pub(super) fn position(header: &[String], name: &str) -> Option<usize> {
    let key = words(name).concat();
    let find = |matches: &dyn Fn(&str) -> bool| header.iter().position(|found| matches(found));
    find(&|found| found == name)
        .or_else(|| find(&|found| !key.is_empty() && words(found).concat() == key))
        .or_else(|| find(&|found| !key.is_empty() && stem_and_unit(found).0 == key))
}

/// The name in the header that `name` is most likely a misspelling of.
pub(super) fn nearest<'a>(header: &'a [String], name: &str) -> Option<&'a str> {
    let name: String = name
        .chars()
        .take(100)
        .flat_map(char::to_lowercase)
        .collect();
    let similarity = |known: &String| strsim::jaro_winkler(&name, &known.to_lowercase());
    let best = header
        .iter()
        .max_by(|a, b| similarity(a).total_cmp(&similarity(b)))?;
    (similarity(best) > 0.7).then_some(best)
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
