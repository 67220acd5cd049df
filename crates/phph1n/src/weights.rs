//! A solution before it is normalized.

use crate::chain::Chain;
use crate::shares::Shares;
use crate::waiting::{Found, Wait};
use crate::{Queue, Solution};

/// With an infinite capacity, the list of levels ends when those above it hold less than this share
/// of the time that all servers are busy.
pub(crate) const UNLISTED_SHARE: f64 = 1e-16;
/// It also ends after this many levels with waiting requests.
pub(crate) const MOST_LISTED: usize = 100_000;

/// What a solver has to get right.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Detail {
    Everything,
    /// Enough for the waiting time: levels that hardly any waiting request sees may be left out.
    Waits,
    /// Only the means.
    Means,
}

/// The time at each level up to some top, and the arrivals there. Each level has a binary exponent
/// of its own, since the weights span far more than the range of floating point.
pub(crate) struct Weights {
    times: Vec<f64>,
    /// Entry n holds the arrivals that find n requests, on the scale of level n + 1 if that exists.
    arrivals: Vec<f64>,
    exponents: Vec<i64>,
    /// If the top stands for all levels from there up: their mean height above it.
    unlisted_height: Option<f64>,
    wait: Wait,
    time_unit: f64,
    resolution: f64,
}

impl Weights {
    pub fn new(top: usize, time_unit: f64, wait: Wait) -> Self {
        Self {
            times: vec![0.0; top + 1],
            arrivals: vec![0.0; top + 1],
            exponents: vec![0; top + 1],
            unlisted_height: None,
            wait,
            time_unit,
            resolution: 0.0,
        }
    }

    /// Weights that keep the steps up into each level, of which there are `ups` kinds once all
    /// servers are busy. The waiting time follows from them.
    pub fn by_steps(chain: &Chain, top: usize, ups: usize) -> Self {
        let found = Found::new(chain.servers, top, ups);
        Self::new(top, chain.time_unit, Wait::Counts(found))
    }

    /// Records the time at a level and the steps up into it.
    pub fn set(&mut self, number: usize, time: f64, ups: &[f64], exponent: i64) {
        self.times[number] = time;
        self.exponents[number] = exponent;
        if let Some(found) = number.checked_sub(1) {
            self.arrivals[found] = ups.iter().sum();
            if let Wait::Counts(steps) = &mut self.wait {
                steps.set(found, ups, self.arrivals[found]);
            }
        }
    }

    /// Records the lost arrivals, on the scale of the top level.
    pub fn set_lost(&mut self, lost: f64) {
        let top = self.times.len() - 1;
        self.arrivals[top] = lost;
    }

    /// Makes the top stand for all levels from there up, with their arrivals, and their time
    /// weighted by the height above the top.
    pub fn set_unlisted(&mut self, arrivals: f64, area: f64) {
        self.set_lost(arrivals);
        let time = self.times[self.times.len() - 1];
        self.unlisted_height = Some(if time > 0.0 { area / time } else { 0.0 });
    }

    /// Probabilities below `resolution` will be reported as 0.
    pub fn zero_below(&mut self, resolution: f64) {
        self.resolution = self.resolution.max(resolution);
    }

    pub fn into_solution(mut self, queue: &Queue) -> Solution {
        let top = self.times.len() - 1;
        let exponents = &self.exponents;
        let (time, time_exponent) =
            normalize(&mut self.times, |number| exponents[number], self.resolution);
        let (flow, flow_exponent) = normalize(
            &mut self.arrivals,
            |found| exponents[top.min(found + 1)],
            self.resolution,
        );
        let mut shares = Shares {
            offered_rate: shifted(flow / time, flow_exponent - time_exponent) / self.time_unit,
            probabilities: self.times,
            arrival_probabilities: self.arrivals,
            ..Shares::default()
        };
        let length = if let Some(height) = self.unlisted_height {
            shares.unlisted_time = shares.probabilities[top];
            shares.unlisted_arrivals = shares.arrival_probabilities[top];
            shares.unlisted_height = height;
            top
        } else if queue.has_infinite_capacity() {
            let last = shares.probabilities.iter().rposition(|&share| share > 0.0);
            last.map_or(0, |last| last + 1)
        } else {
            queue.capacity() + 1
        };
        shares.probabilities.resize(length, 0.0);
        shares.arrival_probabilities.resize(length, 0.0);
        Solution::new(queue.clone(), shares, self.wait)
    }
}

fn shifted(value: f64, exponent: i64) -> f64 {
    libm::scalbn(value, exponent.clamp(-4096, 4096) as i32)
}

/// Turns weights with exponents into probabilities, and returns their total with its exponent.
fn normalize(weights: &mut [f64], exponent: impl Fn(usize) -> i64, resolution: f64) -> (f64, i64) {
    let positive = weights
        .iter()
        .enumerate()
        .filter(|(_, weight)| **weight > 0.0);
    let largest = positive
        .map(|(index, &weight)| exponent(index) + i64::from(libm::ilogb(weight)))
        .max()
        .unwrap_or(0);
    for (index, weight) in weights
        .iter_mut()
        .enumerate()
        .filter(|(_, weight)| **weight > 0.0)
    {
        *weight = shifted(*weight, exponent(index) - largest);
    }
    let total: f64 = weights.iter().sum();
    for weight in weights.iter_mut().filter(|weight| **weight > 0.0) {
        *weight = if *weight < resolution * total {
            0.0
        } else {
            *weight / total
        };
    }
    (total, largest)
}
