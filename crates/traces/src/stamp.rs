//! Time stamps as exact integers. An `f64` holds an epoch time only to a quarter of a microsecond.

pub(crate) const BILLION: u64 = 1_000_000_000;

const POWERS: [u32; 10] = [
    1,
    10,
    100,
    1000,
    10_000,
    100_000,
    1_000_000,
    10_000_000,
    100_000_000,
    1_000_000_000,
];

/// The unit of the times in a table.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names say it")]
pub enum TimeUnit {
    Seconds,
    Milliseconds,
    Microseconds,
    Nanoseconds,
}

impl TimeUnit {
    /// The unit is this power of ten of a second.
    pub(crate) fn exponent(self) -> i32 {
        -3 * self as i32
    }

    pub(crate) fn name(self) -> &'static str {
        ["seconds", "milliseconds", "microseconds", "nanoseconds"][self as usize]
    }
}

/// A time to 1e-18 s.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Stamp {
    pub nanoseconds: i128,
    /// Billionths of a nanosecond, below a billion.
    pub attoseconds: u32,
}

impl Stamp {
    pub fn from_nanoseconds(nanoseconds: i128) -> Self {
        Self {
            nanoseconds,
            attoseconds: 0,
        }
    }

    pub fn from_seconds(seconds: i64) -> Self {
        Self::from_nanoseconds(i128::from(seconds) * i128::from(BILLION))
    }

    fn from_attoseconds(attoseconds: i128) -> Self {
        let billion = i128::from(BILLION);
        Self {
            nanoseconds: attoseconds.div_euclid(billion),
            attoseconds: attoseconds.rem_euclid(billion) as u32,
        }
    }

    /// `ticks` of a clock that makes `per_second` of them.
    pub fn from_ticks(ticks: u64, per_second: u128) -> Self {
        match per_second {
            1_000_000 => Self::from_nanoseconds(i128::from(ticks) * 1000),
            1_000_000_000 => Self::from_nanoseconds(ticks.into()),
            _ => Self::from_attoseconds(
                (u128::from(ticks) * u128::from(BILLION * BILLION) / per_second) as i128,
            ),
        }
    }

    /// A number such as `-1.5e3` in units of 10^`unit` seconds, if it is one and is below 1e20 s.
    #[inline]
    pub fn parse(text: &str, unit: i32) -> Option<Self> {
        let Some((digits, exponent)) = short_decimal(text) else {
            let (digits, exponent) = any_decimal(text)?;
            return Self::from_decimal(digits, exponent + unit);
        };
        Self::from_digits(digits, exponent + unit)
    }

    /// `digits` times 10^`exponent` seconds. Whole nanoseconds take a fast path.
    #[inline]
    pub fn from_digits(digits: u64, exponent: i32) -> Option<Self> {
        match POWERS.get((exponent + 9) as usize) {
            Some(&power) => Some(Self::from_nanoseconds(
                i128::from(digits) * i128::from(power),
            )),
            None => Self::from_decimal(digits.into(), exponent),
        }
    }

    fn from_decimal(mut digits: i128, mut exponent: i32) -> Option<Self> {
        exponent += 9;
        if let Ok(power @ 0..=18) = u32::try_from(exponent) {
            let nanoseconds = digits.checked_mul(10_i64.pow(power).into())?;
            return (nanoseconds.abs() < 10_i128.pow(29))
                .then(|| Self::from_nanoseconds(nanoseconds));
        }
        exponent += 9;
        if exponent < 0 {
            digits = 10_i128
                .checked_pow(exponent.unsigned_abs())
                .map_or(0, |power| digits / power);
        } else if digits != 0 {
            digits = digits.checked_mul(10_i128.checked_pow(exponent.unsigned_abs())?)?;
        }
        Some(Self::from_attoseconds(digits))
    }

    pub fn plus(self, other: Self) -> Self {
        let attoseconds = self.attoseconds + other.attoseconds;
        let carry = attoseconds >= BILLION as u32;
        Self {
            nanoseconds: self.nanoseconds + other.nanoseconds + i128::from(carry),
            attoseconds: attoseconds - u32::from(carry) * BILLION as u32,
        }
    }
}

/// The fast path: the digits and the power of ten of an unsigned decimal of up to 19 characters.
#[inline]
fn short_decimal(text: &str) -> Option<(u64, i32)> {
    if text.len() > 19 || matches!(text, "" | ".") {
        return None;
    }
    let (mut digits, mut point) = (0_u64, None);
    for (index, byte) in text.bytes().enumerate() {
        match byte {
            b'0'..=b'9' => digits = digits * 10 + u64::from(byte - b'0'),
            b'.' if point.is_none() => point = Some(index),
            _ => return None,
        }
    }
    Some((
        digits,
        point.map_or(0, |point| point as i32 + 1 - text.len() as i32),
    ))
}

/// The first 37 digits and the power of ten of a decimal with any sign and exponent.
fn any_decimal(text: &str) -> Option<(i128, i32)> {
    let (number, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let mut exponent = i32::from(exponent.parse::<i16>().ok()?);
    let unsigned = number.strip_prefix(['-', '+']).unwrap_or(number);
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    if !(1..=1000).contains(&(whole.len() + fraction.len())) {
        return None;
    }
    exponent -= fraction.len() as i32;
    let mut digits = 0_i128;
    for byte in whole.bytes().chain(fraction.bytes()) {
        let digit = char::from(byte).to_digit(10)?;
        if digits < 10_i128.pow(36) {
            digits = digits * 10 + i128::from(digit);
        } else {
            exponent += 1;
        }
    }
    Some((
        if number.starts_with('-') {
            -digits
        } else {
            digits
        },
        exponent,
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_digit_of_an_epoch_time_is_lost() {
        let expected = Some(Stamp::from_nanoseconds(1_700_000_000_123_456_789));
        assert_eq!(Stamp::parse("1700000000.123456789", 0), expected);
        assert_eq!(Stamp::parse("1.700000000123456789E+09", 0), expected);
        assert_eq!(Stamp::parse("1700000000123456.789", -6), expected);
        assert_eq!(Stamp::parse("1700000000123456789", -9), expected);
    }

    #[test]
    fn fractions_of_a_nanosecond_are_kept() {
        assert_eq!(
            Stamp::parse("-2.5e-10", 0),
            Some(Stamp {
                nanoseconds: -1,
                attoseconds: 750_000_000
            })
        );
        assert_eq!(
            Stamp::from_ticks(1, 1 << 10),
            Stamp {
                nanoseconds: 976_562,
                attoseconds: 500_000_000
            }
        );
        assert_eq!(Stamp::parse("1e-400", 0), Some(Stamp::default()));
        for text in ["", ".", "-", "1e", "1.2.3", "1e400", "nan", "--1", "9e25"] {
            assert_eq!(Stamp::parse(text, 0), None, "{text}");
        }
    }
}
