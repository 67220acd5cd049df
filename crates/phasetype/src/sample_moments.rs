use crate::{Error, check};

/// The first three moments of a sample, taken as a distribution (divided by the count).
///
/// ```
/// let sizes = phasetype::SampleMoments::new(&[64.0, 64.0, 1500.0, 1500.0])?;
/// assert_eq!(sizes.mean(), 782.0);
/// assert_eq!(sizes.skewness(), 0.0);
/// # Ok::<(), phasetype::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SampleMoments {
    count: usize,
    mean: f64,
    scv: f64,
    /// The third central moment over the cubed mean.
    relative_third: f64,
}

impl SampleMoments {
    /// The moments of these values.
    ///
    /// # Errors
    ///
    /// There are no values, one is negative or not finite, or the third moment overflows.
    pub fn new(samples: &[f64]) -> Result<Self, Error> {
        check::samples(samples, 1)?;
        let count = samples.len() as f64;
        // The second pass removes the first one's rounding, so a constant has an SCV of exactly 0.
        let rough = samples.iter().sum::<f64>() / count;
        let mean = rough + samples.iter().map(|x| x - rough).sum::<f64>() / count;
        let (mut second, mut third) = (0.0, 0.0);
        if mean > 0.0 {
            for deviation in samples.iter().map(|x| (x - mean) / mean) {
                second += deviation * deviation;
                third += deviation * deviation * deviation;
            }
        }
        let moments = Self {
            count: samples.len(),
            mean,
            scv: second / count,
            relative_third: third / count,
        };
        if !moments.raw()[2].is_finite() {
            return Err(Error::OutOfRange {
                what: "the third moment of the samples",
            });
        }
        Ok(moments)
    }

    /// The number of values.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The mean.
    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// The variance.
    pub fn variance(&self) -> f64 {
        self.scv * self.mean * self.mean
    }

    /// The variance over the squared mean; 0 for a constant.
    pub fn scv(&self) -> f64 {
        self.scv
    }

    /// The third central moment over the cubed standard deviation; 0 for a constant.
    pub fn skewness(&self) -> f64 {
        if self.scv > 0.0 {
            self.relative_third / (self.scv * self.scv.sqrt())
        } else {
            0.0
        }
    }

    /// The raw moments `E[X]`, `E[X²]` and `E[X³]`.
    pub fn raw(&self) -> [f64; 3] {
        let Self {
            mean,
            scv,
            relative_third,
            ..
        } = *self;
        [
            mean,
            mean.powi(2) * (1.0 + scv),
            mean.powi(3) * (1.0 + 3.0 * scv + relative_third),
        ]
    }
}
