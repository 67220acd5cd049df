//! Refusals, and answers at the edge of what is accepted.

use diffusion::laplace::Stehfest;
use diffusion::phasetype::PhaseType;
use diffusion::{
    Error, MAX_CAPACITY, MAX_SCV, MIN_MEAN_SCV, OverflowTime, Queue, Solution, Stationary,
};

const BAD: [f64; 4] = [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, -1.0];

fn queue(capacity: usize) -> Queue {
    Queue::new(2.0, 1.0, 3.0, 1.0, capacity).unwrap()
}

#[test]
fn each_bad_argument_is_refused_by_name() {
    for bad in BAD {
        assert!(matches!(
            Queue::new(bad, 1.0, 1.0, 1.0, 5),
            Err(Error::InvalidArrivalRate { .. })
        ));
        assert!(matches!(
            Queue::new(1.0, bad, 1.0, 1.0, 5),
            Err(Error::InvalidArrivalScv { .. })
        ));
        assert!(matches!(
            Queue::new(1.0, 1.0, bad, 1.0, 5),
            Err(Error::InvalidServiceRate { .. })
        ));
        assert!(matches!(
            Queue::new(1.0, 1.0, 1.0, bad, 5),
            Err(Error::InvalidServiceScv { .. })
        ));
        assert!(matches!(
            queue(5).solve(bad, 1.0),
            Err(Error::InvalidInitial { .. })
        ));
        assert!(matches!(
            queue(5).overflow_time(bad),
            Err(Error::InvalidInitial { .. })
        ));
        assert!(matches!(
            queue(5).solve(1.0, bad),
            Err(Error::InvalidTime { .. })
        ));
        assert!(matches!(
            queue(5).solve(1.0, 1.0).unwrap().quantile(bad),
            Err(Error::InvalidProbability { .. })
        ));
    }
    let refusal = |outcome: Result<Queue, Error>| outcome.unwrap_err();
    assert_eq!(
        refusal(Queue::new(0.0, 1.0, 0.0, 1.0, 5)),
        Error::InvalidTotalRate { rate: 0.0 }
    );
    assert_eq!(
        refusal(Queue::new(1.0, 0.0, 2.0, 0.0, 5)),
        Error::ZeroVariance { scv: 0.0 }
    );
    assert_eq!(
        refusal(Queue::new(0.0, 1.0, 2.0, 0.0, 5)),
        Error::ZeroVariance { scv: 0.0 }
    );
    for capacity in [0, MAX_CAPACITY + 1, usize::MAX] {
        assert_eq!(
            refusal(Queue::new(1.0, 1.0, 1.0, 1.0, capacity)),
            Error::InvalidCapacity { capacity }
        );
    }
    let endless = PhaseType::exponential(1e40).unwrap();
    assert!(matches!(
        queue(5).with_full_holding(endless),
        Err(Error::InvalidHoldingMean { .. })
    ));
    let huge = queue(MAX_CAPACITY).solve(0.0, 1.0).unwrap();
    assert_eq!(
        huge.probabilities(),
        Err(Error::TooManyToList {
            capacity: MAX_CAPACITY
        })
    );
}

#[test]
fn nan_is_an_error_and_infinity_a_limit() {
    for time in [0.0, 1.0, 1e9] {
        let solution = queue(5).solve(1.0, time).unwrap();
        for function in [Solution::pdf, Solution::cdf, Solution::survival] {
            assert_eq!(function(&solution, f64::NAN), Err(Error::NotANumber));
        }
        assert_eq!(
            (solution.cdf(f64::NEG_INFINITY), solution.cdf(f64::INFINITY)),
            (Ok(0.0), Ok(1.0))
        );
        assert_eq!(
            (solution.pdf(f64::NEG_INFINITY), solution.pdf(f64::INFINITY)),
            (Ok(0.0), Ok(0.0))
        );
    }
}

#[test]
fn what_cannot_be_resolved_is_refused() {
    let slow = PhaseType::exponential(1e12).unwrap();
    let fast = Queue::new(2.0, 1e-4, 1.0, 1e-4, MAX_CAPACITY)
        .unwrap()
        .with_empty_holding(slow)
        .unwrap();
    assert!(matches!(
        fast.solve(0.0, 1e8),
        Err(Error::FrontTooSharp { .. })
    ));
    let named = Queue::new(1.0, 1.0, 1.0, 1.0, 5)
        .unwrap()
        .with_inverter(Stehfest::default())
        .unwrap();
    assert_eq!(
        named.solve(0.0, 1e15).unwrap_err(),
        Error::TimeTooLong { time: 1e15 }
    );
}

#[test]
fn every_corner_of_the_accepted_range_has_an_answer() {
    let rates = [
        (1.0, 1.0),
        (0.0, 1.0),
        (1e300, 0.0),
        (1e-300, 3e-300),
        (1e-150, 1e150),
        (1.0, 1.0 - 1e-15),
        (1.1, 1.0),
    ];
    let times = [
        0.0,
        5e-324,
        1e-99,
        1e-20,
        1e-3,
        1.0,
        1e3,
        1e9,
        1e20,
        1e100,
        f64::MAX,
    ];
    for (arrival_rate, service_rate) in rates {
        for scv in [10.0 * MIN_MEAN_SCV, 1.0, MAX_SCV] {
            for capacity in [1, 2, MAX_CAPACITY] {
                let queue = Queue::new(arrival_rate, scv, service_rate, scv, capacity).unwrap();
                for initial in [0.0, 1e-300, 0.5, capacity as f64] {
                    for time in times {
                        check_answers(&queue, initial, time);
                    }
                }
            }
        }
    }
}

fn check_answers(queue: &Queue, initial: f64, time: f64) {
    let case = (queue, initial, time);
    let solution = queue
        .solve(initial, time)
        .unwrap_or_else(|error| panic!("{error} in {case:?}"));
    let overflow = queue.overflow_time(initial).unwrap();
    let (empty, full) = (solution.empty_probability(), solution.full_probability());
    let probabilities = [
        empty,
        full,
        solution.cdf(0.25).unwrap(),
        overflow.cdf(time).unwrap(),
        empty + full - 1e-7,
    ];
    assert!(
        probabilities.iter().all(|p| (-1e-7..=1.0).contains(p)),
        "{probabilities:?} in {case:?}"
    );
    let sizes = [
        solution.mean(),
        solution.variance(),
        solution.quantile(0.4).unwrap(),
        solution.expected_time_full(),
    ];
    assert!(
        sizes.iter().all(|x| (0.0..f64::INFINITY).contains(x)),
        "{sizes:?} in {case:?}"
    );
    assert!(
        overflow.mean() >= 0.0 && overflow.variance() >= 0.0,
        "{case:?}"
    );
}

#[test]
fn results_can_be_shared_between_threads() {
    fn shared<T: Send + Sync + Clone + std::fmt::Debug>() {}
    shared::<(Queue, Solution, Stationary, OverflowTime, Error)>();
}
