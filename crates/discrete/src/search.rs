//! The search for the least size at which a falling loss meets a target.

use crate::Error;
use crate::error::require;

/// After this many predictions, every other step halves the range, which bounds the worst case.
const TRUSTED_PREDICTIONS: usize = 8;

pub(crate) struct Search<'a> {
    pub(crate) loss: &'a dyn Fn(usize) -> Result<f64, Error>,
    /// Below this size everything is lost.
    pub(crate) least: usize,
    /// The size of the largest packet. The loss follows `growth` from about there on.
    pub(crate) packet: usize,
    /// The logarithm of the ratio of neighboring probabilities in a long buffer.
    pub(crate) growth: f64,
    /// No size loses less than this.
    pub(crate) floor: f64,
    pub(crate) limit: usize,
    pub(crate) load: f64,
}

/// A size and its loss.
pub(crate) type Trial = (usize, f64);

impl Search<'_> {
    /// A size that meets `target` where one less does not.
    pub(crate) fn smallest(&self, target: f64) -> Result<Trial, Error> {
        require(
            target > 0.0 && target < 1.0,
            Error::InvalidTarget { target },
        )?;
        let unreachable = Error::Unreachable {
            target,
            load: self.load,
            limit: self.limit,
        };
        require(
            self.load <= 1.0 || target >= self.floor,
            unreachable.clone(),
        )?;
        let mut size = self.least.min(self.limit);
        let (mut low, mut enough, mut previous) = (size, None, None);
        let mut predictions = 0;
        loop {
            let trial = (size, (self.loss)(size)?);
            if trial.1 <= target {
                enough = Some(trial);
            } else {
                low = size + 1;
            }
            let (high, plain) = match enough {
                Some(found) if found.0 == low => return Ok(found),
                Some((high, _)) => (high - 1, low.midpoint(high)),
                None if low > self.limit => return Err(unreachable),
                None => (self.limit, 2 * size + 1),
            };
            let prediction = previous
                .replace(trial)
                .filter(|earlier| earlier.0.min(size) + 1 >= self.packet)
                .map(|earlier| self.predict(earlier, trial, target).ceil());
            predictions += usize::from(prediction.is_some());
            let is_trusted = predictions <= TRUSTED_PREDICTIONS || predictions % 2 == 0;
            size = match prediction.filter(|_| is_trusted) {
                Some(size) if (low as f64 - 1.0..=high as f64 + 1.0).contains(&size) => {
                    size as usize
                }
                // The target seems out of reach, and the largest size settles that.
                Some(size) if enough.is_none() && !(size < low as f64) => high,
                _ => plain,
            }
            .clamp(low, high);
        }
    }

    /// Where the loss reaches `target`, or NaN if it never does.
    ///
    /// Once the probabilities are geometric, 1/loss is a + b·e^(−θ·size), or a + b·size at a load
    /// of 1. Two trials fix a and b.
    fn predict(&self, first: Trial, second: Trial, target: f64) -> f64 {
        let span = second.0 as f64 - first.0 as f64;
        let share = (first.1 - target) / (first.1 - second.1) * (second.1 / target);
        let distance = if self.growth == 0.0 {
            share * span
        } else {
            (share * (-self.growth * span).exp_m1()).ln_1p() / -self.growth
        };
        first.0 as f64 + distance
    }
}
