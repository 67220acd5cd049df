use std::f64::consts::LN_2;

use rand::Rng;

use super::{Generator, Scratch, check_whole_paths};
use crate::normal::{BATCH, Normals};
use crate::simd::vectorized;
use crate::{Error, check};

/// Random midpoint displacement (RMD), the generator of Lukashenko and Nasadkin: fast, but biased.
///
/// With n the next power of two, B(n) = nᴴ·Z, and each midpoint at distance h from its neighbors
/// is their mean plus hᴴ·√(1 − 2²ᴴ⁻²)·Z. The path is the first `steps` of the n values.
///
/// # Bias
/// Increments over the intervals that the halving produces have the right variance, but the
/// noise is not stationary and its correlations are off. At H = 0.8 the correlation at lag 1
/// averages 0.418 where 0.516 is right. Only H = ½ and H = 1 are exact.
/// [`CirculantEmbedding`](super::CirculantEmbedding) has no bias.
///
/// ```
/// use fbm::rand::SeedableRng;
/// use fbm::{ChaCha8Rng, Generator, MidpointDisplacement};
///
/// // H = 1 is a straight line with a random slope.
/// let line = MidpointDisplacement::new(1.0, 10)?.motion(&mut ChaCha8Rng::seed_from_u64(1));
/// assert!((line[9] - 10.0 * line[0]).abs() < 1e-12);
/// # Ok::<(), fbm::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct MidpointDisplacement {
    hurst: f64,
    steps: usize,
}

impl MidpointDisplacement {
    /// Plans paths of `steps` values.
    ///
    /// # Errors
    /// Unless 0 < `hurst` ≤ 1 and 1 ≤ `steps` ≤ [`MAX_STEPS`](crate::MAX_STEPS).
    pub fn new(hurst: f64, steps: usize) -> Result<Self, Error> {
        check::hurst(hurst)?;
        check::steps(steps)?;
        Ok(Self { hurst, steps })
    }

    /// Works on increments, which keeps the noise precise however far the motion strays.
    #[inline(always)]
    fn fill_path(&self, normals: &mut Normals, path: &mut [f64]) {
        let roughness = (-((2.0 * self.hurst - 2.0) * LN_2).exp_m1()).sqrt();
        let mut width = self.steps.next_power_of_two();
        // All the levels that fit in one batch of draws share it.
        let mut draws = [0.0; BATCH];
        normals.fill(&mut draws);
        path[0] = (width as f64).powf(self.hurst) * draws[0];
        let mut used = 1;
        while width > 1 {
            width /= 2;
            let spread = (width as f64).powf(self.hurst) * roughness;
            let level = &mut path[..self.steps.div_ceil(width)];
            // From the back, so that no increment is overwritten before it is split.
            for start in (0..level.len()).step_by(2 * BATCH).rev() {
                let length = (level.len() - start).min(2 * BATCH);
                let count = length.div_ceil(2);
                if used + count > BATCH {
                    normals.fill(&mut draws);
                    used = 0;
                }
                let mut wholes = [0.0; BATCH];
                wholes[..count].copy_from_slice(&level[start / 2..][..count]);
                split(
                    &wholes,
                    &draws[used..],
                    spread,
                    &mut level[start..][..length],
                );
                used += count;
            }
        }
    }
}

#[inline(always)]
fn split(wholes: &[f64], draws: &[f64], spread: f64, halves: &mut [f64]) {
    let (pairs, rest) = halves.as_chunks_mut::<2>();
    for ((pair, whole), draw) in pairs.iter_mut().zip(wholes).zip(draws) {
        *pair = [0.5 * whole + spread * draw, 0.5 * whole - spread * draw];
    }
    if let [last] = rest {
        *last = 0.5 * wholes[pairs.len()] + spread * draws[pairs.len()];
    }
}

impl Generator for MidpointDisplacement {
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
        _: &mut Scratch,
    ) -> Result<(), Error> {
        check_whole_paths(paths, self.steps)?;
        fill_paths(self, &mut Normals::new(rng), paths);
        Ok(())
    }
}

/// Not generic, so that it is compiled once, here.
fn fill_paths(plan: &MidpointDisplacement, normals: &mut Normals, paths: &mut [f64]) {
    for path in paths.chunks_exact_mut(plan.steps) {
        vectorized(
            #[inline(always)]
            || plan.fill_path(normals, path),
        );
    }
}
