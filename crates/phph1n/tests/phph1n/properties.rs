use phph1n::{ArrivalProcess, Countdown, Iteration, Overflow, PhaseType, Queue, Solution};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::full_chain::{self, FullChain};
use crate::support::{assert_all_close, assert_close, distribution, overflow, process, seeded};

fn load() -> impl Strategy<Value = f64> {
    (-2.0..1.0).prop_map(|exponent| 10_f64.powf(exponent))
}

fn assert_matches(solution: &Solution, expected: &FullChain, tolerance: f64) {
    assert_all_close(solution.probabilities(), &expected.probabilities, tolerance);
    assert_all_close(
        solution.arrival_probabilities(),
        &expected.arrival_probabilities,
        tolerance,
    );
    assert_close(solution.throughput(), expected.throughput, tolerance);
}

/// The integral of the survival function, by the trapezoid rule on a logarithmic axis.
fn mean_of(wait: &Countdown) -> f64 {
    const STEP: f64 = 0.125;
    let times = (-200..80).map(|k| (f64::from(k) * STEP).exp());
    times
        .map(|time| STEP * time * wait.survival(time).unwrap())
        .sum()
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn both_solvers_match_the_full_chain(
        gaps in distribution(6, 1.5), service in distribution(6, 1.5),
        load in load(), capacity in 1..12_usize, overflow in overflow(),
    ) {
        let gaps = gaps.with_mean(1.0 / load).unwrap();
        let process = ArrivalProcess::renewal(&gaps).unwrap();
        let expected = full_chain::solve(&process, std::slice::from_ref(&service), capacity, overflow);
        let queue = Queue::new(gaps, service, capacity).unwrap().with_overflow(overflow);
        assert_matches(&queue.solve().unwrap(), &expected, 1e-12);
        let iterated = Iteration::new().with_tolerance(1e-13).solve(&queue).unwrap();
        assert_matches(iterated.solution(), &expected, 1e-7);
    }

    #[test]
    fn modulated_queues_match_the_full_chain(
        arrivals in process(4), services in vec(distribution(3, 1.0), 4), means in vec(0.2..2.0, 4),
        is_shared: bool, load in load(), capacity in 1..10_usize, overflow in overflow(),
    ) {
        let arrivals = arrivals.with_mean(1.0 / load).unwrap();
        let count = if is_shared { 1 } else { arrivals.phases() };
        let services: Vec<_> = services.iter().zip(means).take(count).map(|(s, m)| s.with_mean(m).unwrap()).collect();
        let expected = full_chain::solve(&arrivals, &services, capacity, overflow);
        let queue = Queue::modulated(arrivals, services, capacity).unwrap().with_overflow(overflow);
        assert_matches(&queue.solve().unwrap(), &expected, 1e-12);
        assert_close(queue.losses().nth(capacity - 1).unwrap(), expected.arrival_probabilities[capacity], 1e-12);
    }

    #[test]
    fn services_that_share_phases_match_the_full_chain(arrivals in process(3), shares in vec(0.0..1.0, 3)) {
        let generator = PhaseType::erlang(3, 0.9).unwrap().generator();
        let service = |share: &f64| PhaseType::new(&[*share, 0.0, 1.0 - share], &generator).unwrap();
        let services: Vec<_> = shares.iter().take(arrivals.phases()).map(service).collect();
        let expected = full_chain::solve(&arrivals, &services, 8, Overflow::Lost);
        assert_matches(&Queue::modulated(arrivals, services, 8).unwrap().solve().unwrap(), &expected, 1e-12);
    }

    #[test]
    fn flows_balance_at_any_size(
        gaps in distribution(14, 4.0), service in distribution(14, 4.0), load in load(), capacity in 1..400_usize,
    ) {
        let queue = Queue::new(gaps, service, capacity).unwrap().with_load(load).unwrap();
        let solution = queue.solve().unwrap();
        let accepted: f64 = solution.arrival_probabilities()[..capacity].iter().sum();
        assert_close(solution.throughput(), load * accepted, 1e-11);
        assert_close(solution.utilization(), solution.throughput(), 1e-11);
        assert_close(solution.mean_sojourn(), solution.mean_wait() + 1.0, 1e-11);
        let curve: Vec<f64> = queue.losses().take(capacity).collect();
        prop_assert!(curve.windows(2).all(|pair| pair[1] <= pair[0] * (1.0 + 1e-12)));
        if solution.loss_probability() > 1e-280 {
            assert_close(curve[capacity - 1], solution.loss_probability(), 1e-11);
        }
    }

    #[test]
    fn the_unit_of_time_does_not_matter(
        gaps in distribution(5, 2.0), service in distribution(5, 2.0), load in load(), exponent in -9.0..9.0,
    ) {
        let unit = 10_f64.powf(exponent);
        let in_unit = |unit: f64| {
            let queue = Queue::new(gaps.with_mean(unit / load).unwrap(), service.scaled(unit).unwrap(), 12).unwrap();
            (queue.solve().unwrap(), Iteration::new().solve(&queue).unwrap())
        };
        let (plain, scaled) = (in_unit(1.0), in_unit(unit));
        assert_all_close(scaled.0.probabilities(), plain.0.probabilities(), 1e-12);
        assert_close(scaled.0.mean_wait(), plain.0.mean_wait() * unit, 1e-12);
        assert_all_close(scaled.1.solution().probabilities(), plain.1.solution().probabilities(), 1e-10);
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    /// The mean wait comes from the time averages, and the distribution from what arrivals find.
    #[test]
    fn littles_law_holds(
        gaps in distribution(3, 1.0), service in distribution(3, 1.0), load in 0.3..2.0, overflow in overflow(),
    ) {
        let queue = Queue::new(gaps, service, 6).unwrap().with_load(load).unwrap().with_overflow(overflow);
        let iterated = Iteration::new().with_tolerance(1e-13).solve(&queue).unwrap();
        for solution in [&queue.solve().unwrap(), iterated.solution()] {
            assert_close(mean_of(&solution.waiting_time().unwrap()), solution.mean_wait(), 1e-8);
        }
    }

    #[test]
    fn littles_law_holds_when_service_follows_the_regime(arrivals in process(3), means in vec(0.2..2.0, 3)) {
        let services = means.iter().take(arrivals.phases()).map(|&mean| PhaseType::erlang(2, mean).unwrap());
        let solution = Queue::modulated(arrivals, services.collect(), 5).unwrap().solve().unwrap();
        assert_close(mean_of(&solution.waiting_time().unwrap()), solution.mean_wait(), 1e-8);
    }
}
