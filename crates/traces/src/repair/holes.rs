//! Stray stamps and idle holes: gaps that are out of all proportion to the others.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use crate::packets::Frames;
use crate::trace::Holes;
use crate::{Flaw, Trace};

const MOST_HOLES: usize = 200;

/// How many of the gaps just shorter than a hole are used to judge the tail of ordinary gaps.
const ORDINARY_GAPS: usize = 32;

/// A hole is at least this many seconds, and this many times the longest ordinary gap.
const SHORTEST_SECONDS: f64 = 1.0;
const LEAST_RATIO: f64 = 10.0;

/// Holes that add less than this share to the time of the traffic change no rate that matters.
const LEAST_SHARE: f64 = 0.2;

/// In a Pareto tail, the longest gap is `exp(9 × tail_index)` times the next once in e⁹ traces.
const SIGNIFICANCE: f64 = 9.0;

/// With fewer packets than this between holes, only a pause of a day counts as a hole.
const FEWEST_PACKETS: usize = 100;
const DAY: f64 = 86_400.0;

/// Three or more similar pauses, shorter than this many seconds, are how the source sends.
const LONGEST_PERIOD: f64 = 60.0;

/// A stretch is stray if it has at most this many packets and this share of the largest stretch's.
const MOST_STRAYS: usize = 100;
const STRAY_SHARE: f64 = 0.01;

pub(super) struct Pauses {
    /// The stretches of packets between holes that are not stray.
    stretches: Vec<Range<usize>>,
    /// The ticks of the shortest hole.
    shortest: i64,
}

impl Pauses {
    pub fn find(trace: &Trace) -> Option<Self> {
        let shortest = shortest_hole(trace)?;
        let (mut stretches, mut start) = (Vec::new(), 0);
        for stretch in trace.ticks.chunk_by(|a, b| b - a < shortest) {
            stretches.push(start..start + stretch.len());
            start += stretch.len();
        }
        let largest = stretches.iter().map(Range::len).max()?;
        let stray = ((STRAY_SHARE * largest as f64) as usize).clamp(1, MOST_STRAYS);
        stretches.retain(|stretch| stretch.len() > stray);
        (!stretches.is_empty()).then_some(Self {
            stretches,
            shortest,
        })
    }

    pub fn flaws(&self, trace: &Trace) -> impl Iterator<Item = Flaw> + use<> {
        let ticks = &trace.ticks;
        let (first, last) = (
            self.stretches[0].start,
            self.stretches[self.stretches.len() - 1].end - 1,
        );
        let between = self
            .stretches
            .windows(2)
            .map(|pair| ticks[pair[1].start] - ticks[pair[0].end - 1]);
        let packets = ticks.len() - self.stretches.iter().map(Range::len).sum::<usize>();
        let farthest = (ticks[first] - ticks[0]).max(ticks[ticks.len() - 1] - ticks[last]);
        let strays = Flaw::StrayStamps {
            packets,
            seconds: trace.seconds(farthest.max(self.shortest)),
        };
        let holes = Flaw::IdleHole {
            holes: between.len(),
            seconds: trace.seconds(between.sum()),
        };
        [
            (packets > 0).then_some(strays),
            (self.stretches.len() > 1).then_some(holes),
        ]
        .into_iter()
        .flatten()
    }

    /// Drops the strays, and makes each hole count as a mean gap. The times themselves stay, so
    /// that a queue still drains in a hole.
    pub fn close(&self, frames: &mut Frames) {
        let trace = &mut frames.trace;
        let spans = self
            .stretches
            .iter()
            .map(|stretch| trace.ticks[stretch.end - 1] - trace.ticks[stretch.start]);
        let gaps: usize = self.stretches.iter().map(|stretch| stretch.len() - 1).sum();
        // Later repairs move packets a little, and a hole must still be known as one.
        let holes = Holes {
            shortest: self.shortest / 2,
            closed: spans.sum::<i64>() / gaps as i64,
        };
        trace.holes = (self.stretches.len() > 1).then_some(holes);
        self.keep(&mut trace.ticks);
        self.keep(&mut trace.sizes);
        self.keep(&mut trace.flows);
        self.keep(&mut frames.classes);
    }

    fn keep<T: Copy>(&self, column: &mut Vec<T>) {
        if column.is_empty() {
            return;
        }
        let mut kept = 0;
        for stretch in &self.stretches {
            column.copy_within(stretch.clone(), kept);
            kept += stretch.len();
        }
        column.truncate(kept);
    }
}

/// The length from which a gap is a hole, if any is.
fn shortest_hole(trace: &Trace) -> Option<i64> {
    let longest = longest_gaps(trace, MOST_HOLES + ORDINARY_GAPS);
    let mut rest: i64 = trace.gap_ticks().sum();
    let (mut shortest, mut idle) = (None, 0.0);
    // Holes are accepted in groups, from the longest down, and each group is judged by itself.
    let mut group_start = 0;
    for (index, pair) in longest.windows(2).take(MOST_HOLES).enumerate() {
        let [hole, ordinary] = [pair[0], pair[1]].map(|gap| trace.seconds(gap));
        rest -= pair[0];
        idle += hole;
        let (ratio, active) = (hole / ordinary, trace.seconds(rest));
        if hole < SHORTEST_SECONDS || ratio < LEAST_RATIO {
            continue;
        }
        let is_beyond_chance = ratio.ln() > SIGNIFICANCE * tail_index(&longest[index + 1..])
            || hole > LEAST_RATIO * active;
        let has_traffic = trace.packets() >= FEWEST_PACKETS * (index + 1) || hole >= DAY;
        let group = &longest[group_start..=index];
        let is_periodic = group.len() >= 3 && group[0] / 2 < pair[0] && hole < LONGEST_PERIOD;
        if is_beyond_chance && has_traffic && !is_periodic && idle >= LEAST_SHARE * active {
            (shortest, idle, group_start) = (Some(pair[0]), 0.0, index + 1);
        }
    }
    shortest
}

/// The longest gaps that are not zero, from the longest down.
fn longest_gaps(trace: &Trace, count: usize) -> Vec<i64> {
    let mut heap = BinaryHeap::with_capacity(count + 1);
    let mut least = 0;
    for gap in trace.gap_ticks() {
        if gap > least {
            heap.push(Reverse(gap));
            if heap.len() > count {
                least = heap.pop().map_or(0, |gap| gap.0);
            }
        }
    }
    heap.into_sorted_vec()
        .into_iter()
        .map(|gap| gap.0)
        .collect()
}

/// Hill's estimate of how heavy the tail is: the mean logarithm of the longest gaps, each divided
/// by the shortest of them.
fn tail_index(gaps: &[i64]) -> f64 {
    let gaps = &gaps[..gaps.len().min(ORDINARY_GAPS)];
    let least = gaps[gaps.len() - 1] as f64;
    gaps.iter()
        .map(|&gap| (gap as f64 / least).ln())
        .sum::<f64>()
        / gaps.len() as f64
}
