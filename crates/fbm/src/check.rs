//! Rules that several constructors share.

use crate::{Error, MAX_STEPS};

/// The largest value in a series. No sum of such values, or of their sums, overflows.
const LARGEST_VALUE: f64 = 1e250;

pub(crate) fn hurst(hurst: f64) -> Result<(), Error> {
    require(hurst > 0.0 && hurst <= 1.0, Error::InvalidHurst { hurst })
}

pub(crate) fn steps(steps: usize) -> Result<(), Error> {
    require(
        (1..=MAX_STEPS).contains(&steps),
        Error::InvalidSteps { steps },
    )
}

pub(crate) fn rate(rate: f64) -> Result<(), Error> {
    require(rate >= 0.0 && rate.is_finite(), Error::InvalidRate { rate })
}

pub(crate) fn buffer(buffer: f64) -> Result<(), Error> {
    require(
        buffer >= 0.0 && buffer.is_finite(),
        Error::InvalidBuffer { buffer },
    )
}

pub(crate) fn target(target: f64) -> Result<(), Error> {
    require(
        target > 0.0 && target < 1.0,
        Error::InvalidTarget { target },
    )
}

pub(crate) fn series(series: &[f64]) -> Result<(), Error> {
    match series.iter().position(|x| !(x.abs() <= LARGEST_VALUE)) {
        Some(index) => Err(Error::InvalidSample {
            index,
            value: series[index],
        }),
        None => Ok(()),
    }
}

pub(crate) fn require(holds: bool, otherwise: Error) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(otherwise) }
}
