//! Phase effects between links with constant service times.
//!
//! Such a link sends packets at exact gaps, so they cannot collide with each other at a next link
//! that is as fast. A batch keeps only the times of its two ends, so batches that were interleaved
//! can seem to collide. This file finds the cases in which they do not.

use smallvec::SmallVec;

use crate::batch::Batch;
use crate::plan::Hop;

/// For each link, whether it sends at exact gaps while it is busy, as of its latest step.
#[derive(Debug, Clone)]
pub(super) struct ConstantLinks {
    /// The rate of a link that does, and NaN for any other.
    pub rates_pps: Vec<f64>,
    /// Whether a link is busy, and all its packets go on to the same one.
    pub saturating: Vec<bool>,
}

impl ConstantLinks {
    /// Whether this link is busy at exactly this rate, and feeds only one other.
    #[inline]
    pub(super) fn saturates(&self, link: u32, rate_pps: f64) -> bool {
        self.saturating.get(link as usize) == Some(&true)
            && self.rates_pps[link as usize] == rate_pps
    }
}

/// What the upstream links imply for one step's arrivals.
#[derive(Debug, Clone, Copy)]
pub(super) struct Upstream {
    /// This link's entry in [`ConstantLinks::rates_pps`].
    pub own_rate_pps: f64,
    /// Whether the arrivals cannot queue: the link is empty, and the links that they come from are
    /// together no faster than it.
    pub spaced: bool,
    /// The upstream link that this one is phase-locked to. Its packets take all the overflow.
    pub locked_to: Option<u32>,
}

impl Upstream {
    pub(super) const UNKNOWN: Self = Self {
        own_rate_pps: f64::NAN,
        spaced: false,
        locked_to: None,
    };

    /// Moves on to the step of these `arrivals`, which find the link `empty` or not.
    #[inline]
    pub(super) fn update(
        &mut self,
        empty: bool,
        arrivals: &[Batch],
        constant: &ConstantLinks,
        hops: &[Hop],
    ) {
        self.spaced = empty && !arrivals.is_empty() && self.is_spaced(arrivals, constant, hops);
        // A busy link that feeds only an empty one of exactly its rate locks that link's phase. For
        // as long as it stays busy, each of its packets arrives just before a departure, when the
        // queue is fullest.
        let feeder = self.spaced.then(|| arrivals[0].spaced_by);
        let locked_to = feeder.or(self.locked_to);
        self.locked_to = locked_to.filter(|&before| constant.saturates(before, self.own_rate_pps));
    }

    fn is_spaced(&self, arrivals: &[Batch], constant: &ConstantLinks, hops: &[Hop]) -> bool {
        let (mut feeders, mut spare_pps) = (SmallVec::<[(u32, u32); 8]>::new(), self.own_rate_pps);
        arrivals.iter().all(|batch| {
            let Some(rate_pps) = constant.rates_pps.get(batch.spaced_by as usize) else {
                return false;
            };
            // Packets that took different paths from the link that spaced them may collide.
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
