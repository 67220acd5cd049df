use crate::special::{bisect, normal_excess, normal_survival};
use crate::tally::Tally;
use crate::{Estimate, Queue};

/// What an [`Ensemble`](crate::Ensemble) found for one buffer.
///
/// An event that no path saw has a mean of 0, and its `ci95` is an upper bound at 95% confidence.
/// The bound treats each path as one trial, since its steps are not independent: for overflow it
/// is about 3 over the number of paths. With events on only a few paths, the interval is rough.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct BufferOutcome {
    buffer: f64,
    overflow_probability: Estimate,
    loss_probability: Estimate,
    paths_with_overflow: u64,
    paths_with_loss: u64,
}

impl BufferOutcome {
    /// From the totals of paths that each had `steps` after the warm-up.
    pub(super) fn new(
        queue: &Queue,
        buffer: f64,
        steps: usize,
        [above, lost]: &[Tally; 2],
    ) -> Self {
        let per_step = 1.0 / steps as f64;
        // The chance per path at which all the paths miss an event one time in twenty.
        let unseen = -(0.05_f64.ln() / above.count() as f64).exp_m1();
        let mut overflow_probability = above.estimate(per_step);
        if above.positive() == 0 {
            overflow_probability = Estimate::new(0.0, unseen);
        } else if overflow_probability.ci95() == 0.0 {
            // Every path gave the same value. The chance of another has the same bound as an unseen
            // event.
            overflow_probability = Estimate::new(overflow_probability.mean(), unseen);
        }
        let loss_probability = match lost.positive() {
            0 => Estimate::new(0.0, largest_loss(queue, unseen)),
            _ => lost.estimate(per_step / queue.mean_level()),
        };
        Self {
            buffer,
            overflow_probability,
            loss_probability,
            paths_with_overflow: above.positive(),
            paths_with_loss: lost.positive(),
        }
    }

    /// The buffer b.
    pub fn buffer(&self) -> f64 {
        self.buffer
    }

    /// P(Q > b): the share of the time that a queue with an infinite buffer holds more than b.
    pub fn overflow_probability(&self) -> Estimate {
        self.overflow_probability
    }

    /// The volume that a queue with buffer b loses, over the mean input.
    ///
    /// Gaussian input can be negative, so this can exceed 1 when σ is well above the mean.
    pub fn loss_probability(&self) -> Estimate {
        self.loss_probability
    }

    /// The number of paths that overflowed after the warm-up.
    pub fn paths_with_overflow(&self) -> u64 {
        self.paths_with_overflow
    }

    /// The number of paths that lost something after the warm-up.
    pub fn paths_with_loss(&self) -> u64 {
        self.paths_with_loss
    }
}

/// The most that can be lost if only a share `chance` of the steps lose anything.
///
/// A step loses no more than its input above the rate, so at worst these are the steps with the
/// largest input.
fn largest_loss(queue: &Queue, chance: f64) -> f64 {
    let drift = queue.drift();
    let least_input = bisect(-10.0, 10.0, |z| normal_survival(z) > chance).max(drift);
    let lost = normal_excess(least_input) + (least_input - drift) * normal_survival(least_input);
    (lost / queue.mean_level()).max(f64::MIN_POSITIVE)
}
