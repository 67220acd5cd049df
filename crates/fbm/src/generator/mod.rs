//! Fractional Gaussian noise and fractional Brownian motion.

mod circulant;
mod covariance;
mod midpoint;
mod transform;

use rand::Rng;
use rustfft::num_complex::Complex64;

pub use circulant::CirculantEmbedding;
pub use covariance::autocovariance;
pub use midpoint::MidpointDisplacement;

use crate::{Error, check};

/// A plan for drawing paths of one length and Hurst parameter.
///
/// The motion B is standard: B(0) = 0 and B(t) has variance t²ᴴ. A path of *motion* holds B(1) to
/// B(`steps`), and a path of *noise* holds the increments B(t) − B(t − 1). Threads can share a
/// plan, each with its own [`Scratch`].
///
/// ```
/// use fbm::rand::SeedableRng;
/// use fbm::{ChaCha8Rng, CirculantEmbedding, Generator, Scratch};
///
/// let generator = CirculantEmbedding::new(0.8, 1000)?;
/// let mut rng = ChaCha8Rng::seed_from_u64(1);
/// let mut paths = vec![0.0; 200 * 1000];
/// generator.fill_noise(&mut rng, &mut paths, &mut Scratch::new())?;
///
/// let variance = paths.iter().map(|x| x * x).sum::<f64>() / paths.len() as f64;
/// assert!((variance - 1.0).abs() < 0.05);
/// # Ok::<(), fbm::Error>(())
/// ```
pub trait Generator: Send + Sync {
    /// The Hurst parameter H.
    fn hurst(&self) -> f64;

    /// The number of values in a path.
    fn steps(&self) -> usize;

    /// Fills `paths` with independent paths of noise, one after another.
    ///
    /// # Errors
    /// [`Error::OutputLength`] unless the length of `paths` is a multiple of
    /// [`steps`](Self::steps).
    fn fill_noise<R: Rng + ?Sized>(
        &self,
        rng: &mut R,
        paths: &mut [f64],
        scratch: &mut Scratch,
    ) -> Result<(), Error>;

    /// Fills `paths` with independent paths of motion, one after another.
    ///
    /// # Errors
    /// As for [`fill_noise`](Self::fill_noise).
    fn fill_motion<R: Rng + ?Sized>(
        &self,
        rng: &mut R,
        paths: &mut [f64],
        scratch: &mut Scratch,
    ) -> Result<(), Error> {
        self.fill_noise(rng, paths, scratch)?;
        paths.chunks_mut(self.steps().max(1)).for_each(accumulate);
        Ok(())
    }

    /// Draws one path of noise. In a loop, [`fill_noise`](Self::fill_noise) saves the allocations.
    fn noise<R: Rng + ?Sized>(&self, rng: &mut R) -> Vec<f64> {
        let mut path = vec![0.0; self.steps()];
        self.fill_noise(rng, &mut path, &mut Scratch::new())
            .expect("a generator fills one whole path");
        path
    }

    /// Draws one path of motion.
    fn motion<R: Rng + ?Sized>(&self, rng: &mut R) -> Vec<f64> {
        let mut path = self.noise(rng);
        accumulate(&mut path);
        path
    }
}

/// Working memory for a [`Generator`]. It grows on first use and suits any plan.
#[derive(Clone, Default)]
pub struct Scratch {
    values: Vec<Complex64>,
}

impl Scratch {
    /// Working memory that holds nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Starts on a cache line, so that no vector straddles two.
    fn take(&mut self, length: usize) -> &mut [Complex64] {
        const PER_LINE: usize = 64 / size_of::<Complex64>();
        if self.values.len() < length + PER_LINE {
            self.values = vec![Complex64::ZERO; length + PER_LINE];
        }
        let start = self.values.as_ptr().align_offset(64).min(PER_LINE);
        &mut self.values[start..][..length]
    }
}

impl std::fmt::Debug for Scratch {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Scratch").finish_non_exhaustive()
    }
}

fn accumulate(path: &mut [f64]) {
    let mut sum = 0.0;
    for value in path {
        sum += *value;
        *value = sum;
    }
}

fn check_whole_paths(paths: &[f64], steps: usize) -> Result<(), Error> {
    let length = paths.len();
    check::require(
        length.is_multiple_of(steps),
        Error::OutputLength { length, steps },
    )
}
