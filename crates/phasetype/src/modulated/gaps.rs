//! The shape of the gaps within each regime.

use super::clusters;
use super::labels;
use super::packets::Packets;
use crate::{Error, MomentFit, PhaseType, SampleMoments};

/// The shortest gap, relative to the trace's mean: packets may share a time stamp.
pub(super) const SHORTEST_GAP: f64 = 1e-4;

/// An SCV this near 1 is an exponential's, up to sampling noise.
const NOISE: f64 = 0.1;

/// Where the Laplace transform is matched, per mean gap. A queue's decay rate is set by the
/// transform at arguments like these, while higher moments only describe the longest silences.
const ARGUMENTS: [f64; 2] = [0.25, 2.0];

/// The distribution of the gaps in each regime, up to its mean, with `budget` phases in all. Spare
/// phases go where they change the variance most.
pub(super) fn shapes(
    packets: &Packets,
    labels: &[u8],
    budget: usize,
) -> Result<Vec<PhaseType>, Error> {
    let gaps_of = |regime: usize| -> Vec<f64> {
        let visits = labels::visits(labels).filter(|visit| visit.0 == regime);
        visits
            .flat_map(|visit| visit.1)
            .map(|packet| packets.gap(packet) + SHORTEST_GAP)
            .collect()
    };
    let count = labels::count(labels);
    let moments = (0..count)
        .map(|regime| SampleMoments::new(&gaps_of(regime)))
        .collect::<Result<Vec<_>, _>>()?;
    let mut phases = vec![1; count];
    for _ in count..budget {
        let gain = |regime: usize| {
            let scv = moments[regime].scv();
            let reached = |phases: usize| {
                if phases == 1 {
                    1.0
                } else {
                    scv.max(1.0 / phases as f64)
                }
            };
            let change = (1.0 + reached(phases[regime] + 1)) / (1.0 + reached(phases[regime]));
            if (scv - 1.0).abs() > NOISE {
                moments[regime].count() as f64 * change.ln().abs()
            } else {
                0.0
            }
        };
        let Some(regime) = clusters::best(count, gain, 0.0) else {
            break;
        };
        phases[regime] += 1;
    }
    let shape = |regime: usize| {
        let (moments, phases) = (&moments[regime], phases[regime]);
        let is_bursty = phases > 1 && moments.scv() > 1.0;
        match is_bursty
            .then(|| two_branches(&gaps_of(regime), moments.mean()))
            .flatten()
        {
            Some(shape) => Ok(shape),
            None => Ok(MomentFit::new(moments, phases)?.distribution().clone()),
        }
    };
    (0..count).map(shape).collect()
}

/// The hyperexponential of mean 1 with the gaps' transform at both [`ARGUMENTS`], if there is one.
///
/// Its survival function has the transform `G(s) = (s + e) / (s² + d s + e)`, where `d` and `e` are
/// the sum and product of its rates, and each argument gives one linear equation in these.
fn two_branches(gaps: &[f64], mean: f64) -> Option<PhaseType> {
    let [first, second] = ARGUMENTS.map(|s| {
        let g = -gaps
            .iter()
            .map(|gap| (-s * gap / mean).exp_m1())
            .sum::<f64>()
            / (s * gaps.len() as f64);
        [s * g, g - 1.0, s - s * s * g]
    });
    let determinant = first[0] * second[1] - first[1] * second[0];
    let d = (first[2] * second[1] - first[1] * second[2]) / determinant;
    let e = (first[0] * second[2] - first[2] * second[0]) / determinant;
    let fast = (d + (d * d - 4.0 * e).sqrt()) / 2.0;
    let branches = |slow: f64, fast: f64| {
        let slow_share = slow * (fast - 1.0) / (fast - slow);
        PhaseType::hyperexponential_with_rates(&[slow_share, 1.0 - slow_share], &[slow, fast]).ok()
    };
    // Packets that arrive in batches need an infinite fast rate, and noise can then make it
    // negative. The fallback uses the highest rate, and G = slow / (s + slow).
    branches(e / fast, fast).or_else(|| branches(-first[0] / first[1], 1.0 / SHORTEST_GAP))
}
