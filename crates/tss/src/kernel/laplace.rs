//! The dissertation's kernel: the next queue has the diffusion's transient law (chapter 3).
//!
//! The dissertation draws it independently of the step's counts, which breaks their balance.
//! Here the noise in the counts picks the quantile. The queue keeps the same law, and away from
//! the barriers it moves by exactly arrivals − service.

use diffusion::{Queue, Solution};
use rand::RngExt;

use super::bridge::bridge;
use super::step::{Outcome, Step};
use crate::Error;
use crate::random::Stream;

/// Arrivals this many deviations from their running mean show that the rate has changed.
const RATE_CHANGE_DEVIATIONS: f64 = 4.0;
/// The steps that the running mean remembers.
const MEMORY_STEPS: f64 = 200.0;
/// The bridge is used instead with less variance than this, or this many deviations from both
/// barriers.
const LEAST_VARIANCE: f64 = 1.0;
const CLEAR_DEVIATIONS: f64 = 7.0;
/// A step has a real chance of loss if it expects this many, or ends above this share of the
/// buffer.
const LIKELY_LOSSES: f64 = 0.05;
const NEARLY_FULL: f64 = 0.75;

#[derive(Debug, Clone, Default)]
pub(crate) struct Laplace {
    solution: Solution,
    mean_arrivals: f64,
    steps_averaged: f64,
    /// The law's expected losses so far, less the packets lost.
    owed: f64,
}

impl Laplace {
    pub(crate) fn advance(&mut self, step: &Step, rng: &mut Stream) -> Result<Outcome, Error> {
        self.track_rate(step);
        let variance = self.mean_arrivals * step.arrival_scv + step.mean_service * step.service_scv;
        let (start, limit) = (step.held, step.limit);
        let change = step.arrivals - step.service;
        let reach = CLEAR_DEVIATIONS * variance.sqrt();
        let reaches_top = start + change.max(0.0) + reach > limit;
        let reaches_bottom = start + change.min(0.0) - reach < 0.0;
        if variance < LEAST_VARIANCE || step.limit < 2.0 || !(reaches_top || reaches_bottom) {
            return Ok(bridge(step, rng));
        }

        // Uniform noise makes the whole count continuous, so that the quantile is uniform.
        let dither = rng.random::<f64>() - 0.5;
        let noise = change + dither - (self.mean_arrivals - step.mean_service);
        let probability = libm::erfc(-noise / (2.0 * variance).sqrt()) / 2.0;
        let level = self.quantile(step, probability.clamp(1e-9, 1.0 - 1e-9));
        let level = level.map_err(|error| Error::Kernel {
            message: error.to_string(),
        })?;
        let held = (level - dither).round();
        let unheld = start + change - held;
        if !reaches_top {
            return Ok(step.settle(0.0, held));
        }
        if !reaches_bottom {
            return Ok(step.settle(unheld, held.min(start + change)));
        }

        // A path that meets both barriers loses more than its net change shows. So the law's
        // expected losses are summed, and taken in steps that have a real chance of loss.
        let expected = self.solution.expected_losses();
        self.owed += expected;
        let lossy = expected > LIKELY_LOSSES || level > NEARLY_FULL * limit;
        let forced = if self.owed > -reach { unheld } else { 0.0 };
        let lost = if lossy {
            forced.max(self.owed.trunc())
        } else {
            0.0
        };
        let outcome = step.settle(lost, held);
        self.owed -= outcome.lost;
        Ok(outcome)
    }

    /// The law needs the arrival rate, of which the count is only a noisy reading.
    fn track_rate(&mut self, step: &Step) {
        let surprise = step.arrivals - self.mean_arrivals;
        let variance = self.mean_arrivals.max(step.arrivals) * step.arrival_scv;
        if surprise.abs() > RATE_CHANGE_DEVIATIONS * variance.sqrt() {
            self.steps_averaged = 0.0;
        }
        self.steps_averaged = (self.steps_averaged + 1.0).min(MEMORY_STEPS);
        self.mean_arrivals += surprise / self.steps_averaged;
    }

    /// A quantile of the next queue, with the step as the unit of time.
    fn quantile(&mut self, step: &Step, probability: f64) -> Result<f64, diffusion::Error> {
        let queue = Queue::new(
            self.mean_arrivals,
            step.arrival_scv,
            step.mean_service,
            step.service_scv,
            step.limit as usize,
        )?;
        queue.solve_into(step.held, 1.0, &mut self.solution)?;
        self.solution.quantile(probability)
    }
}
