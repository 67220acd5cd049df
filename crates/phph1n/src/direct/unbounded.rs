//! An infinite capacity: all levels from the one at which every server is busy.
//!
//! Spans are doubled until they are never left upward. The last is then all those levels, and
//! gives their time and their requests exactly, however long the queue's tail is.

use super::span::Span;
use super::top::Stay;
use crate::chain::{Chain, Crossings};
use crate::matrix::{Matrix, dot, padded, sum};
use crate::waiting::{Ages, Wait};
use crate::weights::{self, Weights};

/// The chance to leave a span upward that counts as none. Each doubling squares it.
const NEVER: f64 = 1e-60;

/// A stable queue with rates within the limits needs fewer doublings.
const MOST_DOUBLINGS: usize = 400;

/// The most multiplications that listing the levels may take.
const LISTING_WORK: usize = 1 << 30;

pub(super) struct Unbounded<'a> {
    level: &'a Crossings,
    all: Span,
}

impl<'a> Unbounded<'a> {
    /// `None` if the queue may never come down again.
    pub fn new(level: &'a Crossings) -> Option<Self> {
        let mut all = Span::level(level.clone());
        for _ in 0..MOST_DOUBLINGS {
            all = all.doubled();
            if all.crossings.rising().iter().all(|&chance| chance < NEVER) {
                return Some(Self { level, all });
            }
        }
        None
    }

    pub fn stay(&self) -> Stay {
        Stay {
            ending: self.all.crossings.up_down.clone(),
            lost: Vec::new(),
            time: Vec::new(),
        }
    }

    /// The weights of these levels, for these steps up into the first.
    pub fn into_weights(self, chain: &Chain, first: Vec<f64>) -> Weights {
        let (level, all) = (self.level, &self.all);
        let (ending, size) = (&all.crossings.up_down, level.up_time.len());
        // From the steps up into one level to those into the next, and to the time in it.
        let mut visits = Matrix::product(ending, &level.down_up);
        visits.invert_complement(&mut ending.times(&level.down_down.row_sums()), false);
        let rise = Matrix::product(&level.up_up, &visits);
        let time = sum(
            &level.up_time,
            1.0,
            &rise.times(&ending.times(&level.down_time)),
        );

        let time_from = |ups: &[f64]| dot(ups, &all.crossings.up_time);
        let most = weights::MOST_LISTED.min(LISTING_WORK / (size * size));
        let (mut ups, mut next, mut listed) = (padded(size), padded(size), Vec::new());
        ups[..size].copy_from_slice(&first[..size]);
        while listed.len() < most && time_from(&ups) > weights::UNLISTED_SHARE * time_from(&first) {
            listed.push((dot(&ups, &time), ups.iter().sum()));
            rise.premultiply(&ups, &mut next);
            std::mem::swap(&mut ups, &mut next);
        }

        let rest = chain.servers + listed.len();
        let wait = Wait::Ages(Ages {
            entries: first,
            ending: ending.clone(),
            waiters: all.steps.up.clone(),
        });
        let mut weights = Weights::new(rest, chain.time_unit, wait);
        for (number, (time, flow)) in (chain.servers..).zip(listed) {
            weights.set(number, time, &[flow], 0);
        }
        weights.set(rest, time_from(&ups), &ups, 0);
        weights.set_unlisted(dot(&ups, &all.steps.up), dot(&ups, &all.area.up));
        weights
    }
}
