use phasetype::Countdown;

use crate::level::Level;
use crate::waiting::Found;
use crate::{Error, Overflow, Queue};

/// The stationary state of a queue.
#[derive(Debug, Clone)]
pub struct Solution {
    probabilities: Vec<f64>,
    arrival_probabilities: Vec<f64>,
    throughput: f64,
    overflow: Overflow,
    level: Level,
    found: Found,
}

impl Solution {
    /// The share of time with 0, 1, …, N requests present.
    pub fn probabilities(&self) -> &[f64] {
        &self.probabilities
    }

    /// The share of arrivals that find 0, 1, …, N requests present.
    pub fn arrival_probabilities(&self) -> &[f64] {
        &self.arrival_probabilities
    }

    /// The share of arrivals that are lost; 0 when they are blocked instead.
    pub fn loss_probability(&self) -> f64 {
        self.arrival_probabilities[self.capacity()]
    }

    /// The share of arrivals, lost ones included, that find the server idle.
    pub fn no_wait_probability(&self) -> f64 {
        self.arrival_probabilities[0]
    }

    /// The share of time for which the source is blocked; 0 when arrivals are lost instead.
    pub fn blocking_probability(&self) -> f64 {
        match self.overflow {
            Overflow::Lost => 0.0,
            Overflow::Blocked => self.probabilities[self.capacity()],
        }
    }

    /// The share of time for which the server is busy.
    pub fn utilization(&self) -> f64 {
        let busy: f64 = self.probabilities[1..].iter().sum();
        busy / (busy + self.probabilities[0])
    }

    /// Requests served per unit of time.
    pub fn throughput(&self) -> f64 {
        self.throughput
    }

    /// The mean number of requests present, the one in service included.
    pub fn mean_number(&self) -> f64 {
        mean_index(&self.probabilities)
    }

    /// The mean time from an accepted request's arrival to the start of its service.
    pub fn mean_wait(&self) -> f64 {
        mean_index(&self.probabilities[1..]) / self.throughput
    }

    /// The mean time from an accepted request's arrival to its departure.
    pub fn mean_sojourn(&self) -> f64 {
        self.mean_number() / self.throughput
    }

    /// The distribution of an accepted request's wait, which has a mass at zero.
    ///
    /// ```
    /// use phph1n::{PhaseType, Queue};
    ///
    /// let queue = Queue::new(PhaseType::exponential(2.0)?, PhaseType::exponential(1.0)?, 200)?;
    /// let wait = queue.solve()?.waiting_time()?;
    /// assert!((wait.quantile(0.99)? - 2.0 * f64::ln(50.0)).abs() < 1e-10);
    /// # Ok::<(), phph1n::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// It would start from more than [`MAX_WAITING_STATES`](crate::MAX_WAITING_STATES), or
    /// arrivals are blocked and service depends on their phase.
    pub fn waiting_time(&self) -> Result<Countdown, Error> {
        self.found.waiting_time(
            &self.level,
            &self.arrival_probabilities[..self.capacity()],
            self.overflow,
        )
    }

    fn capacity(&self) -> usize {
        self.probabilities.len() - 1
    }

    pub(crate) fn level(&self) -> &Level {
        &self.level
    }
}

fn mean_index(probabilities: &[f64]) -> f64 {
    probabilities
        .iter()
        .enumerate()
        .map(|(index, p)| index as f64 * p)
        .sum()
}

/// A solution before it is normalized. Each level has a binary exponent of its own, since the
/// weights span far more than the range of floating point.
pub(crate) struct Weights {
    times: Vec<f64>,
    /// Entry n holds the arrivals that find n requests, on the scale of level n + 1 if that exists.
    arrivals: Vec<f64>,
    exponents: Vec<i64>,
    found: Found,
    time_unit: f64,
    resolution: f64,
}

impl Weights {
    pub(crate) fn new(capacity: usize, ups: usize, time_unit: f64, resolution: f64) -> Self {
        Self {
            times: vec![0.0; capacity + 1],
            arrivals: vec![0.0; capacity + 1],
            exponents: vec![0; capacity + 1],
            found: Found::new(capacity, ups),
            time_unit,
            resolution,
        }
    }

    /// Records the time at a level and the steps up into it, and returns the sum of those.
    pub(crate) fn set(&mut self, number: usize, time: f64, ups: &[f64], exponent: i64) -> f64 {
        let flow = ups.iter().sum();
        self.times[number] = time;
        self.exponents[number] = exponent;
        if let Some(found) = number.checked_sub(1) {
            self.arrivals[found] = flow;
            self.found.set(found, ups, flow);
        }
        flow
    }

    /// Records the lost arrivals, on the scale of the top level.
    pub(crate) fn set_lost(&mut self, lost: f64) {
        let capacity = self.times.len() - 1;
        self.arrivals[capacity] = lost;
    }

    pub(crate) fn into_solution(mut self, queue: &Queue, level: Level) -> Solution {
        let capacity = queue.capacity();
        let exponents = &self.exponents;
        let (time, time_exponent) =
            normalize(&mut self.times, |number| exponents[number], self.resolution);
        let (flow, flow_exponent) = normalize(
            &mut self.arrivals,
            |found| exponents[capacity.min(found + 1)],
            self.resolution,
        );
        let accepted: f64 = self.arrivals[..capacity].iter().sum();
        let throughput =
            shifted(accepted * flow / time, flow_exponent - time_exponent) / self.time_unit;
        let (probabilities, arrival_probabilities) = (self.times, self.arrivals);
        Solution {
            probabilities,
            arrival_probabilities,
            throughput,
            overflow: queue.overflow(),
            level,
            found: self.found,
        }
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
    for (index, weight) in weights.iter_mut().enumerate() {
        *weight = shifted(*weight, exponent(index) - largest);
    }
    let total: f64 = weights.iter().sum();
    for weight in weights {
        *weight = if *weight < resolution * total {
            0.0
        } else {
            *weight / total
        };
    }
    (total, largest)
}
