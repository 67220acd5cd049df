//! The search for the branches: EM runs from many starts, and the best results are improved by
//! small changes. The *order* of a branch is its number of phases.

use super::bins::Bins;
use super::em::{Density, Em, Model, Orders, normalize};
use crate::fit::candidates::{self, Candidate};
use crate::fit::{Branch, MAX_BRANCHES};

/// Up to this many phases, every way to divide them is a start.
const EXHAUSTIVE_PHASES: usize = 8;
/// How many winners of the first race are improved.
const FINALISTS: usize = 4;
/// No new race starts after this much work.
pub(super) const WORK_LIMIT: u64 = 150_000_000;
/// The most work for the first round of a race.
const ROUND_LIMIT: u64 = 10_000_000;

pub(super) fn any_orders(em: &Em, phases: usize) -> Model {
    let mut starts = Vec::new();
    let counts = (1..=phases.min(MAX_BRANCHES)).filter(|&count| count <= 12 || count % 4 == 0);
    for count in counts {
        let even: Vec<_> = (0..count).map(|index| (phases + index) / count).collect();
        for mut start in placements(em.bins, &even) {
            em.converge(&mut start, Orders::Free, 3, 0.0);
            starts.push(start);
        }
    }
    if phases <= EXHAUSTIVE_PHASES {
        starts.extend(compositions(phases).flat_map(|orders| placements(em.bins, &orders)));
    }
    improve(em, starts, Orders::Free, |branches| {
        reshaped(em.bins, branches)
    })
}

pub(super) fn given_orders(em: &Em, orders: &[usize]) -> Model {
    let mut orders = orders.to_vec();
    orders.sort_unstable();
    let mut starts = Vec::new();
    for _ in 0..2 {
        for _ in 0..orders.len() {
            starts.extend(placements(em.bins, &orders));
            orders.rotate_left(1);
        }
        orders.reverse();
    }
    improve(em, starts, Orders::Fixed, |branches| {
        rearranged(em.bins, branches)
    })
}

/// Races the starts, then the neighbors of each finalist for as long as one of them is better.
fn improve(
    em: &Em,
    starts: Vec<Model>,
    orders: Orders,
    neighbors: impl Fn(&[Branch]) -> Vec<Vec<Branch>>,
) -> Model {
    let mut finalists = race(em, starts, orders, FINALISTS);
    let best_neighbor = |best: &mut Model| {
        best.branches.sort_by(|a, b| a.mean().total_cmp(&b.mean()));
        let changed = neighbors(&best.branches).into_iter().map(Model::from);
        race(em, changed.collect(), orders, 1).pop()
    };
    candidates::improve(&mut finalists, || em.work() < WORK_LIMIT, best_neighbor);
    finalists.swap_remove(0)
}

/// Successive halving: all take a few cycles of EM, the better half takes more, and so on until
/// `winners` are left.
fn race(em: &Em, mut models: Vec<Model>, orders: Orders, winners: usize) -> Vec<Model> {
    // Only a single phase has any density at zero.
    models.retain(|model| {
        !em.bins.has_zeros() || model.branches.iter().any(|branch| branch.phases == 1)
    });
    let limit = em.work() + ROUND_LIMIT;
    for model in &mut models {
        normalize(&mut model.branches);
        // Moving phases at once would undo the change that made this start.
        em.converge(
            model,
            Orders::Fixed,
            if em.work() < limit { 3 } else { 1 },
            1e-8,
        );
    }
    let mut cycles = 3;
    while models.len() > winners {
        candidates::keep_better_half(&mut models, winners);
        for model in &mut models {
            em.converge(model, orders, cycles, 1e-8);
        }
        cycles += cycles / 2;
    }
    for model in &mut models {
        em.converge(model, orders, 200, 1e-9);
    }
    candidates::rank(&mut models);
    models
}

impl Candidate for Model {
    fn log_likelihood(&self) -> f64 {
        self.log_likelihood
    }
}

/// Every list of positive orders with this sum.
fn compositions(phases: usize) -> impl Iterator<Item = Vec<usize>> {
    (0..1_u32 << (phases - 1)).map(move |cuts| {
        let ends: Vec<_> = (0..=phases)
            .filter(|&at| at == 0 || at == phases || cuts >> (at - 1) & 1 == 1)
            .collect();
        ends.windows(2).map(|pair| pair[1] - pair[0]).collect()
    })
}

/// Three starts with branches of these orders, by rising mean. The means lie at evenly spaced
/// quantiles, at quantiles that crowd toward the tail, and evenly in ln x.
fn placements(bins: &Bins, orders: &[usize]) -> [Model; 3] {
    let count = orders.len() as f64;
    let (low, high) = (bins.quantile(0.001), bins.quantile(1.0));
    let place = |mean_at: &dyn Fn(f64) -> f64| {
        let branch = |(index, &phases): (usize, &usize)| {
            // Branches that start alike stay alike, as they would on tied samples.
            Branch::new(
                1.0 / count,
                phases,
                mean_at((index as f64 + 0.5) / count) * (1.0 + 0.01 * index as f64),
            )
        };
        let mut branches: Vec<_> = orders.iter().enumerate().map(branch).collect();
        if bins.has_zeros() && branches.len() > 1 && !orders.contains(&1) {
            branches[1] = branches[1].with_phases(orders[0] + orders[1] - 1);
            branches[0] = branches[0].with_phases(1);
        }
        Model::from(branches)
    };
    [
        place(&|share| bins.quantile(share)),
        place(&|share| bins.quantile(1.0 - (1.0 - share).powi(3))),
        place(&|share| low * (high / low).powf(share)),
    ]
}

/// New branches of one phase: where the fitted density falls furthest below the samples, and at
/// both ends.
fn new_branches(bins: &Bins, branches: &[Branch]) -> [Branch; 3] {
    let (density, mut shares) = (Density::new(branches), [0.0; MAX_BRANCHES]);
    let shortfalls = bins.bins.iter().filter(|bin| bin.mean > 0.0).map(|bin| {
        let surprise = bin.weight.ln() - density.at(bin, &mut shares) - bin.mean_log;
        (bin.weight * (surprise + 3.0), bin.mean)
    });
    let worst = shortfalls
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map_or(1.0, |(_, value)| value.max(bins.floor));
    [
        (0.05, worst),
        (0.01, bins.quantile(0.002)),
        (0.001, bins.quantile(1.0)),
    ]
    .map(|(probability, mean)| Branch::new(probability, 1, mean))
}

fn split(branch: Branch, left: usize, right: usize) -> [Branch; 2] {
    let spread = (0.5 / (branch.phases as f64).sqrt()).exp();
    [
        (left, branch.mean() / spread),
        (right, branch.mean() * spread),
    ]
    .map(|(phases, mean)| Branch::new(branch.probability / 2.0, phases, mean))
}

/// Mixtures of as many phases that differ by a split, a merge, a new branch or a moved phase.
fn reshaped(bins: &Bins, branches: &[Branch]) -> Vec<Vec<Branch>> {
    let mut changed = Vec::new();
    let new_branches = new_branches(bins, branches);
    for (index, &branch) in branches.iter().enumerate() {
        let replaced = |count: usize, with: &[Branch]| {
            [&branches[..index], with, &branches[index + count..]].concat()
        };
        let phases = branch.phases;
        let mut lefts = vec![1, phases / 2, phases - 1];
        lefts.dedup();
        for left in lefts.into_iter().filter(|&left| 0 < left && left < phases) {
            changed.push(replaced(1, &split(branch, left, phases - left)));
        }
        if let Some(next) = branches.get(index + 1) {
            let probability = branch.probability + next.probability;
            let mean =
                (branch.probability * branch.mean() + next.probability * next.mean()) / probability;
            changed.push(replaced(
                2,
                &[Branch::new(probability, phases + next.phases, mean)],
            ));
        }
        // Any of the branch's phases may go elsewhere: one, a few, or all.
        let mut amounts = vec![1, phases.div_ceil(4), phases];
        amounts.dedup();
        for moved in amounts {
            let kept = (moved < phases).then(|| branch.with_phases(phases - moved));
            let rest = replaced(1, kept.as_slice());
            changed.extend(
                new_branches
                    .map(|new_branch| [&rest[..], &[new_branch.with_phases(moved)]].concat()),
            );
            let takers = (0..rest.len()).filter(|&taker| kept.is_none() || taker != index);
            for taker in takers.filter(|&taker| branches.len() <= 8 || taker.abs_diff(index) <= 2) {
                let mut grown = rest.clone();
                grown[taker] = rest[taker].with_phases(rest[taker].phases + moved);
                changed.push(grown);
            }
        }
    }
    changed.retain(|branches| branches.len() <= MAX_BRANCHES);
    changed
}

/// Mixtures of the same orders in which two branches trade places or one starts afresh.
fn rearranged(bins: &Bins, branches: &[Branch]) -> Vec<Vec<Branch>> {
    let mut changed = Vec::new();
    let new_branches = new_branches(bins, branches);
    for (index, branch) in branches.iter().enumerate() {
        for new_branch in new_branches {
            changed.push(
                [
                    &branches[..index],
                    &[new_branch.with_phases(branch.phases)],
                    &branches[index + 1..],
                ]
                .concat(),
            );
        }
        for other in (0..index).filter(|&other| branches[other].phases != branch.phases) {
            let mut traded = branches.to_vec();
            traded[index] = branch.with_phases(branches[other].phases);
            traded[other] = branches[other].with_phases(branch.phases);
            changed.push(traded);
        }
    }
    changed
}
