use std::f64::consts::TAU;

use approx::assert_relative_eq;
use fbm::{CirculantEmbedding, Error, Estimate, Fit, Generator, Misfit, VarianceTime};
use rand_distr::{Distribution, Exp1};

use crate::rng;

fn noise(hurst: f64, length: usize, seed: u64) -> Vec<f64> {
    CirculantEmbedding::new(hurst, length)
        .unwrap()
        .noise(&mut rng(seed))
}

fn public_series(name: &str) -> Vec<f64> {
    let folder = std::env::var("TELETRAFFIC_DATA").expect("TELETRAFFIC_DATA is set");
    let text = std::fs::read_to_string(format!("{folder}/traces/{name}")).unwrap();
    text.split_whitespace()
        .map(|word| word.parse().unwrap())
        .collect()
}

#[test]
#[ignore = "needs TELETRAFFIC_DATA"]
fn the_nile_minima_give_the_published_estimate() {
    let fit = Fit::whittle(&public_series("NileMin.txt")).unwrap();
    assert!((fit.hurst().mean() - 0.837).abs() < 0.005, "{fit:?}");
    assert_eq!(fit.misfit(), None);
}

#[test]
#[ignore = "needs TELETRAFFIC_DATA"]
fn the_video_trace_is_a_poor_fit() {
    let fit = Fit::whittle(&public_series("videoVBR.txt")).unwrap();
    assert_eq!(fit.misfit(), Some(Misfit::HurstAtOne));
}

/// Of 200 intervals, 190 ± 3.1 should cover; 0.2 false alarms are expected.
#[test]
#[ignore = "slow"]
fn slow_estimates_are_unbiased_and_their_intervals_cover() {
    const RUNS: usize = 200;
    for (hurst, length) in [(0.2, 1000), (0.5, 663), (0.85, 2048)] {
        let generator = CirculantEmbedding::new(hurst, length).unwrap();
        let mut rng = rng(1);
        let mut series = || {
            generator
                .noise(&mut rng)
                .iter()
                .map(|x| 10.0 + 3.0 * x)
                .collect::<Vec<_>>()
        };
        let fits: Vec<Fit> = (0..RUNS)
            .map(|_| Fit::whittle(&series()).unwrap())
            .collect();

        let mean = fits.iter().map(|fit| fit.hurst().mean()).sum::<f64>() / RUNS as f64;
        let error = fits[0].hurst().ci95() / 1.96 / (RUNS as f64).sqrt();
        assert!((mean - hurst).abs() < 4.0 * error, "{mean} for {hurst}");

        let covered = |estimate: fn(&Fit) -> Estimate, truth: f64| {
            fits.iter()
                .map(estimate)
                .filter(|e| (e.mean() - truth).abs() <= e.ci95())
                .count()
        };
        let counts = [
            covered(Fit::hurst, hurst),
            covered(Fit::mean, 10.0),
            covered(Fit::sigma, 3.0),
        ];
        assert!(
            counts.iter().all(|count| (178..RUNS).contains(count)),
            "{counts:?} for {hurst}"
        );
        assert!(fits.iter().filter(|fit| fit.misfit().is_some()).count() <= 3);
    }
}

#[test]
fn skewed_white_noise_gives_one_half() {
    let series: Vec<f64> = Exp1.sample_iter(rng(2)).take(200_000).collect();
    let fit = Fit::whittle(&series).unwrap();
    crate::assert_agrees(fit.hurst(), 0.5, 0.0);
    assert!(fit.hurst().ci95() < 0.003);
    let traffic = fit.traffic().unwrap();
    assert!((traffic.mean() - 1.0).abs() < 0.01 && (traffic.sigma() - 1.0).abs() < 0.015);
}

/// The oracle sums a plain Fourier transform and the aliases of the spectrum, at every frequency.
#[test]
fn the_estimate_minimizes_the_plain_likelihood() {
    let series = noise(0.75, 1501, 3);
    let power = |frequency: f64| {
        let part = |wave: fn(f64) -> f64| -> f64 {
            series
                .iter()
                .enumerate()
                .map(|(t, x)| x * wave(frequency * t as f64))
                .sum()
        };
        (frequency, part(f64::cos).powi(2) + part(f64::sin).powi(2))
    };
    let periodogram: Vec<_> = (1..=750)
        .map(|j| power(TAU * f64::from(j) / 1501.0))
        .collect();
    let contrast = |hurst: f64| {
        let (mut ratios, mut logs) = (0.0, 0.0);
        for &(frequency, power) in &periodogram {
            let alias = |j: i32| {
                (frequency + TAU * f64::from(j))
                    .abs()
                    .powf(-2.0 * hurst - 1.0)
            };
            let tail = (TAU * 200.5).powf(-2.0 * hurst) / (TAU * hurst);
            let density = (1.0 - frequency.cos()) * ((-200..=200).map(alias).sum::<f64>() + tail);
            ratios += power / density;
            logs += density.ln();
        }
        ratios.ln() + logs / 750.0
    };
    let hurst = Fit::whittle(&series).unwrap().hurst().mean();
    assert!(contrast(hurst) < contrast(hurst - 3e-4).min(contrast(hurst + 3e-4)));
}

#[test]
fn the_unit_and_the_origin_do_not_matter() {
    let series = noise(0.7, 500, 4);
    let plain = Fit::whittle(&series).unwrap();
    for (unit, origin) in [(1e-200, 0.0), (1e200, 0.0), (1.0, 1e9)] {
        let moved: Vec<f64> = series.iter().map(|x| origin + unit * x).collect();
        let fit = Fit::whittle(&moved).unwrap();
        assert_relative_eq!(fit.hurst().mean(), plain.hurst().mean(), epsilon = 1e-5);
        assert_relative_eq!(
            fit.sigma().mean() / unit,
            plain.sigma().mean(),
            max_relative = 1e-5
        );
    }
}

#[test]
fn other_processes_are_reported_as_poor_fits() {
    let white = noise(0.5, 4000, 5);
    let misfit = |series: Vec<f64>| Fit::whittle(&series).unwrap().misfit();
    let autoregressive = |memory: f64| {
        let mut state = 0.0;
        let next = |x: &f64| {
            state = memory * state + x;
            state
        };
        white.iter().map(next).collect()
    };
    assert_eq!(misfit(autoregressive(1.0)), Some(Misfit::HurstAtOne));
    assert_eq!(misfit(autoregressive(0.4)), Some(Misfit::Spectrum));
    let twice_differenced =
        |t: usize| white[t] - 2.0 * white[(t + 1) % 4000] + white[(t + 2) % 4000];
    assert_eq!(
        misfit((0..4000).map(twice_differenced).collect()),
        Some(Misfit::HurstAtZero)
    );
    for period in [2, 3, 8] {
        assert!(misfit((0..96).map(|t| f64::from(t % period)).collect()).is_some());
    }
}

#[test]
fn every_short_length_gives_finite_results() {
    for length in fbm::MIN_SERIES..100 {
        let series = noise(0.6, length, 6);
        let fit = Fit::whittle(&series).unwrap();
        assert!(
            (0.0..=1.0).contains(&fit.p_value()) && fit.hurst().ci95() < 0.4,
            "{fit:?}"
        );
        assert!(VarianceTime::new(&series).unwrap().hurst().is_finite());
    }
}

#[test]
fn block_variances_fall_as_a_power() {
    let plot = VarianceTime::new(&noise(0.7, 1 << 17, 7)).unwrap();
    assert_eq!(plot.block_sizes()[..6], [1, 2, 3, 4, 6, 8]);
    for (&size, &variance) in plot
        .block_sizes()
        .iter()
        .zip(plot.relative_variances())
        .take(10)
    {
        assert_relative_eq!(variance, (size as f64).powf(-0.6), max_relative = 0.1);
    }
    let line = plot.regression_line();
    assert_relative_eq!(
        line[1] / line[0],
        2.0_f64.powf(2.0 * plot.hurst() - 2.0),
        epsilon = 1e-12
    );
    assert!((plot.hurst() - 0.7).abs() < 0.07);
}

#[test]
fn constant_short_and_broken_series_are_errors() {
    let mut broken = noise(0.5, 100, 8);
    broken[7] = f64::INFINITY;
    let cases = [
        (vec![0.1; 100], Error::ConstantSeries),
        (vec![], Error::SeriesLength { length: 0 }),
        (noise(0.5, 31, 8), Error::SeriesLength { length: 31 }),
        (
            broken,
            Error::InvalidSample {
                index: 7,
                value: f64::INFINITY,
            },
        ),
    ];
    for (series, error) in cases {
        assert_eq!(Fit::whittle(&series), Err(error.clone()));
        assert_eq!(VarianceTime::new(&series), Err(error));
    }
}
