//! The order in which links are stepped.
//!
//! A packet can cross many links in one step if each is stepped before the next. Where routes form
//! a cycle of links, some hop must go to a link that was stepped already, and so take a whole step.
//! Its routes make up for that by shortening their other delays. The order puts such hops on the
//! routes with the most delay to spare.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use super::links::LinkPlan;

/// Takes each route's links and its round trip, and returns the links that some route uses.
pub(super) fn stepping_order<'a>(
    plans: &[LinkPlan],
    routes: impl Iterator<Item = (&'a [u32], f64)>,
    step_s: f64,
) -> Vec<usize> {
    let count = plans.len();
    let mut used = vec![false; count];
    let mut pairs = HashMap::new();
    for (links, round_trip_s) in routes {
        links.iter().for_each(|&link| used[link as usize] = true);
        let spare_steps = (round_trip_s / step_s - 1.0).max(1.0);
        let weight = (1e9 / spare_steps.powi(4)) as u64 + 1;
        for pair in links
            .windows(2)
            .filter(|pair| plans[pair[0] as usize].crossing_s < step_s)
        {
            *pairs
                .entry((pair[0] as usize, pair[1] as usize))
                .or_insert(0) += weight;
        }
    }

    let (mut incoming, mut outgoing) = (vec![0_u64; count], vec![0_u64; count]);
    let (mut before, mut after) = (vec![Vec::new(); count], vec![Vec::new(); count]);
    for (&(from, to), &weight) in &pairs {
        outgoing[from] += weight;
        incoming[to] += weight;
        after[from].push((to, weight));
        before[to].push((from, weight));
    }

    // Take the link with the least weight of hops into it, which would go backward, for the weight
    // of hops out of it. With none into it the cost is zero, so a network without cycles comes out
    // in topological order.
    let cost = |incoming: u64, outgoing: u64| (incoming as f64 / (outgoing as f64 + 1.0)).to_bits();
    let entry = |link: usize, incoming: &[u64], outgoing: &[u64]| {
        Reverse((cost(incoming[link], outgoing[link]), link))
    };
    let mut waiting: BinaryHeap<_> = (0..count)
        .map(|link| entry(link, &incoming, &outgoing))
        .collect();
    let mut order = Vec::new();
    while let Some(next @ Reverse((_, link))) = waiting.pop() {
        if !used[link] || next != entry(link, &incoming, &outgoing) {
            continue;
        }
        used[link] = false;
        order.push(link);
        for &(to, weight) in &after[link] {
            incoming[to] -= weight;
            waiting.push(entry(to, &incoming, &outgoing));
        }
        for &(from, weight) in &before[link] {
            outgoing[from] -= weight;
            waiting.push(entry(from, &incoming, &outgoing));
        }
    }
    order
}
