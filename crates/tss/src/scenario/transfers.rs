//! Finite transfers that arrive at random.

use rand::{Rng, RngExt};
use rand_distr::{Exp1, StandardNormal};

use crate::{Error, check, random};

/// The distribution of a transfer's size. Draws are rounded to whole packets, at least one.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(tag = "distribution", rename_all = "snake_case", deny_unknown_fields)
)]
#[non_exhaustive]
pub enum TransferSize {
    /// Always the same.
    Fixed {
        /// The size.
        packets: u64,
    },
    /// Exponential.
    Exponential {
        /// The mean size.
        mean_packets: f64,
    },
    /// Pareto, with a heavy tail.
    Pareto {
        /// The mean size.
        mean_packets: f64,
        /// The tail index, above 1.
        shape: f64,
    },
    /// Log-normal.
    Lognormal {
        /// The mean size.
        mean_packets: f64,
        /// The squared coefficient of variation.
        scv: f64,
    },
    /// Drawn with equal chances from measured sizes.
    Empirical {
        /// The sizes.
        packets: Vec<u64>,
    },
}

impl TransferSize {
    pub(crate) fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> u64 {
        let size = match *self {
            Self::Fixed { packets } => return packets,
            Self::Empirical { ref packets } => return packets[rng.random_range(0..packets.len())],
            Self::Exponential { mean_packets } => mean_packets * rng.sample::<f64, _>(Exp1),
            Self::Pareto {
                mean_packets,
                shape,
            } => mean_packets * (1.0 - 1.0 / shape) * (rng.sample::<f64, _>(Exp1) / shape).exp(),
            Self::Lognormal { mean_packets, scv } => {
                let variance = scv.ln_1p();
                let normal: f64 = rng.sample(StandardNormal);
                mean_packets * (normal * variance.sqrt() - variance / 2.0).exp()
            }
        };
        random::round(size, rng).max(1)
    }

    fn validate(&self) -> Result<f64, Error> {
        match *self {
            Self::Fixed { packets } => check::positive("packets", packets as f64),
            Self::Empirical { ref packets } => {
                let least = packets
                    .iter()
                    .min()
                    .ok_or(Error::Empty { what: "packets" })?;
                check::positive("packets", *least as f64)
            }
            Self::Exponential { mean_packets } => check::positive("mean_packets", mean_packets),
            Self::Pareto {
                mean_packets,
                shape,
            } => {
                check::ordered(
                    ("the shape of an infinite mean", 1.0),
                    ("shape", check::positive("shape", shape)?),
                )?;
                check::positive("mean_packets", mean_packets)
            }
            Self::Lognormal { mean_packets, scv } => {
                check::scv("scv", scv)?;
                check::positive("mean_packets", mean_packets)
            }
        }
    }
}

/// Transfers that arrive as a Poisson process, each on a new connection.
#[derive(Debug, Clone, PartialEq)]
pub struct Transfers {
    pub(crate) arrivals_per_s: f64,
    pub(crate) size: TransferSize,
    pub(crate) max_concurrent: usize,
}

impl Transfers {
    pub(crate) const DEFAULT_MAX_CONCURRENT: usize = 1000;

    /// `arrivals_per_s` transfers a second from each flow of the group.
    pub fn new(arrivals_per_s: f64, size: TransferSize) -> Self {
        Self {
            arrivals_per_s,
            size,
            max_concurrent: Self::DEFAULT_MAX_CONCURRENT,
        }
    }

    /// Sets how many of the group's transfers can be under way at once, 1,000 by default.
    ///
    /// Others wait their turn, which counts in their completion time and draws a warning.
    #[must_use]
    pub fn with_max_concurrent(self, max_concurrent: usize) -> Self {
        Self {
            max_concurrent,
            ..self
        }
    }

    pub(super) fn validate(&self) -> Result<(), Error> {
        check::positive("arrivals_per_s", self.arrivals_per_s)?;
        check::positive("max_concurrent", self.max_concurrent as f64)?;
        self.size.validate().map(drop)
    }
}
