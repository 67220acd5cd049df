use super::Error;
use crate::check;

/// Observed values, sorted and with ties merged, ready for any number of fits.
#[derive(Debug, Clone)]
pub struct Samples {
    values: Vec<f64>,
    probabilities: Vec<f64>,
    mean: f64,
    count: f64,
}

/// Compares the values and their shares of the weight, and not how many samples there were.
impl PartialEq for Samples {
    fn eq(&self, other: &Self) -> bool {
        (&self.values, &self.probabilities) == (&other.values, &other.probabilities)
    }
}

impl Samples {
    /// Values of equal weight. Zeros and ties are allowed.
    ///
    /// # Errors
    ///
    /// A value is negative or not finite, none is above zero, or the mean is too small for floating
    /// point.
    pub fn new(values: &[f64]) -> Result<Self, Error> {
        check::samples(values, 1)?;
        // Floats without a sign sort as their bits do, and integers sort faster.
        let mut bits: Vec<u64> = values.iter().map(|value| value.abs().to_bits()).collect();
        bits.sort_unstable();
        Self::from_sorted(
            bits.chunk_by(u64::eq)
                .map(|ties| (f64::from_bits(ties[0]), ties.len() as f64)),
            values.len() as f64,
        )
    }

    /// Values with a weight each, such as a count. Only the ratios of the weights matter
    /// to a fit.
    ///
    /// # Errors
    ///
    /// The lengths differ, a value or weight is negative or not finite, no value above zero has any
    /// weight, or the mean is too small for floating point or 1e100 times below the largest value.
    pub fn weighted(values: &[f64], weights: &[f64]) -> Result<Self, Error> {
        check::samples(values, 1)?;
        check::length("the weights", values.len(), weights.len())?;
        if let Some(index) = weights
            .iter()
            .position(|weight| !(*weight >= 0.0 && weight.is_finite()))
        {
            return Err(Error::InvalidWeight {
                index,
                value: weights[index],
            });
        }
        let heaviest = weights.iter().copied().fold(0.0, f64::max);
        let pairs = values
            .iter()
            .zip(weights)
            .map(|(value, weight)| (value.abs(), weight / heaviest));
        let mut pairs: Vec<_> = pairs
            .filter(|&(_, weight)| weight >= f64::MIN_POSITIVE)
            .collect();
        pairs.sort_unstable_by_key(|(value, weight)| (value.to_bits(), weight.to_bits()));
        let merged = pairs
            .chunk_by(|a, b| a.0 == b.0)
            .map(|ties| (ties[0].0, ties.iter().map(|tie| tie.1).sum()));
        let count = if weights.iter().all(|weight| weight.fract() == 0.0) {
            weights.iter().sum()
        } else {
            f64::INFINITY
        };
        Self::from_sorted(merged, count)
    }

    fn from_sorted(pairs: impl Iterator<Item = (f64, f64)>, count: f64) -> Result<Self, Error> {
        let (values, mut probabilities): (Vec<f64>, Vec<f64>) = pairs.unzip();
        let total: f64 = probabilities.iter().sum();
        probabilities.iter_mut().for_each(|weight| *weight /= total);
        let mean: f64 = values
            .iter()
            .zip(&probabilities)
            .map(|(value, probability)| value * probability)
            .sum();
        match values.last() {
            Some(&largest) if largest > 0.0 && mean.is_normal() && largest / mean < 1e100 => {
                Ok(Self {
                    values,
                    probabilities,
                    mean,
                    count,
                })
            }
            Some(&largest) if largest > 0.0 => Err(crate::Error::OutOfRange {
                what: "the mean of the samples",
            }
            .into()),
            _ => Err(Error::NoPositiveSample),
        }
    }

    /// The distinct values, rising.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The share of the weight that each of [`values`](Self::values) has.
    pub fn probabilities(&self) -> &[f64] {
        &self.probabilities
    }

    /// The weighted mean.
    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// How many samples there were; infinite for weights that are not counts.
    pub(super) fn count(&self) -> f64 {
        self.count
    }

    /// The least mean that a part of a fit may have, in units of the mean. Without one, zeros would
    /// make the likelihood unbounded.
    pub(super) fn shortest_mean(&self) -> f64 {
        let mut values = self.values.iter().map(|value| value / self.mean);
        (values.find(|&value| value > 0.0).unwrap_or(1.0) / 2.0).clamp(1e-30, 1e-3)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_as_weights_are_ties() {
        let tied = Samples::new(&[2.0, -0.0, 2.0, 0.0, 2.0, 2.0, 6.0, 6.0]).unwrap();
        assert_eq!(
            (tied.values(), tied.probabilities()),
            (&[0.0, 2.0, 6.0][..], &[0.25, 0.5, 0.25][..])
        );
        assert_eq!(
            Samples::weighted(
                &[6.0, 2.0, 9.0, 0.0, 2.0],
                &[1e308, 1e308, 0.0, 1e308, 1e308]
            ),
            Ok(tied)
        );
    }

    #[test]
    fn bad_values_and_weights_are_refused() {
        for values in [
            &[][..],
            &[0.0],
            &[1.0, -1.0],
            &[f64::NAN],
            &[f64::INFINITY],
            &[5e-324],
        ] {
            assert!(Samples::new(values).is_err(), "{values:?}");
        }
        for weights in [
            &[1.0][..],
            &[0.0, 0.0],
            &[1.0, 0.0],
            &[1.0, -1.0],
            &[f64::NAN, 1.0],
            &[1.0, 1e-200],
        ] {
            assert!(
                Samples::weighted(&[0.0, 1.0], weights).is_err(),
                "{weights:?}"
            );
        }
    }
}
