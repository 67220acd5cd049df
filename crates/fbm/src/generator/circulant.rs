use std::f64::consts::PI;
use std::fmt;
use std::sync::Arc;

use rand::Rng;
use realfft::RealFftPlanner;
use rustfft::num_complex::Complex64;

use super::transform::{HalfTransform, position};
use super::{Generator, Scratch, check_whole_paths, covariance};
use crate::normal::{BATCH, Normals};
use crate::{Error, check};

/// The exact generator: circulant embedding, after Davies and Harte.
///
/// The covariance matrix is embedded in a circulant of at least twice its size, which the Fourier
/// transform diagonalizes. A path is the transform of normal draws that are weighted by the roots
/// of the eigenvalues.
///
/// Both the real and the imaginary part of each transform are used. They are commonly two paths;
/// here they are the even and the odd steps of one, from a transform of half the size. That takes
/// the same arithmetic for each path in half the memory.
///
/// Clones share the plan.
#[derive(Clone)]
pub struct CirculantEmbedding {
    hurst: f64,
    steps: usize,
    weights: Arc<Weights>,
    transform: Arc<HalfTransform>,
}

impl CirculantEmbedding {
    /// Plans paths of `steps` values.
    ///
    /// # Errors
    /// Unless 0 < `hurst` ≤ 1 and 1 ≤ `steps` ≤ [`MAX_STEPS`](crate::MAX_STEPS).
    pub fn new(hurst: f64, steps: usize) -> Result<Self, Error> {
        check::hurst(hurst)?;
        check::steps(steps)?;
        let transform = Arc::new(HalfTransform::new(steps));
        let weights = Arc::new(Weights::new(&variances(hurst, transform.len())?));
        Ok(Self {
            hurst,
            steps,
            weights,
            transform,
        })
    }

    fn fill_path(&self, draw: &mut dyn FnMut(&mut [f64]), path: &mut [f64], scratch: &mut Scratch) {
        let half = self.transform.len();
        let (spectrum, work) = scratch
            .take(half + self.transform.work_len())
            .split_at_mut(half);
        self.weights.fill_spectrum(draw, spectrum);
        self.transform.process(spectrum, work, path);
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
        let mut normals = Normals::new(rng);
        for path in paths.chunks_exact_mut(self.steps) {
            self.fill_path(&mut |draws| normals.fill(draws), path, scratch);
        }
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

/// The law of the spectrum Z whose transform, of length M, is x₀ + i·x₁, x₂ + i·x₃, ….
///
/// The cycle x of length 2M has independent Fourier coefficients Xₖ up to k = M, and
/// Zₖ = (1 + iw)·Xₖ + (1 − iw)·conj(X_{M−k}) with w = exp(−iπk/M). So Zₖ depends only on Z_{M−k}.
struct Weights {
    /// The deviations of X₀ and X_M, which are real, and of each part of Z_{M/2}.
    unpaired: [f64; 3],
    /// For 0 < k < M/2, the Cholesky factor of the covariance of Zₖ and Z_{M−k}.
    paired: Vec<[f64; 3]>,
}

impl Weights {
    fn new(variances: &[f64]) -> Self {
        let half = variances.len() - 1;
        let factor = |k: usize| {
            let (low, high) = (variances[k], variances[half - k]);
            let (sine, cosine) = (PI * k as f64 / half as f64).sin_cos();
            let own = ((1.0 + sine) * low + (1.0 - sine) * high).sqrt();
            if own == 0.0 {
                return [0.0, 0.0, (2.0 * high).sqrt()];
            }
            [
                own,
                cosine * (low - high) / own,
                2.0 * (low * high).sqrt() / own,
            ]
        };
        Self {
            unpaired: [variances[0], variances[half], 2.0 * variances[half / 2]].map(f64::sqrt),
            paired: (1..half / 2).map(factor).collect(),
        }
    }

    fn fill_spectrum(&self, draw: &mut dyn FnMut(&mut [f64]), spectrum: &mut [Complex64]) {
        let half = spectrum.len();
        let mut draws = [[0.0; 4]; BATCH / 2];
        draw(&mut draws[0]);
        let ([first, last, middle], [a, b, c, d]) = (self.unpaired, draws[0]);
        spectrum[0] = Complex64::new(first * a + last * b, first * a - last * b);
        spectrum[position(half / 2, half)] = Complex64::new(middle * c, middle * d);

        let mut k = 1;
        for factors in self.paired.chunks(draws.len()) {
            draw(draws[..factors.len()].as_flattened_mut());
            for (&[own, shared, rest], &[a, b, c, d]) in factors.iter().zip(&draws) {
                spectrum[position(k, half)] = Complex64::new(own * a, own * b);
                spectrum[position(half - k, half)] =
                    Complex64::new(shared * b + rest * c, shared * a + rest * d);
                k += 1;
            }
        }
    }
}

/// The eigenvalues 0 to `half` of the circulant, over its size 2·`half`. The rest mirror these.
fn variances(hurst: f64, half: usize) -> Result<Vec<f64>, Error> {
    if hurst == 1.0 {
        // Rounding would leave a trace of noise on the straight line.
        return Ok((0..=half).map(|k| f64::from(k == 0)).collect());
    }
    let mut row: Vec<Complex64> = (0..=half)
        .map(|lag| covariance::at_lag(hurst, lag).into())
        .collect();
    let rounding = 64.0 * f64::EPSILON * row.iter().map(|c| c.re.abs()).sum::<f64>();
    let transform = RealFftPlanner::new().plan_fft_inverse(2 * half);
    let mut eigenvalues = transform.make_output_vec();
    transform
        .process(&mut row, &mut eigenvalues)
        .expect("the row has the plan's length and is real");
    // No eigenvalue is negative in exact arithmetic, so one within rounding of zero is zero.
    let variance = |&eigenvalue: &f64| {
        check::require(
            eigenvalue >= -rounding,
            Error::NegativeEigenvalue { value: eigenvalue },
        )?;
        Ok(eigenvalue.max(0.0) / (2 * half) as f64)
    };
    eigenvalues[..=half].iter().map(variance).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A path is linear in its draws, so the responses to each draw alone give its exact
    /// covariance.
    fn responses(plan: &CirculantEmbedding) -> Vec<Vec<f64>> {
        let response = |chosen: usize| {
            let mut impulse = (0..).map(|index| f64::from(index == chosen));
            let mut draw = |draws: &mut [f64]| draws.fill_with(|| impulse.next().unwrap());
            let mut path = vec![0.0; plan.steps];
            plan.fill_path(&mut draw, &mut path, &mut Scratch::new());
            path
        };
        (0..2 * plan.transform.len()).map(response).collect()
    }

    #[test]
    fn paths_have_the_exact_covariance() {
        for hurst in [1e-12, 0.01, 0.3, 0.5, 0.8, 0.99, 1.0 - 1e-15, 1.0] {
            for steps in [1, 2, 3, 7, 24, 301] {
                let responses = responses(&CirculantEmbedding::new(hurst, steps).unwrap());
                for (i, j) in (0..steps)
                    .step_by(1 + steps / 8)
                    .flat_map(|i| (0..steps).map(move |j| (i, j)))
                {
                    let seen: f64 = responses.iter().map(|path| path[i] * path[j]).sum();
                    let error = seen - covariance::at_lag(hurst, i.abs_diff(j));
                    assert!(
                        error.abs() < 1e-13,
                        "H {hurst}, {steps} steps, ({i}, {j}): {error}"
                    );
                }
            }
        }
    }

    #[test]
    fn a_million_points_near_the_boundary_keep_every_eigenvalue_positive() {
        let (half, size) = (1 << 20, 1 << 21);
        let variances = variances(0.99, half).unwrap();
        assert!(variances.iter().all(|&variance| variance > 0.0));
        for lag in [0, 1, 1000, half - 1] {
            let term = |k: usize| {
                variances[k.min(size - k)] * (PI * (k * lag % size) as f64 / half as f64).cos()
            };
            let error = (0..size).map(term).sum::<f64>() - covariance::at_lag(0.99, lag);
            assert!(error.abs() < 1e-11, "lag {lag}: {error}");
        }
    }
}
