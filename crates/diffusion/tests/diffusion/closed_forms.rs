//! Cases with a known answer.

use diffusion::Queue;
use diffusion::phasetype::PhaseType;

use crate::cases::{Case, assert_near, integrate};
use crate::exact;

/// The inverse Gaussian law: the chance of having gone `distance` by `time`.
pub fn passage(distance: f64, drift: f64, variance: f64, time: f64) -> f64 {
    let tail = |x: f64| 0.5 * libm::erfc(x / (2.0 * variance * time).sqrt());
    tail(distance - drift * time)
        + (2.0 * drift * distance / variance).exp() * tail(distance + drift * time)
}

#[test]
fn a_capacity_of_one_is_the_exact_two_state_chain() {
    for time in [1e-6, 0.01, 0.3, 2.0, 50.0] {
        let solution = Queue::new(3.0, 0.4, 5.0, 2.0, 1)
            .unwrap()
            .solve(0.0, time)
            .unwrap();
        let full = -0.375 * (-8.0 * time).exp_m1();
        assert_near!(solution.full_probability(), full, 1e-8 * full, time);
        assert_near!(solution.cdf(0.5).unwrap(), 1.0 - full, 1e-9, time);
        assert_near!(solution.variance(), full * (1.0 - full), 1e-9, time);
        assert_near!(
            solution.expected_losses(),
            3.0 * (0.375 * time - full / 8.0),
            1e-8 * time,
            time
        );
    }
}

#[test]
fn with_no_arrivals_the_queue_drains_and_stays_empty() {
    let queue = Queue::new(0.0, 1.0, 100.0, 0.5, 1000).unwrap();
    let filling = Queue::new(100.0, 0.5, 0.0, 1.0, 1000).unwrap();
    for time in [0.02, 0.1, 0.3, 0.5, 0.8, 1.5, 1e9] {
        let empty = passage(50.0, 100.0, 50.0, time);
        assert_near!(
            queue.solve(50.0, time).unwrap().empty_probability(),
            empty,
            1e-8 * empty,
            time
        );
        assert_near!(
            filling.solve(950.0, time).unwrap().full_probability(),
            empty,
            1e-8 * empty,
            time
        );
    }
    let solution = queue.solve(50.0, 1e3).unwrap();
    assert_near!(solution.expected_time_empty(), 1e3 - 0.5, 1e-8, "drained");
    assert_eq!((solution.mean(), solution.expected_losses()), (0.0, 0.0));
}

#[test]
fn tiny_probabilities_keep_their_relative_accuracy() {
    // With the drift, without one and against it, down to 1e-280.
    for arrival_rate in [130.0, 100.0, 60.0] {
        let queue = Queue::new(arrival_rate, 1.0, 100.0, 1.0, 100_000).unwrap();
        let overflow = queue.overflow_time(99_800.0).unwrap();
        for time in [0.2, 0.5, 2.0, 5.0, 20.0, 300.0] {
            let exact = passage(200.0, arrival_rate - 100.0, arrival_rate + 100.0, time);
            assert!(exact > 1e-300);
            assert_near!(
                overflow.cdf(time).unwrap(),
                exact,
                1e-8 * exact,
                (arrival_rate, time)
            );
        }
    }

    // A rare barrier settles to its stationary probability, and its losses add up to match.
    let queue = Queue::new(50.0, 1.0, 100.0, 1.0, 200).unwrap();
    let settled = queue.stationary().full_probability();
    assert!(settled < 1e-57);
    let full = |time| queue.solve(0.0, time).unwrap().full_probability();
    for time in [11.0, 13.0, 20.0, 1e6] {
        assert_near!(full(time), settled, 1e-6 * settled, time);
    }
    for time in [2.0, 5.0, 30.0] {
        let losses = 50.0 * integrate(full, &[0.0, time], 200);
        assert_near!(
            queue.solve(0.0, time).unwrap().expected_losses(),
            losses,
            1e-7 * losses,
            time
        );
    }
}

#[test]
fn far_tails_keep_their_relative_accuracy() {
    // With no arrivals the lower barrier absorbs, and the method of images gives the tail.
    let (draining, filling) = (
        Queue::new(0.0, 1.0, 100.0, 1.0, 5000).unwrap(),
        Queue::new(100.0, 1.0, 0.0, 1.0, 5000).unwrap(),
    );
    for (time, x) in [(0.01, 9.0), (0.01, 25.0), (0.2, 30.0), (0.2, 100.0)] {
        let tail =
            |center: f64| 0.5 * libm::erfc((x - center + 100.0 * time) / f64::sqrt(200.0 * time));
        let exact = tail(0.5) - 1.0_f64.exp() * tail(-0.5);
        assert!(exact < 1e-15);
        assert_near!(
            draining.solve(0.5, time).unwrap().survival(x).unwrap(),
            exact,
            1e-7 * exact,
            (time, x)
        );
        assert_near!(
            filling
                .solve(4999.5, time)
                .unwrap()
                .cdf(5000.0 - x)
                .unwrap(),
            exact,
            1e-7 * exact,
            (time, x)
        );
    }

    // The far tail settles later than the bulk, and ends at the probability of full.
    let queue = Queue::new(50.0, 1.0, 100.0, 1.0, 400).unwrap();
    for x in [100.0, 398.0, 399.5, 400.0 - 1e-9] {
        let settled = queue.stationary().survival(x).unwrap();
        assert_near!(
            queue.solve(0.0, 20.0).unwrap().survival(x).unwrap(),
            settled,
            1e-6 * settled,
            x
        );
    }
    for time in [1.0, 6.0] {
        let solution = queue.solve(0.0, time).unwrap();
        let full = solution.full_probability();
        assert!(full > 0.0 && full < 0.01 * queue.stationary().full_probability());
        assert_near!(
            solution.survival(400.0 - 1e-9).unwrap(),
            full,
            1e-6 * full,
            time
        );
    }
}

#[test]
fn the_first_hold_follows_its_distribution() {
    // From 1 the queue climbs so surely that it never comes back.
    let holdings = [
        PhaseType::erlang(60, 0.02),
        PhaseType::coxian(&[300.0, 20.0, 90.0], &[0.4, 0.7]),
    ];
    for holding in holdings.map(Result::unwrap) {
        let queue = Queue::new(1000.0, 0.02, 100.0, 0.02, 10_000).unwrap();
        let queue = queue.with_empty_holding(holding.clone()).unwrap();
        for time in [0.005, 0.018, 0.022, 0.2, 3.0] {
            let solution = queue.solve(0.0, time).unwrap();
            assert_near!(
                solution.empty_probability(),
                holding.survival(time).unwrap(),
                1e-9,
                time
            );
        }
        let mean = 1.0 + 900.0 * (3.0 - holding.mean());
        let variance = 22.0 * (3.0 - holding.mean()) + 900.0 * 900.0 * holding.variance();
        let solution = queue.solve(0.0, 3.0).unwrap();
        assert_near!(solution.mean(), mean, 1e-6, holding);
        assert_near!(solution.variance(), variance, 1e-7 * variance, holding);
    }
}

#[test]
fn the_stationary_law_is_gelenbes() {
    for (load, capacity) in [(0.5, 2), (0.8, 12), (1.4, 7), (0.999, 40)] {
        let law = Queue::new(load, 1.3, 1.0, 0.4, capacity)
            .unwrap()
            .stationary();
        let (top, drift) = (capacity as f64, load - 1.0);
        let z = 2.0 * drift / (1.3 * load + 0.4);
        let growth = (z * (top - 1.0)).exp();
        let empty = (1.0 - load) / (1.0 - load * load * growth);
        let full = load * empty * growth;
        let density = |x: f64| match x {
            ..1.0 => load * empty * (z * x).exp_m1() / drift,
            _ if x < top - 1.0 => -load * empty * (-z).exp_m1() * (z * x).exp() / drift,
            _ => -full * (z * (x - top)).exp_m1() / drift,
        };
        assert_near!(law.empty_probability(), empty, 1e-13, load);
        assert_near!(law.full_probability(), full, 1e-13, load);
        for x in [0.3, 1.0, 0.6 * top, top - 0.2] {
            assert_near!(law.pdf(x).unwrap(), density(x), 1e-13, (load, x));
            let knots = [0.0, 1.0, top - 1.0, top].map(|knot| knot.min(x));
            let cdf = empty + integrate(density, &knots, 100);
            assert_near!(law.cdf(x).unwrap(), cdf, 1e-12, (load, x));
            assert_near!(law.survival(x).unwrap(), 1.0 - cdf, 1e-12, (load, x));
            assert_near!(law.quantile(cdf).unwrap(), x, 1e-9, (load, x));
        }
        let moment = |n| {
            full * top.powi(n)
                + integrate(|x| x.powi(n) * density(x), &[0.0, 1.0, top - 1.0, top], 100)
        };
        assert_near!(law.mean(), moment(1), 1e-10, load);
        assert_near!(law.variance(), moment(2) - moment(1).powi(2), 1e-9, load);
    }
}

#[test]
fn the_stationary_law_is_exact_where_it_should_be() {
    let balanced = Queue::new(7.0, 1.0, 7.0, 1.0, 9).unwrap().stationary();
    assert_near!(balanced.full_probability(), 0.1, 1e-15, "M/M/1/9 at load 1");
    let unbounded = Queue::new(0.7, 1.0, 1.0, 1.0, 100_000)
        .unwrap()
        .stationary();
    assert_near!(
        exact::mean(&unbounded.probabilities().unwrap()),
        0.7 / 0.3,
        1e-12,
        "M/M/1"
    );
}

#[test]
fn density_and_moments_agree_with_quadrature() {
    let is_smooth = |case: &Case| {
        case.variance() > 0.2 * case.drift().abs() && case.variance() * case.time > 0.05
    };
    for case in Case::many(20, 150, 300.0).filter(is_smooth) {
        let solution = case.solve();
        let (top, mean) = (case.capacity as f64, solution.mean());
        let knots = [vec![0.0], case.levels(), vec![top]].concat();
        let (empty, full) = (solution.empty_probability(), solution.full_probability());
        let moment = |n| {
            let inner = integrate(
                |x| (x - mean).powi(n) * solution.pdf(x).unwrap(),
                &knots,
                24,
            );
            empty * (-mean).powi(n) + inner + full * (top - mean).powi(n)
        };
        assert_near!(moment(0), 1.0, 1e-7, case);
        assert_near!(moment(1), 0.0, 1e-7 * top, case);
        assert_near!(
            moment(2),
            solution.variance(),
            1e-6 * (1.0 + solution.variance()),
            case
        );
    }
}

#[test]
fn a_heavily_loaded_queue_is_close_to_the_exact_one() {
    for (arrival_rate, capacity, initial) in [(950.0, 300, 3), (1000.0, 30, 15), (1100.0, 100, 60)]
    {
        let exact = exact::probabilities(arrival_rate, 1000.0, capacity, initial, 0.15);
        let queue = Queue::new(arrival_rate, 1.0, 1000.0, 1.0, capacity).unwrap();
        let solution = queue.solve(initial as f64, 0.15).unwrap();
        assert!(exact::distance(&solution.probabilities().unwrap(), &exact) < 0.02);
        assert_near!(solution.mean(), exact::mean(&exact), 0.02, arrival_rate);
        assert_near!(
            solution.full_probability(),
            exact[capacity],
            1e-3,
            arrival_rate
        );
    }
}

#[test]
fn at_time_zero_the_queue_is_where_it_started() {
    let queue = Queue::new(2.0, 1.0, 3.0, 1.0, 3).unwrap();
    let solution = queue.solve(1.25, 0.0).unwrap();
    assert_eq!((solution.mean(), solution.variance()), (1.25, 0.0));
    assert_eq!((solution.cdf(1.2), solution.cdf(1.25)), (Ok(0.0), Ok(1.0)));
    assert_eq!(solution.probabilities().unwrap(), [0.0, 0.75, 0.25, 0.0]);
    assert_eq!(queue.solve(0.0, 0.0).unwrap().empty_probability(), 1.0);
    assert_eq!(queue.solve(3.0, 0.0).unwrap().full_probability(), 1.0);
}
