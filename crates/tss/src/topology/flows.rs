//! Traffic on a network: between random pairs, or by a traffic matrix.

use std::collections::HashMap;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::names::Pair;
use super::{Demand, Error, MAX_PAIRS, MAX_ROUTE_HOPS, Network, detours};
use crate::scenario::link_name;
use crate::{FlowGroup, MAX_FLOWS, Route, Traffic, Udp, check};

/// Places like flows on a network: a group named `"from->to"` for each pair, on the shortest route.
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct Flows {
    traffic: Traffic,
    access_delay_s: f64,
    start_spread_s: f64,
    ecmp: bool,
}

impl Flows {
    /// Flows of any [`Source`](crate::Source) that start within the first second, with an access
    /// delay of 40 ms.
    pub fn new(source: impl Into<Traffic>) -> Self {
        Self {
            traffic: source.into(),
            access_delay_s: 0.04,
            start_spread_s: 1.0,
            ecmp: false,
        }
    }

    /// Sets the delay that the access networks at both ends together add to a round trip.
    pub fn with_access_delay(self, access_delay_s: f64) -> Self {
        Self {
            access_delay_s,
            ..self
        }
    }

    /// Sets the time within which the flows start.
    pub fn with_start_spread(self, start_spread_s: f64) -> Self {
        Self {
            start_spread_s,
            ..self
        }
    }

    /// Whether the flows spread over [all the shortest routes](Route::EqualCost).
    pub fn with_ecmp(self, ecmp: bool) -> Self {
        Self { ecmp, ..self }
    }

    /// Draws each flow's ends uniformly from the pairs of endpoints that can reach each other.
    ///
    /// With the same seed, more flows keep the places of fewer.
    ///
    /// # Errors
    ///
    /// If `flows` is zero or above [`MAX_FLOWS`], no two endpoints can reach each other, the pairs
    /// or their detours pass a limit, or the access delay or start spread is negative or not
    /// finite.
    pub fn random(
        &self,
        network: &Network,
        flows: usize,
        seed: u64,
    ) -> Result<Vec<FlowGroup>, Error> {
        check_count(flows as f64)?;
        // Each part's endpoints, after the number of pairs in the parts before it.
        let (mut parts, mut pairs) = (Vec::new(), 0);
        for mut part in network.reach.parts.iter().cloned() {
            part.retain(|&node| network.is_endpoint[node]);
            let size = part.len();
            if size > 1 {
                parts.push((pairs, part));
                pairs += size * (size - 1);
            }
        }
        if pairs == 0 {
            return Err(Error::NoPairs);
        }

        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let mut counts = HashMap::new();
        for _ in 0..flows {
            let draw = rng.random_range(0..pairs as u64) as usize;
            let (before, part) = &parts[parts.partition_point(|part| part.0 <= draw) - 1];
            let (from, other) = (
                (draw - before) / (part.len() - 1),
                (draw - before) % (part.len() - 1),
            );
            let to = other + usize::from(other >= from);
            *counts.entry((part[from], part[to])).or_insert(0) += 1;
            check_pairs(network, counts.len())?;
        }
        let mut counts: Vec<_> = counts.into_iter().collect();
        counts.sort_unstable();
        self.groups(network, counts)
    }

    /// Shares exactly `flows` among the demands in proportion, by largest remainders.
    ///
    /// A pair whose share comes to no flow gets no group.
    ///
    /// # Errors
    ///
    /// If `flows` is zero or above [`MAX_FLOWS`], a node is unknown or ambiguous, no demand is
    /// above zero between two different nodes, the pairs or their detours pass a limit, or the
    /// access delay or start spread is negative or not finite.
    pub fn shared(
        &self,
        network: &Network,
        flows: usize,
        demands: &[Demand],
    ) -> Result<Vec<FlowGroup>, Error> {
        check_count(flows as f64)?;
        let (pairs, amounts): (Vec<_>, Vec<_>) = matrix(network, demands)?.into_iter().unzip();
        self.groups(network, pairs.into_iter().zip(apportion(flows, &amounts)))
    }

    /// Takes each demand's amount as its number of flows.
    ///
    /// # Errors
    ///
    /// If a pair's amount is not a whole number, and as for [`shared`](Self::shared) with the total
    /// as `flows`.
    pub fn counted(&self, network: &Network, demands: &[Demand]) -> Result<Vec<FlowGroup>, Error> {
        let matrix = matrix(network, demands)?;
        if let Some(&((from, to), amount)) = matrix.iter().find(|entry| entry.1.fract() != 0.0) {
            let [from, to] = [from, to].map(|node| network.nodes()[node].clone());
            return Err(Error::FractionalFlows { from, to, amount });
        }
        check_count(matrix.iter().map(|entry| entry.1).sum())?;
        let counts = matrix
            .into_iter()
            .map(|(pair, amount)| (pair, amount as usize));
        self.groups(network, counts)
    }

    /// Takes each demand's amount as the packets a second of one Poisson stream, whatever the
    /// source.
    ///
    /// # Errors
    ///
    /// If a pair's amount is above 10¹⁵⁰, or the demands or settings are refused as by
    /// [`shared`](Self::shared).
    pub fn poisson(&self, network: &Network, demands: &[Demand]) -> Result<Vec<FlowGroup>, Error> {
        let streams = matrix(network, demands)?;
        let mut detours = detours::find(network, streams.iter().map(|entry| entry.0))?;
        let group = |(pair, rate_pps)| {
            let traffic = Udp::new(rate_pps, 1.0)?.into();
            self.group(network, pair, detours.remove(&pair), traffic)
        };
        streams.into_iter().map(group).collect()
    }

    fn groups(
        &self,
        network: &Network,
        counts: impl IntoIterator<Item = (Pair, usize)>,
    ) -> Result<Vec<FlowGroup>, Error> {
        let counts: Vec<_> = counts.into_iter().filter(|entry| entry.1 > 0).collect();
        let mut detours = detours::find(network, counts.iter().map(|entry| entry.0))?;
        let group = |(pair, count)| {
            let group = self.group(network, pair, detours.remove(&pair), self.traffic.clone())?;
            Ok(group.with_count(count))
        };
        counts.into_iter().map(group).collect()
    }

    fn group(
        &self,
        network: &Network,
        (from, to): Pair,
        detour: Option<Route>,
        traffic: Traffic,
    ) -> Result<FlowGroup, Error> {
        let (from, to) = (&network.nodes()[from], &network.nodes()[to]);
        let route = match detour {
            Some(path) => path,
            None if self.ecmp => Route::equal_cost(from, to),
            None => Route::shortest(from, to),
        };
        Ok(FlowGroup::new(link_name(from, to), traffic, route)
            .with_access_delay(check::non_negative("access_delay_s", self.access_delay_s)?)
            .with_start_spread(check::non_negative("start_spread_s", self.start_spread_s)?))
    }
}

fn check_count(flows: f64) -> Result<f64, crate::Error> {
    let name = "the number of flows";
    check::at_most(name, check::positive(name, flows)?, MAX_FLOWS as f64)
}

fn check_pairs(network: &Network, pairs: usize) -> Result<(), Error> {
    let limit = MAX_PAIRS.min(MAX_ROUTE_HOPS / network.reach.hops_across);
    if pairs > limit {
        return Err(Error::TooManyPairs { limit });
    }
    Ok(())
}

/// The total of each pair that has one, in the order of their first demands.
fn matrix(network: &Network, demands: &[Demand]) -> Result<Vec<(Pair, f64)>, Error> {
    let (mut totals, mut indices) = (Vec::new(), HashMap::new());
    for demand in demands {
        let pair = (
            network.names.find(demand.from())?,
            network.names.find(demand.to())?,
        );
        if pair.0 != pair.1 && demand.amount() > 0.0 {
            let index = *indices.entry(pair).or_insert(totals.len());
            totals.resize(indices.len(), (pair, 0.0));
            totals[index].1 =
                check::positive("a pair's demand", totals[index].1 + demand.amount())?;
            check_pairs(network, totals.len())?;
        }
    }
    if totals.is_empty() {
        return Err(Error::NoDemand);
    }
    Ok(totals)
}

/// Whole shares that add up to `total`, each within one of its quota. Ties go to the earlier.
fn apportion(total: usize, weights: &[f64]) -> Vec<usize> {
    // Scaled first, as the sum of finite weights may overflow.
    let largest = weights.iter().copied().fold(0.0, f64::max);
    let sum: f64 = weights.iter().map(|weight| weight / largest).sum();
    let quotas: Vec<_> = weights
        .iter()
        .map(|weight| weight / largest / sum * total as f64)
        .collect();
    let mut shares: Vec<_> = quotas.iter().map(|&quota| quota as usize).collect();
    let mut order: Vec<_> = (0..weights.len()).collect();
    order.sort_by(|&a, &b| quotas[b].fract().total_cmp(&quotas[a].fract()));
    let left = total.saturating_sub(shares.iter().sum());
    order
        .into_iter()
        .take(left)
        .for_each(|index| shares[index] += 1);
    shares
}
