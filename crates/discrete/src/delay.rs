use crate::Error;
use crate::error::require;
use crate::levels::Levels;
use crate::weights::sum;

/// Running totals are kept once for this many probabilities, which saves the memory of a full
/// table.
const BLOCK: usize = 256;

/// The distribution of the delay of an admitted packet, in whole slots.
///
/// The delay runs from the end of the slot in which the packet arrives until its last byte has
/// left, so a packet of m bytes that finds the queue empty has a delay of m.
///
/// ```
/// use discrete::{Arrivals, Queue};
///
/// let delay = Queue::new(Arrivals::new(0.5, 10)?, 1000)?.solve()?.delay()?;
/// assert!((delay.mean() - 14.5).abs() < 1e-9);
/// assert_eq!(delay.quantile(0.5)?, 10.0);
/// # Ok::<(), discrete::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Delay {
    probabilities: Levels,
    /// For each block of stored values, their sum before it and after it.
    outside: Vec<(f64, f64)>,
}

impl Delay {
    pub(crate) fn from_weights(weights: Levels) -> Result<Self, Error> {
        let weights = weights.normalized().ok_or(Error::NothingAdmitted)?;
        let masses: Vec<f64> = weights.stored().chunks(BLOCK).map(sum).collect();
        let mut outside = vec![(0.0, 0.0); masses.len()];
        for block in 1..masses.len() {
            let mirrored = masses.len() - block;
            outside[block].0 = outside[block - 1].0 + masses[block - 1];
            outside[mirrored - 1].1 = outside[mirrored].1 + masses[mirrored];
        }
        Ok(Self {
            probabilities: weights,
            outside,
        })
    }

    /// The probabilities of a delay of 0 to `buffer` + 1 slots.
    ///
    /// For a long buffer the first call lists them, which no other result needs.
    pub fn probabilities(&self) -> &[f64] {
        self.probabilities.as_slice()
    }

    /// The mean, in slots.
    pub fn mean(&self) -> f64 {
        self.probabilities
            .weighted_sum(0..self.probabilities.len(), |slots| slots)
    }

    /// The variance, in slots squared.
    pub fn variance(&self) -> f64 {
        let mean = self.mean();
        self.probabilities
            .weighted_sum(0..self.probabilities.len(), |slots| (slots - mean).powi(2))
    }

    /// The probability of a delay of at most `slots`.
    ///
    /// # Errors
    ///
    /// If `slots` is NaN.
    pub fn cdf(&self, slots: f64) -> Result<f64, Error> {
        Ok(self.split_at(slots)?.0)
    }

    /// The probability of a delay of more than `slots`, precise however small.
    ///
    /// # Errors
    ///
    /// If `slots` is NaN.
    pub fn survival(&self, slots: f64) -> Result<f64, Error> {
        Ok(self.split_at(slots)?.1)
    }

    /// The least delay that a share `probability` of the packets does not exceed.
    ///
    /// # Errors
    ///
    /// Unless 0 ≤ `probability` ≤ 1.
    pub fn quantile(&self, probability: f64) -> Result<f64, Error> {
        require(
            (0.0..=1.0).contains(&probability),
            Error::InvalidProbability { value: probability },
        )?;
        let (mut too_short, mut enough) = (0, self.probabilities.len() - 1);
        while enough - too_short > 1 {
            let middle = too_short.midpoint(enough);
            let (below, above) = self.split(middle);
            let is_enough = if probability < 1.0 {
                below > 0.0 && below >= probability
            } else {
                above == 0.0
            };
            *(if is_enough {
                &mut enough
            } else {
                &mut too_short
            }) = middle;
        }
        Ok(enough as f64)
    }

    fn split_at(&self, slots: f64) -> Result<(f64, f64), Error> {
        require(!slots.is_nan(), Error::NotANumber)?;
        // The cast saturates, and no packet has a delay of 0.
        Ok(self.split((slots as usize).min(self.probabilities.len() - 1)))
    }

    /// The probabilities of at most and of more than `slots`.
    fn split(&self, slots: usize) -> (f64, f64) {
        let (stored, run) = (self.probabilities.stored(), self.probabilities.run());
        let last = self.probabilities.stored_below(slots + 1) - 1;
        let block = last / BLOCK;
        let end = stored.len().min((block + 1) * BLOCK);
        let (before, after) = self.outside[block];
        let below = before + sum(&stored[block * BLOCK..=last]) + run.sum(0..slots + 1);
        let above = after + sum(&stored[last + 1..end]) + run.sum(slots + 1..usize::MAX);
        if below < above {
            (below, 1.0 - below)
        } else {
            (1.0 - above, above)
        }
    }
}
