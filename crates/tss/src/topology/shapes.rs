//! The networks on which congestion control is customarily tried.

use super::{Demand, Edge, Error, MAX_EDGES, MAX_NODES, Network, NetworkBuilder, Node};
use crate::check;

/// A dumbbell's access links are this many times as fast as its bottleneck, so they stay clear.
const ACCESS_SPEEDUP: f64 = 10.0;
/// The delay of a cable and a switch in a data centre.
const DATA_CENTRE_DELAY_S: f64 = 2e-6;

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
    ///
    /// # Errors
    ///
    /// If there are no pairs, or the network would have more than [`MAX_NODES`].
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
    ///
    /// # Errors
    ///
    /// If there are under two hops, or the network would have more than [`MAX_NODES`].
    pub fn parking_lot(hops: usize) -> Result<NetworkBuilder, Error> {
        check_size("the number of hops", hops, 2, MAX_NODES - 1)?;
        let mut map = chain(hops + 1);
        let pairs = [(0, hops)].into_iter().chain((0..hops).zip(1..));
        let demands = pairs.map(|(from, to)| Demand::new(name(from), name(to), 1.0));
        map.demands = demands.collect::<Result<_, _>>()?;
        Ok(map)
    }

    /// A circle of `nodes` from `n0` on, with links in both directions.
    ///
    /// # Errors
    ///
    /// If there are under three nodes, or more than [`MAX_NODES`].
    pub fn ring(nodes: usize) -> Result<NetworkBuilder, Error> {
        check_size("the number of nodes", nodes, 3, MAX_NODES)?;
        Ok(chain(nodes).with_edge(Edge::new(name(nodes - 1), name(0))))
    }

    /// Switches `leaf0`, `leaf1`, …, each joined to all of `spine0`, `spine1`, … and to `hosts` hosts
    /// of its own. The hosts are `h0`, `h1`, …, and the default delay is 2 µs.
    ///
    /// # Errors
    ///
    /// If there are under two leaves, no spines or no hosts, or the network is too large.
    pub fn leaf_spine(leaves: usize, spines: usize, hosts: usize) -> Result<NetworkBuilder, Error> {
        check_size("the number of leaves", leaves, 2, MAX_NODES)?;
        check_size("the number of spines", spines, 1, MAX_EDGES / leaves)?;
        check_size(
            "the number of hosts on a leaf",
            hosts,
            1,
            MAX_NODES / leaves,
        )?;
        let uplinks = (0..leaves * spines).map(|link| {
            Edge::new(
                format!("leaf{}", link / spines),
                format!("spine{}", link % spines),
            )
        });
        let map = data_centre("leaf", leaves, hosts).with_nodes(switches("spine", spines));
        Ok(map.with_edges(uplinks))
    }

    /// The fat tree of switches with `ports` ports (Al-Fares and others, 2008): `edge0`, … and `agg0`, …
    /// in `ports` pods, under `core0`, …. It has ports³/4 hosts `h0`, …, and a default delay of 2 µs.
    ///
    /// # Errors
    ///
    /// If `ports` is odd, under 2 or over 32.
    pub fn fat_tree(ports: usize) -> Result<NetworkBuilder, Error> {
        // The next size has more than `MAX_NODES`.
        check_size("the number of ports", ports, 2, 32)?;
        if ports % 2 == 1 {
            return Err(Error::OddPorts { ports });
        }
        let half = ports / 2;
        let mut map = data_centre("edge", ports * half, half)
            .with_nodes(switches("agg", ports * half))
            .with_nodes(switches("core", half * half));
        for switch in 0..ports * half {
            let (pod, place) = (switch / half, switch % half);
            for port in 0..half {
                let (edge, core) = (pod * half + port, place * half + port);
                map = map
                    .with_edge(Edge::new(format!("edge{edge}"), format!("agg{switch}")))
                    .with_edge(Edge::new(format!("agg{switch}"), format!("core{core}")));
            }
        }
        Ok(map)
    }
}

fn switches(layer: &str, count: usize) -> impl Iterator<Item = Node> {
    (0..count).map(move |switch| Node::new(format!("{layer}{switch}")).with_endpoint(false))
}

/// The lowest layer of switches, with `hosts` on each.
fn data_centre(layer: &str, count: usize, hosts: usize) -> NetworkBuilder {
    let cable = |host: usize| Edge::new(format!("h{host}"), format!("{layer}{}", host / hosts));
    Network::builder()
        .with_default_delay(DATA_CENTRE_DELAY_S)
        .with_nodes((0..count * hosts).map(|host| Node::new(format!("h{host}"))))
        .with_nodes(switches(layer, count))
        .with_edges((0..count * hosts).map(cable))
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
    Ok(check::size(name, value, most)?)
}
