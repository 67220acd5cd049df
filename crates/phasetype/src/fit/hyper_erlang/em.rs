//! EM steps for a mixture of Erlangs.
//!
//! A branch of probability p, r phases and rate λ has the log-density
//! ln p + r ln λ − ln Γ(r) + (r − 1) ln x − λx. Working with that, relative to the largest at each
//! x, keeps a sample far out in the tail from turning the responsibilities into 0/0.

use std::cell::Cell;

use super::bins::{Bin, Bins};
use crate::fit::{Branch, MAX_BRANCHES};

/// The least probability of a branch, so that its logarithm stays finite when no sample needs it.
const LEAST_PROBABILITY: f64 = 1e-250;

#[derive(Debug, Clone)]
pub(super) struct Model {
    pub branches: Vec<Branch>,
    /// Measured on the bins before the last step, so it is a lower bound.
    pub log_likelihood: f64,
}

impl From<Vec<Branch>> for Model {
    fn from(branches: Vec<Branch>) -> Self {
        Self {
            branches,
            log_likelihood: f64::NEG_INFINITY,
        }
    }
}

/// Whether a step may move phases between branches.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Orders {
    Fixed,
    Free,
}

/// The branches' log-densities as a + b ln x − λx.
pub(super) struct Density {
    terms: Vec<[f64; 3]>,
}

impl Density {
    pub(crate) fn new(branches: &[Branch]) -> Self {
        let term = |branch: &Branch| {
            let order = branch.phases as f64;
            [
                branch.probability.ln() + order * branch.rate.ln() - libm::lgamma(order),
                order - 1.0,
                branch.rate,
            ]
        };
        Self {
            terms: branches.iter().map(term).collect(),
        }
    }

    /// The log-density of the mixture at a bin. `shares` receives the responsibilities.
    pub(crate) fn at(&self, bin: &Bin, shares: &mut [f64; MAX_BRANCHES]) -> f64 {
        let shares = &mut shares[..self.terms.len()];
        let mut largest = f64::NEG_INFINITY;
        for (share, [constant, power, rate]) in shares.iter_mut().zip(&self.terms) {
            *share = constant + power * bin.mean_log - rate * bin.mean;
            largest = if *share > largest { *share } else { largest };
        }
        let mut sum = 0.0;
        for share in shares.iter_mut() {
            let below = *share - largest;
            *share = if below < -40.0 { 0.0 } else { below.exp() };
            sum += *share;
        }
        let scale = sum.recip();
        shares.iter_mut().for_each(|share| *share *= scale);
        largest + sum.ln()
    }
}

pub(super) fn log_likelihood(branches: &[Branch], bins: impl Iterator<Item = Bin>) -> f64 {
    let (density, mut shares) = (Density::new(branches), [0.0; MAX_BRANCHES]);
    bins.map(|bin| bin.weight * density.at(&bin, &mut shares))
        .sum()
}

/// The weight that a branch is responsible for, and its weighted sums of x and ln x.
#[derive(Debug, Clone, Copy, Default)]
struct Sums {
    weight: f64,
    values: f64,
    logs: f64,
}

pub(super) struct Em<'a> {
    pub bins: &'a Bins,
    work: Cell<u64>,
    /// Asked before each cycle, with the work so far.
    may_go_on: &'a dyn Fn(u64) -> bool,
}

impl<'a> Em<'a> {
    pub(crate) fn new(bins: &'a Bins, may_go_on: &'a dyn Fn(u64) -> bool) -> Self {
        Self {
            bins,
            work: Cell::new(0),
            may_go_on,
        }
    }

    /// Branch densities evaluated so far. Unlike a limit on time, a limit on these gives the same
    /// fit on every machine.
    pub(crate) fn work(&self) -> u64 {
        self.work.get()
    }

    /// One step: the likelihood of `branches`, and likelier ones.
    fn step(&self, branches: &[Branch], orders: Orders) -> Model {
        self.work
            .update(|work| work + ((self.bins.bins.len() + 16) * (branches.len() + 2)) as u64);
        let (density, mut shares) = (Density::new(branches), [0.0; MAX_BRANCHES]);
        let mut sums = vec![Sums::default(); branches.len()];
        let mut log_likelihood = 0.0;
        for bin in &self.bins.bins {
            log_likelihood += bin.weight * density.at(bin, &mut shares);
            for (sums, share) in sums.iter_mut().zip(&shares) {
                let weight = share * bin.weight;
                sums.weight += weight;
                sums.values += weight * bin.mean;
                sums.logs += weight * bin.mean_log;
            }
        }
        let maximize = |(old, sums): (&Branch, &Sums)| {
            let mean = if sums.weight > LEAST_PROBABILITY {
                sums.values / sums.weight
            } else {
                old.mean()
            };
            Branch::new(
                sums.weight.max(LEAST_PROBABILITY),
                old.phases,
                mean.max(self.bins.floor),
            )
        };
        let mut branches: Vec<_> = branches.iter().zip(&sums).map(maximize).collect();
        if orders == Orders::Free {
            reallocate(&mut branches, &sums);
        }
        Model {
            branches,
            log_likelihood,
        }
    }

    /// Two steps, a leap along their path, and a step from there if it is no worse
    /// (SQUAREM: Varadhan and Roland, 2008). `reach` bounds the leap and adapts.
    fn cycle(&self, start: &[Branch], orders: Orders, reach: &mut f64) -> Model {
        let first = self.step(start, Orders::Fixed);
        let second = self.step(&first.branches, Orders::Fixed);
        let paths = || {
            (0..start.len())
                .map(|index| [start[index], first.branches[index], second.branches[index]])
        };
        let logs = |path: [Branch; 3]| {
            [
                path.map(|branch| branch.probability.ln()),
                path.map(|branch| branch.rate.ln()),
            ]
        };
        let (mut speed, mut bend) = (0.0, 0.0);
        for path in paths() {
            for [a, b, c] in logs(path) {
                speed += path[2].probability * (b - a).powi(2);
                bend += path[2].probability * (c - 2.0 * b + a).powi(2);
            }
        }
        let length = (speed / bend).sqrt().max(1.0).min(*reach);
        let leap = |path: [Branch; 3]| {
            let [probability, rate] = logs(path).map(|[a, b, c]| {
                let ahead = a + 2.0 * length * (b - a) + length * length * (c - 2.0 * b + a);
                ahead.clamp(c - 5.0, c + 5.0).exp()
            });
            Branch {
                probability,
                rate: rate.min(path[0].phases as f64 / self.bins.floor),
                ..path[0]
            }
        };
        let mut leapt: Vec<_> = paths().map(leap).collect();
        normalize(&mut leapt);
        let landed = self.step(&leapt, orders);
        if landed.log_likelihood >= second.log_likelihood {
            *reach = reach.max(4.0 * length);
            landed
        } else {
            *reach = (length / 4.0).max(1.0);
            self.step(&second.branches, orders)
        }
    }

    /// Runs until a cycle gains less than `tolerance`, or for `cycles`, and returns the last gain.
    pub(crate) fn converge(
        &self,
        model: &mut Model,
        orders: Orders,
        cycles: usize,
        tolerance: f64,
    ) -> f64 {
        let (mut reach, mut gain) = (4.0, f64::INFINITY);
        // The model may come from other bins, whose likelihood does not compare.
        model.log_likelihood = f64::NEG_INFINITY;
        for _ in (0..cycles).take_while(|_| (self.may_go_on)(self.work())) {
            let next = self.cycle(&model.branches, orders, &mut reach);
            gain = next.log_likelihood - model.log_likelihood;
            let is_reordered = next
                .branches
                .iter()
                .zip(&model.branches)
                .any(|(new, old)| new.phases != old.phases);
            *model = next;
            if gain < tolerance && !is_reordered {
                break;
            }
        }
        gain
    }
}

pub(super) fn normalize(branches: &mut [Branch]) {
    let total: f64 = branches.iter().map(Branch::probability).sum();
    branches
        .iter_mut()
        .for_each(|branch| branch.probability /= total);
}

/// Extends the M step to the orders, by moving phases to the branches that gain most from them.
///
/// At its best rate a branch's expected log-density is concave in its order, so single moves
/// reach the best division.
fn reallocate(branches: &mut [Branch], sums: &[Sums]) {
    let gain_above = |branch: &Branch, sums: &Sums, order: usize| {
        let order = order as f64;
        sums.weight * ((order + 1.0) * order.recip().ln_1p() - branch.mean().ln()) + sums.logs
            - sums.values / branch.mean()
    };
    loop {
        let gain =
            |index: usize| gain_above(&branches[index], &sums[index], branches[index].phases);
        let loss =
            |index: usize| gain_above(&branches[index], &sums[index], branches[index].phases - 1);
        let taker = (0..branches.len())
            .map(|index| (gain(index), index))
            .max_by(|a, b| a.0.total_cmp(&b.0));
        let givers = (0..branches.len()).filter(|&index| branches[index].phases > 1);
        let giver = givers
            .map(|index| (loss(index), index))
            .min_by(|a, b| a.0.total_cmp(&b.0));
        match (taker, giver) {
            (Some((gain, to)), Some((loss, from))) if to != from && gain > loss + 1e-12 => {
                branches[to] = branches[to].with_phases(branches[to].phases + 1);
                branches[from] = branches[from].with_phases(branches[from].phases - 1);
            }
            _ => return,
        }
    }
}
