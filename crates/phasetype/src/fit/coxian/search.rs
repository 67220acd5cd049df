//! The search among local maxima: EM runs from many starts, and the best results are improved by
//! giving one phase another rate.

use super::em::{Em, Model};
use super::series::{Phase, Series};
use crate::fit::candidates::{self, Candidate};

/// The search ends after this much work.
pub(super) const WORK_LIMIT: u64 = 3_000_000_000;
/// How many winners of the first race are improved.
const FINALISTS: usize = 3;
/// The most neighbors of one series that are tried.
const MOST_NEIGHBORS: usize = 48;
const TOLERANCE: f64 = 1e-8;

/// The likeliest series found, with as many phases as `given`, which is one of the starts.
pub(super) fn best(em: &Em, given: &Series) -> Option<Series> {
    // The given start is usually near the best, so it runs to its end before work can run out.
    let mut finalists = race(em, vec![given.clone()], 1);
    finalists.extend(race(
        em,
        spread_starts(em, given.phases.len()),
        FINALISTS - 1,
    ));
    candidates::rank(&mut finalists);
    candidates::improve(
        &mut finalists,
        || em.work() < WORK_LIMIT,
        |best| race(em, neighbors(&best.series), 1).pop(),
    );
    finalists.into_iter().next().map(|model| model.series)
}

/// Successive halving: all take a few steps of EM, the better half takes more, and so on until
/// `winners` are left.
fn race(em: &Em, starts: Vec<Series>, winners: usize) -> Vec<Model> {
    let mut models: Vec<Model> = (starts.into_iter())
        .filter_map(|start| em.expect(with_exits(start), f64::NEG_INFINITY))
        .collect();
    let mut steps = 12;
    while models.len() > winners {
        for model in &mut models {
            em.converge(model, steps, TOLERANCE);
        }
        candidates::keep_better_half(&mut models, winners);
        steps += steps / 3;
    }
    for model in &mut models {
        em.converge(model, 400, TOLERANCE);
    }
    models
}

impl Candidate for Model {
    fn log_likelihood(&self) -> f64 {
        self.log_likelihood
    }
}

/// No step moves a probability off zero, so every phase starts with some chance of ending.
fn with_exits(mut series: Series) -> Series {
    let least = 0.01 / series.phases.len() as f64;
    for phase in &mut series.phases {
        *phase = Phase::new(phase.rate, phase.onward, phase.exit.max(least));
    }
    series
}

/// Starts whose rates fall geometrically, over ranges from the bulk of the samples to all of them.
fn spread_starts(em: &Em, phases: usize) -> Vec<Series> {
    let quantile = |share: f64| {
        let mut below = 0.0;
        let nodes = &em.grid.nodes[1..];
        let reached = nodes.iter().find(|node| {
            below += node.weight;
            below >= share * (1.0 - em.grid.nodes[0].weight)
        });
        reached.unwrap_or(&nodes[nodes.len() - 1]).time
    };
    let mut starts = Vec::new();
    for low in [0.001, 0.05, 0.5] {
        for high in [0.5, 0.95, 1.0] {
            let (low, high) = (quantile(low), quantile(high));
            // The first and last rates are those of Erlangs of this order, with means `low` and
            // `high`.
            for order in [1.0, (phases as f64).sqrt(), phases as f64] {
                let stop = |phase: usize| {
                    let share = phase as f64 / (phases - 1).max(1) as f64;
                    (order / (low * (high / low).powf(share)), 1.0)
                };
                starts.push(Series::ending((0..phases).map(stop)));
            }
        }
    }
    starts
}

/// The neighbors of a series: one phase leaves a group of similar rates, for another group or for a
/// new rate.
fn neighbors(series: &Series) -> Vec<Series> {
    let sorted = series
        .distribution(1.0)
        .and_then(|time| Series::from_distribution(&time, 1.0));
    let stops = sorted.as_ref().unwrap_or(series).stops();
    let rate = |phase: usize| stops[phase].0;
    let last = stops.len() - 1;
    let firsts: Vec<usize> = (0..=last)
        .filter(|&phase| phase == 0 || rate(phase - 1) > 1.05 * rate(phase))
        .collect();
    let mut targets = vec![4.0 * rate(0), rate(last) / 3.0];
    for &phase in &firsts {
        targets.push(rate(phase));
        targets.extend((phase > 0).then(|| (rate(phase - 1) * rate(phase)).sqrt()));
    }
    let mut moved = Vec::new();
    for &phase in firsts.iter().filter(|_| last > 0) {
        let mut rest = stops.clone();
        let (_, weight) = rest.remove(phase);
        rest[phase.saturating_sub(1)].1 += weight;
        for &target in &targets {
            let mut stops = rest.clone();
            let place = stops.partition_point(|stop| stop.0 > target);
            // The new phase takes a share of the weight of the one before it.
            let weight = place
                .checked_sub(1)
                .map_or(0.0, |before| 0.2 * stops[before].1);
            stops.insert(place, (target, weight));
            moved.push(Series::ending(stops.into_iter()));
        }
    }
    let stride = moved.len().div_ceil(MOST_NEIGHBORS).max(1);
    moved.into_iter().step_by(stride).collect()
}
