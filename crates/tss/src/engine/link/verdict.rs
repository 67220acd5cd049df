//! Whose packets are lost or marked, when all have the same chance.

use crate::Verdict;
use crate::batch::Batch;
use crate::random::{Picker, Scatter, Stream};

/// The packets lost and marked at a link.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Signals {
    pub lost: u64,
    pub marked: u64,
}

impl Signals {
    pub(super) fn add(&mut self, more: Self) {
        self.lost += more.lost;
        self.marked += more.marked;
    }
}

/// All the packets of the batches, and those that can be marked.
pub(super) fn count(batches: &[Batch]) -> (u64, u64) {
    batches.iter().fold((0, 0), |(all, markable), batch| {
        let packets = u64::from(batch.packets);
        (
            all + packets,
            markable + if batch.ecn { packets } else { 0 },
        )
    })
}

/// Calls `hit` with the share of each batch in a fair sample of `wanted` packets from those that
/// are `among`. Returns the size of the sample, which is less if there are fewer.
#[inline]
pub(super) fn sample(
    batches: &mut [Batch],
    wanted: u64,
    among: impl Fn(&Batch) -> bool,
    rng: &mut Stream,
    mut hit: impl FnMut(&mut Batch, u32, &mut Stream),
) -> u64 {
    if wanted == 0 {
        return 0;
    }
    let total = batches.iter().filter(|batch| among(batch));
    let total = total.map(|batch| u64::from(batch.packets)).sum();
    let mut picker = Picker::new(wanted, total, rng);
    for batch in batches.iter_mut().filter(|batch| among(batch)) {
        match picker.pick(batch.packets) {
            0 => {}
            picked => hit(batch, picked, rng),
        }
    }
    wanted.min(total)
}

/// Loses `wanted` packets from those that are `among`, each independently of the others. Returns
/// how many, which is less if there are fewer.
pub(super) fn scatter(
    batches: &mut [Batch],
    wanted: u64,
    among: impl Fn(&Batch) -> bool,
    rng: &mut Stream,
) -> u64 {
    if wanted == 0 {
        return 0;
    }
    let total = batches.iter().filter(|batch| among(batch));
    let total = total.map(|batch| u64::from(batch.packets)).sum();
    let mut losses = Scatter::new(wanted, total, batches.len(), rng);
    for batch in batches.iter_mut().filter(|batch| among(batch)) {
        match losses.pick(batch.packets, rng) {
            0 => {}
            lost => batch.lose_at_random(lost, rng),
        }
    }
    wanted.min(total)
}

/// Drops and marks what a discipline has decided on.
pub(super) fn apply(verdict: Verdict, batches: &mut [Batch], rng: &mut Stream) -> Signals {
    let dropped = sample(
        batches,
        verdict.dropped(),
        |_| true,
        rng,
        Batch::lose_at_random,
    );
    let mut signals = Signals {
        lost: dropped,
        marked: 0,
    };
    sample(
        batches,
        verdict.marked(),
        |_| true,
        rng,
        |batch, picked, rng| {
            if batch.ecn {
                batch.mark(picked, rng);
                signals.marked += u64::from(picked);
            } else {
                batch.lose_at_random(picked, rng);
                signals.lost += u64::from(picked);
            }
        },
    );
    signals
}
