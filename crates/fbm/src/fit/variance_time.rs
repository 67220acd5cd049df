use super::Centered;
use crate::{Error, check};

/// Fewer blocks than this give too rough a variance.
const FEWEST_BLOCKS: usize = 8;

/// The variance of a series' block means against the size of the blocks.
///
/// On logarithmic axes fractional Gaussian noise gives a line of slope 2H − 2, so the plot shows
/// over which time scales the model holds. As an estimator of H it is rough and too low under
/// strong dependence; [`Fit::whittle`](crate::Fit::whittle) is better and has an interval.
///
/// ```
/// use fbm::rand::SeedableRng;
/// use fbm::{ChaCha8Rng, CirculantEmbedding, Generator, VarianceTime};
///
/// let noise = CirculantEmbedding::new(0.7, 50_000)?.noise(&mut ChaCha8Rng::seed_from_u64(1));
/// assert!((VarianceTime::new(&noise)?.hurst() - 0.7).abs() < 0.1);
/// # Ok::<(), fbm::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct VarianceTime {
    block_sizes: Vec<usize>,
    relative_variances: Vec<f64>,
    regression_line: Vec<f64>,
    hurst: f64,
}

impl VarianceTime {
    /// Aggregates `series` over block sizes from 1 to an eighth of its length.
    ///
    /// # Errors
    /// As for [`Fit::whittle`](crate::Fit::whittle), and if the block means vary at only one size.
    pub fn new(series: &[f64]) -> Result<Self, Error> {
        let values = Centered::new(series)?.deviations;
        let sizes = std::iter::successors(Some(1_usize), |size| Some((size * 4).div_ceil(3)));
        let whole = variance_of_means(&values, 1);
        // Blocks that span whole periods of a periodic series have no variance to take the log of.
        let (block_sizes, relative_variances): (Vec<usize>, Vec<f64>) = sizes
            .take_while(|size| size * FEWEST_BLOCKS <= values.len())
            .map(|size| (size, variance_of_means(&values, size) / whole))
            .filter(|&(_, variance)| variance > 1e-24)
            .unzip();
        check::require(block_sizes.len() > 1, Error::ConstantSeries)?;

        let xs: Vec<f64> = block_sizes.iter().map(|&size| (size as f64).ln()).collect();
        let ys: Vec<f64> = relative_variances
            .iter()
            .map(|variance| variance.ln())
            .collect();
        let (x_mean, y_mean) = (mean(&xs), mean(&ys));
        let covariance: f64 = xs
            .iter()
            .zip(&ys)
            .map(|(x, y)| (x - x_mean) * (y - y_mean))
            .sum();
        let slope = covariance / xs.iter().map(|x| (x - x_mean).powi(2)).sum::<f64>();
        let regression_line = xs
            .iter()
            .map(|x| (y_mean + slope * (x - x_mean)).exp())
            .collect();
        Ok(Self {
            block_sizes,
            relative_variances,
            regression_line,
            hurst: 1.0 + 0.5 * slope,
        })
    }

    /// The block sizes, in ascending order and about eight to a decade.
    pub fn block_sizes(&self) -> &[usize] {
        &self.block_sizes
    }

    /// For each block size, the variance of the block means over that of the series.
    pub fn relative_variances(&self) -> &[f64] {
        &self.relative_variances
    }

    /// For each block size, the relative variance on the least-squares line.
    pub fn regression_line(&self) -> &[f64] {
        &self.regression_line
    }

    /// One plus half the slope of the line. For a series unlike the model it can leave (0, 1).
    pub fn hurst(&self) -> f64 {
        self.hurst
    }
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn variance_of_means(values: &[f64], size: usize) -> f64 {
    let means: Vec<f64> = values.chunks_exact(size).map(mean).collect();
    let center = mean(&means);
    means.iter().map(|x| (x - center).powi(2)).sum::<f64>() / (means.len() - 1) as f64
}
