use phasetype::rand::SeedableRng;
use phasetype::{ArrivalProcess, Error, PhaseType};
use proptest::prelude::*;
use rand_chacha::ChaCha8Rng;

use crate::support::{assert_close, distribution, seeded};

fn two_rates(leave: [f64; 2], rates: [f64; 2]) -> ArrivalProcess {
    ArrivalProcess::mmpp(&[[-leave[0], leave[0]], [leave[1], -leave[1]]], &rates).unwrap()
}

/// Heffes and Lucantoni's formula for the two-phase MMPP.
#[test]
fn dispersion_matches_the_closed_form() {
    for (leave, rates) in [([0.3, 0.1], [7.0, 0.0]), ([1e-6, 2e-6], [1e3, 10.0])] {
        let process = two_rates(leave, rates);
        let mixing = leave[0] + leave[1];
        let limit = 2.0 * leave[0] * leave[1] * (rates[0] - rates[1]).powi(2)
            / (mixing.powi(2) * (rates[0] * leave[1] + rates[1] * leave[0]));
        for relaxations in [0.01, 1.0, 1e4, f64::INFINITY] {
            let expected = 1.0 + limit * (1.0 + f64::exp_m1(-relaxations) / relaxations);
            assert_close(
                process.index_of_dispersion(relaxations / mixing).unwrap(),
                expected,
                1e-11,
            );
        }
    }
    assert_close(
        ArrivalProcess::poisson(3.0)
            .unwrap()
            .index_of_dispersion(2.0)
            .unwrap(),
        1.0,
        1e-14,
    );
}

#[test]
fn correlations_sum_to_the_limit_of_dispersion() {
    let process = two_rates([0.3, 0.1], [7.0, 0.5]);
    let sum: f64 = process.autocorrelations().take(500).sum();
    assert_close(
        process.scv() * (1.0 + 2.0 * sum),
        process.index_of_dispersion(f64::INFINITY).unwrap(),
        1e-11,
    );
}

#[test]
fn draws_have_the_mean_and_correlation_of_the_process() {
    const BATCHES: usize = 100;
    /// Student's t with 99 degrees of freedom passes this once in about 400,000 runs.
    const THRESHOLD: f64 = 5.0;
    let process = two_rates([0.3, 0.1], [7.0, 0.5]);
    let gaps: Vec<f64> = process
        .gaps(&mut ChaCha8Rng::seed_from_u64(1))
        .take(BATCHES * 4000 + 1)
        .collect();
    let products: Vec<f64> = gaps.windows(2).map(|pair| pair[0] * pair[1]).collect();
    let lag_one =
        process.mean().powi(2) + process.variance() * process.autocorrelations().next().unwrap();
    for (values, expected) in [(&gaps, process.mean()), (&products, lag_one)] {
        let misses = values
            .chunks_exact(4000)
            .map(|batch| batch.iter().sum::<f64>() / 4000.0 - expected);
        let (sum, squares) = misses.fold((0.0, 0.0), |(sum, squares), miss| {
            (sum + miss, squares + miss * miss)
        });
        let spread = (squares - sum * sum / BATCHES as f64).sqrt();
        assert!(sum.abs() < THRESHOLD * spread);
    }
}

#[test]
fn each_broken_rule_is_named() {
    let apart = ArrivalProcess::mmpp(&[[0.0; 2]; 2], &[1.0, 2.0]);
    assert!(matches!(apart, Err(Error::Disconnected { .. })));
    let silent = ArrivalProcess::mmpp(&[[-1.0, 1.0], [1.0, -1.0]], &[0.0; 2]);
    assert_eq!(silent, Err(Error::NeverCounts { phase: 0 }));
    assert_eq!(
        ArrivalProcess::new(&[[-1.0]], &[[2.0]]),
        Err(Error::RowSum { phase: 0, sum: 1.0 })
    );
    let long = PhaseType::erlang(2000, 1.0).unwrap();
    assert!(matches!(
        ArrivalProcess::renewal(&long),
        Err(Error::TooManyPhases { .. })
    ));
    for bad in [f64::NAN, f64::NEG_INFINITY, -1.0, 0.0] {
        assert!(ArrivalProcess::poisson(bad).is_err());
        assert!(ArrivalProcess::new(&[[-bad]], &[[1.0]]).is_err());
        assert!(
            two_rates([1.0; 2], [1.0; 2])
                .index_of_dispersion(bad)
                .is_err()
        );
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_renewal_process_has_independent_gaps(gaps in distribution(2.0), exponent in -9.0..9.0) {
        let gaps = gaps.scaled(10_f64.powf(exponent)).unwrap();
        let (hidden, arrivals) = ArrivalProcess::renewal(&gaps).unwrap().matrices();
        let process = ArrivalProcess::new(&hidden, &arrivals).unwrap();
        assert_close(process.mean(), gaps.mean(), 1e-13);
        assert_close(process.moment(3).unwrap(), gaps.moment(3).unwrap(), 1e-12);
        assert_close(process.scv(), gaps.scv(), 1e-12);
        assert_close(process.index_of_dispersion(f64::INFINITY).unwrap(), gaps.scv(), 1e-10);
        prop_assert!(process.autocorrelations().take(3).all(|correlation| correlation.abs() < 1e-12));
    }
}
