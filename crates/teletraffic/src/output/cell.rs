//! One value in a report or a CSV file.

use std::fmt::{self, Display};

use serde::ser::{Serialize, SerializeMap, Serializer};

use crate::error::printable;

/// One value. Numbers, strings, booleans and `Option`s of them convert with `into()`.
#[derive(Debug, Clone, PartialEq)]
pub enum Cell {
    /// No value: a dash in a table, `null` in JSON, an empty CSV cell.
    Missing,
    /// Five significant digits in a table, full precision elsewhere.
    Number(f64),
    Count(u64),
    Flag(bool),
    Text(String),
    /// `mean ± ci95` in a table, `{"mean", "ci95"}` in JSON, two CSV cells.
    Estimate {
        mean: f64,
        ci95: f64,
    },
}

/// A row of values of mixed types: `cells!["replay", capacity, loss]`.
macro_rules! cells {
    ($($value:expr),* $(,)?) => { [$($crate::output::Cell::from($value)),*] };
}
pub(crate) use cells;

impl Cell {
    /// A mean with the half-width of its 95% interval.
    pub fn estimate(mean: f64, ci95: f64) -> Self {
        Self::Estimate { mean, ci95 }
    }
}

macro_rules! convert {
    ($($source:ty => $convert:expr),* $(,)?) => {
        $(impl From<$source> for Cell {
            fn from(value: $source) -> Self {
                ($convert)(value)
            }
        })*
    };
}

convert! {
    f64 => Cell::Number,
    u64 => Cell::Count,
    u32 => |count: u32| Cell::Count(count.into()),
    usize => |count: usize| Cell::Count(count as u64),
    bool => Cell::Flag,
    String => Cell::Text,
    &String => |text: &String| Cell::Text(text.clone()),
    &str => |text: &str| Cell::Text(text.to_owned()),
}

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Missing, Into::into)
    }
}

impl Display for Cell {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&match self {
            Self::Missing => "-".to_owned(),
            Self::Number(value) => format_number(*value),
            Self::Count(count) => count.to_string(),
            Self::Flag(flag) => if *flag { "yes" } else { "no" }.to_owned(),
            Self::Text(text) => printable(text),
            Self::Estimate { mean, ci95 } => {
                format!("{} ± {}", format_number(*mean), significant(*ci95, 2))
            }
        })
    }
}

impl Serialize for Cell {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Missing => serializer.serialize_none(),
            Self::Number(value) => value.serialize(serializer),
            Self::Count(count) => count.serialize(serializer),
            Self::Flag(flag) => flag.serialize(serializer),
            Self::Text(text) => text.serialize(serializer),
            Self::Estimate { mean, ci95 } => {
                let mut map = serializer.serialize_map(Some(2))?;
                map.serialize_entry("mean", mean)?;
                map.serialize_entry("ci95", ci95)?;
                map.end()
            }
        }
    }
}

/// A number for people: five significant digits, with an exponent only when tiny or huge.
pub fn format_number(value: f64) -> String {
    significant(value, 5)
}

pub(super) fn significant(value: f64, digits: usize) -> String {
    if value.is_nan() {
        return "-".to_owned();
    }
    if value == 0.0 {
        return "0".to_owned();
    }
    let scientific = format!("{value:.*e}", digits - 1);
    let Some((mantissa, exponent)) = scientific.split_once('e') else {
        return scientific;
    };
    match exponent.parse::<i32>() {
        Ok(exponent @ -3..=8) => {
            let decimals = (digits as i32 - 1 - exponent).max(0) as usize;
            without_trailing_zeros(&format!("{value:.decimals$}")).to_owned()
        }
        _ => format!("{}e{exponent}", without_trailing_zeros(mantissa)),
    }
}

fn without_trailing_zeros(number: &str) -> &str {
    if number.contains('.') {
        number.trim_end_matches('0').trim_end_matches('.')
    } else {
        number
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_five_digits() {
        let cases = [
            (0.5, "0.5"),
            (0.999_999_9, "1"),
            (252.082_436, "252.08"),
            (1_234_567.8, "1234568"),
            (0.001_234_56, "0.0012346"),
            (-3.944_30e-31, "-3.9443e-31"),
            (1e-300, "1e-300"),
            (2e12, "2e12"),
            (f64::INFINITY, "inf"),
        ];
        for (value, text) in cases {
            assert_eq!(format_number(value), text);
        }
        assert_eq!(
            Cell::estimate(0.837_42, 0.051_23).to_string(),
            "0.83742 ± 0.051"
        );
    }
}
