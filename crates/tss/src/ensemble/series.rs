//! A recorded quantity over time.

use super::Probe;
use super::estimate::Moments;
use crate::histogram::Histogram;
use crate::{Error, check};

/// One probe's statistics across the replications, with a value for each of
/// [`Summary::times_s`](crate::Summary::times_s).
#[derive(Debug, Clone, PartialEq)]
pub struct Series {
    pub(super) probe: Probe,
    pub(super) points: Vec<(Moments, Histogram)>,
    pub(super) sample_paths: Vec<(u64, Vec<f64>)>,
}

impl Series {
    /// What was recorded.
    pub fn probe(&self) -> &Probe {
        &self.probe
    }

    /// The mean.
    pub fn mean(&self) -> Vec<f64> {
        self.points.iter().map(|point| point.0.mean()).collect()
    }

    /// The standard deviation, which is 0 for one replication.
    pub fn deviation(&self) -> Vec<f64> {
        self.points
            .iter()
            .map(|point| point.0.deviation())
            .collect()
    }

    /// The half-width of the mean's 95% interval, which is 0 for one replication.
    pub fn ci95(&self) -> Vec<f64> {
        self.points.iter().map(|point| point.0.ci95()).collect()
    }

    /// The sample quantile, to within 0.4%. Whole numbers under 256 are exact.
    ///
    /// # Errors
    ///
    /// If `probability` is not between 0 and 1.
    pub fn quantile(&self, probability: f64) -> Result<Vec<f64>, Error> {
        check::probability("probability", probability)?;
        Ok(self
            .points
            .iter()
            .map(|point| point.1.quantile(probability))
            .collect())
    }

    /// The replications chosen by
    /// [`Ensemble::with_sample_paths`](crate::Ensemble::with_sample_paths), each with its values.
    pub fn sample_paths(&self) -> impl ExactSizeIterator<Item = (u64, &[f64])> {
        self.sample_paths
            .iter()
            .map(|(replication, values)| (*replication, values.as_slice()))
    }
}
