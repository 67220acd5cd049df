use approx::{assert_abs_diff_eq, assert_relative_eq};
use rand::distr::Distribution;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;

fn fit(values: &[f64], phases: usize) -> HyperErlangFit {
    HyperErlangFit::new(&Samples::new(values).unwrap(), phases).unwrap()
}

fn draw(distribution: &PhaseType, count: usize, rng: &mut ChaCha8Rng) -> Vec<f64> {
    distribution.sample_iter(rng).take(count).collect()
}

/// By the matrix exponential, which shares nothing with the fit's closed form.
fn mean_log_density(distribution: &PhaseType, values: &[f64]) -> f64 {
    values
        .iter()
        .map(|&x| distribution.pdf(x).unwrap().ln())
        .sum::<f64>()
        / values.len() as f64
}

fn orders(fit: &HyperErlangFit) -> Vec<usize> {
    fit.branches().iter().map(Branch::phases).collect()
}

/// The textbook iteration on every sample, from means spread around the samples' own.
fn plain_em(values: &[f64], orders: &[usize]) -> f64 {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    let start = |(index, &order): (usize, &usize)| {
        (
            1.0 / orders.len() as f64,
            order as f64 * (1 + index) as f64 / mean,
        )
    };
    let mut branches: Vec<(f64, f64)> = orders.iter().enumerate().map(start).collect();
    let mut log_likelihood = 0.0;
    for _ in 0..300 {
        let mut sums = vec![(0.0, 0.0); orders.len()];
        log_likelihood = 0.0;
        for &x in values {
            let density = |(&(p, rate), &order): (&(f64, f64), &usize)| {
                (1..order).fold(p * rate * (-rate * x).exp(), |density, k| {
                    density * rate * x / k as f64
                })
            };
            let densities: Vec<f64> = branches.iter().zip(orders).map(density).collect();
            let total: f64 = densities.iter().sum();
            log_likelihood += total.ln() / count;
            for (sum, density) in sums.iter_mut().zip(densities) {
                *sum = (sum.0 + density / total, sum.1 + x * density / total);
            }
        }
        branches = sums
            .iter()
            .zip(orders)
            .map(|(sum, &order)| (sum.0 / count, order as f64 * sum.0 / sum.1))
            .collect();
    }
    log_likelihood
}

#[test]
fn one_phase_is_the_exponential_of_the_mean() {
    let fit = fit(&[0.0, 1.0, 2.0, 9.0], 1);
    assert_relative_eq!(fit.branches()[0].rate(), 1.0 / 3.0, max_relative = 1e-14);
    assert_relative_eq!(
        fit.log_likelihood(),
        -1.0 - 3_f64.ln(),
        max_relative = 1e-14
    );
}

#[test]
fn a_known_mixture_is_recovered_with_its_structure() {
    let truth = PhaseType::hyper_erlang(&[0.3, 0.6, 0.1], &[2, 6, 1], &[40.0, 6.0, 0.05]).unwrap();
    let fit = fit(&draw(&truth, 50_000, &mut ChaCha8Rng::seed_from_u64(1)), 9);
    assert_eq!(orders(&fit), [2, 6, 1]);
    // Five standard errors of the rarest branch, which has 5,000 samples.
    for (branch, (probability, rate)) in
        fit.branches()
            .iter()
            .zip([(0.3, 40.0), (0.6, 6.0), (0.1, 0.05)])
    {
        assert_relative_eq!(branch.probability(), probability, max_relative = 0.07);
        assert_relative_eq!(branch.rate(), rate, max_relative = 0.07);
    }
}

#[test]
fn random_mixtures_are_fitted_at_least_as_well_as_by_the_truth() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for case in 0..12 {
        let phases: Vec<usize> = (0..rng.random_range(1..5))
            .map(|_| rng.random_range(1..6))
            .collect();
        let rates: Vec<f64> = phases
            .iter()
            .map(|_| rng.random_range(-3.0..3.0_f64).exp())
            .collect();
        let truth = PhaseType::hyper_erlang(
            &vec![1.0 / phases.len() as f64; phases.len()],
            &phases,
            &rates,
        )
        .unwrap();
        let values = draw(&truth, 300, &mut rng);
        let samples = Samples::new(&values).unwrap();
        let free = HyperErlangFit::new(&samples, truth.phases()).unwrap();
        let fixed = HyperErlangFit::from_branch_phases(&samples, &phases).unwrap();
        for fit in [&free, &fixed] {
            assert_eq!(fit.distribution().phases(), truth.phases());
            assert!(
                fit.log_likelihood() >= mean_log_density(&truth, &values),
                "case {case}"
            );
            assert_abs_diff_eq!(
                fit.log_likelihood(),
                mean_log_density(fit.distribution(), &values),
                epsilon = 1e-9
            );
            assert_relative_eq!(
                fit.distribution().mean(),
                samples.mean(),
                max_relative = 1e-12
            );
        }
    }
}

#[test]
fn no_structure_does_better_under_plain_em() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    let values: Vec<f64> = rand_distr::LogNormal::new(0.0, 1.0)
        .unwrap()
        .sample_iter(&mut rng)
        .take(1000)
        .collect();
    let found = fit(&values, 4).log_likelihood();
    for orders in [
        &[4][..],
        &[1, 3],
        &[3, 1],
        &[2, 2],
        &[1, 1, 2],
        &[1, 2, 1],
        &[2, 1, 1],
        &[1, 1, 1, 1],
    ] {
        assert!(found >= plain_em(&values, orders) - 1e-8, "{orders:?}");
    }
}

#[test]
fn a_far_outlier_gets_a_branch_of_its_own() {
    let bulk: Vec<f64> = (0..2000)
        .map(|index| 0.5 + f64::from(index) / 1999.0)
        .collect();
    let fit = fit(&[&bulk[..], &[1e6]].concat(), 5);
    assert_eq!(orders(&fit), [4, 1]);
    let in_bulk =
        mean_log_density(&PhaseType::erlang(4, 1.0).unwrap(), &bulk) + (2000.0_f64 / 2001.0).ln();
    let at_outlier = -(2001.0_f64 * 1e6).ln() - 1.0;
    assert_abs_diff_eq!(
        fit.log_likelihood(),
        (2000.0 * in_bulk + at_outlier) / 2001.0,
        epsilon = 1e-8
    );
}

#[test]
fn zeros_get_a_fast_exponential_branch() {
    let mut values = draw(
        &PhaseType::erlang(3, 1.0).unwrap(),
        700,
        &mut ChaCha8Rng::seed_from_u64(4),
    );
    values.resize(1000, 0.0);
    let samples = Samples::new(&values).unwrap();
    for phases in [2, 4, 12] {
        let fit = HyperErlangFit::new(&samples, phases).unwrap();
        assert_eq!(fit.branches()[0].phases(), 1);
        assert_abs_diff_eq!(fit.branches()[0].probability(), 0.3, epsilon = 1e-3);
        assert_relative_eq!(
            fit.distribution().mean(),
            samples.mean(),
            max_relative = 1e-3
        );
        assert_abs_diff_eq!(
            fit.log_likelihood(),
            mean_log_density(fit.distribution(), &values),
            epsilon = 1e-9
        );
    }
    assert_eq!(
        HyperErlangFit::from_branch_phases(&samples, &[2, 2]),
        Err(Error::ZerosNeedExponential)
    );
}

#[test]
fn a_constant_gets_the_longest_erlang() {
    for phases in [1, 2, 7, 40] {
        let fit = fit(&[1500.0; 3], phases);
        assert_eq!(orders(&fit), [phases]);
        assert_relative_eq!(fit.distribution().mean(), 1500.0, max_relative = 1e-14);
    }
}

#[test]
fn the_unit_of_time_does_not_matter() {
    let truth = PhaseType::hyper_erlang(&[0.5, 0.5], &[3, 2], &[9.0, 0.4]).unwrap();
    let values = draw(&truth, 500, &mut ChaCha8Rng::seed_from_u64(5));
    let plain = fit(&values, 5);
    for unit in [1e-9, 1e9] {
        let scaled = fit(&values.iter().map(|x| x * unit).collect::<Vec<_>>(), 5);
        assert_abs_diff_eq!(
            scaled.log_likelihood(),
            plain.log_likelihood() - f64::ln(unit),
            epsilon = 1e-9
        );
        assert_relative_eq!(
            scaled.distribution().scv(),
            plain.distribution().scv(),
            max_relative = 1e-5
        );
    }
}

#[test]
fn wild_samples_give_a_finite_fit() {
    let mut rng = ChaCha8Rng::seed_from_u64(6);
    for _ in 0..60 {
        let span = [0.01, 3.0, 30.0][rng.random_range(0..3)];
        let mut values: Vec<f64> = (0..rng.random_range(1..12))
            .map(|_| rng.random_range::<f64, _>(-span..span).exp())
            .collect();
        values.extend(rng.random_bool(0.4).then_some(0.0));
        let weights: Vec<f64> = values
            .iter()
            .map(|_| rng.random_range::<f64, _>(-span..span).exp())
            .collect();
        let samples = Samples::weighted(&values, &weights).unwrap();
        let fit = HyperErlangFit::new(&samples, rng.random_range(1..11)).unwrap();
        assert!(fit.log_likelihood().abs() < 100.0, "{samples:?}");
        assert_relative_eq!(
            fit.distribution().mean(),
            samples.mean(),
            max_relative = 1.001e-3
        );
    }
}

#[test]
fn absurd_sizes_are_refused() {
    let samples = Samples::new(&[1.0, 2.0]).unwrap();
    for phases in [0, 257, usize::MAX] {
        assert!(HyperErlangFit::new(&samples, phases).is_err());
    }
    for phases in [&[][..], &[0, 1], &[200, 200], &[usize::MAX, 2], &[1; 33]] {
        assert!(HyperErlangFit::from_branch_phases(&samples, phases).is_err());
    }
    assert!(HyperErlangFit::new(&Samples::new(&[1e-200]).unwrap(), 2).is_err());
}
