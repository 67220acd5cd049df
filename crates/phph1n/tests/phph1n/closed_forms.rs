use std::ops::ControlFlow;

use phph1n::{ArrivalProcess, Error, Iteration, MAX_CAPACITY, Overflow, PhaseType, Queue, Target};

use crate::catalogue;
use crate::support::{assert_all_close, assert_close, markovian};

fn geometric(load: f64, capacity: usize) -> Vec<f64> {
    let peak = if load > 1.0 { capacity } else { 0 };
    let weights: Vec<f64> = (0..=capacity)
        .map(|n| load.powf(n as f64 - peak as f64))
        .collect();
    let total: f64 = weights.iter().sum();
    weights.iter().map(|weight| weight / total).collect()
}

#[test]
fn both_solvers_match_m_m_1_n() {
    for (load, capacity) in [
        (0.5, 100),
        (2.0, 1100),
        (1.0, 500),
        (0.9, 1),
        (1e-9, 20),
        (1e9, 20),
    ] {
        let (queue, expected) = (markovian(load, capacity), geometric(load, capacity));
        let iterated = Iteration::new().solve(&queue).unwrap();
        for solution in [&queue.solve().unwrap(), iterated.solution()] {
            // Subnormal numbers have few digits, and those below them none.
            let first = expected.iter().position(|p| p.is_normal()).unwrap();
            assert!(
                solution.probabilities()[..first]
                    .iter()
                    .all(|&p| p < 1e-307)
            );
            assert_all_close(
                &solution.probabilities()[first..],
                &expected[first..],
                1e-12,
            );
            assert_all_close(
                &solution.arrival_probabilities()[first..],
                &expected[first..],
                1e-12,
            );
            assert_close(solution.throughput(), expected[1..].iter().sum(), 1e-12);
        }
    }
    assert_close(
        markovian(0.5, 100).solve().unwrap().loss_probability(),
        3.944304526105059e-31,
        1e-13,
    );
}

#[test]
fn a_long_m_g_1_queue_has_the_wait_of_pollaczek_and_khinchine() {
    for service in [
        PhaseType::erlang(50, 1.0).unwrap(),
        PhaseType::from_mean_scv(1.0, 20.0).unwrap(),
    ] {
        let expected = 0.8 * service.moment(2).unwrap() / (2.0 * 0.2);
        let queue = Queue::new(PhaseType::exponential(1.25).unwrap(), service, 100_000).unwrap();
        assert_close(queue.solve().unwrap().mean_wait(), expected, 1e-11);
    }
}

#[test]
fn the_wait_of_m_m_1_is_exponential_far_into_the_tail() {
    let wait = markovian(0.5, 2000)
        .solve()
        .unwrap()
        .waiting_time()
        .unwrap();
    for x in [0.0, 1.0, 400.0] {
        assert_close(wait.survival(x).unwrap(), 0.5 * (-0.5 * x).exp(), 1e-11);
    }
}

#[test]
fn a_blocked_source_and_one_place_take_turns() {
    let queue = Queue::new(
        PhaseType::erlang(3, 3.0).unwrap(),
        PhaseType::erlang(2, 1.0).unwrap(),
        1,
    )
    .unwrap();
    let solution = queue.with_overflow(Overflow::Blocked).solve().unwrap();
    assert_close(solution.blocking_probability(), 0.25, 1e-14);
    assert_eq!(
        (solution.loss_probability(), solution.mean_wait()),
        (0.0, 0.0)
    );
}

#[test]
fn crossings_that_underflow_give_zeros() {
    let steady = PhaseType::erlang(150, 1.0).unwrap();
    for phases in [100, 200] {
        let queue = Queue::new(PhaseType::erlang(phases, 1.0).unwrap(), steady.clone(), 5).unwrap();
        let light = queue.clone().with_load(1e-7).unwrap();
        let solution = light.solve().unwrap();
        assert_all_close(
            solution.probabilities(),
            &[1.0 - 1e-7, 1e-7, 0.0, 0.0, 0.0, 0.0],
            1e-12,
        );
        assert_eq!(light.losses().take(5).collect::<Vec<_>>(), [0.0; 5]);
        assert!(matches!(
            Iteration::new().solve(&light),
            Err(Error::RateUnderflow { .. })
        ));

        let heavy = queue.with_load(1e7).unwrap();
        let solution = heavy.solve().unwrap();
        assert_close(solution.throughput(), 1.0, 1e-12);
        assert_eq!(solution.probabilities()[..4], [0.0; 4]);
        assert_close(heavy.losses().nth(4).unwrap(), 1.0 - 1e-7, 1e-13);
    }
}

#[test]
fn the_extremes_of_the_rates_give_numbers() {
    let (fast, slow) = (
        PhaseType::erlang(3, 1e-49).unwrap(),
        PhaseType::erlang(4, 1e49).unwrap(),
    );
    let flooded = Queue::new(fast.clone(), slow.clone(), 9)
        .unwrap()
        .solve()
        .unwrap();
    assert_close(flooded.mean_sojourn(), 9e49, 1e-12);
    let idle = Queue::new(slow, fast, 9).unwrap().solve().unwrap();
    assert_close(idle.utilization(), 1e-98, 1e-12);
    assert_close(idle.mean_sojourn(), 1e-49, 1e-12);
}

/// Slow regimes keep the levels from settling, and 4,000 of these are more than is kept at once.
#[test]
fn levels_that_are_climbed_twice_keep_the_flows_balanced() {
    let regimes = 24;
    let generator: Vec<Vec<f64>> = (0..regimes)
        .map(|i| {
            (0..regimes)
                .map(|j| 1e-5 * (f64::from(j == (i + 1) % regimes) - f64::from(j == i)))
                .collect()
        })
        .collect();
    let rates: Vec<f64> = (0..regimes).map(|i| 0.5 + i as f64 / 25.0).collect();
    let arrivals = ArrivalProcess::mmpp(&generator, &rates).unwrap();
    let queue = Queue::modulated(arrivals, vec![PhaseType::erlang(2, 1.0).unwrap()], 6000).unwrap();
    let solution = queue.solve().unwrap();
    assert_close(
        solution.loss_probability(),
        queue.losses().nth(5999).unwrap(),
        1e-10,
    );
    assert_close(
        solution.utilization(),
        queue.load() * (1.0 - solution.loss_probability()),
        1e-10,
    );
}

#[test]
fn settled_levels_agree_with_the_iteration_at_a_large_capacity() {
    let queue = catalogue::queue("paper example 2, N=80")
        .with_capacity(3000)
        .unwrap();
    let iterated = Iteration::new()
        .with_tolerance(1e-14)
        .solve(&queue)
        .unwrap();
    assert_all_close(
        queue.solve().unwrap().probabilities(),
        iterated.solution().probabilities(),
        1e-10,
    );
}

#[test]
fn sizes_out_of_range_are_refused() {
    let time = PhaseType::erlang(1000, 1.0).unwrap();
    assert!(matches!(
        Queue::new(time.clone(), time.clone(), 1),
        Err(Error::TooManyStates { .. })
    ));
    for capacity in [0, MAX_CAPACITY + 1, usize::MAX] {
        assert_eq!(
            markovian(1.0, 1).with_capacity(capacity),
            Err(Error::InvalidCapacity { capacity })
        );
    }
    for load in [0.0, -1.0, f64::NAN, f64::INFINITY, 1e300] {
        assert!(markovian(1.0, 1).with_load(load).is_err());
    }
    let poisson = ArrivalProcess::poisson(1.0).unwrap();
    assert_eq!(
        Queue::modulated(poisson, Vec::new(), 1),
        Err(Error::ServiceCount {
            services: 0,
            phases: 1
        })
    );
    assert_eq!(markovian(0.5, 1).losses().nth(MAX_CAPACITY), None);
}

#[test]
fn long_work_can_be_cancelled() {
    let queue = markovian(1.0, 1000);
    let search = queue.highest_load_with_progress(Target::Loss(1e-3), |_| ControlFlow::Break(()));
    assert_eq!(search, Err(Error::Cancelled));
    let mut last = None;
    let record = |progress| {
        assert!(
            last.replace(progress)
                .is_none_or(|last: phph1n::Progress| last.completed() < progress.completed())
        );
        ControlFlow::Continue(())
    };
    queue.solve_with_progress(record).unwrap();
    assert_eq!(last.unwrap().completed(), last.unwrap().total());
    assert_eq!(
        queue
            .solve_with_progress(|_| ControlFlow::Break(()))
            .unwrap_err(),
        Error::Cancelled
    );
    assert_eq!(
        queue.smallest_capacity_with_progress(1e-3, |_| ControlFlow::Break(())),
        Err(Error::Cancelled)
    );
}
