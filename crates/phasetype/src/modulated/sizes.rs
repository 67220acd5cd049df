//! Packet sizes as one series of phases for the whole trace. A large packet enters it at the start
//! and a small one near the end, so regimes differ only in where their packets enter.

use super::labels;
use super::packets::Packets;
use crate::{Error, PhaseType};

/// A rough limit on the phases of the sizes times `restarts`, the number of phases that an arrival
/// can lead to. Solving a queue takes time in proportion to its square.
const PHASE_BUDGET: usize = 200;

const FEWEST_PHASES: usize = 4;
const MOST_PHASES: usize = 64;

/// This share of the packets, the largest, count with their mean size, so that one outlier does not
/// stretch the whole series.
const GIANT_SHARE: f64 = 1e-3;

/// The size distribution of each class.
pub(super) fn fit(
    packets: &Packets,
    classes: &[u8],
    restarts: usize,
) -> Result<Vec<PhaseType>, Error> {
    let phases = (PHASE_BUDGET / restarts).clamp(FEWEST_PHASES, MOST_PHASES);
    let mut sizes = packets.sizes.to_vec();
    let giants = (GIANT_SHARE * sizes.len() as f64).ceil();
    let rank = sizes.len() - giants as usize;
    let threshold = *sizes.select_nth_unstable_by(rank, f64::total_cmp).1;
    let largest = threshold
        + sizes[rank..]
            .iter()
            .map(|size| size - threshold)
            .sum::<f64>()
            / giants;
    let last = sizes.into_iter().fold(largest / phases as f64, f64::min);
    let step = (largest - last) / (phases - 1) as f64;

    let mut entries = vec![vec![0.0; phases]; labels::count(classes)];
    for (&size, &class) in packets.sizes.iter().zip(classes) {
        // A size between two entries is split between them, which keeps the mean.
        let skipped = if size > threshold {
            0.0
        } else {
            (largest - size) / step
        };
        let entry = (skipped as usize).min(phases - 2);
        let later = (skipped - entry as f64).min(1.0);
        entries[usize::from(class)][entry] += 1.0 - later;
        entries[usize::from(class)][entry + 1] += later;
    }
    let mut rates = vec![1.0 / step; phases];
    rates[phases - 1] = 1.0 / last;
    let series = PhaseType::hypoexponential_with_rates(&rates)?;
    Ok(entries
        .into_iter()
        .map(|weights| series.on_same_phases(series.as_ref().restarted(weights)))
        .collect())
}
