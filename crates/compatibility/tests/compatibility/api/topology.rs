use tss::topology::{Assumption, Demand, Edge, Flows, Location, Network, NetworkBuilder, Node};
use tss::{FlowGroup, NewReno, Rate};

use crate::{Outcome, assert_close, assert_within};

#[test]
fn a_map_becomes_links() -> Outcome {
    let (west, east) = (Location::new(0.0, 10.0)?, Location::new(0.0, 19.0)?);
    assert_eq!((east.latitude(), east.longitude()), (0.0, 19.0));
    // A fortieth of the way around the Earth.
    assert_within(west.distance_km(east), 1000.0, 0.002);

    let builder: NetworkBuilder = Network::builder()
        .with_node(Node::new("1").with_label("west").with_location(west))
        .with_nodes([
            Node::new("2").with_location(east),
            Node::new("3").with_endpoint(false),
        ])
        .with_edge(Edge::new("1", "2").with_one_way(true))
        .with_edges([Edge::new("2", "3").with_rate(8e6).with_delay(0.02)])
        .with_default_rate(16e6)
        .with_packet_bytes(1000.0)
        .with_buffer_time(0.1);
    let network = builder.build()?;
    assert_eq!(network.nodes(), ["west", "2", "3"]);
    assert_eq!(
        (network.node("1")?, network.location("west")),
        ("west", Some(west))
    );
    let [one_way, forth, back] = network.links() else {
        panic!("three links were expected");
    };
    assert_close(one_way.delay_s(), west.distance_km(east) / 200_000.0);
    assert_eq!(
        (one_way.rate(), one_way.buffer_packets()),
        (Rate::BitsPerSecond(16e6), 200)
    );
    assert_eq!((forth.delay_s(), back.buffer_packets()), (0.02, 100));
    assert!(network.assumptions().contains(&Assumption::Rate {
        from: "west".into(),
        to: "2".into(),
        rate_bps: 16e6
    }));
    Ok(())
}

#[test]
fn flows_are_placed_on_the_standard_shapes() -> Outcome {
    assert_eq!(Network::dumbbell(3)?.build()?.demands().len(), 3);
    assert_eq!(Network::parking_lot(3)?.build()?.demands().len(), 4);
    let ring = Network::ring(4)?
        .with_default_delay(0.01)
        .with_buffer(30)
        .build()?;
    assert_eq!(
        (ring.links().len(), ring.links()[0].buffer_packets()),
        (8, 30)
    );

    let demands = [Demand::new("n0", "n2", 3.0)?, Demand::new("n1", "n3", 1.0)?];
    assert_eq!(
        (demands[0].from(), demands[0].to(), demands[0].amount()),
        ("n0", "n2", 3.0)
    );
    let flows = Flows::new(NewReno::default())
        .with_access_delay(0.02)
        .with_start_spread(0.5);
    let counts = |groups: &[FlowGroup]| groups.iter().map(FlowGroup::count).collect::<Vec<_>>();
    assert_eq!(counts(&flows.shared(&ring, 8, &demands)?), [6, 2]);
    assert_eq!(counts(&flows.counted(&ring, &demands)?), [3, 1]);
    assert_eq!(counts(&flows.poisson(&ring, &demands)?), [1, 1]);
    let scenario = ring
        .scenario(10.0)
        .with_groups(flows.random(&ring, 25, 1)?)
        .build()?;
    assert_eq!(counts(scenario.groups()).iter().sum::<usize>(), 25);
    Ok(())
}
