//! From a measured series to the parameters of the model.

mod anomaly;
mod spectrum;
mod spread;
mod variance_time;
mod whittle;

pub use anomaly::{Anomaly, AnomalyKind};
pub use variance_time::VarianceTime;
pub use whittle::{Fit, Misfit};

use crate::{Error, MAX_SERIES, MIN_SERIES, check};

/// A series as `mean + scale * deviations[i]`, with deviations whose squares cannot overflow.
struct Centered {
    mean: f64,
    scale: f64,
    deviations: Vec<f64>,
}

impl Centered {
    fn new(series: &[f64]) -> Result<Self, Error> {
        let length = series.len();
        check::require(
            (MIN_SERIES..=MAX_SERIES).contains(&length),
            Error::SeriesLength { length },
        )?;
        check::series(series)?;
        // Differences from one of the values are exact where the series hardly varies.
        let origin = series[0];
        let scale = series
            .iter()
            .map(|x| (x - origin).abs())
            .fold(0.0, f64::max);
        check::require(scale > 0.0, Error::ConstantSeries)?;
        let mut deviations: Vec<f64> = series.iter().map(|x| (x - origin) / scale).collect();
        let offset = deviations.iter().sum::<f64>() / length as f64;
        deviations.iter_mut().for_each(|x| *x -= offset);
        Ok(Self {
            mean: origin + scale * offset,
            scale,
            deviations,
        })
    }
}
