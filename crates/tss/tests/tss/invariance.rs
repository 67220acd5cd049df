//! How flows are grouped or wrapped, and the length of the step, do not show in the results.

use std::ops::Range;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tss::{Cubic, Ensemble, FlowGroup, NewReno, Red, Route, Scenario, Traffic, Warning};

use crate::networks::{Wrapper, group, link, log_uniform, single};

const NETWORKS: u64 = 12;
const SHORTEST_ROUND_TRIP_S: f64 = 0.1;

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Plain,
    /// Each flow is a group, and their delays differ by nanoseconds.
    Apart,
    Wrapped,
}

/// Up to three congested links in a row, each with flows of its own, and flows across them all.
fn random_network(seed: u64, form: Form) -> Scenario {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let nodes: Vec<String> = (0..rng.random_range(2..=4))
        .map(|n| format!("n{n}"))
        .collect();
    let mut builder = Scenario::builder(100.0);
    for ends in nodes.windows(2) {
        let rate_pps = log_uniform(rng, 1000.0, 4000.0);
        let buffer = rate_pps * SHORTEST_ROUND_TRIP_S * log_uniform(rng, 0.25, 1.0);
        let link = link(&ends[0], &ends[1], rate_pps, buffer as usize)
            .with_delay(log_uniform(rng, 1e-4, 0.02));
        let red = Red::new(buffer / 5.0, buffer / 2.0, 0.1).unwrap();
        builder = builder.with_link(if rng.random_bool(0.25) {
            link.with_queue(red)
        } else {
            link
        });
    }
    for (index, path) in nodes.windows(2).chain([&nodes[..]]).enumerate() {
        let traffic: Traffic = match (rng.random_bool(0.3), form == Form::Wrapped) {
            (false, false) => NewReno::new().into(),
            (false, true) => Wrapper(NewReno::new()).into(),
            (true, false) => Cubic::new().into(),
            (true, true) => Wrapper(Cubic::new()).into(),
        };
        let (flows, delay_s) = (rng.random_range(4..20), log_uniform(rng, 0.1, 0.2));
        let (groups, each) = if form == Form::Apart {
            (flows, 1)
        } else {
            (1, flows)
        };
        builder = builder.with_groups((0..groups).map(|part| {
            FlowGroup::new(
                format!("g{index}.{part}"),
                traffic.clone(),
                Route::path(path),
            )
            .with_count(each)
            .with_start_spread(1.0)
            .with_reverse_delay(delay_s + 1e-9 * part as f64)
        }));
    }
    builder.build().unwrap()
}

/// The packets waiting in the whole network, and the sum of its links' loss ratios.
fn measure(scenario: &Scenario, steps_per_round_trip: f64, replications: u64) -> [f64; 2] {
    let ensemble = Ensemble::new(scenario).with_step(SHORTEST_ROUND_TRIP_S / steps_per_round_trip);
    let summary = ensemble
        .with_warmup(20.0)
        .with_replications(replications)
        .run()
        .unwrap();
    summary
        .links()
        .iter()
        .fold([0.0; 2], |[queue, loss], link| {
            [
                queue + link.mean_queue().mean(),
                loss + link.loss_ratio().mean(),
            ]
        })
}

/// Prints both changes, and tells whether they are within their limits.
fn agrees(case: &str, found: [f64; 2], plain: [f64; 2], limits: [f64; 2]) -> bool {
    let [queue, loss] = [0, 1].map(|index| found[index] / plain[index] - 1.0);
    println!(
        "{case}: queue {:+.1}%, loss {:+.1}%",
        100.0 * queue,
        100.0 * loss
    );
    queue.abs() < limits[0] && loss.abs() < limits[1]
}

fn assert_forms_agree(seeds: Range<u64>) {
    let mut all_agree = true;
    for seed in seeds {
        let plain = measure(&random_network(seed, Form::Plain), 4.0, 16);
        for (name, form) in [("apart", Form::Apart), ("wrapped", Form::Wrapped)] {
            let found = measure(&random_network(seed, form), 4.0, 16);
            all_agree &= agrees(
                &format!("network {seed}, {name}"),
                found,
                plain,
                [0.03, 0.06],
            );
        }
    }
    assert!(all_agree);
}

#[test]
fn regrouping_or_wrapping_flows_changes_little() {
    assert_forms_agree(0..1);
}

#[test]
#[ignore = "slow"]
fn slow_regrouping_or_wrapping_flows_changes_little_on_more_networks() {
    assert_forms_agree(1..NETWORKS);
}

fn assert_steps_agree(seeds: Range<u64>) {
    let mut all_agree = true;
    for seed in seeds {
        let scenario = random_network(seed, Form::Plain);
        let plain = measure(&scenario, 4.0, 16);
        for steps in [[10.0, 33.0][seed as usize % 2], 100.0] {
            let found = measure(&scenario, steps, 6);
            all_agree &= agrees(
                &format!("network {seed}, {steps} steps"),
                found,
                plain,
                [0.05; 2],
            );
        }
    }
    assert!(all_agree);
}

#[test]
fn steps_from_a_quarter_to_a_hundredth_of_the_round_trip_agree() {
    assert_steps_agree(0..1);
}

#[test]
#[ignore = "slow"]
fn slow_steps_agree_on_more_networks() {
    assert_steps_agree(1..NETWORKS);
}

/// Flows on a crowded link share batches within their group, and small groups are run less often.
#[test]
#[ignore = "slow"]
fn slow_regrouping_an_approximated_crowd_changes_little() {
    let network = |groups: usize| {
        let flows = (0..groups).map(|index| {
            FlowGroup::new(format!("g{index}"), NewReno::new(), Route::path(["a", "b"]))
                .with_count(10_000 / groups)
                .with_start_spread(1.0)
        });
        let link = link("a", "b", 300_000.0, 30_000).with_delay(SHORTEST_ROUND_TRIP_S / 2.0);
        Scenario::builder(30.0)
            .with_approximate_crowds(true)
            .with_link(link)
            .with_groups(flows)
            .build()
            .unwrap()
    };
    let plain = measure(&network(1), 4.0, 2);
    let agreed = [200, 10_000].map(|groups| {
        let found = measure(&network(groups), 4.0, 2);
        agrees(&format!("{groups} groups"), found, plain, [0.03, 0.06])
    });
    assert_eq!(agreed, [true; 2]);
}

#[test]
fn marking_makes_no_difference_to_flows_without_ecn() {
    let run = |ecn| {
        let red = Red::new(50.0, 150.0, 0.1).unwrap().with_ecn(ecn);
        let link = link("a", "b", 1e5, 1000).with_delay(0.05).with_queue(red);
        let scenario = single(
            5.0,
            link,
            group(NewReno::new())
                .with_count(1000)
                .with_start_spread(1.0),
        );
        Ensemble::new(&scenario).with_replications(2).run().unwrap()
    };
    assert_eq!(run(true).links(), run(false).links());
}

/// Runs one replication of a large network on one thread, and on each number of `threads`.
fn assert_same_bits(approximate: bool, threads: &[usize]) {
    let links = [("a", "b"), ("b", "c"), ("c", "a")]
        .map(|(from, to)| link(from, to, 5e5, 20_000).with_delay(0.004));
    let paths = [["a", "b", "c"], ["b", "c", "a"], ["c", "a", "b"]];
    let groups = (0..900).map(|index| {
        FlowGroup::new(
            format!("g{index}"),
            NewReno::new(),
            Route::path(paths[index % 3]),
        )
        .with_count(50)
        .with_start_spread(0.5)
        .with_access_delay(0.03 + 0.01 * (index % 5) as f64)
    });
    let builder = Scenario::builder(2.0).with_links(links).with_groups(groups);
    let run = |threads| {
        let scenario = builder.clone().with_approximate_crowds(approximate);
        Ensemble::new(&scenario.build().unwrap())
            .with_replications(1)
            .with_threads(threads)
            .run()
            .unwrap()
    };
    let alone = run(1);
    let mut links = alone.links().iter();
    assert!(links.all(|link| link.loss_ratio().mean() > 0.0));
    for &threads in threads {
        assert_eq!(run(threads), alone, "{threads} threads");
    }
}

#[test]
fn one_replication_has_the_same_bits_on_two_threads() {
    assert_same_bits(true, &[2]);
}

#[test]
#[ignore = "slow"]
fn slow_one_replication_has_the_same_bits_on_any_number_of_threads() {
    assert_same_bits(false, &[2, 5]);
    assert_same_bits(true, &[5]);
}

#[test]
fn a_crowd_is_approximated_only_in_a_large_network_or_on_request_and_with_a_warning() {
    let warnings = |flows, approximate: Option<bool>| {
        let link = link("a", "b", 1e6, 50_000).with_delay(0.05);
        let mut builder = single(1.0, link, group(NewReno::new()).with_count(flows)).to_builder();
        if let Some(approximate) = approximate {
            builder = builder.with_approximate_crowds(approximate);
        }
        Ensemble::new(&builder.build().unwrap()).warnings().unwrap()
    };
    for (flows, approximate) in [(100_000, None), (1000, Some(true))] {
        assert_eq!(
            warnings(flows, approximate),
            [Warning::CrowdsApproximated { links: 1 }]
        );
    }
    for (flows, approximate) in [(99_999, None), (100_000, Some(false)), (100, Some(true))] {
        assert_eq!(warnings(flows, approximate), []);
    }
}
