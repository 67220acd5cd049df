//! Numbers as people write them: with a decimal point or comma, and with or without grouped thousands.

use std::borrow::Cow;

/// The character between the whole part of a number and its fraction.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecimalMark {
    /// As in `1,234.5`.
    Point,
    /// As in `1.234,5`.
    Comma,
}

/// What a cell shows about the decimal mark of its file.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Evidence {
    /// Not a number, or one without a point or comma.
    Nothing,
    Proves(DecimalMark),
    /// As in `1.234`, this is the decimal mark or else groups thousands.
    Either(DecimalMark),
}

pub(crate) fn evidence(text: &str) -> Evidence {
    if !text.contains(['.', ',']) {
        return Evidence::Nothing;
    }
    match (
        value(text, DecimalMark::Point),
        value(text, DecimalMark::Comma),
    ) {
        (None, None) => Evidence::Nothing,
        (Some(_), None) => Evidence::Proves(DecimalMark::Point),
        (None, Some(_)) => Evidence::Proves(DecimalMark::Comma),
        _ => Evidence::Either(if text.contains('.') {
            DecimalMark::Point
        } else {
            DecimalMark::Comma
        }),
    }
}

/// Whether the cell is a number under either mark.
pub(crate) fn is_number(text: &str) -> bool {
    value(text, DecimalMark::Point)
        .or_else(|| value(text, DecimalMark::Comma))
        .is_some()
}

/// The cell as a finite number.
pub(crate) fn value(text: &str, mark: DecimalMark) -> Option<f64> {
    let direct = if mark == DecimalMark::Point {
        text.parse().ok()
    } else {
        None
    };
    direct
        .or_else(|| plain(text, mark)?.parse().ok())
        .filter(|value: &f64| value.is_finite())
}

/// The cell with a decimal point, no grouping and an ASCII minus, if its groups are well formed.
pub(crate) fn plain(text: &str, mark: DecimalMark) -> Option<Cow<'_, str>> {
    let (decimal, group) = if mark == DecimalMark::Point {
        ('.', ',')
    } else {
        (',', '.')
    };
    let is_group =
        |c: char| c == group || matches!(c, '\u{a0}' | '\u{202f}' | '\u{2009}' | '\'' | '’');
    let unsigned = text.strip_prefix(['-', '+', '−']).unwrap_or(text);
    let (whole, fraction) = unsigned.split_once(decimal).unwrap_or((unsigned, ""));
    if whole.contains(is_group) {
        let mut groups = whole.split(is_group);
        let leads = groups
            .next()
            .is_some_and(|first| (1..=3).contains(&first.len()) && !first.starts_with('0'));
        let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
        if !(leads && groups.all(|group| group.len() == 3 && is_digits(group)))
            || fraction.contains(is_group)
        {
            return None;
        }
    } else if fraction.contains(is_group) {
        return None;
    } else if text.is_ascii() && !text.contains(',') {
        return Some(Cow::Borrowed(text));
    }
    let characters = text.chars().filter(|&c| !is_group(c));
    Some(
        characters
            .map(|c| match c {
                ',' => '.',
                '−' => '-',
                other => other,
            })
            .collect(),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn groups_must_be_well_formed() {
        assert_eq!(value("1,234,567.5", DecimalMark::Point), Some(1_234_567.5));
        assert_eq!(value("−1.234,5", DecimalMark::Comma), Some(-1234.5));
        assert_eq!(value("1\u{a0}234,5", DecimalMark::Comma), Some(1234.5));
        assert_eq!(value("1,5E-03", DecimalMark::Comma), Some(0.0015));
        for text in [
            "0,125", "1,23", "1234,567", "1,2345", "1.5,000", "1,2e3", ",", "nan", "inf", "1e999",
            "",
        ] {
            assert_eq!(value(text, DecimalMark::Point), None, "{text}");
        }
    }

    #[test]
    fn three_digits_after_a_short_whole_part_prove_nothing() {
        assert_eq!(evidence("1.234"), Evidence::Either(DecimalMark::Point));
        assert_eq!(evidence("12,500"), Evidence::Either(DecimalMark::Comma));
        assert_eq!(evidence("0,125"), Evidence::Proves(DecimalMark::Comma));
        assert_eq!(evidence("1234.567"), Evidence::Proves(DecimalMark::Point));
        assert_eq!(evidence("1.234.567"), Evidence::Proves(DecimalMark::Comma));
        assert_eq!(evidence("10.0.0.1"), Evidence::Nothing);
    }
}
