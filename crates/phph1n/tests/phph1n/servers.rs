//! Several servers, abandonment and cyclic distributions.

use phph1n::{
    ArrivalProcess, Arrivals, Error, GeneralPhaseType, Overflow, PhaseType, Queue, Service,
};
use proptest::collection::vec;
use proptest::prelude::*;
use serde_json::{Value, from_value};

use crate::full_chain::Model;
use crate::support::{
    assert_all_close, assert_close, distribution, general, overflow, process, seeded,
};

/// `servers.json` was computed from the full generator by GTH elimination in 80-bit floats.
#[test]
fn every_reference_case_is_matched() {
    let list = |value: &Value| from_value::<Vec<f64>>(value.clone()).unwrap();
    let rows = |value: &Value| from_value::<Vec<Vec<f64>>>(value.clone()).unwrap();
    let time = |stored: &Value| {
        GeneralPhaseType::new(&list(&stored["initial"]), &rows(&stored["generator"])).unwrap()
    };
    for case in serde_json::from_str::<Vec<Value>>(include_str!("servers.json")).unwrap() {
        println!("{}", case["name"]);
        let (stored, expected) = (&case["arrivals"], &case["expected"]);
        let arrivals: Arrivals = match stored.get("hidden") {
            Some(hidden) => ArrivalProcess::new(&rows(hidden), &rows(&stored["arrivals"]))
                .unwrap()
                .into(),
            None => time(stored).into(),
        };
        let count = |key: &str| case[key].as_u64().unwrap() as usize;
        let mut queue = Queue::general(arrivals, time(&case["service"]))
            .and_then(|queue| {
                queue
                    .with_servers(count("servers"))?
                    .with_capacity(count("capacity"))
            })
            .unwrap();
        if let Some(mean) = case["patience"].as_f64() {
            queue = queue.with_patience(mean).unwrap();
        }
        let solution = queue.solve().unwrap();
        assert_all_close(
            solution.probabilities(),
            &list(&expected["probabilities"]),
            1e-10,
        );
        for (key, found) in [
            ("loss_probability", solution.loss_probability()),
            (
                "loss_probability",
                queue.losses().nth(queue.capacity() - 1).unwrap(),
            ),
            ("no_wait_probability", solution.no_wait_probability()),
            (
                "abandonment_probability",
                solution.abandonment_probability(),
            ),
            ("mean_number", solution.mean_number()),
            ("mean_wait", solution.mean_wait()),
            ("utilization", solution.utilization()),
        ] {
            assert_close(found, expected[key].as_f64().unwrap(), 1e-10);
        }
        for (within, level) in list(&case["within"])
            .into_iter()
            .zip(list(&expected["service_levels"]))
        {
            assert_close(solution.service_level(within).unwrap(), level, 1e-10);
        }
    }
}

#[test]
fn too_many_states_are_refused_with_the_phases_that_fit() {
    let pool = |phases, servers| {
        Queue::general(PhaseType::erlang(2, 1.0)?, PhaseType::erlang(phases, 1.0)?)?
            .with_servers(servers)
    };
    for (phases, servers) in [(10, 50), (3, 300), (2, 5000), (2048, 2), (1, usize::MAX)] {
        let Err(Error::TooManyPhases {
            fitting_phases,
            fitting_servers,
            ..
        }) = pool(phases, servers)
        else {
            panic!("{servers} servers of {phases} phases were taken")
        };
        assert!(fitting_phases == 0 || pool(fitting_phases, servers).is_ok());
        assert!(pool(fitting_phases + 1, servers).is_err());
        assert!(fitting_servers == 0 || pool(phases, fitting_servers).is_ok());
        assert!(pool(phases, fitting_servers.max(1) + 1).is_err());
    }
}

#[test]
fn bad_settings_are_named() {
    let time = PhaseType::exponential(1.0).unwrap();
    let queue = Queue::new(time.clone(), time.clone(), 3).unwrap();
    let short = Error::CapacityBelowServers {
        capacity: 3,
        servers: 4,
    };
    assert_eq!(queue.clone().with_servers(4), Err(short));
    assert!(queue.clone().with_servers(0).is_err());
    assert!(queue.clone().with_waiting_room(usize::MAX).is_err());
    for bad in [0.0, -1.0, f64::NAN, f64::INFINITY, 1e-300, 1e300] {
        assert!(queue.clone().with_patience(bad).is_err() && Service::constant(bad).is_err());
    }
    let solution = queue.solve().unwrap();
    for bad in [-1.0, f64::NAN] {
        assert!(solution.service_level(bad).is_err() && solution.wait_quantile(bad).is_err());
    }
}

#[test]
fn a_loss_system_with_poisson_arrivals_knows_only_the_mean_service() {
    let system = |service| {
        let queue = Queue::general(PhaseType::exponential(0.05).unwrap(), service).unwrap();
        queue
            .with_servers(24)
            .unwrap()
            .with_waiting_room(0)
            .unwrap()
    };
    let (plain, varied) = (
        system(PhaseType::exponential(1.0).unwrap()),
        system(PhaseType::from_mean_scv(1.0, 0.4).unwrap()),
    );
    assert_all_close(
        varied.solve().unwrap().probabilities(),
        plain.solve().unwrap().probabilities(),
        1e-12,
    );
    // A capacity below the servers is a smaller loss system.
    let curve = |queue: &Queue| queue.losses().take(24).collect::<Vec<_>>();
    assert_all_close(&curve(&varied), &curve(&plain), 1e-12);
    assert_close(curve(&plain)[0], 20.0 / 21.0, 1e-14);
}

/// With patience as long as a service, every request leaves at one rate, as with endless servers.
#[test]
fn levels_that_are_climbed_twice_or_cut_off_keep_their_values() {
    let gaps = PhaseType::erlang(40, 1.0 / 6000.0).unwrap();
    let queue = Queue::general(gaps, PhaseType::exponential(1.0).unwrap()).unwrap();
    let solution = queue
        .with_servers(3)
        .unwrap()
        .with_patience(1.0)
        .unwrap()
        .solve()
        .unwrap();
    assert_close(solution.mean_number(), 6000.0, 1e-11);
    // The variance of GI/M/∞, from the transform of a gap at the rate of service.
    let transform = (-40.0 * (1.0_f64 / 240_000.0).ln_1p()).exp_m1();
    let deviations = solution
        .probabilities()
        .iter()
        .enumerate()
        .map(|(n, p)| p * (n as f64 - 6000.0).powi(2));
    assert_close(deviations.sum(), 6000.0 * (-1.0 / transform - 6000.0), 1e-9);
}

fn model() -> impl Strategy<Value = (Model, Queue)> {
    let arrivals = prop_oneof![
        process(2).prop_map(|process| (process.clone(), Arrivals::from(process))),
        general(3).prop_map(|gaps| (gaps.renewal_process().unwrap(), Arrivals::from(gaps))),
    ];
    let patience = proptest::option::of((-1.5..1.5).prop_map(|exponent| 10_f64.powf(exponent)));
    let parts = (
        arrivals,
        general(3),
        1..4_usize,
        0..4_usize,
        -1.0..0.7,
        patience,
        overflow(),
    );
    parts.prop_map(
        |((process, arrivals), service, servers, places, exponent, patience, overflow)| {
            let service = service
                .with_mean(servers as f64 * 10_f64.powf(exponent))
                .unwrap();
            let model = Model {
                process,
                services: vec![service.clone()],
                servers,
                patience,
                capacity: servers + places,
                overflow,
            };
            let queue = shaped(Queue::general(arrivals, service).unwrap(), &model);
            (model, queue)
        },
    )
}

fn shaped(queue: Queue, model: &Model) -> Queue {
    let queue = queue
        .with_capacity(model.capacity)
        .unwrap()
        .with_servers(model.servers)
        .unwrap();
    let patient = queue.with_overflow(model.overflow);
    model
        .patience
        .map_or(patient.clone(), |mean| patient.with_patience(mean).unwrap())
}

fn assert_matches(queue: &Queue, model: &Model) {
    let (solution, expected) = (queue.solve().unwrap(), model.solve());
    assert_all_close(solution.probabilities(), &expected.probabilities, 1e-11);
    assert_all_close(
        solution.arrival_probabilities(),
        &expected.arrival_probabilities,
        1e-11,
    );
    assert_close(solution.throughput(), expected.throughput, 1e-11);
    assert_close(
        solution.abandonment_probability(),
        expected.abandonment_probability,
        1e-11,
    );
    let loss = queue.losses().nth(model.capacity - 1).unwrap();
    assert_close(loss, expected.arrival_probabilities[model.capacity], 1e-11);
}

fn assert_waits_match(queue: &Queue, model: &Model, time: f64) {
    let (solution, chain) = (queue.solve().unwrap(), model.solve());
    let (served, waiting) = model.follow(&chain, time);
    assert_close(solution.service_level(time).unwrap(), served, 1e-9);
    let late = solution.waiting_time().unwrap().survival(time).unwrap();
    assert!((late * (1.0 - solution.loss_probability()) - waiting).abs() < 1e-11);
    if late > 1e-6 {
        assert_close(solution.wait_quantile(1.0 - late).unwrap(), time, 1e-7);
    }
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn random_queues_match_the_full_chain((model, queue) in model()) {
        assert_matches(&queue, &model);
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn random_waits_match_a_matrix_exponential((model, queue) in model().prop_filter("large", |case| case.0.servers < 3), time in 0.01..4.0) {
        assert_waits_match(&queue, &model, time);
    }

    #[test]
    fn service_may_follow_the_arrival_phase(
        process in process(2), means in vec(0.5..3.0, 2), patience in proptest::option::of(0.3..3.0), time in 0.1..3.0,
    ) {
        let services: Vec<_> = (0..process.phases()).map(|phase| PhaseType::erlang(phase + 1, means[phase]).unwrap()).collect();
        let queue = Queue::modulated(process.clone(), services.clone(), 9).unwrap();
        let services = services.into_iter().map(Into::into).collect();
        let model = Model { process, services, servers: 2, patience, capacity: 4, overflow: Overflow::Lost };
        assert_matches(&shaped(queue.clone(), &model), &model);
        assert_waits_match(&shaped(queue, &model), &model, time);
    }

    /// `solve` crosses a long queue by spans, and `losses` is walked one level at a time.
    #[test]
    fn long_queues_keep_their_flows_balanced(
        gaps in distribution(3, 3.0), service in distribution(3, 3.0), servers in 1..6_usize,
        load in 0.5..1.5, capacity in 300..3000_usize,
    ) {
        let queue = Queue::new(gaps, service, capacity).unwrap().with_servers(servers).unwrap().with_load(load).unwrap();
        let solution = queue.solve().unwrap();
        assert_close(solution.utilization(), load * (1.0 - solution.loss_probability()), 1e-10);
        assert_close(queue.mean_wait().unwrap(), solution.mean_wait(), 1e-10);
        let (mut walked, mut jumping) = (queue.losses(), queue.losses());
        let loss = (0..capacity).filter_map(|_| walked.next()).last().unwrap();
        if loss > 1e-270 {
            assert_close(solution.loss_probability(), loss, 1e-9);
            assert_close(jumping.nth(capacity - 1).unwrap(), loss, 1e-9);
        }
    }
}
