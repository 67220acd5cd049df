//! The networks on which congestion control is customarily tried.

use super::{Demand, Edge, Error, MAX_NODES, Network, NetworkBuilder, Node};
use crate::check;

/// A dumbbell's access links are this many times as fast as its bottleneck, so they stay clear.
const ACCESS_SPEEDUP: f64 = 10.0;

/// The edges of these shapes take the builder's default rate and delay.
impl Network {
    /// Senders `s1`, `s2`, … reach receivers `r1`, `r2`, … over the bottleneck `left->right`.
    ///
    /// The access links are ten times as fast and have no delay. Each sender has a demand toward
    /// its receiver.
    ///
    /// ```
    /// use tss::topology::{Flows, Network};
    ///
    /// let network = Network::dumbbell(3)?.with_default_rate(1e7).with_buffer(100).build()?;
    /// let groups = Flows::new(tss::NewReno::new()).shared(&network, 30, network.demands())?;
    /// assert_eq!((groups[0].name(), groups[0].count()), ("s1->r1", 10));
    /// # Ok::<(), tss::topology::Error>(())
    /// ```
    pub fn dumbbell(pairs: usize) -> Result<NetworkBuilder, Error> {
        check_size("the number of pairs", pairs, 1, (MAX_NODES - 2) / 2)?;
        let mut map = Self::builder()
            .with_nodes(["left", "right"].map(|id| Node::new(id).with_endpoint(false)))
            .with_edge(Edge::new("left", "right"));
        for pair in 1..=pairs {
            let (sender, receiver) = (format!("s{pair}"), format!("r{pair}"));
            let access = [Edge::new(&sender, "left"), Edge::new("right", &receiver)];
            map = map
                .with_nodes([&sender, &receiver].map(Node::new))
                .with_edges(access.map(|edge| Edge {
                    speedup: ACCESS_SPEEDUP,
                    ..edge.with_delay(0.0)
                }));
            map.demands.push(Demand::new(sender, receiver, 1.0)?);
        }
        Ok(map)
    }

    /// A chain from `n0` over `hops` edges, with a demand from end to end and one across each edge.
    pub fn parking_lot(hops: usize) -> Result<NetworkBuilder, Error> {
        check_size("the number of hops", hops, 2, MAX_NODES - 1)?;
        let mut map = chain(hops + 1);
        let pairs = [(0, hops)].into_iter().chain((0..hops).zip(1..));
        let demands = pairs.map(|(from, to)| Demand::new(name(from), name(to), 1.0));
        map.demands = demands.collect::<Result<_, _>>()?;
        Ok(map)
    }

    /// A circle of `nodes` from `n0` on, with links in both directions.
    pub fn ring(nodes: usize) -> Result<NetworkBuilder, Error> {
        check_size("the number of nodes", nodes, 3, MAX_NODES)?;
        Ok(chain(nodes).with_edge(Edge::new(name(nodes - 1), name(0))))
    }
}

fn name(node: usize) -> String {
    format!("n{node}")
}

fn chain(nodes: usize) -> NetworkBuilder {
    Network::builder()
        .with_nodes((0..nodes).map(|node| Node::new(name(node))))
        .with_edges((1..nodes).map(|node| Edge::new(name(node - 1), name(node))))
}

fn check_size(name: &'static str, value: usize, least: usize, most: usize) -> Result<(), Error> {
    if value < least {
        return Err(Error::TooFew {
            what: name,
            value,
            least,
        });
    }
    check::at_most(name, value as f64, most as f64)?;
    Ok(())
}
