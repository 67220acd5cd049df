//! What a link of constant service knows from the links before it, if theirs is constant too.
//!
//! A batch keeps only the times of its two ends, so batches that left a link one packet after
//! another can seem to overlap. These facts would be lost in that.

use smallvec::SmallVec;

use crate::batch::Batch;
use crate::plan::Hop;

/// The links that send at exactly even gaps while they are busy, as of their latest steps.
#[derive(Debug, Clone)]
pub(super) struct Clocks {
    /// NaN for any other link.
    pub rates_pps: Vec<f64>,
    /// Whether a link is busy, and all its packets go on to the same one.
    pub saturating: Vec<bool>,
}

impl Clocks {
    /// Whether this link is busy at exactly this rate, and feeds only one other.
    #[inline]
    pub(super) fn saturates(&self, link: u32, rate_pps: f64) -> bool {
        self.saturating.get(link as usize) == Some(&true)
            && self.rates_pps[link as usize] == rate_pps
    }
}

/// What the links before say of a step's arrivals.
#[derive(Debug, Clone, Copy)]
pub(super) struct Feed {
    /// The link's own entry among the clocks.
    pub clock_pps: f64,
    /// Whether they find no queue and come from links that are together no faster than this one,
    /// so that they cannot form one.
    pub spaced: bool,
    /// The link before, if its packets take all the overflow.
    pub locked_to: Option<u32>,
}

impl Feed {
    pub(super) const UNKNOWN: Self = Self {
        clock_pps: f64::NAN,
        spaced: false,
        locked_to: None,
    };

    /// Moves on to the step of these `arrivals`, which find the link `empty` or not.
    #[inline]
    pub(super) fn update(
        &mut self,
        empty: bool,
        arrivals: &[Batch],
        clocks: &Clocks,
        hops: &[Hop],
    ) {
        self.spaced = empty && !arrivals.is_empty() && self.is_spaced(arrivals, clocks, hops);
        // A busy link that feeds only an empty one of exactly its rate sets that link's clock. For as
        // long as it stays busy each of its packets arrives just before a departure, when the
        // queue is fullest.
        let feeder = self.spaced.then(|| arrivals[0].spaced_by);
        let locked_to = feeder.or(self.locked_to);
        self.locked_to = locked_to.filter(|&before| clocks.saturates(before, self.clock_pps));
    }

    fn is_spaced(&self, arrivals: &[Batch], clocks: &Clocks, hops: &[Hop]) -> bool {
        let (mut feeders, mut spare_pps) = (SmallVec::<[(u32, u32); 8]>::new(), self.clock_pps);
        arrivals.iter().all(|batch| {
            let Some(rate_pps) = clocks.rates_pps.get(batch.spaced_by as usize) else {
                return false;
            };
            // Packets that parted after they were spaced may have lost their spacing.
            let before = hops[batch.hop as usize - 1].next;
            match feeders.iter().find(|feeder| feeder.0 == batch.spaced_by) {
                Some(feeder) => feeder.1 == before,
                None => {
                    feeders.push((batch.spaced_by, before));
                    spare_pps -= rate_pps;
                    spare_pps >= 0.0
                }
            }
        })
    }
}
