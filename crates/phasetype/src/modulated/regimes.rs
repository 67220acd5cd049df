//! Groups packets by the bursts that they lie in.
//!
//! A burst is measured as a token bucket would, against a rate that is a multiple of the trace's
//! mean: how much excess has built up before a packet, and how much is still to come. Against a
//! low rate, bursts are long and shallow; against a high one, short and steep. Each rate in turn
//! divides the regimes found so far, so a fast regime never forgets the slow one around it.

use std::ops::Range;

use super::chance;
use super::clusters::{Grid, Point, squared_distance};
use crate::{Error, check};

/// Each multiple of the mean rate, with the number of regimes that there may be after it.
const LADDER: [(f64, usize); 5] = [(1.2, 8), (1.55, 20), (2.2, 32), (3.5, 38), (8.0, 40)];

/// Sizes follow the regimes of this many rates. The queue gives a service the size of the regime
/// in which it begins, which is only right if regimes outlast the wait.
const RATES_WITH_OWN_SIZES: usize = 2;

/// What a change of regime must gain in summed squared distance. Without it the labels flicker at
/// each border, and the chain forgets long bursts and counts Poisson noise twice.
const SWITCHING_COST: f32 = 60.0;

/// All packets but the first, each with the gap before it, in mean gaps and mean sizes.
pub(super) struct Packets<'a> {
    times: &'a [f64],
    pub sizes: &'a [f64],
    pub mean_gap: f64,
    pub mean_size: f64,
}

impl<'a> Packets<'a> {
    pub fn new(times: &'a [f64], sizes: &'a [f64]) -> Result<Self, Error> {
        check::length("the sizes", times.len(), sizes.len())?;
        check::samples(sizes, 2)?;
        sizes
            .iter()
            .try_for_each(|&size| check::positive("a packet's size", size).map(drop))?;
        times
            .windows(2)
            .try_for_each(|pair| check::not_negative("a gap", pair[1] - pair[0]).map(drop))?;
        let count = (times.len() - 1) as f64;
        let mean_gap =
            check::positive("the trace's duration", times[times.len() - 1] - times[0])? / count;
        let mean_size = check::positive("the total size", sizes[1..].iter().sum())? / count;
        if !(mean_gap.is_normal() && mean_size.is_normal()) {
            return Err(Error::OutOfRange {
                what: "the trace's mean gap or size",
            });
        }
        Ok(Self {
            times,
            sizes: &sizes[1..],
            mean_gap,
            mean_size,
        })
    }

    pub fn gap(&self, packet: usize) -> f64 {
        self.time(packet..packet + 1)
    }

    pub fn size(&self, packet: usize) -> f64 {
        self.sizes[packet] / self.mean_size
    }

    pub fn time(&self, packets: Range<usize>) -> f64 {
        (self.times[packets.end] - self.times[packets.start]) / self.mean_gap
    }

    pub fn work(&self, packets: Range<usize>) -> f64 {
        self.sizes[packets].iter().sum::<f64>() / self.mean_size
    }

    /// For each packet, the excess over `multiple` times the mean rate that lies behind and ahead.
    fn bursts(&self, multiple: f64) -> Vec<Point> {
        let mut points = vec![[0.0; 2]; self.sizes.len()];
        let (per_size, per_time) = (1.0 / self.mean_size, multiple / self.mean_gap);
        let excess = |packet: usize| {
            self.sizes[packet] * per_size - (self.times[packet + 1] - self.times[packet]) * per_time
        };
        // The cube root lets a burst of 20 packets count beside one of 2,000.
        let compressed = |depth: f64| {
            if depth > 0.0 {
                3.0 * ((1.0 + depth as f32).cbrt() - 1.0)
            } else {
                0.0
            }
        };
        let mut depth: f64 = 0.0;
        for (packet, point) in points.iter_mut().enumerate() {
            point[0] = compressed(depth);
            depth = (depth + excess(packet)).max(0.0);
        }
        depth = 0.0;
        for (packet, point) in points.iter_mut().enumerate().rev() {
            depth = (depth + excess(packet)).max(0.0);
            point[1] = compressed(depth);
        }
        points
    }
}

/// A label for each packet, numbered from 0 without holes. Each regime lies within one size class.
pub(super) struct Labels {
    pub regimes: Vec<u8>,
    pub size_classes: Vec<u8>,
}

pub(super) fn count(labels: &[u8]) -> usize {
    labels.iter().max().map_or(0, |&last| usize::from(last) + 1)
}

/// Each run of one label, with the packets that it covers.
pub(super) fn visits(labels: &[u8]) -> impl Iterator<Item = (usize, Range<usize>)> {
    labels.chunk_by(|a, b| a == b).scan(0, |end, run| {
        *end += run.len();
        Some((run[0].into(), *end - run.len()..*end))
    })
}

/// Closes the holes that unused labels leave.
pub(super) fn renumber(labels: &mut [u8]) {
    let (mut numbers, mut next) = ([None; 256], 0..=u8::MAX);
    for label in labels {
        let number = &mut numbers[usize::from(*label)];
        *number = number.or_else(|| next.next());
        *label = number.unwrap_or_default();
    }
}

pub(super) fn label(packets: &Packets) -> Labels {
    let mut regimes = vec![0; packets.sizes.len()];
    let mut size_classes = Vec::new();
    for (rung, (multiple, budget)) in (1..).zip(LADDER) {
        if chance::has_real_bursts(packets, &regimes, multiple) {
            divide(&mut regimes, &packets.bursts(multiple), budget);
        }
        if rung == RATES_WITH_OWN_SIZES {
            size_classes.clone_from(&regimes);
        }
    }
    Labels {
        regimes,
        size_classes,
    }
}

/// Divides regimes by where their packets' points lie, into at most `budget`.
fn divide(regimes: &mut [u8], points: &[Point], budget: usize) {
    let centres = Grid::new(points, regimes).centres(budget, 2.0 * SWITCHING_COST);
    let firsts: Vec<usize> = (0..centres.len())
        .map(|regime| centres[..regime].iter().map(Vec::len).sum())
        .collect();
    let (mut start, mut trail) = (0, Vec::new());
    for visit in regimes.chunk_by_mut(|a, b| a == b) {
        let regime = usize::from(visit[0]);
        follow(
            &points[start..][..visit.len()],
            &centres[regime],
            visit,
            &mut trail,
        );
        visit
            .iter_mut()
            .for_each(|label| *label += firsts[regime] as u8);
        start += visit.len();
    }
    renumber(regimes);
}

/// Labels each point with a centre, for the least sum of distances and switching costs (Viterbi).
///
/// `trail` holds for each point the centres that are best reached by a switch, as bits.
fn follow(points: &[Point], centres: &[Point], labels: &mut [u8], trail: &mut Vec<u64>) {
    if centres.len() == 1 {
        return labels.fill(0);
    }
    let mut costs = [0.0_f32; u64::BITS as usize];
    let costs = &mut costs[..centres.len()];
    let mut least = 0.0;
    trail.clear();
    for (point, label) in points.iter().zip(labels.iter_mut()) {
        let (floor, mut switched) = (std::mem::replace(&mut least, f32::INFINITY), 0);
        for (index, (cost, centre)) in costs.iter_mut().zip(centres).enumerate() {
            switched |= u64::from(*cost - floor > SWITCHING_COST) << index;
            *cost = (*cost - floor).min(SWITCHING_COST) + squared_distance(*point, *centre);
            if *cost < least {
                (least, *label) = (*cost, index as u8);
            }
        }
        trail.push(switched);
    }
    for point in (1..points.len()).rev() {
        if trail[point] >> labels[point] & 1 == 0 {
            labels[point - 1] = labels[point];
        }
    }
}
