//! Outliers and dropouts in a series to fit.

use fbm::rand::RngExt;
use fbm::{AnomalyKind, CirculantEmbedding, Fit, Generator, Misfit};

use crate::rng;

fn noise(hurst: f64, length: usize, seed: u64, value: impl Fn(f64) -> f64) -> Vec<f64> {
    let generator = CirculantEmbedding::new(hurst, length).unwrap();
    generator
        .noise(&mut rng(seed))
        .into_iter()
        .map(value)
        .collect()
}

/// The positions of the anomalies, which must all be of `kind`.
#[track_caller]
fn found(series: &[f64], kind: AnomalyKind) -> Vec<usize> {
    let fit = Fit::whittle(series).unwrap();
    assert!(
        fit.anomalies().iter().all(|it| it.kind() == kind),
        "{fit:?}"
    );
    fit.anomalies().iter().flat_map(|it| it.indices()).collect()
}

fn alarms(hurst: f64, length: usize, count: u64, value: fn(f64) -> f64) -> usize {
    let seeds = (0..count).map(|seed| seed + count * (100.0 * hurst) as u64);
    let fits = seeds.map(|seed| Fit::whittle(&noise(hurst, length, seed, value)).unwrap());
    fits.filter(|fit| !fit.anomalies().is_empty()).count()
}

/// At the stated rate of 0.001, more than 7 of 1,200 has a chance of 4e-5.
#[test]
#[ignore = "slow"]
fn slow_clean_noise_seldom_raises_an_alarm() {
    let mut total = 0;
    for hurst in [0.1, 0.5, 0.8, 0.95] {
        total += [32, 200, 1000]
            .map(|length| alarms(hurst, length, 100, |z| z))
            .iter()
            .sum::<usize>();
    }
    assert!(total <= 7, "{total}");
}

/// At a rate of 0.02, more than 8 of 100 has a chance of 2e-4.
#[test]
#[ignore = "slow"]
fn slow_skew_rounding_and_idle_intervals_seldom_do() {
    let shapes: [fn(f64) -> f64; 4] = [
        f64::exp,
        |z| (z + 10.3).round(),
        |z| (1.7 + 0.5 * z).powi(2).round(),
        |z| (z + 1.0).max(0.0),
    ];
    for shape in shapes {
        assert!(alarms(0.8, 2000, 100, shape) <= 8);
    }
}

#[test]
fn spikes_are_found_on_both_sides_and_in_any_unit() {
    for (hurst, unit) in [(0.3, 1e-200), (0.6, 1.0), (0.9, 1e200)] {
        let mut series = noise(hurst, 2000, 1, |z| unit * (z + 20.0));
        for (index, score) in [(0, 8.0), (700, -8.0), (701, 1e9), (1999, 30.0)] {
            series[index] = unit * (score + 20.0);
        }
        assert_eq!(found(&series, AnomalyKind::Outlier), [0, 700, 701, 1999]);
    }
}

#[test]
fn a_spike_stands_out_from_skewed_and_from_sparse_traffic() {
    for shape in [f64::exp, |z: f64| (z - 1.5).max(0.0)] {
        let mut series = noise(0.6, 2000, 2, shape);
        series[50] = 4.0 * series.iter().copied().fold(0.0, f64::max);
        assert_eq!(found(&series, AnomalyKind::Outlier), [50]);
    }
}

#[test]
fn dropouts_are_found_whatever_fills_them() {
    for (mean, filler, every) in [(8.0, 0.0, 3000), (8.0, -1.0, 4), (3.0, 0.0, 12)] {
        let mut series = noise(0.8, 3000, 3, |z| z + mean);
        let places: Vec<usize> = (7..3000).step_by(every).collect();
        places.iter().for_each(|&index| series[index] = filler);
        assert_eq!(found(&series, AnomalyKind::Dropout), places);
    }
    let mut stuck = noise(0.8, 1000, 4, |z| z);
    let last = stuck[400];
    stuck[400..420].fill(last);
    assert_eq!(
        found(&stuck, AnomalyKind::Dropout),
        Vec::from_iter(400..420)
    );
}

#[test]
#[ignore = "slow"]
fn slow_the_estimate_without_them_is_biased_by_less_than_its_interval() {
    for (hurst, share) in [(0.3, 0.02), (0.5, 0.1), (0.7, 0.1), (0.9, 0.1)] {
        let mut bias = 0.0;
        for seed in 0..20 {
            let mut series = noise(hurst, 2000, seed, |z| z + 8.0);
            let clean = Fit::whittle(&series).unwrap().hurst().mean();
            let mut rng = rng(1000 + seed);
            series
                .iter_mut()
                .filter(|_| rng.random_bool(share))
                .for_each(|it| *it = 0.0);
            let fit = Fit::whittle(&series).unwrap();
            assert!(fit.misfit().is_some());
            let rest = fit.without_anomalies().unwrap().hurst();
            bias += (rest.mean() - clean) / rest.ci95() / 20.0;
        }
        assert!(bias.abs() < 0.6, "{bias} at H = {hurst}");
    }
}

#[test]
fn too_many_gaps_leave_no_estimate() {
    let mut series = noise(0.8, 4000, 5, |z| z + 8.0);
    series.iter_mut().step_by(4).for_each(|it| *it = 0.0);
    let fit = Fit::whittle(&series).unwrap();
    assert_eq!(
        (fit.anomalies().len(), fit.without_anomalies()),
        (1000, None)
    );

    // One long outage is a single gap, though it looks like a trend.
    let mut series = noise(0.8, 4000, 5, |z| z + 8.0);
    series[1000..2500].fill(0.0);
    let fit = Fit::whittle(&series).unwrap();
    assert_eq!(fit.misfit(), Some(Misfit::HurstAtOne));
    crate::assert_agrees(fit.without_anomalies().unwrap().hurst(), 0.8, 0.0);
}
