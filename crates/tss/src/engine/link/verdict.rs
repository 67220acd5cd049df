//! Spreading losses and marks over batches, so that every packet has the same chance.

use crate::Verdict;
use crate::batch::Batch;
use crate::random::{RandomSample, Stream};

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

/// Picks `wanted` packets at random from the batches that are `among`, and calls `hit` with each
/// batch's part. Returns how many were picked, which is less if there are fewer.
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
    let mut picks = RandomSample::new(wanted, total, batches.len(), rng);
    for batch in batches.iter_mut().filter(|batch| among(batch)) {
        match picks.pick(batch.packets, rng) {
            0 => {}
            picked => hit(batch, picked, rng),
        }
    }
    wanted.min(total)
}

/// Loses such a sample.
pub(super) fn lose(
    batches: &mut [Batch],
    wanted: u64,
    among: impl Fn(&Batch) -> bool,
    rng: &mut Stream,
) -> u64 {
    sample(batches, wanted, among, rng, Batch::lose_at_random)
}

/// Drops and marks what a discipline has decided on.
pub(super) fn apply(verdict: Verdict, batches: &mut [Batch], rng: &mut Stream) -> Signals {
    let mut signals = Signals {
        lost: lose(batches, verdict.dropped(), |_| true, rng),
        marked: 0,
    };
    let signal = |batch: &mut Batch, picked, rng: &mut Stream| {
        if batch.ecn {
            batch.mark(picked, rng);
            signals.marked += u64::from(picked);
        } else {
            batch.lose_at_random(picked, rng);
            signals.lost += u64::from(picked);
        }
    };
    sample(batches, verdict.marked(), |_| true, rng, signal);
    signals.marked += sample(
        batches,
        verdict.marked_if_able(),
        |batch| batch.ecn,
        rng,
        Batch::mark,
    );
    signals
}
