//! How long a barrier keeps the process.

use std::sync::Arc;

use phasetype::GeneralPhaseType;

use crate::Error;
use crate::lanes::{Lanes, Packed};
use crate::simd::Simd;

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Holding {
    /// A rate of zero holds for ever.
    Exponential {
        rate: f64,
    },
    General(Arc<General>),
}

#[derive(Debug, PartialEq)]
pub(crate) struct General {
    /// As the caller gave it, in the caller's unit of time.
    distribution: GeneralPhaseType,
    total_rate: f64,
    mean: f64,
    scv: f64,
    /// The time constant of the slowest phase or cycle.
    slowest: f64,
}

impl Holding {
    pub(crate) fn new(distribution: GeneralPhaseType, total_rate: f64) -> Result<Self, Error> {
        let mean = distribution.mean() * total_rate;
        if !(1e-30..=1e30).contains(&mean) {
            return Err(Error::InvalidHoldingMean {
                mean: distribution.mean(),
            });
        }
        Ok(Self::General(Arc::new(General {
            total_rate,
            mean,
            scv: distribution.scv(),
            slowest: total_rate / slowest_rate(&distribution),
            distribution,
        })))
    }

    #[cfg(feature = "serde")]
    pub(crate) fn distribution(&self) -> Option<&GeneralPhaseType> {
        match self {
            Self::Exponential { .. } => None,
            Self::General(general) => Some(&general.distribution),
        }
    }

    pub(crate) fn mean(&self) -> f64 {
        match self {
            Self::Exponential { rate } => rate.recip(),
            Self::General(general) => general.mean,
        }
    }

    pub(crate) fn deviation(&self) -> f64 {
        match self {
            Self::Exponential { rate } => rate.recip(),
            Self::General(general) => general.mean * general.scv.sqrt(),
        }
    }

    /// The time constant of the longest holds.
    pub(crate) fn tail(&self) -> f64 {
        match self {
            Self::Exponential { rate } => rate.recip(),
            Self::General(general) => general.slowest.max(general.mean),
        }
    }

    /// The time constant with which repeated holds become independent of when the first began. It
    /// is set by the slowest phase, or by the near periodicity of holds of nearly equal length.
    pub(crate) fn memory(&self) -> f64 {
        match self {
            Self::General(general) if general.distribution.phases() > 1 => {
                self.tail() + 0.25 * general.mean / general.scv
            }
            _ => 0.0,
        }
    }

    /// The ratio of `time` to the width of the sharpest front that holding alone can make by then.
    pub(crate) fn sharpness(&self, time: f64) -> f64 {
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
    pub(crate) fn transforms<S: Simd>(&self, s: Lanes<S>) -> (Lanes<S>, Lanes<S>) {
        match self {
            Self::Exponential { rate } => {
                let survival = (s + *rate).recip();
                (survival * *rate, survival)
            }
            Self::General(general) => {
                let [hold, survival] = general.transforms((s * general.total_rate).store());
                (
                    hold.load(s.re.simd),
                    survival.load(s.re.simd) * general.total_rate,
                )
            }
        }
    }
}

impl General {
    fn transforms(&self, s: Packed) -> [Packed; 2] {
        // They fail only at a pole or at NaN, and the contours keep to the right of every pole.
        [
            GeneralPhaseType::laplace_transform,
            GeneralPhaseType::survival_transform,
        ]
        .map(|transform| {
            Packed::from_fn(|i| transform(&self.distribution, s.lane(i)).unwrap_or_default())
        })
    }
}

/// The rate at which the tail decays.
fn slowest_rate(distribution: &GeneralPhaseType) -> f64 {
    let of_phases = (distribution.rates().iter().copied()).fold(f64::INFINITY, f64::min);
    if distribution.transitions().iter().all(|it| it.from < it.to) {
        return of_phases;
    }
    // A cycle decays more slowly than any of its phases. Taking residual lives is the power method
    // for that rate: 64 rounds raise the weight of a mode that is twice as slow by 2⁶⁴.
    let residuals =
        std::iter::successors(Some(distribution.clone()), |it| Some(it.residual_life()));
    residuals
        .take(64)
        .fold(of_phases, |rate, it| rate.min(it.mean().recip()))
}
