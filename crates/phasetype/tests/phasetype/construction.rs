use phasetype::{Complex64, Error, MAX_PHASES, PhaseType};
use proptest::prelude::*;

use crate::support::{assert_close, distribution, seeded};

#[test]
fn families_have_their_textbook_moments() {
    let cases = [
        (PhaseType::exponential(2.0), 2.0, 1.0),
        (PhaseType::erlang(2000, 3.0), 3.0, 1.0 / 2000.0),
        (PhaseType::hypoexponential(&[1.0, 2.0]), 1.5, 1.25 / 2.25),
        (
            PhaseType::hyperexponential(&[0.5, 0.5], &[1.0, 0.25]),
            2.5,
            17.0 / 6.25 - 1.0,
        ),
        (
            PhaseType::hyper_erlang(&[0.25, 0.75], &[2, 3], &[1.0, 3.0]),
            1.25,
            2.5 / 1.5625 - 1.0,
        ),
        (PhaseType::coxian(&[1.0, 0.5], &[0.5]), 2.0, 1.0),
    ];
    for (built, mean, scv) in cases {
        let built = built.unwrap();
        assert_close(built.mean(), mean, 1e-13);
        assert_close(built.scv(), scv, 1e-13);
    }
    assert_close(PhaseType::erlang(400, 1.0).unwrap().skewness(), 0.1, 1e-12);
    assert_close(
        PhaseType::exponential(2.0).unwrap().moment(5).unwrap(),
        120.0 * 32.0,
        1e-15,
    );
}

#[test]
fn rounded_probabilities_are_rescaled() {
    let thirds = PhaseType::hyperexponential(&[0.33333; 3], &[1.0, 2.0, 4.0]).unwrap();
    assert_close(thirds.mean(), 1.75 / 3.0, 1e-15);
    let branching = [[0.0, 0.500_001, 0.500_001], [0.0; 3], [0.0; 3]];
    let fork = PhaseType::from_branching(&[1.0, 0.0, 0.0], &[1.0, 1.0, 0.5], &branching).unwrap();
    assert_close(fork.mean(), 2.5, 1e-15);
}

#[test]
fn a_row_that_balances_up_to_rounding_has_no_exit() {
    let generator = [[-0.8, 0.1, 0.7], [0.0, -1.0, 0.0], [0.0, 0.0, -2.0]];
    assert_eq!(
        PhaseType::new(&[1.0, 0.0, 0.0], &generator)
            .unwrap()
            .exit_rates()[0],
        0.0
    );
}

#[test]
fn each_broken_rule_is_named() {
    let start = [1.0, 0.0];
    let new = |generator: [[f64; 2]; 2]| PhaseType::new(&start, &generator).unwrap_err();
    assert_eq!(
        new([[-2.0, -1.0], [0.0, -1.0]]),
        Error::InvalidTransitionRate {
            from: 0,
            to: 1,
            rate: -1.0
        }
    );
    assert_eq!(
        new([[-2.0, 1.0], [0.0, 3.0]]),
        Error::InvalidRate {
            phase: 1,
            rate: -3.0
        }
    );
    assert_eq!(
        new([[-2.0, 3.0], [0.0, -1.0]]),
        Error::RowSum { phase: 0, sum: 1.0 }
    );
    assert!(matches!(
        PhaseType::new(&start, &[vec![-1.0, 0.0], vec![-1.0]]),
        Err(Error::LengthMismatch { .. })
    ));
    assert!(matches!(
        PhaseType::hyperexponential(&[0.5, 0.4], &[1.0, 2.0]),
        Err(Error::ProbabilitySum { .. })
    ));
    assert!(matches!(
        PhaseType::coxian(&[1.0, 1.0], &[1.5]),
        Err(Error::InvalidProbability { .. })
    ));
    assert_eq!(PhaseType::hypoexponential(&[]), Err(Error::NoPhases));
    assert!(matches!(
        PhaseType::erlang(usize::MAX, 1.0),
        Err(Error::TooManyPhases {
            limit: MAX_PHASES,
            ..
        })
    ));
    let absurd = PhaseType::hyper_erlang(&[0.5, 0.5], &[usize::MAX; 2], &[1.0; 2]);
    assert!(matches!(absurd, Err(Error::TooManyPhases { .. })));
}

#[test]
fn a_cycle_is_spelled_out() {
    let branching = [
        [0.0; 4],
        [0.0, 0.0, 1.0, 0.0],
        [0.0, 0.0, 0.0, 1.0],
        [0.5, 0.5, 0.0, 0.0],
    ];
    let looped = PhaseType::from_branching(&[0.25; 4], &[1.0; 4], &branching);
    assert_eq!(
        looped,
        Err(Error::Cycle {
            phases: vec![3, 1, 2]
        })
    );
    assert_eq!(
        PhaseType::from_branching(&[1.0], &[1.0], &[[0.5]]),
        Err(Error::Cycle { phases: vec![0] })
    );
}

#[test]
fn no_constructor_takes_a_bad_number() {
    let valid = PhaseType::exponential(1.0).unwrap();
    for bad in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, -1.0, 1e300] {
        let attempts = [
            PhaseType::new(&[bad], &[[-1.0]]),
            PhaseType::new(&[1.0], &[[-bad]]),
            PhaseType::new(&[1.0, 0.0], &[[-1.0, bad], [0.0, -1.0]]),
            PhaseType::from_branching(&[1.0], &[bad], &[[0.0]]),
            PhaseType::from_branching(&[1.0, 0.0], &[1.0; 2], &[[0.0, bad], [0.0; 2]]),
            PhaseType::erlang(2, bad),
            PhaseType::hyperexponential(&[bad], &[1.0]),
            PhaseType::hyperexponential(&[1.0], &[bad]),
            PhaseType::coxian(&[1.0; 2], &[bad]),
            PhaseType::from_mean_scv(bad, 1.0),
            PhaseType::from_mean_scv(1.0, bad),
            PhaseType::from_moments([1.0, bad, 6.0]),
            PhaseType::from_moments([1.0, 2.0, bad]),
            PhaseType::from_samples(&[1.0, 2.0, bad]),
            valid.scaled(bad),
            valid.with_mean(bad),
            valid.residual_life_after(bad),
        ];
        for (index, attempt) in attempts.iter().enumerate() {
            assert!(attempt.is_err(), "attempt {index} took {bad}");
        }
    }
    assert!(valid.moment(u32::MAX).is_err());
    assert!(valid.laplace_transform(Complex64::new(-1.0, 0.0)).is_err());
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn phase_order_does_not_matter(original in distribution(3.0), keys in any::<[u8; 6]>()) {
        let mut order: Vec<usize> = (0..original.phases()).collect();
        order.sort_by_key(|&phase| keys[phase]);
        let rows = original.generator();
        let initial: Vec<f64> = order.iter().map(|&i| original.initial()[i]).collect();
        let generator: Vec<Vec<f64>> = order.iter().map(|&i| order.iter().map(|&j| rows[i][j]).collect()).collect();
        let shuffled = PhaseType::new(&initial, &generator).unwrap();
        prop_assert!(shuffled.transitions().iter().all(|t| t.from < t.to));
        for order in 1..=4 {
            assert_close(shuffled.moment(order).unwrap(), original.moment(order).unwrap(), 1e-13);
        }
    }

    #[test]
    fn central_moments_agree_with_raw_ones(time in distribution(2.0)) {
        let [m1, m2, m3] = [1, 2, 3].map(|order| time.moment(order).unwrap());
        let variance = m2 - m1 * m1;
        assert_close(time.variance(), variance, 1e-12);
        assert_close(time.skewness(), (m3 - 3.0 * m1 * m2 + 2.0 * m1.powi(3)) / variance.powf(1.5), 1e-11);
    }
}

#[test]
fn means_and_rates_describe_the_same_families() {
    let (means, rates, shares) = ([4.0, 0.5], [0.25, 2.0], [0.25, 0.75]);
    let one = PhaseType::exponential_with_mean(4.0).unwrap();
    assert_eq!(one.mean(), 4.0);
    assert_eq!(PhaseType::exponential_with_rate(0.25).unwrap(), one);
    assert_eq!(PhaseType::exponential(4.0).unwrap(), one);

    let series = PhaseType::hypoexponential_with_means(&means).unwrap();
    assert_eq!(series.mean(), 4.5);
    assert_eq!(
        PhaseType::hypoexponential_with_rates(&rates).unwrap(),
        series
    );
    assert_eq!(PhaseType::hypoexponential(&rates).unwrap(), series);

    let choice = PhaseType::hyperexponential_with_means(&shares, &means).unwrap();
    assert_eq!(choice.mean(), 1.375);
    assert_eq!(
        PhaseType::hyperexponential_with_rates(&shares, &rates).unwrap(),
        choice
    );
    assert_eq!(
        PhaseType::hyperexponential(&shares, &rates).unwrap(),
        choice
    );
}

#[test]
fn a_bad_mean_is_refused_as_a_mean() {
    for bad in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        let series = PhaseType::hypoexponential_with_means(&[1.0, bad]);
        let choice = PhaseType::hyperexponential_with_means(&[0.5, 0.5], &[1.0, bad]);
        for refused in [series, choice] {
            assert!(matches!(
                refused,
                Err(Error::NotPositive {
                    what: "each mean",
                    ..
                })
            ));
        }
        assert!(matches!(
            PhaseType::exponential_with_rate(bad),
            Err(Error::InvalidRate { .. })
        ));
    }
    assert!(matches!(
        PhaseType::hyperexponential_with_means(&[1.0], &[1.0, 2.0]),
        Err(Error::LengthMismatch {
            what: "the means",
            ..
        })
    ));
    assert!(matches!(
        PhaseType::hypoexponential_with_means(&[]),
        Err(Error::NoPhases)
    ));
}
