use std::fmt;

use super::Centered;
use super::anomaly::{self, Anomaly};
use super::spectrum::{Band, density, periodogram};
use crate::special::{NORMAL_975, chi_squared_survival};
use crate::{Error, Estimate, Traffic};

const LOWEST_HURST: f64 = 0.001;
const HIGHEST_HURST: f64 = 0.999;

/// How often a true fractional Gaussian noise is taken for something else.
const FALSE_ALARM_RATE: f64 = 0.001;

/// Fractional Gaussian noise fitted to a series, such as the bytes that arrive in each interval.
///
/// The intervals assume that the model holds, so look at [`misfit`](Self::misfit) first.
///
/// ```
/// use fbm::rand::SeedableRng;
/// use fbm::{ChaCha8Rng, CirculantEmbedding, Fit, Generator};
///
/// let noise = CirculantEmbedding::new(0.8, 10_000)?.noise(&mut ChaCha8Rng::seed_from_u64(1));
/// let fit = Fit::whittle(&noise)?;
/// assert!((fit.hurst().mean() - 0.8).abs() < 0.02);
/// assert_eq!(fit.misfit(), None);
/// # Ok::<(), fbm::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Fit {
    hurst: Estimate,
    mean: Estimate,
    sigma: Estimate,
    sample_sigma: f64,
    p_value: f64,
    misfit: Option<Misfit>,
    anomalies: Vec<Anomaly>,
    without_anomalies: Option<Box<Fit>>,
}

/// A reason to distrust a [`Fit`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum Misfit {
    /// The search stopped at H = 0.999, as it does for a trend, a running total or strong
    /// short-range correlation.
    HurstAtOne,
    /// The search stopped at H = 0.001, as it does for a series that was differenced once too
    /// often.
    HurstAtZero,
    /// The spectrum has another shape than the model's: the [p-value](Fit::p_value) is below 0.001.
    Spectrum,
    /// The series has [outliers or dropouts](Fit::anomalies), which act as added noise.
    Anomalies,
}

impl fmt::Display for Misfit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::HurstAtOne => "the estimate stops at H = 1, as it does for a trend, a running total or strong short-range correlation",
            Self::HurstAtZero => "the estimate stops at H = 0, as it does for a series that was differenced once too often",
            Self::Spectrum => "the spectrum does not have the shape of fractional Gaussian noise",
            Self::Anomalies => "the series has outliers or dropouts",
        })
    }
}

impl Fit {
    /// Fits by Whittle's approximate maximum likelihood.
    ///
    /// H minimizes ln mean(I/f) + mean(ln f) over the Fourier frequencies, where I is the
    /// periodogram and f the model's spectral density; σ² is then mean(I/f). The second term is
    /// summed and not taken for its integral, which would bias H in short series.
    ///
    /// # Errors
    /// For a series that is constant, has a value not within ±10²⁵⁰, or has fewer than
    /// [`MIN_SERIES`](crate::MIN_SERIES) or more than [`MAX_SERIES`](crate::MAX_SERIES) values.
    pub fn whittle(series: &[f64]) -> Result<Self, Error> {
        let mut fit = Self::of_every_value(series)?;
        let anomalies = anomaly::find(series);
        if anomalies.is_empty() {
            return Ok(fit);
        }
        let rest = anomaly::remove(series, &anomalies);
        let refit = Self::of_every_value(&rest).ok();
        // The extremes of a trend are not outliers.
        let is_trend = |fit: &Self| fit.misfit == Some(Misfit::HurstAtOne);
        if is_trend(&fit) && refit.as_ref().is_some_and(is_trend) {
            return Ok(fit);
        }
        let is_sound = |refit: &Self| anomalies.len() <= most_gaps(refit.hurst.mean(), rest.len());
        fit.without_anomalies = refit.filter(is_sound).map(Box::new);
        fit.misfit.get_or_insert(Misfit::Anomalies);
        Ok(Self { anomalies, ..fit })
    }

    fn of_every_value(series: &[f64]) -> Result<Self, Error> {
        let Centered {
            mean,
            scale,
            deviations,
        } = Centered::new(series)?;
        let length = series.len() as f64;
        let sample_variance = deviations.iter().map(|x| x * x).sum::<f64>() / (length - 1.0);
        let bands = periodogram(deviations);
        let hurst = minimize(|hurst| Likelihood::new(&bands, hurst).contrast());
        let variance = Likelihood::new(&bands, hurst).variance;
        let sigma = scale * variance.sqrt();

        let frequencies = (length - 1.0) / 2.0;
        let (mean_score, score_variance) = score(&bands, hurst);
        let hurst_variance = 1.0 / (frequencies * score_variance);
        let log_variance_variance = 1.0 / frequencies + mean_score.powi(2) * hurst_variance;

        let p_value = octave_test(&bands, hurst, variance);
        let misfit = match hurst {
            HIGHEST_HURST => Some(Misfit::HurstAtOne),
            LOWEST_HURST => Some(Misfit::HurstAtZero),
            _ => (p_value < FALSE_ALARM_RATE).then_some(Misfit::Spectrum),
        };
        let estimate = |value: f64, error: f64| Estimate::new(value, NORMAL_975 * error);
        Ok(Self {
            hurst: estimate(hurst, hurst_variance.sqrt()),
            mean: estimate(mean, sigma * length.powf(hurst - 1.0)),
            sigma: estimate(sigma, 0.5 * sigma * log_variance_variance.sqrt()),
            sample_sigma: scale * sample_variance.sqrt(),
            p_value,
            misfit,
            anomalies: Vec::new(),
            without_anomalies: None,
        })
    }

    /// The Hurst parameter, between 0.001 and 0.999.
    pub fn hurst(&self) -> Estimate {
        self.hurst
    }

    /// The mean of the series. Its interval shrinks as nᴴ⁻¹, more slowly than for independent
    /// values.
    pub fn mean(&self) -> Estimate {
        self.mean
    }

    /// The model's σ, the standard deviation of one value.
    pub fn sigma(&self) -> Estimate {
        self.sigma
    }

    /// The sample standard deviation.
    ///
    /// Its square falls short of σ² by the variance of the sample mean, which matters for H near 1.
    pub fn sample_sigma(&self) -> f64 {
        self.sample_sigma
    }

    /// The chance that the model itself strays as far from its spectrum as this series does.
    ///
    /// This is Bartlett's test that periodogram over density has the same mean in every octave.
    pub fn p_value(&self) -> f64 {
        self.p_value
    }

    /// Why the model fits poorly, if it does.
    pub fn misfit(&self) -> Option<Misfit> {
        self.misfit
    }

    /// The outliers and dropouts of the series, in order. The fit includes them.
    pub fn anomalies(&self) -> &[Anomaly] {
        &self.anomalies
    }

    /// The fit to the other values, with the gaps closed.
    ///
    /// It is `None` without anomalies, and where too little remains or so many gaps would bias H.
    pub fn without_anomalies(&self) -> Option<&Self> {
        self.without_anomalies.as_deref()
    }

    /// The fitted model, with one interval of the series as its step.
    ///
    /// # Errors
    /// Unless the series has a positive mean, within 100 orders of magnitude of its σ.
    pub fn traffic(&self) -> Result<Traffic, Error> {
        Traffic::new(self.hurst.mean(), self.mean.mean(), self.sigma.mean())
    }
}

/// The most gaps to close in a series of `length` values.
///
/// Each joins values that were no neighbors, which biases H in proportion to the share of the gaps,
/// and more so below H = ½. This many keep the bias under about half the 95% half-width.
fn most_gaps(hurst: f64, length: usize) -> usize {
    let allowance = (50.0 * hurst.powi(3)).min(6.0);
    ((allowance * (length as f64).sqrt()) as usize).max(1)
}

/// Whittle's likelihood at one H, with σ² at its best value.
struct Likelihood {
    variance: f64,
    mean_log_density: f64,
}

impl Likelihood {
    fn new(bands: &[Band], hurst: f64) -> Self {
        let density = density(hurst);
        let (mut count, mut ratio, mut log) = (0.0, 0.0, 0.0);
        for band in bands {
            let expected = density(band.frequency);
            count += band.count;
            ratio += band.count * band.power / expected;
            log += band.count * expected.ln();
        }
        Self {
            variance: ratio / count,
            mean_log_density: log / count,
        }
    }

    fn contrast(&self) -> f64 {
        self.variance.ln() + self.mean_log_density
    }
}

/// Golden-section search, which returns an end of the range exactly when it never leaves it.
fn minimize(contrast: impl Fn(f64) -> f64) -> f64 {
    const GOLDEN: f64 = 0.381_966_011_250_105;
    let (mut near, mut far) = (LOWEST_HURST, HIGHEST_HURST);
    let mut best = near + GOLDEN * (far - near);
    let mut least = contrast(best);
    while (far - near).abs() > 1e-6 {
        let trial = best + GOLDEN * (far - best);
        let value = contrast(trial);
        if value < least {
            (near, best, least) = (best, trial, value);
        } else {
            (near, far) = (trial, near);
        }
    }
    [near, far]
        .into_iter()
        .find(|&end| end == LOWEST_HURST || end == HIGHEST_HURST)
        .unwrap_or(best)
}

/// The mean and variance of ∂ ln f/∂H over the frequencies, which make up Fisher's information.
fn score(bands: &[Band], hurst: f64) -> (f64, f64) {
    const STEP: f64 = 1e-5;
    let (above, below) = (density(hurst + STEP), density(hurst - STEP));
    let (mut count, mut sum, mut squares) = (0.0, 0.0, 0.0);
    for band in bands {
        let slope = (above(band.frequency) / below(band.frequency)).ln() / (2.0 * STEP);
        count += band.count;
        sum += band.count * slope;
        squares += band.count * slope * slope;
    }
    (sum / count, squares / count - (sum / count).powi(2))
}

/// The p-value of Bartlett's test that periodogram over density has one mean in all octaves.
fn octave_test(bands: &[Band], hurst: f64, variance: f64) -> f64 {
    let density = density(hurst);
    let (mut deviance, mut inverse_counts, mut octaves) = (0.0, 0.0, 0);
    for octave in bands.chunk_by(|a, b| a.octave == b.octave) {
        let count: f64 = octave.iter().map(|band| band.count).sum();
        let ratio = |band: &Band| band.count * band.power / (variance * density(band.frequency));
        deviance -= 2.0 * count * (octave.iter().map(ratio).sum::<f64>() / count).ln();
        inverse_counts += 1.0 / count;
        octaves += 1;
    }
    let correction = 1.0 + inverse_counts / (6.0 * (octaves - 1) as f64);
    // Fitting H and σ uses up two degrees of freedom.
    chi_squared_survival(deviance / correction, octaves - 2)
}
