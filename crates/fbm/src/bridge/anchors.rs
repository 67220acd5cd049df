//! The estimator, for any set of times at which a path is known.
//!
//! Let Uᵢ be the input up to time i in its own standard deviations, gᵢ the barrier, wᵢ any positive
//! weights and N = Σ wᵢ·1{Uᵢ > gᵢ}. Then P(N > 0) = Σ wₐ·E[1{Uₐ > gₐ}/N] over anchors a. The bridge
//! U − ρ(·, a)·Uₐ is independent of Uₐ, so one path serves for any anchor and any value there.

use std::f64::consts::PI;

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use crate::Error;
use crate::normal::Normals;
use crate::replicator::Experiment;
use crate::simd::{sum_of, vectorized};
use crate::tally::Tally;

/// Trying this many anchors on a path costs about as much as drawing it.
const ANCHORS: usize = 8;

/// Draws the standardized input at a fixed set of times.
pub(super) trait Grid: Sync {
    type Workspace: Default + Send;

    /// The paths that one draw gives.
    const GROUP: usize;

    /// Fills `paths` with one group of paths, one after another.
    fn draw(
        &self,
        rng: &mut ChaCha8Rng,
        paths: &mut [f64],
        workspace: &mut Self::Workspace,
    ) -> Result<(), Error>;

    /// The correlation of each point with point `anchor`, written to `spare` if it is not at hand.
    fn correlations<'a>(&'a self, anchor: usize, spare: &'a mut [f64]) -> &'a [f64];
}

pub(super) struct Anchored<G> {
    grid: G,
    heights: Vec<f64>,
    /// The weights wᵢ: the span of log-time that each point stands for, so that all time scales
    /// count alike in N.
    weights: Vec<f64>,
    /// The running sum of the points' odds of being the anchor.
    cumulative_odds: Vec<f64>,
    lowest: f64,
}

impl<G: Grid> Anchored<G> {
    pub(super) fn new(grid: G, heights: Vec<f64>, weights: Vec<f64>) -> Self {
        let lowest = heights.iter().copied().fold(f64::INFINITY, f64::min);
        let mut sum = 0.0;
        let add_odds = |(&g, weight): (&f64, &f64)| {
            sum += weight * (0.5 * (lowest - g) * (lowest + g)).exp() * typical_excess(g);
            sum
        };
        let cumulative_odds = heights.iter().zip(&weights).map(add_odds).collect();
        Self {
            grid,
            heights,
            weights,
            cumulative_odds,
            lowest,
        }
    }

    /// The factor that is left out of the outcomes, so that their squares do not underflow.
    pub(super) fn scale(&self) -> f64 {
        (-0.5 * self.lowest * self.lowest).exp()
    }

    /// One unbiased outcome, given the `clearance` by which a path stays below the barrier at each
    /// point.
    #[inline(always)]
    fn try_anchor(&self, clearance: &[f64], uniform: f64, normal: f64, spare: &mut [f64]) -> f64 {
        let last = self.heights.len() - 1;
        let total_odds = self.cumulative_odds[last];
        let anchor = self
            .cumulative_odds
            .partition_point(|&odds| odds <= uniform * total_odds)
            .min(last);
        let height = self.heights[anchor];

        // The excess over the barrier is drawn as s·Z², with s its typical size. That favors small
        // ones, which have a small N and so weigh most.
        let excess = typical_excess(height) * normal * normal;
        let exponent = 0.5 * normal * normal - excess * (height + 0.5 * excess);
        let likelihood_ratio = normal.abs() * exponent.exp();

        let lift = clearance[anchor] + excess;
        let correlations = self.grid.correlations(anchor, spare);
        let crossed = sum_of(
            clearance,
            correlations,
            &self.weights,
            #[inline(always)]
            |clearance, correlation, weight| {
                if correlation * lift > clearance {
                    weight
                } else {
                    0.0
                }
            },
        );
        // The anchor itself has crossed, whatever rounding says.
        total_odds * likelihood_ratio / crossed.max(self.weights[anchor])
    }
}

/// About the mean of Z − g, given Z > g.
fn typical_excess(g: f64) -> f64 {
    1.0 / (g.max(0.0) + (0.5 * PI).sqrt())
}

impl<G: Grid> Experiment for Anchored<G> {
    type Workspace = (Vec<f64>, G::Workspace);

    fn group(&self) -> usize {
        G::GROUP
    }

    fn steps(&self) -> usize {
        self.heights.len()
    }

    fn outcomes(&self) -> usize {
        1
    }

    fn measure(
        &self,
        paths: usize,
        rng: &mut ChaCha8Rng,
        (values, workspace): &mut Self::Workspace,
        tallies: &mut [Tally],
    ) -> Result<(), Error> {
        let points = self.heights.len();
        values.resize((G::GROUP + 1) * points, 0.0);
        let (spare, group) = values.split_at_mut(points);
        self.grid.draw(rng, group, workspace)?;
        let mut normals = vec![[0.0; ANCHORS]; paths];
        Normals::new(rng).fill(normals.as_flattened_mut());
        vectorized(
            #[inline(always)]
            || {
                for (path, normals) in group.chunks_exact_mut(points).zip(normals) {
                    for (value, height) in path.iter_mut().zip(&self.heights) {
                        *value = height - *value;
                    }
                    let mut sum = 0.0;
                    for (stratum, normal) in normals.into_iter().enumerate() {
                        let uniform = (stratum as f64 + rng.random::<f64>()) / ANCHORS as f64;
                        sum += self.try_anchor(path, uniform, normal, spare);
                    }
                    tallies[0].add(sum / ANCHORS as f64);
                }
            },
        );
        Ok(())
    }
}
