//! Numbers on the command line. None of these lets NaN or an infinity through.

use crate::error::{Error, Result, bail};

fn number(text: &str, accept: fn(f64) -> bool, expected: &str) -> Result<f64> {
    match text.trim().parse::<f64>() {
        // Adding zero turns -0 into 0.
        Ok(value) if value.is_finite() && accept(value) => Ok(value + 0.0),
        Err(_) if text.replacen(',', ".", 1).parse::<f64>().is_ok() => {
            bail!("give {expected}, with a decimal point and no comma")
        }
        _ => bail!("give {expected}"),
    }
}

pub fn finite(text: &str) -> Result<f64> {
    number(text, |_| true, "a finite number")
}

pub fn positive(text: &str) -> Result<f64> {
    number(text, |x| x > 0.0, "a finite number above 0")
}

pub fn non_negative(text: &str) -> Result<f64> {
    number(text, |x| x >= 0.0, "a finite number, 0 or more")
}

pub fn probability(text: &str) -> Result<f64> {
    number(text, |x| (0.0..=1.0).contains(&x), "a number from 0 to 1")
}

pub fn open_probability(text: &str) -> Result<f64> {
    number(text, |x| x > 0.0 && x < 1.0, "a number above 0 and below 1")
}

pub fn loss_target(text: &str) -> Result<f64> {
    let expected = "0, or a number above 0 and below 1";
    number(text, |x| (0.0..1.0).contains(&x), expected)
}

/// A link rate such as `3Mbps`, in bits a second.
pub fn link_rate(text: &str) -> Result<f64> {
    let link = text.parse::<sizing::Link>().map_err(Error::new)?;
    (link.bits_per_second()).ok_or_else(|| Error::new("give bits a second, such as 3Mbps"))
}

/// A whole number from 0, also written like `1e6`.
pub fn whole<T: TryFrom<u64>>(text: &str) -> Result<T> {
    whole_from(text, 0)
}

/// A whole number from 1, also written like `1e6`.
pub fn count<T: TryFrom<u64>>(text: &str) -> Result<T> {
    whole_from(text, 1)
}

pub fn count_up_to<T: TryFrom<u64>, const MOST: u64>(text: &str) -> Result<T> {
    match count::<u64>(text) {
        Ok(value) if value <= MOST => count(text),
        _ => bail!("give a whole number from 1 to {MOST}"),
    }
}

fn whole_from<T: TryFrom<u64>>(text: &str, least: u64) -> Result<T> {
    const LARGEST_EXACT: f64 = (1u64 << 53) as f64;
    let too_large = || Error::new("give a smaller number");
    let value = match (text.trim().parse::<u64>(), non_negative(text)) {
        (Ok(value), _) if value >= least => value,
        (_, Ok(value)) if value > LARGEST_EXACT => return Err(too_large()),
        (_, Ok(value)) if value.fract() == 0.0 && value as u64 >= least => value as u64,
        _ => bail!("give a whole number, {least} or more"),
    };
    T::try_from(value).map_err(|_| too_large())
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
        let shares = [probability, open_probability, loss_target];
        for parser in [finite, positive, non_negative].into_iter().chain(shares) {
            assert_eq!(parser("0.5"), Ok(0.5));
            for bad in ["nan", "inf", "-inf", "1e999", "0,5", "half"] {
                assert!(parser(bad).is_err(), "{bad}");
            }
        }
    }
}
