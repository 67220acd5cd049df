//! Tells real bursts from those that independent packets make by chance.
//!
//! The model draws gaps and sizes at random within a regime, which already gives the chance
//! bursts. A regime made of them would count them twice.

use super::labels;
use super::packets::Packets;

/// The bursts are real if the mean squared backlog of the trace and that of its shuffled copy
/// differ by this factor.
const LEAST_RATIO: f64 = 1.5;

/// About how many packets of each regime the shuffled copy draws from.
const POOL: usize = 1 << 14;

/// Whether the trace's bursts against `multiple` times its mean rate differ from those of a
/// copy that has the same regimes, with gaps and sizes shuffled within each.
pub(super) fn has_real_bursts(packets: &Packets, labels: &[u8], multiple: f64) -> bool {
    let mut lengths = vec![0; labels::count(labels)];
    labels::visits(labels).for_each(|(regime, visit)| lengths[regime] += visit.len());
    let mut shuffler = Shuffler(0);
    let mut pools = vec![Vec::new(); lengths.len()];
    for (packet, &label) in labels.iter().enumerate() {
        let pool = &mut pools[usize::from(label)];
        if pool.is_empty() || shuffler.below(lengths[usize::from(label)]) < POOL {
            pool.push((packets.size(packet), multiple * packets.gap(packet)));
        }
    }
    let (mut depths, mut squares) = ([0.0_f64; 2], [0.0; 2]);
    for (packet, &label) in labels.iter().enumerate() {
        let pool = &pools[usize::from(label)];
        let real = packets.size(packet) - multiple * packets.gap(packet);
        let chance = pool[shuffler.below(pool.len())].0 - pool[shuffler.below(pool.len())].1;
        depths = [(depths[0] + real).max(0.0), (depths[1] + chance).max(0.0)];
        squares = [
            squares[0] + depths[0].powi(2),
            squares[1] + depths[1].powi(2),
        ];
    }
    squares[0] > LEAST_RATIO * squares[1] || squares[1] > LEAST_RATIO * squares[0]
}

/// Knuth's linear congruential generator, so that a trace has the same fit in every release of `rand`.
struct Shuffler(u64);

impl Shuffler {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self
            .0
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        ((u128::from(self.0) * bound as u128) >> 64) as usize
    }
}
