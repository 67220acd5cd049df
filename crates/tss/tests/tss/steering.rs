//! What an embedder can change while a simulation runs.

use tss::{
    Cubic, Error, FlowGroup, NewReno, Route, Scenario, Simulation, TransferSize, Transfers, Warning,
};

use crate::networks::{assert_near, group, link, udp};

/// From a to b through c in 20 ms, or directly in 50 ms.
fn triangle(flows: FlowGroup) -> Simulation {
    let links = [("a", "b", 0.05), ("a", "c", 0.01), ("c", "b", 0.01)]
        .map(|(from, to, delay_s)| link(from, to, 1000.0, 100).with_delay(delay_s));
    let scenario = Scenario::builder(10.0).with_links(links).with_group(flows);
    Simulation::new(&scenario.build().unwrap(), 0)
        .unwrap()
        .without_end()
}

/// The packets a second that each link sends in the next 10 s, after 2 s to settle.
fn rates_pps<const N: usize>(simulation: &mut Simulation, links: [&str; N]) -> [f64; N] {
    let [before, after] = [2.0, 10.0].map(|time_s| {
        simulation.run_until(simulation.time_s() + time_s).unwrap();
        links.map(|link| simulation.link(link).unwrap().departures() as f64)
    });
    std::array::from_fn(|index| ((after[index] - before[index]) / 10.0).round())
}

#[test]
fn flows_go_round_a_link_that_is_taken_down_and_come_back() {
    let mut simulation = triangle(group(udp(400.0, 0.0)));
    for (up, expected) in [
        (true, [0.0, 400.0]),
        (false, [400.0, 0.0]),
        (true, [0.0, 400.0]),
    ] {
        simulation.set_link_up("c->b", up).unwrap();
        assert_eq!(rates_pps(&mut simulation, ["a->b", "c->b"]), expected);
    }
    assert!(!simulation.is_finished() && simulation.warnings().is_empty());

    for link in ["a->b", "c->b"] {
        simulation.set_link_up(link, false).unwrap();
    }
    assert_eq!(rates_pps(&mut simulation, ["a->b", "a->c"]), [0.0, 0.0]);
    assert!(matches!(
        simulation.warnings(),
        [Warning::NoRoute { at_s: 36.0, .. }]
    ));
    let flows = simulation.group("flows").unwrap();
    assert_eq!(
        (flows.in_flight(), flows.lost()),
        (0, simulation.link("c->b").unwrap().lost())
    );
}

#[test]
fn a_flow_stops_and_starts_again_as_a_new_connection() {
    let mut simulation = triangle(group(NewReno::new()).with_count(2));
    simulation.run_until(5.0).unwrap();
    simulation.stop_flow("flows", 0).unwrap();
    let sent = simulation.flow("flows", 0).unwrap().sent();
    assert_near(rates_pps(&mut simulation, ["c->b"])[0], 1000.0, 0.01);
    let stopped = simulation.flow("flows", 0).unwrap();
    assert_eq!(
        (stopped.sent(), stopped.in_flight(), stopped.active()),
        (sent, 0, 0)
    );

    // The second still has packets in flight, which its new connection must not take for its own.
    for flow in [0, 1] {
        simulation.start_flow("flows", flow).unwrap();
    }
    simulation.step().unwrap();
    let flows = simulation.group("flows").unwrap();
    assert_eq!((flows.active(), flows.window()), (2, 2.0));
    assert_near(rates_pps(&mut simulation, ["c->b"])[0], 1000.0, 0.02);
    assert!(simulation.flow("flows", 0).unwrap().sent() > sent + 1000);

    simulation.stop_group("flows").unwrap();
    assert_eq!(rates_pps(&mut simulation, ["c->b"]), [0.0]);
    assert!(matches!(
        simulation.stop_flow("flows", 2),
        Err(Error::UnknownFlow { .. })
    ));
}

#[test]
fn groups_can_be_added_on_links_that_were_idle() {
    let mut simulation = triangle(group(NewReno::new()));
    simulation.run_until(30.0).unwrap();
    let direct = |name| FlowGroup::new(name, Cubic::new(), Route::path(["a", "b"]));
    let transfers = Transfers::new(20.0, TransferSize::Fixed { packets: 10 });
    simulation
        .add_group(direct("web").with_transfers(transfers))
        .unwrap();
    assert_near(rates_pps(&mut simulation, ["a->b"])[0], 200.0, 0.25);
    assert_near(simulation.group("web").unwrap().round_trip_s(), 0.101, 0.1);
    assert!(simulation.start_flow("web", 0).is_err());

    simulation.stop_group("web").unwrap();
    simulation.add_group(direct("bulk").with_count(3)).unwrap();
    assert_near(rates_pps(&mut simulation, ["a->b"])[0], 1000.0, 0.01);
    assert!(
        simulation
            .group("web")
            .unwrap()
            .delivered()
            .is_multiple_of(10)
    );

    let refused = [
        direct("bulk"),
        direct("none").with_count(0),
        direct("too many").with_count(tss::MAX_FLOWS as usize),
        FlowGroup::new("back", Cubic::new(), Route::shortest("b", "a")),
    ];
    assert!(
        refused
            .into_iter()
            .all(|group| simulation.add_group(group).is_err())
    );
    assert!(simulation.group("back").is_err() && simulation.warnings().is_empty());

    let near = FlowGroup::new("near", Cubic::new(), Route::path(["a", "c"]));
    simulation.add_group(near).unwrap();
    assert!(
        matches!(simulation.warnings(), [Warning::StepTooLong { group, .. }] if group == "near")
    );
}

#[test]
fn a_run_without_an_end_stays_exact() {
    let link = link("a", "b", 1e7, 100).with_delay(100.0);
    let scenario = Scenario::builder(1e4)
        .with_step(50.0)
        .with_link(link)
        .with_group(group(udp(1e3, 0.0)));
    let mut simulation = Simulation::new(&scenario.build().unwrap(), 0).unwrap();
    assert!(simulation.run_until(2e4).is_err());
    simulation = simulation.without_end();
    assert!(simulation.run_until(1e300).is_err());
    simulation.run_until(1e7).unwrap();
    let flows = simulation.group("flows").unwrap();
    assert_eq!((flows.sent(), flows.lost()), (10_000_000_000, 0));
    assert_near(flows.round_trip_s(), 200.0, 1e-6);
}
