//! Poisson arrivals and exponential service, where a level is one state. Matrices of one entry
//! would take a hundred times as long.

use crate::Queue;
use crate::chain::Chain;
use crate::weights::Weights;

/// The rate of steps down from a level over the rate of steps up.
fn fall(chain: &Chain, number: usize) -> f64 {
    let busy = number.min(chain.servers);
    let ending = busy as f64 * chain.service.rates[0];
    (ending + (number - busy) as f64 * chain.abandonment_rate) / chain.arrivals.emitting[0].rate
}

/// The first level that is too unlikely for floating point, or else `highest`.
pub(super) fn highest_in_reach(chain: &Chain, highest: usize) -> usize {
    let mut of_peak: f64 = 1.0;
    let is_out_of_reach = |&number: &usize| {
        of_peak = (of_peak / fall(chain, number)).min(1.0);
        of_peak < 1e-305
    };
    (1..highest)
        .find(is_out_of_reach)
        .map_or(highest, |last| last + 1)
}

/// Records the levels below `top`, for one step up into it.
pub(super) fn descend(chain: &Chain, top: usize, weights: &mut Weights) {
    let gap = 1.0 / (chain.arrivals.emitting[0].rate * chain.time_unit);
    let (mut leaving, mut exponent) = (1.0, 0);
    for number in (0..top).rev() {
        let entering = leaving * fall(chain, number);
        weights.set(number, leaving * gap, &[entering], exponent);
        let (mantissa, shift) = libm::frexp(entering);
        (leaving, exponent) = (mantissa, exponent + i64::from(shift));
    }
}

/// The loss for every capacity, by Erlang's recursion.
#[derive(Debug, Clone)]
pub(crate) struct Recursion {
    chain: Chain,
    capacity: usize,
    pub loss: f64,
}

impl Recursion {
    /// The curve at capacity 1.
    pub fn new(queue: &Queue) -> Self {
        let chain = Chain::new(queue);
        let loss = 1.0 / (1.0 + fall(&chain, 1));
        Self {
            chain,
            capacity: 1,
            loss,
        }
    }

    /// Adds so many places to the capacity.
    pub fn advance(&mut self, levels: usize) {
        for capacity in self.capacity + 1..=self.capacity + levels {
            self.loss /= self.loss + fall(&self.chain, capacity);
            if self.loss < f64::MIN_POSITIVE {
                self.loss = 0.0;
                break;
            }
        }
        self.capacity += levels;
    }
}
