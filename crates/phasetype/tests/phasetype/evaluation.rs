use phasetype::{Complex64, PhaseType};
use proptest::prelude::*;

use crate::support::{assert_close, distribution, poisson, seeded};

#[test]
fn repeated_rates_are_accurate_in_both_tails() {
    for (phases, times) in [
        (10, [1e-20, 0.5, 10.0, 600.0]),
        (200, [10.0, 150.0, 400.0, 1100.0]),
    ] {
        let erlang = PhaseType::erlang(phases, phases as f64).unwrap();
        for x in times {
            assert_close(
                erlang.survival(x).unwrap(),
                (0..phases).map(|k| poisson(k, x)).sum(),
                1e-11,
            );
            assert_close(
                erlang.cdf(x).unwrap(),
                (phases..3000).map(|k| poisson(k, x)).sum(),
                1e-11,
            );
            assert_close(erlang.pdf(x).unwrap(), poisson(phases - 1, x), 1e-11);
        }
    }
}

#[test]
fn rates_far_apart_are_accurate() {
    for fast in [1e9, 1e15, 1e40] {
        let pair = PhaseType::hypoexponential(&[fast, 1.0]).unwrap();
        for x in [1e-3_f64, 1.0, 30.0, 600.0] {
            assert_close(
                pair.survival(x).unwrap(),
                (-x).exp() * fast / (fast - 1.0),
                1e-12,
            );
        }
        let x = 1e-8 / fast;
        assert_close(
            pair.cdf(x).unwrap(),
            fast * x * x / 2.0 * (1.0 - (fast + 1.0) * x / 3.0),
            1e-13,
        );
    }
}

#[test]
fn repeated_and_distant_rates_at_once() {
    let mixed = PhaseType::hyper_erlang(&[1.0, 1e-40], &[5, 30], &[1e9, 1.0]).unwrap();
    for x in [1e-3, 20.0, 500.0] {
        assert_close(
            mixed.survival(x).unwrap(),
            1e-40 * (0..30).map(|k| poisson(k, x)).sum::<f64>(),
            1e-11,
        );
    }
}

#[test]
fn nearly_equal_rates_do_not_cancel() {
    let gap = 2_f64.powi(-40);
    let pair = PhaseType::hypoexponential(&[1.0, 1.0 + gap]).unwrap();
    assert_close(
        pair.survival(50.0).unwrap(),
        f64::exp(-50.0) * (1.0 - f64::exp_m1(-50.0 * gap) / gap),
        1e-13,
    );
}

#[test]
fn the_ends_of_the_axis_are_defined() {
    for time in [
        PhaseType::erlang(2048, 1.0).unwrap(),
        PhaseType::hypoexponential(&[1e9, 1e-9]).unwrap(),
    ] {
        for (x, cdf) in [
            (f64::NEG_INFINITY, 0.0),
            (-1.0, 0.0),
            (0.0, 0.0),
            (1e200, 1.0),
            (f64::INFINITY, 1.0),
        ] {
            assert_eq!(
                (time.cdf(x), time.survival(x), time.pdf(x)),
                (Ok(cdf), Ok(1.0 - cdf), Ok(0.0))
            );
        }
        assert_eq!(
            (time.quantile(0.0), time.quantile(1.0)),
            (Ok(0.0), Ok(f64::INFINITY))
        );
        assert!(
            time.cdf(f64::NAN).is_err()
                && time.quantile(f64::NAN).is_err()
                && time.quantile(1.1).is_err()
        );
    }
}

#[test]
fn exponential_quantiles_match_the_logarithm() {
    let time = PhaseType::exponential(3.0).unwrap();
    for p in [1e-250, 1e-9, 0.3, 0.5, 0.999] {
        assert_close(time.quantile(p).unwrap(), -3.0 * f64::ln_1p(-p), 1e-13);
        assert_close(time.inverse_survival(p).unwrap(), -3.0 * p.ln(), 1e-13);
    }
}

#[test]
fn erlang_transform_matches_its_closed_form() {
    for phases in [3, 40] {
        let erlang = PhaseType::erlang(phases, phases as f64 / 2.0).unwrap();
        for s in [
            Complex64::new(0.5, 0.0),
            Complex64::new(1.0, -30.0),
            Complex64::new(-5.0, 1.0),
        ] {
            let expected = (2.0 / (s + 2.0)).powu(phases as u32);
            assert!((erlang.laplace_transform(s).unwrap() / expected - 1.0).norm() < 1e-13);
            assert!(
                (erlang.survival_transform(s).unwrap() * s / (1.0 - expected) - 1.0).norm() < 1e-13
            );
        }
        assert_close(
            erlang
                .survival_transform(Complex64::new(1e-200, 0.0))
                .unwrap()
                .re,
            erlang.mean(),
            1e-14,
        );
        assert_close(
            erlang
                .survival_transform(Complex64::new(1e200, 0.0))
                .unwrap()
                .re,
            1e-200,
            1e-14,
        );
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn quantiles_invert_the_distribution(time in distribution(5.0), exponent in -40.0..-0.01) {
        let p = 10_f64.powf(exponent);
        assert_close(time.cdf(time.quantile(p).unwrap()).unwrap(), p, 1e-11);
        assert_close(time.survival(time.inverse_survival(p).unwrap()).unwrap(), p, 1e-11);
    }

    #[test]
    fn the_unit_of_time_does_not_matter(time in distribution(3.0), exponent in -9.0..9.0, means in 0.0..30.0) {
        let (unit, x) = (10_f64.powf(exponent), means * time.mean());
        assert_close(time.scaled(unit).unwrap().survival(x * unit).unwrap(), time.survival(x).unwrap(), 1e-12);
    }

    #[test]
    fn the_density_integrates_to_the_distribution(time in distribution(0.5)) {
        let (steps, end) = (400, 2.0);
        let step = end / f64::from(steps);
        let simpson = |k: i32| if k == 0 || k == steps { 1.0 } else { f64::from(2 + 2 * (k % 2)) };
        let sum: f64 = (0..=steps).map(|k| simpson(k) * time.pdf(f64::from(k) * step).unwrap()).sum();
        assert_close(sum * step / 3.0, time.cdf(end).unwrap(), 1e-8);
    }
}
