//! Samples in narrow bins, in units of their mean.
//!
//! An Erlang's log-density is linear in x and ln x, so a bin keeps the means of both. EM on bins is
//! then EM on the samples with one responsibility to a bin: it raises a lower bound on the true
//! likelihood, whose slack falls with the square of the width.

use crate::fit::Samples;

/// Stands for ln 0. It is finite so that a single phase, which multiplies it by 0, gives 0.
pub(super) const LOG_OF_ZERO: f64 = -1e200;

#[derive(Debug, Clone, Copy)]
pub(super) struct Bin {
    pub weight: f64,
    pub mean: f64,
    pub mean_log: f64,
}

#[derive(Debug)]
pub(super) struct Bins {
    /// By rising value; their weights sum to 1.
    pub bins: Vec<Bin>,
    /// The least mean that a branch may have.
    pub floor: f64,
}

/// A bin for each distinct value.
pub(super) fn exact(samples: &Samples) -> impl Iterator<Item = Bin> {
    samples
        .values()
        .iter()
        .zip(samples.probabilities())
        .map(|(value, &weight)| {
            let mean = value / samples.mean();
            Bin {
                weight,
                mean,
                mean_log: mean.ln().max(LOG_OF_ZERO),
            }
        })
}

impl Bins {
    /// Bins a hundredth as wide as the narrowest Erlang, for the last steps.
    pub(crate) fn fine(samples: &Samples, phases: usize) -> Self {
        let bins = merged(exact(samples), 0.01 / (phases as f64).sqrt(), 4096);
        Self {
            bins,
            floor: samples.shortest_mean(),
        }
    }

    /// Bins a fifth as wide as the narrowest Erlang, for the search.
    pub(crate) fn coarse(&self, phases: usize) -> Self {
        Self {
            bins: merged(self.bins.iter().copied(), 0.2 / (phases as f64).sqrt(), 512),
            floor: self.floor,
        }
    }

    pub(crate) fn has_zeros(&self) -> bool {
        self.bins[0].mean == 0.0
    }

    /// The value below which this share of the weight lies.
    pub(crate) fn quantile(&self, share: f64) -> f64 {
        let mut below = 0.0;
        let reached = self.bins.iter().find(|bin| {
            below += bin.weight;
            below >= share
        });
        reached
            .unwrap_or(&self.bins[self.bins.len() - 1])
            .mean
            .max(self.floor)
    }
}

/// Joins neighbors that lie within `width` in ln x. The width doubles until at most `most` bins are
/// left.
fn merged(bins: impl Iterator<Item = Bin>, width: f64, most: usize) -> Vec<Bin> {
    let mut joined: Vec<Bin> = Vec::new();
    let mut start = f64::NEG_INFINITY;
    for bin in bins {
        match joined.last_mut() {
            Some(last) if bin.mean_log - start <= width => {
                last.weight += bin.weight;
                let share = bin.weight / last.weight;
                last.mean += share * (bin.mean - last.mean);
                last.mean_log += share * (bin.mean_log - last.mean_log);
            }
            _ => {
                start = bin.mean_log;
                joined.push(bin);
            }
        }
    }
    if joined.len() > most {
        merged(joined.into_iter(), 2.0 * width, most)
    } else {
        joined
    }
}
