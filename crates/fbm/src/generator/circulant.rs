use std::fmt;
use std::sync::Arc;

use rand::Rng;
use realfft::{ComplexToReal, RealFftPlanner};
use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

use super::{Generator, Scratch, check_whole_paths, covariance};
use crate::normal::{BATCH, Normals};
use crate::simd::vectorized;
use crate::{Error, check};

/// The exact generator: circulant embedding, after Davies and Harte.
///
/// The covariance matrix is embedded in a circulant of at least twice its size, which the Fourier
/// transform diagonalizes. One complex transform of normal draws, weighted by the roots of the
/// eigenvalues, gives two independent paths. A path without a partner takes a real transform at
/// half the cost, so no draw is wasted either way.
///
/// Clones share the plan.
#[derive(Clone)]
pub struct CirculantEmbedding {
    hurst: f64,
    steps: usize,
    /// √(λₖ/m) for k from 0 to m/2, with m the size of the circulant. The rest mirrors these.
    weights: Arc<[f64]>,
    complex: Arc<dyn Fft<f64>>,
    real: Arc<dyn ComplexToReal<f64>>,
}

impl CirculantEmbedding {
    /// Plans paths of `steps` values.
    ///
    /// # Errors
    /// Unless 0 < `hurst` ≤ 1 and 1 ≤ `steps` ≤ [`MAX_STEPS`](crate::MAX_STEPS).
    pub fn new(hurst: f64, steps: usize) -> Result<Self, Error> {
        check::hurst(hurst)?;
        check::steps(steps)?;
        let size = 2 * fast_length(steps);
        let real = RealFftPlanner::new().plan_fft_inverse(size);
        Ok(Self {
            hurst,
            steps,
            weights: weights(hurst, real.as_ref())?,
            complex: FftPlanner::new().plan_fft_forward(size),
            real,
        })
    }

    fn fill_paths(&self, normals: &mut Normals, paths: &mut [f64], scratch: &mut Scratch) {
        for group in paths.chunks_mut(2 * self.steps) {
            match group.split_at_mut(self.steps) {
                (path, []) => self.fill_single(normals, path, scratch),
                (first, second) => self.fill_pair(normals, first, second, scratch),
            }
        }
    }

    fn fill_pair(
        &self,
        normals: &mut Normals,
        first: &mut [f64],
        second: &mut [f64],
        scratch: &mut Scratch,
    ) {
        let half = self.weights.len() - 1;
        let spectrum = sized(&mut scratch.spectrum, 2 * half);
        let (lower, upper) = spectrum.split_at_mut(half);
        let mut draws = [0.0; 2 * BATCH];
        let blocks = lower
            .chunks_mut(BATCH / 2)
            .zip(upper.rchunks_mut(BATCH / 2));
        vectorized(
            #[inline(always)]
            || {
                for (block, (lower, upper)) in blocks.enumerate() {
                    let weights = &self.weights[block * BATCH / 2..];
                    let draws = &mut draws[..4 * lower.len()];
                    normals.fill(draws);
                    let (for_lower, for_upper) = draws.as_chunks::<2>().0.split_at(lower.len());
                    weigh(lower.iter_mut(), for_lower, weights, 1.0);
                    weigh(upper.iter_mut().rev(), for_upper, &weights[1..], 1.0);
                }
            },
        );
        let work = sized(
            &mut scratch.transform,
            self.complex.get_inplace_scratch_len(),
        );
        self.complex.process_with_scratch(spectrum, work);
        vectorized(
            #[inline(always)]
            || {
                for ((first, second), value) in first.iter_mut().zip(second).zip(spectrum) {
                    (*first, *second) = (value.re, value.im);
                }
            },
        );
    }

    fn fill_single(&self, normals: &mut Normals, path: &mut [f64], scratch: &mut Scratch) {
        let half = self.weights.len() - 1;
        let spectrum = sized(&mut scratch.spectrum, half + 1);
        let mut draws = [0.0; 2 * BATCH];
        vectorized(
            #[inline(always)]
            || {
                for (block, weights) in spectrum.chunks_mut(BATCH).zip(self.weights.chunks(BATCH)) {
                    let draws = &mut draws[..2 * block.len()];
                    normals.fill(draws);
                    weigh(
                        block.iter_mut(),
                        draws.as_chunks().0,
                        weights,
                        0.5_f64.sqrt(),
                    );
                }
            },
        );
        // The two ends are their own mirror images: real, and with the whole variance.
        for end in [0, half] {
            spectrum[end] = (spectrum[end].re * 2.0_f64.sqrt()).into();
        }
        let cycle = sized(&mut scratch.cycle, 2 * half);
        let work = sized(&mut scratch.transform, self.real.get_scratch_len());
        self.real
            .process_with_scratch(spectrum, cycle, work)
            .expect("the buffers have the plan's lengths and real ends");
        path.copy_from_slice(&cycle[..path.len()]);
    }
}

impl Generator for CirculantEmbedding {
    fn hurst(&self) -> f64 {
        self.hurst
    }

    fn steps(&self) -> usize {
        self.steps
    }

    fn fill_noise<R: Rng + ?Sized>(
        &self,
        rng: &mut R,
        paths: &mut [f64],
        scratch: &mut Scratch,
    ) -> Result<(), Error> {
        check_whole_paths(paths, self.steps)?;
        self.fill_paths(&mut Normals::new(rng), paths, scratch);
        Ok(())
    }
}

impl fmt::Debug for CirculantEmbedding {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("CirculantEmbedding")
            .field("hurst", &self.hurst)
            .field("steps", &self.steps)
            .finish_non_exhaustive()
    }
}

#[inline(always)]
fn weigh<'a>(
    spectrum: impl Iterator<Item = &'a mut Complex64>,
    draws: &[[f64; 2]],
    weights: &[f64],
    scale: f64,
) {
    for ((value, [re, im]), weight) in spectrum.zip(draws).zip(weights) {
        *value = Complex64::new(*re, *im) * (weight * scale);
    }
}

fn sized<T: Clone + Default>(buffer: &mut Vec<T>, length: usize) -> &mut [T] {
    if buffer.len() < length {
        *buffer = vec![T::default(); length];
    }
    &mut buffer[..length]
}

/// The least 2ᵃ·3ᵇ from `length` up, with few threes: such transforms are the fastest.
fn fast_length(length: usize) -> usize {
    let with_factor = |odd: usize| odd * length.div_ceil(odd).next_power_of_two();
    [3, 9, 27]
        .map(with_factor)
        .into_iter()
        .fold(with_factor(1), usize::min)
}

fn weights(hurst: f64, transform: &dyn ComplexToReal<f64>) -> Result<Arc<[f64]>, Error> {
    let size = transform.len();
    let lags = 0..=size / 2;
    if hurst == 1.0 {
        // Rounding would leave a trace of noise on the straight line.
        return Ok(lags.map(|k| f64::from(k == 0)).collect());
    }
    let mut row: Vec<Complex64> = lags
        .map(|lag| covariance::at_lag(hurst, lag).into())
        .collect();
    let rounding = 64.0 * f64::EPSILON * row.iter().map(|c| c.re.abs()).sum::<f64>();
    let mut eigenvalues = transform.make_output_vec();
    transform
        .process(&mut row, &mut eigenvalues)
        .expect("the row has the plan's length and is real");
    // No eigenvalue is negative in exact arithmetic, so one within rounding of zero is zero.
    let root = |&eigenvalue: &f64| {
        check::require(
            eigenvalue >= -rounding,
            Error::NegativeEigenvalue(eigenvalue),
        )?;
        Ok((eigenvalue.max(0.0) / size as f64).sqrt())
    };
    eigenvalues[..=size / 2].iter().map(root).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The covariance that the weights produce, summed term by term.
    fn implied_covariance(plan: &CirculantEmbedding, lag: usize) -> f64 {
        let size = plan.complex.len();
        let term = |k: usize| {
            let turn = (k * lag % size) as f64 / size as f64;
            plan.weights[k.min(size - k)].powi(2) * (std::f64::consts::TAU * turn).cos()
        };
        (0..size).map(term).sum()
    }

    #[test]
    fn the_weights_give_the_exact_covariance() {
        for hurst in [1e-12, 0.01, 0.3, 0.5, 0.8, 0.99, 1.0 - 1e-15, 1.0] {
            for steps in [1, 2, 3, 7, 100, 129] {
                let plan = CirculantEmbedding::new(hurst, steps).unwrap();
                for lag in 0..steps {
                    let error = implied_covariance(&plan, lag) - covariance::at_lag(hurst, lag);
                    assert!(
                        error.abs() < 1e-13,
                        "H {hurst}, {steps} steps, lag {lag}: {error}"
                    );
                }
            }
        }
    }

    #[test]
    fn a_million_points_near_the_boundary_keep_every_eigenvalue_positive() {
        let plan = CirculantEmbedding::new(0.99, 1 << 20).unwrap();
        assert!(plan.weights.iter().all(|&weight| weight > 0.0));
        for lag in [0, 1, 1000, (1 << 20) - 1] {
            let error = implied_covariance(&plan, lag) - covariance::at_lag(0.99, lag);
            assert!(error.abs() < 1e-11, "lag {lag}: {error}");
        }
    }
}
