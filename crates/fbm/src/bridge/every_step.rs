//! Paths that are drawn at every step.

use rand_chacha::ChaCha8Rng;

use super::anchors::{Anchored, Grid};
use crate::barrier::Barrier;
use crate::{CirculantEmbedding, Error, Generator, Scratch};

/// All the times from 1 to the horizon, which leaves no bias.
pub(super) struct EveryStep {
    generator: CirculantEmbedding,
    /// t²ᴴ from t = 0.
    variances: Vec<f64>,
    /// t⁻ᴴ from t = 1.
    scales: Vec<f64>,
}

impl EveryStep {
    pub(super) fn experiment(barrier: &Barrier, steps: usize) -> Result<Anchored<Self>, Error> {
        let generator = CirculantEmbedding::new(barrier.hurst, steps)?;
        let times = || (1..=steps).map(|time| time as f64);
        let variances: Vec<f64> = (0..=steps)
            .map(|t| (t as f64).powf(2.0 * barrier.hurst))
            .collect();
        let scales = variances[1..]
            .iter()
            .map(|variance| variance.sqrt().recip())
            .collect();
        Ok(Anchored::new(
            Self {
                generator,
                variances,
                scales,
            },
            times().map(|time| barrier.height(time)).collect(),
            times().map(f64::recip).collect(),
        ))
    }
}

impl Grid for EveryStep {
    type Workspace = Scratch;

    const GROUP: usize = 2;

    fn draw(
        &self,
        rng: &mut ChaCha8Rng,
        paths: &mut [f64],
        scratch: &mut Scratch,
    ) -> Result<(), Error> {
        self.generator.fill_motion(rng, paths, scratch)?;
        for path in paths.chunks_exact_mut(self.scales.len()) {
            path.iter_mut()
                .zip(&self.scales)
                .for_each(|(value, scale)| *value *= scale);
        }
        Ok(())
    }

    #[inline(always)]
    fn correlations<'a>(&'a self, anchor: usize, row: &'a mut [f64]) -> &'a [f64] {
        let (before, after) = row.split_at_mut(anchor);
        for (cell, apart) in before
            .iter_mut()
            .zip(self.variances[..=anchor].iter().rev())
        {
            *cell = *apart;
        }
        after.copy_from_slice(&self.variances[..after.len()]);
        // The covariance of times s and t is ½(s²ᴴ + t²ᴴ − |t − s|²ᴴ).
        let (own, factor) = (self.variances[anchor + 1], 0.5 * self.scales[anchor]);
        for ((cell, variance), scale) in row.iter_mut().zip(&self.variances[1..]).zip(&self.scales)
        {
            *cell = (variance + own - *cell) * factor * scale;
        }
        row
    }
}
