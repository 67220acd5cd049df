//! Shortest paths, splits, rings and failures.

use tss::{
    Ensemble, FlowGroup, NewReno, Probe, Route, Scenario, ScenarioBuilder, Simulation, Warning,
};

use crate::networks::{assert_near, group, link, run, single, udp};

/// From a to b directly in 50 ms, or through c in 20 ms.
fn triangle(detour: impl Fn(tss::Link) -> tss::Link) -> ScenarioBuilder {
    Scenario::builder(30.0).with_links([
        link("a", "b", 1000.0, 100).with_delay(0.05),
        link("a", "c", 1000.0, 100).with_delay(0.01),
        detour(link("c", "b", 1000.0, 100).with_delay(0.01)),
    ])
}

#[test]
fn flows_go_round_a_failure_and_come_back() {
    let flows = group(udp(400.0, 0.0));
    let scenario = triangle(|link| link.with_outage(10.0, Some(20.0)))
        .with_group(flows)
        .build()
        .unwrap();
    let probes = [
        Probe::Utilization("a->b".into()),
        Probe::Utilization("a->c".into()),
        Probe::RoundTrip("flows".into()),
    ];
    let summary = Ensemble::new(&scenario)
        .with_step(0.01)
        .with_series(10.0, probes)
        .run()
        .unwrap();
    let expected = [[0.0, 0.4, 0.0], [0.4, 0.0, 0.4], [0.042, 0.101, 0.042]];
    for (series, expected) in summary.series().iter().zip(expected) {
        let mean = series.mean();
        assert!(
            mean[1..]
                .iter()
                .zip(expected)
                .all(|(a, b)| (a - b).abs() < 0.002),
            "{mean:?}"
        );
    }
    // Only the 10 ms of packets on their way to the failed link are lost.
    assert_near(summary.groups()[0].loss_ratio().mean(), 4.0 / 12_000.0, 0.3);
    assert!(summary.warnings().is_empty());
}

#[test]
fn a_flow_with_no_route_backs_off_and_then_resumes() {
    let flows = FlowGroup::new("flows", NewReno::new(), Route::path(["a", "c", "b"])).with_count(5);
    let scenario = triangle(|link| link.with_outage(10.0, Some(20.0)))
        .with_group(flows)
        .build()
        .unwrap();
    let mut simulation = Simulation::new(&scenario, 0).unwrap();
    assert_eq!(
        simulation.warnings(),
        [Warning::NoRoute {
            group: "flows".into(),
            at_s: 10.0
        }]
    );
    let mut by = |time_s| {
        simulation.run_until(time_s).unwrap();
        simulation.group("flows").unwrap()
    };
    let (before, during) = (by(10.1), by(20.0));
    assert_eq!(before.delivered(), during.delivered());
    // Each flow tries after 0.2 s, and then after twice as long each time.
    assert_eq!(during.timeouts() - before.timeouts(), 5 * 5);
    assert_eq!(during.sent() - before.sent(), 5 * 5);
    let resumed = by(25.0).delivered();
    assert_near((by(30.0).delivered() - resumed) as f64, 5000.0, 0.05);
}

#[test]
fn a_link_that_is_never_up_does_not_hang_the_run() {
    let summary = run(
        &single(
            50.0,
            link("a", "b", 100.0, 10).with_outage(0.0, None),
            group(NewReno::new()),
        ),
        0.0,
        2,
    );
    assert_eq!(summary.groups()[0].goodput_pps().mean(), 0.0);
    assert_eq!(summary.links()[0].utilization().mean(), 0.0);
}

/// Thinning a clock by 0.3 leaves gaps of SCV 0.7, which queue where the clock would not.
#[test]
fn a_split_divides_the_rate_and_adds_variability() {
    let links = [
        link("s", "a", 5000.0, 100),
        link("a", "b", 1000.0, 100),
        link("a", "c", 320.0, 1000),
        link("c", "b", 1000.0, 100),
    ];
    let flows = FlowGroup::new("flows", udp(1000.0, 0.0), Route::shortest("s", "b"))
        .with_split("a", [("b", 0.7), ("c", 0.3)]);
    let summary = run(
        &Scenario::builder(2000.0)
            .with_links(links)
            .with_group(flows)
            .build()
            .unwrap(),
        50.0,
        8,
    );
    assert_near(
        summary.link("a->b").unwrap().throughput_pps().mean(),
        700.0,
        0.002,
    );
    assert_near(
        summary.link("c->b").unwrap().throughput_pps().mean(),
        300.0,
        0.005,
    );
    assert_eq!(summary.link("s->a").unwrap().mean_queue().mean(), 0.0);
    let load = 300.0 / 320.0;
    assert_near(
        summary.link("a->c").unwrap().mean_queue().mean(),
        load * load * 0.7 / (2.0 * (1.0 - load)),
        0.15,
    );
}

#[test]
fn a_split_uses_the_branches_that_are_left() {
    let flows = group(udp(600.0, 0.0)).with_split("a", [("b", 0.5), ("c", 0.5)]);
    let summary = run(
        &triangle(|link| link.with_outage(10.0, None))
            .with_group(flows)
            .build()
            .unwrap(),
        11.0,
        2,
    );
    assert_near(
        summary.link("a->b").unwrap().throughput_pps().mean(),
        600.0,
        0.001,
    );
}

fn ring(nodes: usize, access_delay_s: f64) -> Scenario {
    let name = |index: usize| format!("n{}", index % nodes);
    let links =
        (0..nodes).map(|index| link(&name(index), &name(index + 1), 1e6, 100).with_delay(1e-4));
    let groups = (0..nodes).map(|index| {
        FlowGroup::new(
            name(index),
            udp(500.0, 0.0),
            Route::shortest(name(index), name(index + nodes - 1)),
        )
        .with_access_delay(access_delay_s)
    });
    Scenario::builder(10.0)
        .with_step(0.05)
        .with_links(links)
        .with_groups(groups)
        .build()
        .unwrap()
}

#[test]
fn hops_far_shorter_than_the_step_add_no_delay_even_in_a_ring() {
    let summary = run(&ring(20, 0.12), 1.0, 2);
    for group in summary.groups() {
        assert_near(group.round_trip_s().mean(), 0.12 + 19.0 * 2.01e-4, 0.01);
        assert_near(group.goodput_pps().mean(), 500.0, 0.002);
    }
}

#[test]
fn the_default_step_resolves_the_round_trip_and_a_longer_one_warns() {
    let scenario = single(
        10.0,
        link("a", "b", 1e9, 100).with_delay(0.02),
        group(NewReno::new()),
    );
    let ensemble = Ensemble::new(&scenario);
    assert_eq!(
        (ensemble.step_s().unwrap(), ensemble.warnings().unwrap()),
        (0.01, vec![])
    );
    let warnings = ensemble.with_step(0.02).warnings().unwrap();
    assert!(matches!(&warnings[..], [Warning::StepTooLong { group, .. }] if group == "flows"));
}
