//! The time to overflow.

use diffusion::{Error, Queue};

use crate::cases::{Case, assert_near, integrate};

#[test]
fn the_moments_agree_with_the_distribution() {
    let mut checked = 0;
    for case in Case::many(30, 150, 200.0).filter(|case| case.initial < case.capacity as f64 - 0.5)
    {
        let law = case.queue().overflow_time(case.initial).unwrap();
        let (mean, variance) = (law.mean(), law.variance());
        if variance.is_infinite() || case.scvs[0].min(case.scvs[1]) < 0.02 {
            continue;
        }
        // The noise of the inversion would swamp the second moment further out.
        let last = law.quantile(1.0 - 1e-8).unwrap();
        let mut knots: Vec<f64> = (0..60).map(|step| last * 0.7_f64.powi(step)).collect();
        knots.extend(
            (-12..12).map(|step| (mean + f64::from(step) * 0.3 * variance.sqrt()).clamp(0.0, last)),
        );
        knots.sort_by(f64::total_cmp);
        let survival = |time| law.survival(time).unwrap();
        assert_near!(integrate(survival, &knots, 2) / mean, 1.0, 1e-4, case);
        let square = integrate(
            |time| 2.0 * (time / mean) * survival(time) / mean,
            &knots,
            2,
        );
        assert_near!(square / (1.0 + variance / mean / mean), 1.0, 1e-3, case);
        checked += 1;
    }
    assert!(checked > 40);
}

#[test]
fn far_from_the_lower_barrier_the_law_is_inverse_gaussian() {
    // The front is 1/1500 as wide as the time that it takes.
    let queue = Queue::new(1.2e9, 1.0, 1e9, 0.05, 20_000_000).unwrap();
    let law = queue.overflow_time(6e6).unwrap();
    let (distance, drift, variance) = (1.4e7, 2e8_f64, 1.25e9);
    assert_near!(law.mean(), distance / drift, 1e-15, "mean");
    assert_near!(
        law.variance() * drift.powi(3) / (distance * variance),
        1.0,
        1e-12,
        "variance"
    );
    for score in [-20.0, -3.0, 0.0, 1.0, 3.0] {
        let time = law.mean() + score * law.variance().sqrt();
        let spread = 2.0 * variance * time;
        let exact = distance / time / (std::f64::consts::PI * spread).sqrt()
            * (-(distance - drift * time).powi(2) / spread).exp();
        assert_near!(law.pdf(time).unwrap(), exact, 1e-7 * exact, score);
    }
}

#[test]
fn at_load_one_the_mean_is_that_of_the_exact_queue() {
    let law = Queue::new(2.0, 1.0, 2.0, 1.0, 10)
        .unwrap()
        .overflow_time(3.0)
        .unwrap();
    assert_near!(
        law.mean(),
        (10.0 * 11.0 - 3.0 * 4.0) / 4.0,
        1e-12,
        "M/M/1/10"
    );
}

#[test]
fn the_moments_are_continuous_where_their_formula_changes() {
    for arrival_rate in [3.0, 1.0 / 3.0] {
        let [below, above] = [1.0 - 1e-12, 1.0 + 1e-12].map(|scv| {
            Queue::new(arrival_rate, scv, 1.0, scv, 12)
                .unwrap()
                .overflow_time(0.4)
                .unwrap()
        });
        assert_near!(below.mean() / above.mean(), 1.0, 1e-10, arrival_rate);
        assert_near!(
            below.variance() / above.variance(),
            1.0,
            1e-10,
            arrival_rate
        );
    }
}

#[test]
fn a_rare_overflow_is_exponential() {
    for capacity in [60, 400, 900] {
        let law = Queue::new(50.0, 1.0, 100.0, 1.0, capacity)
            .unwrap()
            .overflow_time(0.0)
            .unwrap();
        assert!(law.mean() > 1e15);
        assert_near!(
            law.quantile(0.5).unwrap() / law.mean(),
            2.0_f64.ln(),
            1e-8,
            capacity
        );
        assert_near!(
            law.cdf(1e-3 * law.mean()).unwrap(),
            -(-1e-3_f64).exp_m1(),
            1e-11,
            capacity
        );
    }
}

#[test]
fn the_two_extremes_are_defined() {
    let queue = Queue::new(50.0, 1.0, 100.0, 1.0, 5000).unwrap();
    let at_once = queue.overflow_time(5000.0).unwrap();
    assert_eq!(
        (at_once.mean(), at_once.cdf(0.0), at_once.quantile(1.0)),
        (0.0, Ok(1.0), Ok(0.0))
    );
    for queue in [queue, Queue::new(0.0, 1.0, 1.0, 1.0, 5).unwrap()] {
        let never = queue.overflow_time(0.0).unwrap();
        assert_eq!((never.mean(), never.cdf(1e300)), (f64::INFINITY, Ok(0.0)));
        assert_eq!(never.quantile(0.5), Err(Error::OverflowTooRare));
    }
}
