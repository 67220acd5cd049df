//! The rules that several constructors share.

use crate::{Error, MAX_PHASES, MAX_RATE, MIN_RATE, ROUNDING_TOLERANCE};

pub(crate) fn phases(phases: usize) -> Result<usize, Error> {
    match phases {
        0 => Err(Error::NoPhases),
        1..=MAX_PHASES => Ok(phases),
        _ => Err(Error::TooManyPhases {
            phases,
            limit: MAX_PHASES,
        }),
    }
}

pub(crate) fn length(what: &'static str, expected: usize, found: usize) -> Result<(), Error> {
    if found != expected {
        return Err(Error::LengthMismatch {
            what,
            expected,
            found,
        });
    }
    Ok(())
}

pub(crate) fn square(
    what: &'static str,
    phases: usize,
    rows: &[impl AsRef<[f64]>],
) -> Result<(), Error> {
    length(what, phases, rows.len())?;
    rows.iter()
        .try_for_each(|row| length("each row", phases, row.as_ref().len()))
}

pub(crate) fn positive(what: &'static str, value: f64) -> Result<f64, Error> {
    if !(value > 0.0 && value.is_finite()) {
        return Err(Error::NotPositive { what, value });
    }
    Ok(value)
}

pub(crate) fn not_negative(what: &'static str, value: f64) -> Result<f64, Error> {
    if !(value >= 0.0 && value.is_finite()) {
        return Err(Error::Negative { what, value });
    }
    Ok(value)
}

pub(crate) fn rate(phase: usize, rate: f64) -> Result<f64, Error> {
    if !(MIN_RATE..=MAX_RATE).contains(&rate) {
        return Err(Error::InvalidRate { phase, rate });
    }
    Ok(rate)
}

pub(crate) fn probability(value: f64) -> Result<f64, Error> {
    if !(0.0..=1.0).contains(&value) {
        return Err(Error::InvalidProbability { value });
    }
    Ok(value)
}

/// The probabilities, rescaled if rounding made them miss a sum of 1.
pub(crate) fn normalized(what: &'static str, mut values: Vec<f64>) -> Result<Vec<f64>, Error> {
    if let Some(&value) = values
        .iter()
        .find(|p| !(0.0..=1.0 + ROUNDING_TOLERANCE).contains(*p))
    {
        return Err(Error::InvalidProbability { value });
    }
    let sum: f64 = values.iter().sum();
    let miss = (sum - 1.0).abs();
    if miss > ROUNDING_TOLERANCE {
        return Err(Error::ProbabilitySum { what, sum });
    }
    // Leaving the last bits alone lets a stored distribution load unchanged.
    if miss > summation_error(values.len()) {
        values.iter_mut().for_each(|p| *p /= sum);
    }
    Ok(values)
}

/// The relative error that adding this many positive numbers can make.
pub(crate) fn summation_error(terms: usize) -> f64 {
    (terms + 1) as f64 * f64::EPSILON
}

pub(crate) fn samples(samples: &[f64], needed: usize) -> Result<(), Error> {
    if samples.len() < needed {
        return Err(Error::TooFewSamples {
            needed,
            found: samples.len(),
        });
    }
    match samples.iter().position(|x| !(*x >= 0.0 && x.is_finite())) {
        Some(index) => Err(Error::InvalidSample {
            index,
            value: samples[index],
        }),
        None => Ok(()),
    }
}
