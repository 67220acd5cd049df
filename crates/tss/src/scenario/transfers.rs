//! Finite transfers: when they arrive, and how large they are.

use std::sync::Arc;

use rand::{Rng, RngExt};
use rand_distr::{Exp1, StandardNormal};

use crate::{Error, MAX_SIZE_CLASSES, check, random};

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
    /// A table of cumulative probabilities, with straight lines between its rows. Draws are rounded up.
    Cumulative {
        /// The sizes, none below the one before.
        packets: Vec<f64>,
        /// The chance of each size or less. The last is 1.
        probabilities: Vec<f64>,
    },
    /// The same in bytes, which the scenario's size of a packet converts.
    CumulativeBytes {
        /// The sizes, none below the one before.
        bytes: Vec<f64>,
        /// The chance of each size or less. The last is 1.
        probabilities: Vec<f64>,
    },
}

impl TransferSize {
    pub(crate) fn draw<R: Rng + ?Sized>(&self, packet_bytes: f64, rng: &mut R) -> u64 {
        let size = match *self {
            Self::Cumulative {
                ref packets,
                ref probabilities,
            } => look_up(packets, probabilities, rng.random()).ceil(),
            Self::CumulativeBytes {
                ref bytes,
                ref probabilities,
            } => (look_up(bytes, probabilities, rng.random()) / packet_bytes).ceil(),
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
            Self::Cumulative {
                packets: ref sizes,
                ref probabilities,
            }
            | Self::CumulativeBytes {
                bytes: ref sizes,
                ref probabilities,
            } => check_table(sizes, probabilities),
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

/// The size at which a table reaches `probability`, which is below 1.
fn look_up(sizes: &[f64], probabilities: &[f64], probability: f64) -> f64 {
    let row = probabilities.partition_point(|&reached| reached <= probability);
    let Some(before) = row.checked_sub(1) else {
        return sizes[0];
    };
    let share =
        (probability - probabilities[before]) / (probabilities[row] - probabilities[before]);
    sizes[before] + share * (sizes[row] - sizes[before])
}

fn check_table(sizes: &[f64], probabilities: &[f64]) -> Result<f64, Error> {
    for (&size, &probability) in sizes.iter().zip(probabilities) {
        check::non_negative("a size", size)?;
        check::probability("a cumulative probability", probability)?;
    }
    let problem = if sizes.len() != probabilities.len() {
        "needs one probability for each size"
    } else if !sizes.is_sorted() || !probabilities.is_sorted() {
        "must not fall from one row to the next"
    } else if probabilities.last() != Some(&1.0) {
        "must end at a probability of 1"
    } else {
        return check::positive("the largest size", sizes[sizes.len() - 1]);
    };
    Err(Error::InvalidTable { problem })
}

/// When a group's transfers arrive.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Arrivals {
    Poisson {
        per_s: f64,
    },
    /// In order, counted from the group's start.
    At(Arc<[f64]>),
}

/// Finite transfers, each on a new connection.
#[derive(Debug, Clone, PartialEq)]
pub struct Transfers {
    pub(crate) arrivals: Arrivals,
    pub(crate) size: TransferSize,
    pub(crate) max_concurrent: usize,
    pub(crate) size_classes: Vec<u64>,
}

impl Transfers {
    pub(crate) const DEFAULT_SIZE_CLASSES: [u64; 4] = [10, 100, 1000, 10_000];

    /// A Poisson stream of `arrivals_per_s` transfers a second from each flow of the group.
    pub fn new(arrivals_per_s: f64, size: TransferSize) -> Self {
        Self {
            arrivals: Arrivals::Poisson {
                per_s: arrivals_per_s,
            },
            size,
            max_concurrent: 1000,
            size_classes: Self::DEFAULT_SIZE_CLASSES.into(),
        }
    }

    /// One transfer from each flow of the group at each of these times, counted from its start.
    pub fn at(times_s: impl IntoIterator<Item = f64>, size: TransferSize) -> Self {
        let mut times_s: Vec<f64> = times_s.into_iter().collect();
        times_s.sort_by(f64::total_cmp);
        Self {
            arrivals: Arrivals::At(times_s.into()),
            ..Self::new(0.0, size)
        }
    }

    /// Sets the largest size of each class for which completion times are reported, in packets.
    ///
    /// One more class takes all that are larger. By default they end at 10, 100, 1,000 and 10,000.
    #[must_use]
    pub fn with_size_classes(self, most_packets: impl IntoIterator<Item = u64>) -> Self {
        let mut size_classes: Vec<u64> = most_packets.into_iter().collect();
        size_classes.sort_unstable();
        size_classes.dedup();
        Self {
            size_classes,
            ..self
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
        match &self.arrivals {
            Arrivals::Poisson { per_s } => drop(check::positive("arrivals_per_s", *per_s)?),
            Arrivals::At(times_s) if times_s.is_empty() => {
                return Err(Error::Empty { what: "at_s" });
            }
            Arrivals::At(times_s) => times_s
                .iter()
                .try_for_each(|&at_s| check::non_negative("at_s", at_s).map(drop))?,
        }
        check::size(
            "the number of size classes",
            self.size_classes.len(),
            MAX_SIZE_CLASSES,
        )?;
        check::positive("max_concurrent", self.max_concurrent as f64)?;
        self.size.validate().map(drop)
    }
}
