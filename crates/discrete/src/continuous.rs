//! The M/D/1/k queue: Poisson arrivals, a constant service time, and room counted in packets.
//!
//! The paper compares the slotted queue with this one. The slotted queue frees room byte by byte,
//! where this one frees it when a packet has left. With packets of m bytes, a buffer of
//! `capacity`·m − 1 admits the same packets in both, and the two losses meet as m grows.
//!
//! ```
//! use discrete::continuous::Queue;
//!
//! // With no room to wait, the loss is Erlang's ρ/(1 + ρ).
//! let solution = Queue::new(0.25, 1)?.solve()?;
//! assert!((solution.loss_probability() - 0.2).abs() < 1e-15);
//! # Ok::<(), discrete::Error>(())
//! ```

use crate::error::require;
pub use crate::limits::{MAX_CAPACITY, MAX_LOAD};
use crate::search::Search;
use crate::weights::{Weights, weighted_sum};
use crate::{Error, growth};

/// The M/D/1/k queue, with the service time as its unit of time.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "Fields")
)]
pub struct Queue {
    load: f64,
    capacity: usize,
}

impl Queue {
    /// A queue that holds `capacity` packets, the one in service included: k + 1.
    ///
    /// # Errors
    ///
    /// Unless 0 ≤ `load` ≤ [`MAX_LOAD`] and 1 ≤ `capacity` ≤ [`MAX_CAPACITY`].
    pub fn new(load: f64, capacity: usize) -> Result<Self, Error> {
        require(
            (0.0..=MAX_LOAD).contains(&load),
            Error::InvalidContinuousLoad { load },
        )?;
        require(
            (1..=MAX_CAPACITY).contains(&capacity),
            Error::InvalidCapacity { capacity },
        )?;
        Ok(Self { load, capacity })
    }

    /// The offered load.
    pub fn load(&self) -> f64 {
        self.load
    }

    /// The most packets in the system.
    pub fn capacity(&self) -> usize {
        self.capacity
    }

    /// Finds the stationary law, in time proportional to the capacity.
    ///
    /// # Errors
    ///
    /// None at present: every valid queue has a solution.
    pub fn solve(&self) -> Result<Solution, Error> {
        // For N arrivals during a service, more_than[n] = P(N > n) and excess[n] = E(N − n)⁺.
        let more_than = tail_sums(&poisson(self.load)[1..]);
        let excess = tail_sums(&more_than);
        let at = |terms: &[f64], index: usize| terms.get(index).copied().unwrap_or(0.0);

        // Cuts in the chain of what departures leave behind: down by no arrival, up by several.
        let odds = self.load.exp();
        let mut weights = Weights::new(0, self.capacity + 1);
        let (mut rate, mut ratio) = (None, None);
        for level in 1..self.capacity {
            let earlier = weights.as_slice();
            // Once the weights are geometric, one product replaces the sum.
            if ratio.is_none() && level % (2 * more_than.len()) == 0 {
                let rate = *rate.get_or_insert_with(|| growth::continuous(self.load));
                let recent = &earlier[level - more_than.len()..];
                ratio = growth::has_settled(recent, rate).then(|| rate.exp());
            }
            let mut weight = match ratio {
                Some(ratio) => earlier[level - 1] * ratio,
                None => {
                    let from_busy = earlier[1..].iter().rev().zip(more_than.iter().skip(1));
                    let upward: f64 = from_busy.map(|(weight, chance)| weight * chance).sum();
                    (upward + earlier[0] * at(&more_than, level - 1)) * odds
                }
            };
            weights.push(&mut weight);
        }
        let mut probabilities = weights.normalized();

        let lost_after =
            |(left, chance): (usize, &f64)| chance * at(&excess, self.capacity - left.max(1));
        let lost_per_service: f64 = probabilities.iter().enumerate().map(lost_after).sum();
        let admitted = (1.0 + lost_per_service).recip();
        probabilities
            .iter_mut()
            .for_each(|probability| *probability *= admitted);
        probabilities.push(lost_per_service * admitted);

        let mean_number = weighted_sum(&probabilities, 0.0, |packets| packets);
        let utilization = (self.load * admitted).min(1.0);
        Ok(Solution {
            loss_probability: lost_per_service * admitted,
            utilization,
            mean_number,
            mean_sojourn: if mean_number > 0.0 {
                mean_number / utilization
            } else {
                1.0
            },
            probabilities,
        })
    }

    /// The smallest capacity that loses at most a share `loss_target` of the packets. The queue's
    /// own capacity plays no part.
    ///
    /// # Errors
    ///
    /// Unless 0 < `loss_target` < 1, and [`Error::Unreachable`] if no capacity up to
    /// [`MAX_CAPACITY`] is enough.
    pub fn smallest_capacity(&self, loss_target: f64) -> Result<Sizing, Error> {
        let loss = |capacity| Ok(Self::new(self.load, capacity)?.solve()?.loss_probability());
        let search = Search {
            loss: &loss,
            least: 1,
            packet: 1,
            growth: growth::continuous(self.load),
            floor: 1.0 - self.load.recip(),
            limit: MAX_CAPACITY,
            load: self.load,
        };
        let (capacity, loss_probability) = search.smallest(loss_target)?;
        Ok(Sizing {
            capacity,
            loss_probability,
        })
    }
}

/// The stationary behavior of an M/D/1/k [`Queue`].
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Solution {
    loss_probability: f64,
    utilization: f64,
    mean_number: f64,
    mean_sojourn: f64,
    probabilities: Vec<f64>,
}

impl Solution {
    /// The probabilities of 0 to `capacity` packets in the system, at any time or at an arrival.
    pub fn probabilities(&self) -> &[f64] {
        &self.probabilities
    }

    /// The share of the packets that are lost.
    pub fn loss_probability(&self) -> f64 {
        self.loss_probability
    }

    /// The share of the time that the server is busy.
    pub fn utilization(&self) -> f64 {
        self.utilization
    }

    /// The mean number of packets in the system.
    pub fn mean_number(&self) -> f64 {
        self.mean_number
    }

    /// The mean time that an admitted packet spends in the system, in service times.
    pub fn mean_sojourn(&self) -> f64 {
        self.mean_sojourn
    }
}

/// A capacity that meets a loss target.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Sizing {
    capacity: usize,
    loss_probability: f64,
}

impl Sizing {
    /// The capacity, counting the packet in service.
    pub fn capacity(&self) -> usize {
        self.capacity
    }

    /// The loss at that capacity.
    pub fn loss_probability(&self) -> f64 {
        self.loss_probability
    }
}

/// The Poisson probabilities from 0 until they underflow.
fn poisson(mean: f64) -> Vec<f64> {
    let mut terms = vec![(-mean).exp()];
    while terms[terms.len() - 1] >= f64::MIN_POSITIVE {
        terms.push(terms[terms.len() - 1] * mean / terms.len() as f64);
    }
    terms
}

/// For each position, the sum of the terms from there on.
fn tail_sums(terms: &[f64]) -> Vec<f64> {
    let mut sums = terms.to_vec();
    for index in (1..sums.len()).rev() {
        sums[index - 1] += sums[index];
    }
    sums
}

#[cfg(feature = "serde")]
#[derive(serde::Deserialize)]
#[serde(deny_unknown_fields)]
struct Fields {
    load: f64,
    capacity: usize,
}

#[cfg(feature = "serde")]
impl TryFrom<Fields> for Queue {
    type Error = Error;

    fn try_from(fields: Fields) -> Result<Self, Error> {
        Self::new(fields.load, fields.capacity)
    }
}
