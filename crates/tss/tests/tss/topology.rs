//! Networks made from maps, and their traffic.

use approx::assert_relative_eq;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tss::topology::*;
use tss::{Ensemble, FlowGroup, Link, NewReno, Rate};

/// A degree along the equator or a meridian.
const DEGREE_KM: f64 = 6371.0 * std::f64::consts::PI / 180.0;

fn place(latitude: f64, longitude: f64) -> Location {
    Location::new(latitude, longitude).unwrap()
}

/// Nodes named by letters, on the equator if a longitude is given, and edges such as `"ab bc"`.
fn map(longitudes: &[Option<f64>], edges: &str) -> NetworkBuilder {
    let nodes = ('a'..).zip(longitudes).map(|(id, longitude)| {
        let places = longitude.map(|longitude| place(0.0, longitude));
        places.into_iter().fold(Node::new(id), Node::with_location)
    });
    let edges = edges
        .split_whitespace()
        .map(|ends| Edge::new(&ends[..1], &ends[1..]));
    Network::builder().with_nodes(nodes).with_edges(edges)
}

fn link<'a>(network: &'a Network, name: &str) -> &'a Link {
    network
        .links()
        .iter()
        .find(|link| link.name() == name)
        .unwrap()
}

fn degrees(network: &Network, name: &str) -> f64 {
    link(network, name).delay_s() * 200_000.0 / DEGREE_KM
}

fn tcp() -> Flows {
    Flows::new(NewReno::new())
}

fn counts(groups: &[FlowGroup]) -> Vec<(&str, usize)> {
    groups
        .iter()
        .map(|group| (group.name(), group.count()))
        .collect()
}

fn demands(entries: &[(&str, f64)]) -> Vec<Demand> {
    let demand = |&(ends, amount): &(&str, f64)| Demand::new(&ends[..1], &ends[1..], amount);
    entries
        .iter()
        .map(demand)
        .collect::<Result<_, _>>()
        .unwrap()
}

#[test]
fn distances_follow_the_spherical_law_of_cosines() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..200 {
        let [a, b] = [(); 2].map(|()| {
            place(
                rng.random_range(-90.0..90.0),
                rng.random_range(-180.0..180.0),
            )
        });
        let (p, q) = (a.latitude().to_radians(), b.latitude().to_radians());
        let across = (a.longitude() - b.longitude()).to_radians().cos();
        let angle = (p.sin() * q.sin() + p.cos() * q.cos() * across).acos();
        assert_relative_eq!(a.distance_km(b), 6371.0 * angle, max_relative = 1e-9);
    }
    let here = place(10.0, 20.0);
    assert_eq!(here.distance_km(here), 0.0);
    assert_relative_eq!(
        here.distance_km(place(-10.0, -160.0)),
        180.0 * DEGREE_KM,
        max_relative = 1e-12
    );
    for (latitude, longitude) in [
        (90.1, 0.0),
        (0.0, -181.0),
        (f64::NAN, 0.0),
        (0.0, f64::INFINITY),
    ] {
        assert!(Location::new(latitude, longitude).is_err());
    }
}

#[test]
fn unplaced_nodes_spread_out_between_their_neighbors_even_across_the_date_line() {
    let network = map(&[Some(178.5), None, None, Some(-178.5)], "ab bc cd")
        .build()
        .unwrap();
    for name in ["a->b", "c->b", "c->d"] {
        assert_relative_eq!(degrees(&network, name), 1.0, max_relative = 1e-3);
    }
    let is_guess = |assumption: &&Assumption| matches!(assumption, Assumption::Location { .. });
    assert_eq!(network.assumptions().iter().filter(is_guess).count(), 2);
}

#[test]
fn a_branch_or_circle_of_unplaced_nodes_takes_the_median_delay() {
    let longitudes = [
        Some(0.0),
        Some(1.0),
        Some(4.0),
        Some(14.0),
        None,
        None,
        None,
        None,
    ];
    let map = map(&longitudes, "ab bc cd de ef ag gh ha");
    let network = map.clone().build().unwrap();
    for name in ["d->e", "e->f", "a->g", "g->h"] {
        assert_relative_eq!(degrees(&network, name), 3.0, max_relative = 1e-9);
    }
    assert_eq!(network.location("g"), None);
    let network = map.with_default_delay(0.25).build().unwrap();
    assert_eq!(link(&network, "f->e").delay_s(), 0.25);
}

#[test]
fn parallel_edges_add_up_and_every_guess_is_listed() {
    let network = map(&[Some(5.0), Some(5.0), None], "ab bb")
        .with_edge(Edge::new("b", "a").with_rate(2e9).with_delay(0.1))
        .with_default_rate(1e9)
        .build()
        .unwrap();
    assert_eq!(network.links().len(), 2);
    let back = link(&network, "b->a");
    assert_eq!(
        (back.rate(), back.delay_s()),
        (Rate::BitsPerSecond(3e9), 5e-6)
    );
    assert_eq!(back.buffer_packets(), 12_500);
    let said: Vec<_> = network
        .assumptions()
        .iter()
        .map(ToString::to_string)
        .collect();
    let expected = [
        "left out an edge from b to itself",
        "the edge from a to b has no rate: took 1e9 bit/s",
        "the edge from a to b is under 1 km long: took 5.00e-6 s",
        "2 edges from a to b became one of 3e9 bit/s",
        "c is cut off from the rest of the network",
    ];
    assert_eq!(said, expected);
}

#[test]
fn names_are_unique_whatever_the_labels() {
    let labels = ["x", "x", "x#a", "p->q", " ", "b"];
    let nodes = ('a'..)
        .zip(labels)
        .map(|(id, label)| Node::new(id).with_label(label));
    let network = map(&[], "ab bc cd de ef")
        .with_nodes(nodes)
        .build()
        .unwrap();
    assert_eq!(network.nodes(), ["x#a#0", "x#b", "x#a", "p→q#d", "e", "b"]);
    for (key, name) in [("x#b", "x#b"), ("p->q", "p→q#d"), ("c", "x#a"), ("b", "b")] {
        assert_eq!(network.node(key), Ok(name));
    }
    assert!(matches!(
        network.node("x"),
        Err(Error::AmbiguousLabel { .. })
    ));
    assert!(matches!(network.node("z"), Err(Error::UnknownNode { .. })));
}

#[test]
fn random_flows_are_uniform_over_the_pairs_that_can_reach_each_other() {
    let network = map(&[None; 6], "aj bj cj de")
        .with_node(Node::new("j").with_endpoint(false))
        .with_edge(Edge::new("a", "d").with_one_way(true))
        .build()
        .unwrap();
    let groups = tcp().random(&network, 80_000, 7).unwrap();
    let (names, sizes): (Vec<_>, Vec<_>) = counts(&groups).into_iter().unzip();
    assert_eq!(
        names,
        [
            "a->b", "a->c", "b->a", "b->c", "c->a", "c->b", "d->e", "e->d"
        ]
    );
    assert_eq!(sizes.iter().sum::<usize>(), 80_000);
    let chi_square: f64 = sizes
        .iter()
        .map(|&size| (size as f64 - 1e4).powi(2) / 1e4)
        .sum();
    // The 99.9% point for seven degrees of freedom.
    assert!(chi_square < 24.32, "{chi_square}");
    assert_eq!(groups, tcp().random(&network, 80_000, 7).unwrap());
    assert_ne!(groups, tcp().random(&network, 80_000, 8).unwrap());
}

#[test]
fn a_matrix_gives_counts_shares_or_rates() {
    let network = map(&[None; 3], "ab bc").build().unwrap();
    let matrix = demands(&[
        ("ac", 4.0),
        ("ba", 2.0),
        ("bb", 9.0),
        ("ac", 1.0),
        ("ca", 0.0),
    ]);
    assert_eq!(
        counts(&tcp().counted(&network, &matrix).unwrap()),
        [("a->c", 5), ("b->a", 2)]
    );
    assert_eq!(
        counts(&tcp().shared(&network, 10, &matrix).unwrap()),
        [("a->c", 7), ("b->a", 3)]
    );
    let huge = demands(&[("ab", f64::MAX), ("ba", f64::MAX), ("ac", 1e-300)]);
    assert_eq!(
        counts(&tcp().shared(&network, 3, &huge).unwrap()),
        [("a->b", 2), ("b->a", 1)]
    );

    let streams = tcp()
        .poisson(&network, &demands(&[("ac", 5000.5)]))
        .unwrap();
    let scenario = network.scenario(22.0).with_groups(streams).build().unwrap();
    let summary = Ensemble::new(&scenario).with_warmup(2.0).run().unwrap();
    let carried = summary.link("b->c").unwrap().throughput_pps().mean();
    assert_relative_eq!(carried, 5000.5, max_relative = 0.005);
}

#[test]
fn random_maps_always_give_a_scenario_with_every_flow() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for seed in 0..300 {
        let size = rng.random_range(2..12_u8);
        let longitudes: Vec<_> = (0..size)
            .map(|_| {
                rng.random_bool(0.6)
                    .then(|| 90.0 * f64::from(rng.random_range(-2..=2)))
            })
            .collect();
        let mut map = map(&longitudes, "ab");
        for _ in 0..rng.random_range(0..15) {
            let [from, to] = [(); 2].map(|()| char::from(b'a' + rng.random_range(0..size)));
            map = map.with_edge(Edge::new(from, to).with_one_way(rng.random_bool(0.3)));
        }
        let network = map.build().unwrap();
        let flows = rng.random_range(1..200);
        let weights = network.links().iter();
        let weights =
            weights.map(|link| Demand::new(link.from(), link.to(), rng.random()).unwrap());
        let shared = tcp().shared(&network, flows, &weights.collect::<Vec<_>>());
        for groups in [tcp().random(&network, flows, seed), shared] {
            let scenario = network
                .scenario(1.0)
                .with_groups(groups.unwrap())
                .build()
                .unwrap();
            assert_eq!(
                scenario
                    .groups()
                    .iter()
                    .map(FlowGroup::count)
                    .sum::<usize>(),
                flows
            );
        }
    }
}

#[test]
fn the_shapes_are_congested_where_they_should_be() {
    let run = |shape: Result<NetworkBuilder, Error>, flows| {
        let network = shape
            .unwrap()
            .with_default_rate(12e6)
            .with_buffer(100)
            .build()
            .unwrap();
        let groups = tcp().shared(&network, flows, network.demands()).unwrap();
        let scenario = network.scenario(60.0).with_groups(groups).build().unwrap();
        Ensemble::new(&scenario)
            .with_replications(2)
            .with_warmup(20.0)
            .run()
            .unwrap()
    };
    let dumbbell = run(Network::dumbbell(3), 6);
    assert!(dumbbell.link("left->right").unwrap().utilization().mean() > 0.95);
    assert!(dumbbell.link("s2->left").unwrap().utilization().mean() < 0.1);

    let lot = run(Network::parking_lot(3), 12);
    let goodput = |group| lot.group(group).unwrap().goodput_pps().mean();
    for hop in ["n0->n1", "n1->n2", "n2->n3"] {
        assert!(goodput("n0->n3") < goodput(hop));
        assert_relative_eq!(
            goodput("n0->n3") + goodput(hop),
            1000.0,
            max_relative = 0.05
        );
    }

    let dumbbell = Network::dumbbell(2).unwrap().build().unwrap();
    assert_eq!(link(&dumbbell, "left->right").delay_s(), 0.005);
    let ring = Network::ring(5).unwrap().build().unwrap();
    assert_eq!(
        (ring.links().len(), link(&ring, "n0->n4").delay_s()),
        (10, 0.005)
    );
}

#[test]
fn bad_maps_and_traffic_are_refused() {
    let pair = || map(&[None; 2], "ab");
    let edge = || Edge::new("a", "b");
    let bad_maps = [
        (pair().with_node(Node::new("a")), "id 'a'"),
        (map(&[None], "az"), "'z'"),
        (map(&[None], "aa"), "no edge"),
        (pair().with_edge(edge().with_rate(f64::NAN)), "rate_bps"),
        (pair().with_edge(edge().with_delay(-1.0)), "delay_s"),
        (pair().with_default_rate(0.0), "default rate"),
        (pair().with_default_delay(f64::INFINITY), "default delay"),
        (pair().with_buffer_time(f64::NAN), "buffer"),
        (pair().with_buffer(usize::MAX), "buffer_packets"),
        (pair().with_packet_bytes(-1.0), "packet_bytes"),
    ];
    for (map, words) in bad_maps {
        let message = map.build().unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
    for shape in [Network::dumbbell, Network::parking_lot, Network::ring] {
        assert!(shape(0).is_err() && shape(usize::MAX).is_err());
    }

    let network = pair().build().unwrap();
    assert!(
        tcp().random(&network, 0, 1).is_err() && tcp().random(&network, usize::MAX, 1).is_err()
    );
    assert!(
        tcp()
            .with_access_delay(f64::NAN)
            .random(&network, 1, 1)
            .is_err()
    );
    assert!(Demand::new("a", "b", -1.0).is_err());
    assert_eq!(tcp().shared(&network, 1, &[]), Err(Error::NoDemand));
    for amount in [0.5, 1e300] {
        assert!(
            tcp()
                .counted(&network, &demands(&[("ab", amount)]))
                .is_err()
        );
    }
    let ring = Network::ring(MAX_NODES).unwrap().build().unwrap();
    assert_eq!(
        tcp().random(&ring, 1_000_000, 1),
        Err(Error::TooManyPairs { limit: 20_000 })
    );
}
