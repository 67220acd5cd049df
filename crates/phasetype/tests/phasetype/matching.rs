use phasetype::{Error, MomentFit, PhaseType, SampleMoments};
use proptest::prelude::*;

use crate::support::{assert_close, distribution, seeded};

const MOMENT_TOLERANCE: f64 = 1e-9;

fn raw_moments(time: &PhaseType) -> [f64; 3] {
    [1, 2, 3].map(|order| time.moment(order).unwrap())
}

/// The order of the fit, after checking its moments.
#[track_caller]
fn order(moments: [f64; 3]) -> usize {
    let fitted =
        PhaseType::from_moments(moments).unwrap_or_else(|error| panic!("{moments:?}: {error}"));
    for (found, expected) in raw_moments(&fitted).into_iter().zip(moments) {
        assert_close(found, expected, MOMENT_TOLERANCE);
    }
    fitted.phases()
}

/// The table holds the orders that BuTools 2's `APHFrom3Moments` returns.
#[test]
fn orders_are_those_of_butools() {
    for line in include_str!("aph-orders.csv").lines().skip(1) {
        let row: Vec<f64> = line.split(',').map(|cell| cell.parse().unwrap()).collect();
        assert_eq!(order([row[0], row[1], row[2]]), row[3] as usize, "{line}");
    }
}

#[test]
fn erlangs_and_their_neighbours_fit() {
    assert_eq!(order([1.0, 2.0, 6.0]), 1);
    assert_eq!(order([1.0, 1.1, 1.32]), 10);
    assert_eq!(order([1.0, 1.005, 1.01505]), 200);
    assert_eq!(order([1.0, 1.100001, 3.0]), 11);
    for phases in (1..60).chain([500, 2048]) {
        assert_eq!(
            order(raw_moments(&PhaseType::erlang(phases, 0.37).unwrap())),
            phases
        );
    }
    for n in [1.0, 2.0, 3.0, 10.0, 100.0] {
        let nudges = [0.0, 1e-13, 3e-12, 1e-10, 1e-8, 1e-5]
            .into_iter()
            .flat_map(|nudge| [nudge, -nudge]);
        for (second, third) in nudges
            .clone()
            .flat_map(|a| nudges.clone().map(move |b| (a, b)))
        {
            let (r, s) = (
                (n + 1.0) / n * (1.0 + second),
                (n + 2.0) / n * (1.0 + third),
            );
            // An Erlang lies on the edge of the next order too, and inside the one after.
            assert!(order([1.0, r, r * s]) <= n as usize + 2);
        }
    }
}

#[test]
fn the_service_time_of_brandwajn_and_begin_is_recovered() {
    let fitted =
        PhaseType::from_moments([0.9978934926374886, 2.9825495143258562, 12.105467475204746])
            .unwrap();
    assert_close(fitted.initial()[0], 0.47162, 1e-9);
    assert_close(fitted.rates()[0], 0.98864504, 1e-9);
    assert_close(fitted.rates()[2], 22.820616, 1e-9);
}

#[test]
fn impossible_moments_are_named() {
    let error = |moments| PhaseType::from_moments(moments).unwrap_err();
    assert_eq!(
        error([1.0, 3.0, 8.0]),
        Error::ImpossibleThirdMoment {
            third: 8.0,
            bound: 9.0
        }
    );
    assert_eq!(
        error([2.0, 3.0, 8.0]),
        Error::ImpossibleSecondMoment {
            second: 3.0,
            bound: 4.0
        }
    );
    assert_eq!(error([2.0, 4.0, 8.0]), Error::Constant { value: 2.0 });
    assert!(matches!(
        error([1.0, 1.00001, 2.0]),
        Error::OrderAboveLimit { .. }
    ));
    assert!(matches!(
        PhaseType::from_samples(&[0.1; 7]),
        Err(Error::Constant { .. })
    ));
    assert!(matches!(
        PhaseType::from_mean_scv(1.0, 1e-300),
        Err(Error::OrderAboveLimit { .. })
    ));
}

#[test]
fn a_budget_of_phases_gives_up_one_moment_at_a_time() {
    let sizes = SampleMoments::new(&[64.0, 1500.0, 1500.0, 1500.0]).unwrap();
    for (budget, matched) in [(200, 3), (5, 2), (2, 1)] {
        let fit = MomentFit::new(&sizes, budget).unwrap();
        assert_eq!(fit.matched_moments(), matched);
        assert!(fit.distribution().phases() <= budget);
        for (found, expected) in raw_moments(fit.distribution())
            .into_iter()
            .zip(sizes.raw())
            .take(matched)
        {
            assert_close(found, expected, MOMENT_TOLERANCE);
        }
    }
}

#[test]
fn sample_moments_are_the_plain_averages() {
    let moments = SampleMoments::new(&[1.0, 2.0, 6.0]).unwrap();
    for (found, expected) in moments.raw().into_iter().zip([3.0, 41.0 / 3.0, 75.0]) {
        assert_close(found, expected, 1e-15);
    }
    assert_close(moments.skewness(), 6.0 / (14.0_f64 / 3.0).powf(1.5), 1e-14);
    assert_eq!(
        SampleMoments::new(&[]),
        Err(Error::TooFewSamples {
            needed: 1,
            found: 0
        })
    );
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn no_distribution_has_fewer_phases_than_its_fit(time in distribution(2.0)) {
        prop_assert!(order(raw_moments(&time)) <= time.phases());
    }

    #[test]
    fn every_possible_triple_fits(scv in -2.0..4.0, spare in -2.0..3.0, unit in -9.0..9.0) {
        let (mean, r) = (10_f64.powf(unit), 1.0 + 10_f64.powf(scv));
        let s = r * (1.0 + 10_f64.powf(spare));
        prop_assert!(order([mean, r * mean * mean, r * s * mean.powi(3)]) as f64 >= 1.0 / (r - 1.0));
    }

    #[test]
    fn two_moments_fit_in_the_fewest_phases(scv in -2.0..12.0, unit in -9.0..9.0) {
        let (mean, scv) = (10_f64.powf(unit), 10_f64.powf(scv));
        let fitted = PhaseType::from_mean_scv(mean, scv).unwrap();
        assert_close(fitted.mean(), mean, 1e-13);
        assert_close(fitted.scv(), scv, 1e-12);
        prop_assert_eq!(fitted.phases(), if scv > 1.0 { 2 } else { (1.0 / scv).ceil() as usize });
    }
}
