//! One value in a report or a CSV file, and numbers for people.

use std::fmt::{self, Display};

use crate::error::printable;

/// One value. Numbers, estimates, strings, booleans and `Option`s of them convert with `into()`.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[serde(untagged)]
pub enum Cell {
    /// No value: a dash in a table, `null` in JSON, an empty CSV cell.
    Missing,
    /// Five significant digits in a table, full precision elsewhere.
    Number(f64),
    Count(u64),
    Flag(bool),
    Text(String),
    /// `mean ± ci95` in a table, `{"mean", "ci95"}` in JSON.
    Estimate {
        mean: f64,
        ci95: f64,
    },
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
    usize => |count: usize| Cell::Count(count as u64),
    bool => Cell::Flag,
    String => Cell::Text,
    fbm::Estimate => |it: fbm::Estimate| Cell::Estimate { mean: it.mean(), ci95: it.ci95() },
    tss::Estimate => |it: tss::Estimate| Cell::Estimate { mean: it.mean(), ci95: it.ci95() },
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

/// A number for people: five significant digits, with an exponent only when tiny or huge.
pub fn format_number(value: f64) -> String {
    significant(value, 5)
}

pub(super) fn significant(value: f64, digits: usize) -> String {
    if value.is_nan() || value == 0.0 {
        return if value == 0.0 { "0" } else { "-" }.to_owned();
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

/// The least of 1, 2 or 5 times a power of ten that is, but for rounding, at least `value`.
pub fn round_up(value: f64) -> f64 {
    let exponent = value.log10().floor();
    // Parsing gives 5e-6 where multiplying gives 4.9999999999999996e-6.
    let round = [1, 2, 5, 10].map(|digit| format!("{digit}e{exponent}").parse().unwrap_or(value));
    let is_enough = |round: &f64| *round >= value * (1.0 - 1e-9);
    round.into_iter().find(is_enough).unwrap_or(value)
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
        let (mean, ci95) = (0.837_42, 0.051_23);
        assert_eq!(Cell::Estimate { mean, ci95 }.to_string(), "0.83742 ± 0.051");
    }
}
