//! Bad input is refused by name before anything runs.

use tss::{
    AdaptiveUdp, Ensemble, FlowGroup, Link, NewReno, Probe, Rate, Red, Route, Scenario,
    TransferSize, Transfers, Udp,
};

use crate::networks::{bottleneck, group, link, queue_probe, single, udp};

const BAD: [f64; 4] = [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, -1.0];

fn refusal(first: Link, group: FlowGroup) -> String {
    let links = [
        first,
        link("b", "c", 1.0, 1),
        link("c", "a", 1.0, 1),
        link("c", "d", 1.0, 1),
    ];
    Scenario::builder(10.0)
        .with_links(links)
        .with_group(group)
        .build()
        .unwrap_err()
        .to_string()
}

fn plain() -> Link {
    link("a", "b", 1000.0, 10)
}

fn tcp() -> FlowGroup {
    group(NewReno::new())
}

#[test]
fn broken_routes_are_named() {
    let routed = |route| FlowGroup::new("flows", NewReno::new(), route);
    let cases = [
        (routed(Route::path(["a", "x"])), "there is no node x"),
        (routed(Route::shortest("x", "b")), "there is no node x"),
        (routed(Route::path(["a", "c"])), "there is no link a->c"),
        (
            routed(Route::path(["a"])),
            "a path needs at least two nodes, not 1",
        ),
        (
            routed(Route::path(["a", "b", "c", "a"])),
            "it visits node a twice",
        ),
        (
            routed(Route::shortest("d", "a")),
            "no links lead from d to a",
        ),
        (
            routed(Route::shortest("a", "d")).with_split("c", [("a", 0.5), ("d", 0.5)]),
            "it visits node a twice",
        ),
        (
            tcp().with_split("a", [("b", 0.5)]),
            "the split at a has probabilities that add up to 0.5, not 1",
        ),
        (
            tcp().with_split("c", [("d", 1.0)]),
            "the split at c is on none of its routes",
        ),
        (
            tcp().with_start(5.0).with_stop(3.0),
            "stop_s (3) must be greater than start_s (5)",
        ),
    ];
    for (group, message) in cases {
        assert_eq!(
            refusal(plain(), group),
            format!("flow group flows: {message}")
        );
    }
}

#[test]
fn repeated_and_undeclared_names_are_refused() {
    assert_eq!(
        refusal(link("b", "c", 1.0, 1), tcp()),
        "link b->c appears twice"
    );
    let builder = Scenario::builder(1.0).with_link(plain());
    let twice = builder.clone().with_groups([tcp(), tcp()]).build();
    assert_eq!(
        twice.unwrap_err().to_string(),
        "flow group flows appears twice"
    );
    assert_eq!(
        builder.with_nodes(["a"]).build().unwrap_err().to_string(),
        "link a->b: there is no node b"
    );
}

#[test]
fn no_number_may_be_negative_or_not_finite() {
    for bad in BAD {
        let links = [
            link("a", "b", bad, 1),
            plain().with_delay(bad),
            plain().with_service_scv(bad),
            plain().with_loss_probability(bad),
            plain().with_rate_change(bad, Rate::PacketsPerSecond(1.0)),
            plain().with_rate_change(1.0, Rate::BitsPerSecond(bad)),
            plain().with_outage(bad, None),
            plain().with_outage(1.0, Some(bad)),
        ];
        assert!(
            links
                .into_iter()
                .all(|link| refusal(link, tcp()).starts_with("link a->b: "))
        );
        let groups = [
            tcp().with_start(bad),
            tcp().with_stop(bad),
            tcp().with_start_spread(bad),
            tcp().with_reverse_delay(bad),
            tcp().with_access_delay(bad),
            tcp().with_split("a", [("b", bad)]),
            tcp().with_transfers(Transfers::new(bad, TransferSize::Fixed { packets: 1 })),
            tcp().with_transfers(Transfers::new(
                1.0,
                TransferSize::Pareto {
                    mean_packets: 9.0,
                    shape: bad,
                },
            )),
        ];
        assert!(
            groups
                .into_iter()
                .all(|group| refusal(plain(), group).starts_with("flow group flows: "))
        );
        assert!(Udp::new(bad, 1.0).is_err() && Udp::new(1.0, bad).is_err());
        assert!(AdaptiveUdp::new(1.0, 2.0, bad, 1.0).is_err() && Red::new(1.0, bad, 0.1).is_err());
        assert!(Scenario::builder(bad).with_link(plain()).build().is_err());
    }
}

#[test]
fn bad_settings_and_absurd_sizes_are_refused_before_the_run() {
    let ensemble = || Ensemble::new(&bottleneck(10.0, 2));
    let mut refused = vec![
        ensemble().with_replications(0),
        ensemble().with_replications(u64::MAX),
        ensemble().with_threads(0),
        ensemble().with_threads(usize::MAX),
        ensemble().with_step(1e-300),
        ensemble().with_step(11.0),
        ensemble().with_warmup(10.0),
        ensemble().with_window(1.0, 1.001),
        ensemble().with_window(1.0, 11.0),
        ensemble().with_sample_paths([20]),
        ensemble().with_series(1.0, [Probe::Queue("b->a".into())]),
        ensemble().with_series(1.0, [Probe::Goodput("nobody".into())]),
        ensemble()
            .with_step(1e-6)
            .with_series(1e-6, [queue_probe()]),
        Ensemble::new(&single(
            10.0,
            link("a", "b", 1e300, 1),
            group(udp(1.0, 1.0)),
        )),
        Ensemble::new(&single(1e18, plain(), tcp())),
    ];
    for bad in BAD {
        refused.extend([
            ensemble().with_step(bad),
            ensemble().with_warmup(bad),
            ensemble().with_series(bad, []),
        ]);
    }
    for (index, ensemble) in refused.iter().enumerate() {
        assert!(
            ensemble.warnings().is_err() && ensemble.run().is_err(),
            "case {index}"
        );
    }
    assert!(refusal(plain(), tcp().with_count(usize::MAX)).contains("the number of flows"));
    assert!(refusal(link("a", "b", 1.0, usize::MAX), tcp()).contains("buffer_packets"));
}

#[test]
fn extreme_but_valid_values_give_finite_results() {
    let extremes = [2e-18_f64, 1e-9, 1e9, 1e18];
    let mut scenarios = Vec::new();
    for x in extremes {
        for flows in [
            tcp().with_count(3),
            group(udp(50.0, 1e6)),
            group(udp(1e-300, 1e-300)),
        ] {
            let links = [
                link("a", "b", x.min(1e9), 0),
                link("a", "b", x.min(1e9), 50).with_service_scv(1e6),
                plain().with_delay(x),
            ];
            scenarios.extend(links.map(|link| single(5.0, link, flows.clone())));
            scenarios.push(single(
                5.0,
                plain(),
                flows.clone().with_start_spread(x).with_reverse_delay(x),
            ));
        }
        let transfers = Transfers::new(x, TransferSize::Exponential { mean_packets: x });
        scenarios.push(single(5.0, plain(), tcp().with_transfers(transfers)));
    }
    for scenario in scenarios {
        let probes = [
            Probe::QueueingDelay("a->b".into()),
            Probe::RoundTrip("flows".into()),
        ];
        let ensemble = Ensemble::new(&scenario)
            .with_step(0.05)
            .with_replications(2)
            .with_series(1.0, probes);
        // Whatever is not refused must come out as numbers.
        let text = format!("{:?}", ensemble.run());
        assert!(
            !text.contains("NaN") && !text.contains("inf,") && !text.contains("inf)"),
            "{scenario:?}: {text}"
        );
    }
}
