use super::sweep::Levels;
use crate::chain::{Chain, Level};
use crate::matrix::scale;
use crate::weights::Weights;
use crate::{Error, Overflow, Queue, Solution};

/// What the [`Iteration`](crate::Iteration) found: the solution, and the quantities it iterates on.
#[derive(Debug, Clone)]
pub struct IterativeSolution {
    solution: Solution,
    chain: Chain,
    levels: Levels,
    sweeps: usize,
    estimated_error: f64,
    overflow: Overflow,
    arrival_rate: f64,
    load: f64,
}

impl IterativeSolution {
    /// Equations (2) and (7), with an exponent apart so that the product cannot overflow.
    pub(super) fn new(
        queue: &Queue,
        chain: Chain,
        levels: Levels,
        sweeps: usize,
        drift: f64,
    ) -> Self {
        let Levels {
            ups,
            width,
            ref arrival_rates,
            ref service_rates,
            ..
        } = levels;
        let capacity = queue.capacity();
        let mut weights = Weights::by_steps(&chain, capacity, ups);
        weights.set(0, 1.0 / chain.time_unit, &[], 0);
        let (mut time, mut exponent) = (1.0, 0);
        let mut arrivals = vec![0.0; ups];
        for number in 1..=capacity {
            let (mantissa, shift) =
                libm::frexp(time * arrival_rates[number - 1] / service_rates[number]);
            (time, exponent) = (mantissa, exponent + i64::from(shift));
            arrivals.copy_from_slice(&levels.exits[(number - 1) * width..][..ups]);
            scale(
                &mut arrivals,
                time * service_rates[number] / arrival_rates[number - 1],
            );
            weights.set(number, time / chain.time_unit, &arrivals, exponent);
        }
        weights.set_lost(time * arrival_rates[capacity]);
        let (overflow, arrival_rate, load) = (queue.overflow(), queue.arrival_rate(), queue.load());
        let solution = weights.into_solution(queue);
        Self {
            estimated_error: drift.max(super::drift::imbalance(queue, &solution, &levels)),
            solution,
            chain,
            levels,
            sweeps,
            overflow,
            arrival_rate,
            load,
        }
    }

    /// The stationary state.
    pub fn solution(&self) -> &Solution {
        &self.solution
    }

    /// The number of sweeps that were needed.
    pub fn sweeps(&self) -> usize {
        self.sweeps
    }

    /// About the largest relative error of any probability, the loss included, judged by the rate
    /// of convergence. It is infinite if further sweeps did not slow down at all.
    pub fn estimated_error(&self) -> f64 {
        self.estimated_error
    }

    /// α(n), the rate of arrivals while n = 0, 1, …, N requests are present.
    pub fn arrival_rates(&self) -> &[f64] {
        &self.levels.arrival_rates
    }

    /// u(n), the rate of departures while n = 0, 1, …, N requests are present; u(0) is 0.
    pub fn service_rates(&self) -> &[f64] {
        &self.levels.service_rates
    }

    /// p(j, i | n), indexed by arrival phase j and then by service phase i; `None` above the capacity.
    ///
    /// An empty queue has no service phase, so each row has one entry. A blocked source has no
    /// arrival phase, so there is one row.
    pub fn conditional_probabilities(&self, number: usize) -> Option<Vec<Vec<f64>>> {
        let entries = self.levels.entries.chunks(self.levels.width).nth(number)?;
        let is_blocked = number == self.levels.capacity() && self.overflow == Overflow::Blocked;
        let overflow = if is_blocked {
            self.overflow
        } else {
            Overflow::Lost
        };
        let level = Level::full(&self.chain, number, overflow);
        let mut times = vec![0.0; level.states()];
        level.occupy(entries, &entries[self.levels.ups..], &mut times);
        let (total, phases) = (times.iter().sum::<f64>(), self.chain.arrivals.phases);
        let row = |share: &dyn Fn(&[f64]) -> f64| {
            let by_service_phase = times.chunks(phases);
            by_service_phase.map(|times| share(times) / total).collect()
        };
        Some(match is_blocked {
            true => vec![row(&|times| times.iter().sum())],
            false => (0..phases)
                .map(|phase| row(&|times| times[phase]))
                .collect(),
        })
    }

    /// This iterate, as the start for another queue.
    pub(super) fn adapted(&self, queue: &Queue, level: &Level) -> Result<Levels, Error> {
        let expected = (level.downs_in(), level.ups_in());
        let found = (self.chain.arrivals.phases, self.chain.service.phases());
        if expected != found {
            return Err(Error::WarmStartMismatch { expected, found });
        }
        let (old, mut new) = (&self.levels, Levels::equally_likely(level, queue));
        let arrival_speedup = queue.arrival_rate() / self.arrival_rate;
        let service_speedup = arrival_speedup * self.load / queue.load();
        let (capacity, middle) = (new.capacity(), old.capacity().div_ceil(2));
        for number in 0..=capacity {
            // A level starts from the old one at the same distance from the nearer end of the
            // queue, or else from the old middle level.
            let twin = if 2 * number <= capacity {
                number.min(middle)
            } else {
                old.capacity().saturating_sub(capacity - number).max(middle)
            };
            let exits = &mut new.exits[number * new.width..][..new.width];
            let (up, down) = exits.split_at_mut(new.ups);
            let (old_up, old_down) = old.exits[twin * old.width..][..old.width].split_at(old.ups);
            let parts = [
                (
                    up,
                    old_up,
                    old.arrival_rates[twin],
                    arrival_speedup,
                    &mut new.arrival_rates[number],
                ),
                (
                    down,
                    old_down,
                    old.service_rates[twin],
                    service_speedup,
                    &mut new.service_rates[number],
                ),
            ];
            for (exits, old_exits, old_rate, speedup, rate) in
                parts.into_iter().filter(|part| part.2 > 0.0)
            {
                exits.copy_from_slice(old_exits);
                scale(exits, speedup);
                *rate = old_rate * speedup;
            }
        }
        Ok(new)
    }
}
