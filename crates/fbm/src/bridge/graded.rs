//! Paths that are drawn at selected times, for horizons too long to draw every step.

use nalgebra::DMatrix;
use rand_chacha::ChaCha8Rng;

use super::anchors::{Anchored, Grid};
use crate::Error;
use crate::barrier::Barrier;
use crate::normal::Normals;
use crate::simd::vectorized;

const MOST_POINTS: usize = 1024;
const GROUP: usize = 16;

/// Below this the paths are too rough for [`overshoot`] to hold.
const LOWEST_HURST: f64 = 0.4;

/// The largest correction to the logarithm of the probability that is still trusted.
const LARGEST_CORRECTION: f64 = 0.5;

/// The share of the correction that is added to the interval, to allow for its error.
const CORRECTION_ERROR: f64 = 0.1;

/// At most 1,024 times, closest together where a crossing is likeliest.
///
/// For H near 1 the horizon runs to millions of steps and far beyond, but the path is then smooth
/// enough to be known from few points. Lowering the barrier by the mean overshoot makes up for the
/// crossings between them.
pub(super) struct Graded {
    points: usize,
    /// The correlation matrix, by rows.
    correlations: Vec<f64>,
    /// Its Cholesky factor, by rows.
    factor: Vec<f64>,
}

impl Graded {
    /// The experiment and the relative error that skipping steps may leave, if that is small.
    pub(super) fn experiment(barrier: &Barrier) -> Option<(Anchored<Self>, f64)> {
        let hurst = barrier.hurst;
        if hurst < LOWEST_HURST {
            return None;
        }
        let mut spacings = (0..400).map(|attempt| 1e-5 * 1.05_f64.powi(attempt));
        let times = spacings.find_map(|spacing| choose_times(barrier, spacing))?;
        let points = times.len();

        let stride = |i: usize| {
            let (first, last) = (i.saturating_sub(1), (i + 1).min(points - 1));
            let span =
                (times[last] - times[first]).min(times[i] * (times[last] / times[first]).ln());
            (span / (last - first).max(1) as f64).max(1.0)
        };
        let lowering = |i| overshoot(hurst) * (stride(i).powf(hurst) - 1.0) / times[i].powf(hurst);
        let likeliest = times.partition_point(|&time| time < barrier.likeliest);
        let correction = lowering(likeliest) * (barrier.lowest() + 1.0);
        if correction > LARGEST_CORRECTION {
            return None;
        }

        let row = |&s: &f64| {
            times
                .iter()
                .map(move |&t| correlation(hurst, s.min(t), s.max(t)))
        };
        let correlations: Vec<f64> = times.iter().flat_map(row).collect();
        let lower = DMatrix::from_column_slice(points, points, &correlations)
            .cholesky()?
            .unpack();
        // nalgebra stores by columns.
        let factor = lower.transpose().data.into();
        let experiment = Anchored::new(
            Self {
                points,
                correlations,
                factor,
            },
            (0..points)
                .map(|i| barrier.height(times[i]) - lowering(i))
                .collect(),
            (0..points).map(|i| stride(i) / times[i]).collect(),
        );
        Some((experiment, CORRECTION_ERROR * correction))
    }
}

impl Grid for Graded {
    type Workspace = Vec<[f64; GROUP]>;

    const GROUP: usize = GROUP;

    fn draw(
        &self,
        rng: &mut ChaCha8Rng,
        paths: &mut [f64],
        draws: &mut Self::Workspace,
    ) -> Result<(), Error> {
        draws.resize(self.points, [0.0; GROUP]);
        Normals::new(rng).fill(draws.as_flattened_mut());
        vectorized(
            #[inline(always)]
            || {
                for (point, row) in self.factor.chunks_exact(self.points).enumerate() {
                    let mut sums = [0.0; GROUP];
                    for (coefficient, draws) in row[..=point].iter().zip(draws.iter()) {
                        for path in 0..GROUP {
                            sums[path] += coefficient * draws[path];
                        }
                    }
                    for (path, sum) in sums.into_iter().enumerate() {
                        paths[path * self.points + point] = sum;
                    }
                }
            },
        );
        Ok(())
    }

    #[inline(always)]
    fn correlations<'a>(&'a self, anchor: usize, _: &'a mut [f64]) -> &'a [f64] {
        &self.correlations[anchor * self.points..][..self.points]
    }
}

/// Whole times that lie `spacing` apart in their logarithm at the likeliest time, and wider away
/// from it; `None` if they are too many.
fn choose_times(barrier: &Barrier, spacing: f64) -> Option<Vec<f64>> {
    let mut times = vec![barrier.likeliest];
    for direction in [-1.0, 1.0] {
        let mut time = barrier.likeliest;
        while barrier.matters_at(time) && time + direction >= 1.0 {
            let ratio = (direction * spacing * (barrier.log_density_drop(time) / 3.0).exp()).exp();
            let stride = (time * ratio - time).abs().round().max(1.0);
            time = (time + direction * stride).clamp(1.0, 1e305);
            times.push(time);
            if times.len() > MOST_POINTS {
                return None;
            }
        }
    }
    times.sort_by(f64::total_cmp);
    Some(times)
}

/// The mean amount by which the maximum of standard motion exceeds its maximum at whole times.
///
/// At H = ½ this is Siegmund's −ζ(½)/√(2π). The dependence on H is a fit to simulated maxima from
/// H = 0.4 to 0.9, and beyond that it falls to the 0 of a straight line.
fn overshoot(hurst: f64) -> f64 {
    0.5826 * (-2.65 * (hurst - 0.5)).exp() * (10.0 * (1.0 - hurst)).sqrt().min(1.0)
}

/// The correlation of the motion at times s ≤ t, without cancellation when s is far below t.
fn correlation(hurst: f64, s: f64, t: f64) -> f64 {
    let ratio = s / t;
    let power = ratio.powf(hurst);
    0.5 * (power - (2.0 * hurst * (-ratio).ln_1p()).exp_m1() / power)
}
