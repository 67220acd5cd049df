//! Groups packets by the bursts that they lie in.
//!
//! A burst is measured as a token bucket would, against a rate that is a multiple of the trace's
//! mean: how much excess has built up before a packet, and how much is still to come. Against a
//! low rate, bursts are long and shallow; against a high one, short and steep. Each rate in turn
//! divides the regimes found so far, so each fast regime lies within one slow one.

use super::clusters::{Grid, Point, squared_distance};
use super::labels::renumber;
use super::packets::Packets;
use super::{chance, stages};

/// One way to divide the regimes found so far.
#[derive(Clone, Copy)]
enum Step {
    /// By the bursts above this multiple of the mean rate.
    Bursts(f64),
    /// By the rate of the nearest packets, which parts busy spells from the quiet ones that
    /// follow. It is taken if there are real bursts above this multiple.
    LocalRate(f64),
    /// Into [`stages`].
    Stages,
}

/// The steps, each with the number of regimes that there may be after it.
const STEPS: [(Step, usize); 8] = [
    (Step::Bursts(1.2), 8),
    (Step::Stages, 14),
    (Step::Bursts(1.55), 24),
    (Step::LocalRate(2.2), 34),
    (Step::Bursts(2.2), 42),
    (Step::Bursts(3.5), 46),
    (Step::Bursts(8.0), 48),
    (Step::Stages, 52),
];

/// Only the regimes of this many steps get packet sizes of their own. The queue takes the size of a
/// packet from the regime in which its service begins, which is only right for regimes that last
/// longer than the wait.
const STEPS_WITH_OWN_SIZES: usize = 3;

/// A change of regime must lower the summed squared distance by this much. Otherwise the labels
/// would alternate at each border, which would cut long bursts into short ones and count Poisson
/// noise twice.
const SWITCHING_COST: f32 = 60.0;

/// A label for each packet, numbered from 0 without holes. Each regime lies within one size class.
pub(super) struct Labels {
    pub regimes: Vec<u8>,
    pub size_classes: Vec<u8>,
}

pub(super) fn label(packets: &Packets) -> Labels {
    let mut regimes = vec![0; packets.sizes.len()];
    let mut size_classes = Vec::new();
    for (taken, (step, budget)) in (1..).zip(STEPS) {
        match step {
            Step::Bursts(multiple) | Step::LocalRate(multiple)
                if !chance::has_real_bursts(packets, &regimes, multiple) => {}
            Step::Bursts(multiple) => divide(&mut regimes, &packets.bursts(multiple), budget),
            Step::LocalRate(_) => divide(&mut regimes, &packets.local_rates(), budget),
            Step::Stages => stages::cut(packets, &mut regimes, budget),
        }
        if taken == STEPS_WITH_OWN_SIZES {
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
