//! The rules that numbers must meet. `what` names the number in the error.

use crate::{Error, MAX_SCV, MAX_SECONDS, MAX_STATE_BYTES};

pub(crate) fn positive(what: &'static str, value: f64) -> Result<f64, Error> {
    if !(value > 0.0 && value.is_finite()) {
        return Err(Error::NotPositive { what, value });
    }
    Ok(value)
}

pub(crate) fn non_negative(what: &'static str, value: f64) -> Result<f64, Error> {
    if !(value >= 0.0 && value.is_finite()) {
        return Err(Error::Negative { what, value });
    }
    Ok(value)
}

pub(crate) fn probability(what: &'static str, value: f64) -> Result<f64, Error> {
    if !(0.0..=1.0).contains(&value) {
        return Err(Error::InvalidProbability { what, value });
    }
    Ok(value)
}

pub(crate) fn at_most(what: &'static str, value: f64, limit: f64) -> Result<f64, Error> {
    if !(value <= limit) {
        return Err(Error::TooLarge { what, value, limit });
    }
    Ok(value)
}

/// A limit on how many there are of something.
pub(crate) fn size(what: &'static str, count: usize, limit: usize) -> Result<(), Error> {
    at_most(what, count as f64, limit as f64).map(drop)
}

pub(crate) fn scv(what: &'static str, value: f64) -> Result<f64, Error> {
    at_most(what, non_negative(what, value)?, MAX_SCV)
}

pub(crate) fn delay(what: &'static str, value: f64) -> Result<f64, Error> {
    at_most(what, non_negative(what, value)?, MAX_SECONDS)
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

pub(crate) fn memory(bytes: f64) -> Result<f64, Error> {
    at_most(
        "the memory of a replication in bytes",
        bytes,
        MAX_STATE_BYTES as f64,
    )
}
