use std::ops::ControlFlow;

use phph1n::{ArrivalProcess, Error, Iteration, IterativeSolution, Overflow, PhaseType, Queue};
use proptest::prelude::*;

use crate::support::{assert_all_close, assert_close, distribution, markovian, seeded};
use crate::{catalogue, full_chain};

#[test]
fn the_papers_examples_take_its_number_of_sweeps() {
    let sweeps = |queue: &Queue| Iteration::new().solve(queue).unwrap().sweeps();
    let first = catalogue::queue("paper example 1, load 0.5");
    for tenths in 1..=9 {
        assert!((20..100).contains(&sweeps(
            &first.clone().with_load(f64::from(tenths) / 10.0).unwrap()
        )));
    }
    assert_eq!(sweeps(&catalogue::queue("paper example 2, N=80")), 101);
}

#[test]
fn conditional_probabilities_and_rates_are_those_of_the_full_chain() {
    let (gaps, service) = (
        PhaseType::from_mean_scv(1.2, 3.0).unwrap(),
        PhaseType::erlang(3, 1.0).unwrap(),
    );
    for overflow in [Overflow::Lost, Overflow::Blocked] {
        let process = ArrivalProcess::renewal(&gaps).unwrap();
        let chain = full_chain::solve(&process, std::slice::from_ref(&service), 4, overflow);
        let queue = Queue::new(gaps.clone(), service.clone(), 4)
            .unwrap()
            .with_overflow(overflow);
        let iterated = Iteration::new()
            .with_tolerance(1e-13)
            .solve(&queue)
            .unwrap();
        for number in 0..=4 {
            let found = iterated.conditional_probabilities(number).unwrap();
            let mut expected = vec![vec![0.0; found[0].len()]; found.len()];
            for ((_, arrival, busy), share) in
                chain.states.iter().filter(|state| state.0.0 == number)
            {
                expected[arrival % found.len()][busy.first().map_or(0, |server| server.1)] +=
                    share / chain.probabilities[number];
            }
            assert_all_close(&found.concat(), &expected.concat(), 1e-10);
            let departures = expected.iter().filter_map(|row| row.get(2)).sum::<f64>() * 3.0;
            assert_close(iterated.service_rates()[number], departures, 1e-10);
        }
        let flow = |rates: &[f64], number: usize| rates[number] * chain.probabilities[number];
        assert_close(
            flow(iterated.arrival_rates(), 2),
            flow(iterated.service_rates(), 3),
            1e-10,
        );
        assert_eq!(iterated.conditional_probabilities(5), None);
    }
}

#[test]
fn a_lopsided_queue_takes_the_sparse_sweep_to_the_same_answer() {
    let queue = Queue::new(
        PhaseType::from_mean_scv(1.5, 2.0).unwrap(),
        PhaseType::erlang(90, 1.0).unwrap(),
        15,
    )
    .unwrap();
    let iterated = Iteration::new()
        .with_tolerance(1e-13)
        .solve(&queue)
        .unwrap();
    assert_all_close(
        iterated.solution().probabilities(),
        queue.solve().unwrap().probabilities(),
        1e-9,
    );
}

#[test]
fn a_warm_start_saves_sweeps_and_keeps_the_answer() {
    let queue = catalogue::queue("paper example 2, N=80");
    let iteration = Iteration::new().with_tolerance(1e-10);
    let earlier = iteration.solve(&queue).unwrap();
    assert!(
        iteration
            .with_warm_start(&earlier)
            .solve(&queue)
            .unwrap()
            .sweeps()
            <= 2
    );
    let nearby = [
        queue.clone().with_load(0.81).unwrap(),
        queue.clone().with_capacity(90).unwrap(),
    ];
    for queue in &nearby {
        let warm = iteration.with_warm_start(&earlier).solve(queue).unwrap();
        assert!(warm.sweeps() < iteration.solve(queue).unwrap().sweeps());
    }
    let blocked = queue
        .clone()
        .with_capacity(1)
        .unwrap()
        .with_overflow(Overflow::Blocked);
    let tiny = iteration.with_warm_start(&earlier).solve(&blocked).unwrap();
    for (start, queue) in [
        (&earlier, &nearby[0]),
        (&earlier, &nearby[1]),
        (&tiny, &queue),
    ] {
        let warm = iteration.with_warm_start(start).solve(queue).unwrap();
        assert_all_close(
            warm.solution().probabilities(),
            queue.solve().unwrap().probabilities(),
            1e-7,
        );
    }
    let foreign = iteration
        .with_warm_start(&earlier)
        .solve(&markovian(0.5, 5));
    assert_eq!(
        foreign.unwrap_err(),
        Error::WarmStartMismatch {
            expected: (1, 1),
            found: (16, 10)
        }
    );
}

#[test]
fn failing_to_converge_is_an_error() {
    let queue = catalogue::queue("very bursty");
    assert!(matches!(
        Iteration::new().with_sweep_limit(3).solve(&queue),
        Err(Error::NotConverged { sweeps: 3, .. })
    ));
    assert_eq!(
        Iteration::new()
            .solve_with_progress(&queue, |_| ControlFlow::Break(()))
            .unwrap_err(),
        Error::Cancelled
    );
    for tolerance in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(
            Iteration::new().with_tolerance(tolerance).solve(&queue),
            Err(Error::InvalidProbability { .. })
        ));
    }
    let modulated = Queue::modulated(
        ArrivalProcess::poisson(1.0).unwrap(),
        vec![PhaseType::exponential(1.0).unwrap()],
        2,
    );
    assert_eq!(
        Iteration::new().solve(&modulated.unwrap()).unwrap_err(),
        Error::NotRenewal
    );
}

fn true_error(queue: &Queue, iterated: &IterativeSolution) -> f64 {
    let (exact, found) = (queue.solve().unwrap(), iterated.solution());
    let pairs = (exact.probabilities().iter().zip(found.probabilities())).chain(
        exact
            .arrival_probabilities()
            .iter()
            .zip(found.arrival_probabilities()),
    );
    let errors = pairs
        .filter(|pair| *pair.0 > 1e-250)
        .map(|(exact, found)| (found / exact - 1.0).abs());
    errors.fold(0.0, f64::max)
}

#[test]
fn queues_beyond_the_papers_are_refused() {
    let queue = markovian(0.5, 5);
    for queue in [
        queue.clone().with_servers(2).unwrap(),
        queue.clone().with_patience(1.0).unwrap(),
        queue.with_infinite_capacity(),
    ] {
        assert!(matches!(
            Iteration::new().solve(&queue),
            Err(Error::NotAvailable { .. })
        ));
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn the_estimated_error_is_about_the_true_one(
        gaps in distribution(4, 4.0), service in distribution(4, 4.0), load in 0.2..1.5,
        capacity in 1..30_usize, digits in 3..8,
    ) {
        let queue = Queue::new(gaps, service, capacity).unwrap().with_load(load).unwrap();
        let iteration = Iteration::new().with_tolerance(0.1_f64.powi(digits)).with_sweep_limit(3000);
        if let Ok(iterated) = iteration.solve(&queue) {
            let (error, estimate) = (true_error(&queue, &iterated), iterated.estimated_error());
            prop_assert!(error.min(0.1) <= 3.0 * estimate + 1e-12, "{error:e} is above {estimate:e}");
            prop_assert!(error > 1e-6 || estimate < 1e-4, "{error:e} is far below {estimate:e}");
        }
    }
}
