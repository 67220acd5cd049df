//! Numbers on the command line. None of these lets NaN or an infinity through.

fn number(text: &str, accept: fn(f64) -> bool, expected: &str) -> Result<f64, String> {
    match text.trim().parse::<f64>() {
        // Adding zero turns -0 into 0.
        Ok(value) if value.is_finite() && accept(value) => Ok(value + 0.0),
        Err(_) if text.replacen(',', ".", 1).parse::<f64>().is_ok() => Err(format!(
            "give {expected}, with a decimal point and no comma"
        )),
        _ => Err(format!("give {expected}")),
    }
}

/// Any finite number.
pub fn finite(text: &str) -> Result<f64, String> {
    number(text, |_| true, "a finite number")
}

/// A finite number above 0.
pub fn positive(text: &str) -> Result<f64, String> {
    number(text, |value| value > 0.0, "a finite number above 0")
}

/// A finite number, 0 or more.
pub fn non_negative(text: &str) -> Result<f64, String> {
    number(text, |value| value >= 0.0, "a finite number, 0 or more")
}

/// A number from 0 to 1, ends included.
pub fn probability(text: &str) -> Result<f64, String> {
    number(
        text,
        |value| (0.0..=1.0).contains(&value),
        "a number from 0 to 1",
    )
}

/// A number strictly between 0 and 1, such as a loss target.
pub fn open_probability(text: &str) -> Result<f64, String> {
    number(
        text,
        |value| value > 0.0 && value < 1.0,
        "a number above 0 and below 1",
    )
}

/// A number from 0 to below 1.
pub fn loss_target(text: &str) -> Result<f64, String> {
    number(
        text,
        |value| (0.0..1.0).contains(&value),
        "0, or a number above 0 and below 1",
    )
}

/// A whole number from 0, also written like `1e6`.
pub fn whole<T: TryFrom<u64>>(text: &str) -> Result<T, String> {
    whole_from(text, 0)
}

/// A whole number from 1, also written like `1e6`.
pub fn count<T: TryFrom<u64>>(text: &str) -> Result<T, String> {
    whole_from(text, 1)
}

fn whole_from<T: TryFrom<u64>>(text: &str, least: u64) -> Result<T, String> {
    const LARGEST_EXACT: f64 = (1u64 << 53) as f64;
    let too_large = || "give a smaller number".to_owned();
    let value = match (text.trim().parse::<u64>(), non_negative(text)) {
        (Ok(value), _) => Some(value),
        (_, Ok(value)) if value > LARGEST_EXACT => return Err(too_large()),
        (_, Ok(value)) if value.fract() == 0.0 => Some(value as u64),
        _ => None,
    };
    match value {
        Some(value) if value >= least => T::try_from(value).map_err(|_| too_large()),
        _ => Err(format!("give a whole number, {least} or more")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whole_numbers_may_have_an_exponent() {
        assert_eq!(count::<usize>("1e6"), Ok(1_000_000));
        assert_eq!(whole::<u64>("18446744073709551615"), Ok(u64::MAX));
        for bad in ["0", "-1", "1.5", "1e30", "nan", ""] {
            assert!(count::<usize>(bad).is_err(), "{bad}");
        }
        assert!(count::<u8>("256").is_err());
    }

    #[test]
    fn nan_and_infinity_are_refused() {
        for parser in [
            finite,
            positive,
            non_negative,
            probability,
            open_probability,
        ] {
            assert_eq!(parser("0.5"), Ok(0.5));
            for bad in ["nan", "inf", "-inf", "1e999", "0,5", "half"] {
                assert!(parser(bad).is_err(), "{bad}");
            }
        }
    }
}
