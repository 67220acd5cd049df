//! The Lindley recursions for many buffers at once, in units of σ.

use pulp::{Arch, Simd, WithSimd};

/// Each step depends on the one before, so two paths are interleaved to keep the processor busy.
pub(super) const PATHS: usize = 2;

/// The totals of one path for one buffer, after the warm-up.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Count {
    /// The steps that the queue with an infinite buffer spent above the level.
    pub(super) steps_above: f64,
    /// The volume that the queue with the finite buffer lost.
    pub(super) lost: f64,
}

/// Feeds both paths of `noise` to a queue for each of `levels`, and reports by the level's index.
pub(super) struct Counting<'a, F> {
    pub(super) noise: [&'a [f64]; PATHS],
    pub(super) drift: f64,
    pub(super) warmup: usize,
    pub(super) levels: &'a [f64],
    pub(super) report: F,
}

impl<F: FnMut(usize, [Count; PATHS])> Counting<'_, F> {
    pub(super) fn run(self) {
        Arch::new().dispatch(self);
    }
}

impl<F: FnMut(usize, [Count; PATHS])> WithSimd for Counting<'_, F> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        let (first_warmup, first) = self.noise[0].split_at(self.warmup);
        let (second_warmup, second) = self.noise[1].split_at(self.warmup);
        let zero = simd.splat_f64s(0.0);
        for (block, levels) in self.levels.chunks(S::F64_LANES).enumerate() {
            let level = simd.partial_load_f64s(levels);
            let empty = Queues::<S> {
                unbounded: zero,
                bounded: zero,
                steps_above: zero,
                lost: zero,
            };
            let mut queues = [empty; PATHS];
            for (first, second) in [(first_warmup, second_warmup), (first, second)] {
                for queue in &mut queues {
                    (queue.steps_above, queue.lost) = (zero, zero);
                }
                for (first, second) in first.iter().zip(second) {
                    queues[0].step(simd, first - self.drift, level);
                    queues[1].step(simd, second - self.drift, level);
                }
            }
            let mut totals = [[[0.0; 8]; 2]; PATHS];
            for (queue, [steps_above, lost]) in queues.iter().zip(&mut totals) {
                simd.partial_store_f64s(&mut steps_above[..levels.len()], queue.steps_above);
                simd.partial_store_f64s(&mut lost[..levels.len()], queue.lost);
            }
            for lane in 0..levels.len() {
                let count = |[above, lost]: [[f64; 8]; 2]| Count {
                    steps_above: above[lane],
                    lost: lost[lane],
                };
                (self.report)(block * S::F64_LANES + lane, totals.map(count));
            }
        }
    }
}

/// One queue of each kind for each lane.
#[derive(Clone, Copy)]
struct Queues<S: Simd> {
    unbounded: S::f64s,
    bounded: S::f64s,
    steps_above: S::f64s,
    lost: S::f64s,
}

impl<S: Simd> Queues<S> {
    #[inline(always)]
    fn step(&mut self, simd: S, net_input: f64, level: S::f64s) {
        let (zero, one) = (simd.splat_f64s(0.0), simd.splat_f64s(1.0));
        let net_input = simd.splat_f64s(net_input);
        self.unbounded = simd.max_f64s(simd.add_f64s(self.unbounded, net_input), zero);
        let above = simd.select_f64s(simd.greater_than_f64s(self.unbounded, level), one, zero);
        self.steps_above = simd.add_f64s(self.steps_above, above);
        let backlog = simd.max_f64s(simd.add_f64s(self.bounded, net_input), zero);
        self.bounded = simd.min_f64s(backlog, level);
        self.lost = simd.add_f64s(self.lost, simd.sub_f64s(backlog, self.bounded));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{ChaCha8Rng, Generator, MidpointDisplacement, Replay};
    use rand::SeedableRng;

    #[test]
    fn every_lane_follows_the_plain_recursion() {
        let (drift, warmup) = (0.1, 300);
        let generator = MidpointDisplacement::new(0.6, 1000).unwrap();
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        let noise = [generator.noise(&mut rng), generator.noise(&mut rng)];
        let levels: Vec<f64> = (0..11).map(f64::from).collect();
        let mut reported = 0;
        let mut report = |index: usize, counts: [Count; PATHS]| {
            let (level, unbounded) = (levels[index], Replay::new(drift).unwrap());
            for (noise, count) in noise.iter().zip(counts) {
                let replay = unbounded.run(noise).unwrap();
                let above = replay.workloads()[warmup..]
                    .iter()
                    .filter(|&&q| q > level)
                    .count();
                assert_eq!(count.steps_above, above as f64);
                let lost = |inputs| {
                    unbounded
                        .with_buffer(level)
                        .unwrap()
                        .run(inputs)
                        .unwrap()
                        .lost()
                };
                assert!((count.lost - (lost(noise) - lost(&noise[..warmup]))).abs() < 1e-10);
            }
            reported += 1;
        };
        let (noise, levels) = ([&noise[0][..], &noise[1][..]], &levels[..]);
        Counting {
            noise,
            drift,
            warmup,
            levels,
            report: &mut report,
        }
        .run();
        Counting {
            noise,
            drift,
            warmup,
            levels,
            report: &mut report,
        }
        .with_simd(pulp::Scalar::new());
        assert_eq!(reported, 2 * levels.len());
    }
}
