//! The rules that numbers must meet. Each returns the value that it passed.

use crate::{Error, MAX_SCV, MAX_SECONDS};

pub(crate) fn positive(name: &'static str, value: f64) -> Result<f64, Error> {
    if !(value > 0.0 && value.is_finite()) {
        return Err(Error::NotPositive { name, value });
    }
    Ok(value)
}

pub(crate) fn non_negative(name: &'static str, value: f64) -> Result<f64, Error> {
    if !(value >= 0.0 && value.is_finite()) {
        return Err(Error::Negative { name, value });
    }
    Ok(value)
}

pub(crate) fn probability(name: &'static str, value: f64) -> Result<f64, Error> {
    if !(0.0..=1.0).contains(&value) {
        return Err(Error::NotProbability { name, value });
    }
    Ok(value)
}

pub(crate) fn at_most(name: &'static str, value: f64, limit: f64) -> Result<f64, Error> {
    if !(value <= limit) {
        return Err(Error::TooLarge { name, value, limit });
    }
    Ok(value)
}

pub(crate) fn scv(name: &'static str, value: f64) -> Result<f64, Error> {
    at_most(name, non_negative(name, value)?, MAX_SCV)
}

pub(crate) fn delay(name: &'static str, value: f64) -> Result<f64, Error> {
    at_most(name, non_negative(name, value)?, MAX_SECONDS)
}

pub(crate) fn link_rate(rate_pps: f64) -> Result<f64, Error> {
    delay(
        "the time to send a packet",
        1.0 / positive("rate_pps", rate_pps)?,
    )
    .map(|_| rate_pps)
}

pub(crate) fn ordered(
    (lower_name, lower): (&'static str, f64),
    (upper_name, upper): (&'static str, f64),
) -> Result<(), Error> {
    if !(upper > lower) {
        return Err(Error::OutOfOrder {
            lower_name,
            lower,
            upper_name,
            upper,
        });
    }
    Ok(())
}

/// Checks that a change at `at_s` may follow the one at `previous`.
pub(crate) fn next_change(previous: Option<f64>, at_s: f64) -> Result<f64, Error> {
    non_negative("at_s", at_s)?;
    if let Some(previous) = previous {
        ordered(("the previous at_s", previous), ("at_s", at_s))?;
    }
    Ok(at_s)
}
