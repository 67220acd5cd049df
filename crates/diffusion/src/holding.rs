//! How long a barrier keeps the process.

use std::sync::Arc;

use num_complex::Complex64;
use phasetype::PhaseType;

use crate::Error;
use crate::lanes::{LANES, Lanes};

#[derive(Debug, Clone)]
pub(crate) enum Holding {
    /// A rate of zero holds for ever.
    Exponential {
        rate: f64,
    },
    General(Arc<General>),
}

#[derive(Debug)]
pub(crate) struct General {
    /// As the caller gave it, in the caller's unit of time.
    distribution: PhaseType,
    total_rate: f64,
    mean: f64,
    scv: f64,
    /// The time constant of the slowest phase.
    slowest: f64,
}

impl Holding {
    pub fn new(distribution: PhaseType, total_rate: f64) -> Result<Self, Error> {
        let mean = distribution.mean() * total_rate;
        if !(1e-30..=1e30).contains(&mean) {
            return Err(Error::HoldingMean(distribution.mean()));
        }
        let slowest_rate = distribution
            .rates()
            .iter()
            .copied()
            .fold(f64::INFINITY, f64::min);
        Ok(Self::General(Arc::new(General {
            total_rate,
            mean,
            scv: distribution.scv(),
            slowest: total_rate / slowest_rate,
            distribution,
        })))
    }

    #[cfg(feature = "serde")]
    pub fn distribution(&self) -> Option<&PhaseType> {
        match self {
            Self::Exponential { .. } => None,
            Self::General(general) => Some(&general.distribution),
        }
    }

    pub fn mean(&self) -> f64 {
        match self {
            Self::Exponential { rate } => rate.recip(),
            Self::General(general) => general.mean,
        }
    }

    pub fn deviation(&self) -> f64 {
        match self {
            Self::Exponential { rate } => rate.recip(),
            Self::General(general) => general.mean * general.scv.sqrt(),
        }
    }

    /// The time constant with which a series of holds forgets when it began: by its slowest
    /// phase, or by ringing when the holds are nearly equal.
    pub fn memory(&self) -> f64 {
        match self {
            Self::General(general) if general.distribution.phases() > 1 => {
                general.slowest.max(general.mean) + 0.25 * general.mean / general.scv
            }
            _ => 0.0,
        }
    }

    /// The ratio of `time` to the width of the sharpest front that holding alone can make by then.
    pub fn sharpness(&self, time: f64) -> f64 {
        match self {
            Self::Exponential { .. } => 0.0,
            Self::General(general) => {
                let rounds = (time / general.mean).clamp(1.0, 1.0 + 2.0 / general.scv);
                ((general.distribution.phases() - 1) as f64 * rounds).sqrt()
            }
        }
    }

    /// The transform h of the holding time, and (1 − h)/s, that of its survival function.
    #[inline(always)]
    pub fn transforms(&self, s: Lanes) -> (Lanes, Lanes) {
        match self {
            Self::Exponential { rate } => {
                let survival = (s + *rate).recip();
                (survival * *rate, survival)
            }
            Self::General(general) => general.transforms(s),
        }
    }
}

impl General {
    fn transforms(&self, s: Lanes) -> (Lanes, Lanes) {
        let points: [Complex64; LANES] = std::array::from_fn(|i| s.lane(i) * self.total_rate);
        // Right of the imaginary axis only an overflowing s fails, and both vanish at infinity.
        let law = &self.distribution;
        (
            Lanes::from_fn(|i| law.laplace_transform(points[i]).unwrap_or_default()),
            Lanes::from_fn(|i| law.survival_transform(points[i]).unwrap_or_default())
                * self.total_rate,
        )
    }
}
