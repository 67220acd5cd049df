use approx::assert_relative_eq;
use fbm::rand::Rng;
use fbm::{CirculantEmbedding, Generator, MidpointDisplacement, Scratch, autocovariance};
use rand_distr::{Distribution, StandardNormal};

use crate::rng;

fn draw(generator: &impl Generator, paths: usize, at_a_time: usize) -> Vec<f64> {
    let (mut rng, mut scratch) = (rng(1), Scratch::new());
    let mut values = vec![f64::NAN; paths * generator.steps()];
    for chunk in values.chunks_mut(at_a_time * generator.steps()) {
        generator.fill_noise(&mut rng, chunk, &mut scratch).unwrap();
    }
    values
}

/// The mean over the paths of the product of values `i` and `j`.
fn moment(values: &[f64], steps: usize, i: usize, j: usize) -> f64 {
    values
        .chunks_exact(steps)
        .map(|path| path[i] * path[j])
        .sum::<f64>()
        / (values.len() / steps) as f64
}

/// The lower Cholesky factor of the textbook covariance of the noise.
fn cholesky(hurst: f64, steps: usize) -> Vec<Vec<f64>> {
    let power = |x: f64| x.abs().powf(2.0 * hurst);
    let covariance = nalgebra::DMatrix::from_fn(steps, steps, |i, j| {
        let k = i.abs_diff(j) as f64;
        0.5 * (power(k + 1.0) - 2.0 * power(k) + power(k - 1.0))
    });
    let lower = covariance.cholesky().unwrap().unpack();
    (0..steps)
        .map(|i| (0..=i).map(|j| lower[(i, j)]).collect())
        .collect()
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

#[test]
fn the_autocovariance_keeps_its_precision_at_long_lags() {
    // From the textbook formula at 60 digits.
    let cases = [
        (0.99, 1048576, 0.735274106414195),
        (0.8, 1, 0.5157165665103982),
        (0.8, 2, 0.36833993437684803),
        (0.1, 3, -0.011627806730552694),
        (0.1, 1000000000, -5.0476587558415476e-18),
        (0.500001, 1000, 1.0000159823312496e-09),
    ];
    for (hurst, lag, expected) in cases {
        assert_relative_eq!(
            autocovariance(hurst, lag).unwrap(),
            expected,
            epsilon = 0.0,
            max_relative = 1e-14
        );
    }
    assert_eq!(autocovariance(0.5, 3), Ok(0.0));
    assert_eq!(autocovariance(1.0, 3), Ok(1.0));
}

#[test]
fn exact_paths_have_the_theoretical_covariance_and_are_independent() {
    const PATHS: usize = 20_000;
    for (hurst, steps) in [(0.1, 5), (0.5, 2), (0.8, 1), (0.8, 13), (0.99, 8)] {
        for at_a_time in [1, 2] {
            let values = draw(
                &CirculantEmbedding::new(hurst, steps).unwrap(),
                PATHS,
                at_a_time,
            );
            for (i, j) in (0..steps).flat_map(|i| (0..=i).map(move |j| (i, j))) {
                let expected = autocovariance(hurst, i - j).unwrap();
                let error = ((1.0 + expected * expected) / PATHS as f64).sqrt();
                let seen = moment(&values, steps, i, j);
                assert!(
                    (seen - expected).abs() < 5.0 * error,
                    "H {hurst}, ({i}, {j}): {seen}"
                );
                let across = moment(&values, 2 * steps, i, steps + j);
                assert!(
                    across.abs() < 5.0 * (2.0 / PATHS as f64).sqrt(),
                    "partners: {across}"
                );
            }
        }
    }
}

#[test]
fn the_cholesky_factor_turns_exact_paths_into_white_noise() {
    const PATHS: usize = 300;
    const STEPS: usize = 300;
    for (hurst, at_a_time) in [(0.05, 2), (0.3, 1), (0.8, 3), (0.99, 1), (0.99, 2)] {
        let factor = cholesky(hurst, STEPS);
        let mut values = draw(
            &CirculantEmbedding::new(hurst, STEPS).unwrap(),
            PATHS,
            at_a_time,
        );
        for path in values.chunks_exact_mut(STEPS) {
            for (i, row) in factor.iter().enumerate() {
                path[i] = (path[i] - dot(&path[..i], row)) / row[i];
            }
        }
        let count = values.len() as f64;
        assert!((dot(&values, &values) / count - 1.0).abs() < 4.0 * (2.0 / count).sqrt());
        for lag in 1..=2 * STEPS {
            assert!(
                dot(&values, &values[lag..]).abs() < 5.0 * count.sqrt(),
                "H {hurst}, lag {lag}"
            );
        }
    }
}

/// Kolmogorov–Smirnov on two samples; 2.2·√(2/n) has a false-alarm rate of 1e-4.
#[test]
fn the_maximum_of_the_motion_is_distributed_as_by_the_cholesky_oracle() {
    const PATHS: usize = 10_000;
    let (factor, generator) = (
        cholesky(0.75, 40),
        CirculantEmbedding::new(0.75, 40).unwrap(),
    );
    let mut rng = rng(2);
    let mut maxima: Vec<(f64, f64)> = Vec::new();
    for _ in 0..PATHS {
        let draws: Vec<f64> = StandardNormal.sample_iter(&mut rng).take(40).collect();
        let step = |(sum, top): (f64, f64), x: f64| (sum + x, top.max(sum + x));
        maxima.push((
            factor
                .iter()
                .map(|row| dot(row, &draws))
                .fold((0.0, f64::MIN), step)
                .1,
            1.0,
        ));
        maxima.push((
            generator
                .motion(&mut rng)
                .into_iter()
                .fold(f64::MIN, f64::max),
            -1.0,
        ));
    }
    maxima.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut lead = 0.0_f64;
    for (_, side) in maxima {
        lead += side;
        assert!(lead.abs() < 2.2 * (2.0 * PATHS as f64).sqrt());
    }
}

#[test]
fn a_million_points_near_the_boundary_have_the_right_structure() {
    let noise = CirculantEmbedding::new(0.99, 1 << 20)
        .unwrap()
        .noise(&mut rng(3));
    // Differences shed the slow component, so one path pins their variance to under 1%.
    for lag in [1, 10, 100] {
        let squares = noise
            .iter()
            .zip(&noise[lag..])
            .map(|(a, b)| (a - b).powi(2));
        let seen = squares.sum::<f64>() / (noise.len() - lag) as f64;
        let expected = 2.0 * (1.0 - autocovariance(0.99, lag).unwrap());
        assert_relative_eq!(seen, expected, max_relative = 0.02);
    }
}

#[test]
fn midpoint_displacement_has_unit_variance_and_its_documented_bias() {
    const PATHS: usize = 4000;
    for steps in [1, 3, 513, 1500] {
        let values = draw(&MidpointDisplacement::new(0.8, steps).unwrap(), PATHS, 7);
        for i in [0, steps / 2, steps - 1] {
            assert!((moment(&values, steps, i, i) - 1.0).abs() < 4.0 * (2.0 / PATHS as f64).sqrt());
        }
    }
    let values = draw(&MidpointDisplacement::new(0.8, 1024).unwrap(), PATHS, 1);
    let lag_one = (1..1024)
        .map(|i| moment(&values, 1024, i - 1, i))
        .sum::<f64>()
        / 1023.0;
    assert!((lag_one - 0.418).abs() < 0.007, "{lag_one}");
}

#[test]
fn midpoint_displacement_is_white_noise_at_one_half() {
    let values = draw(&MidpointDisplacement::new(0.5, 1300).unwrap(), 100, 100);
    for lag in 1..1400 {
        assert!(
            dot(&values, &values[lag..]).abs() < 5.0 * (values.len() as f64).sqrt(),
            "lag {lag}"
        );
    }
}

#[test]
fn a_hurst_parameter_of_one_draws_a_random_line() {
    let exact = CirculantEmbedding::new(1.0, 37).unwrap();
    let midpoint = MidpointDisplacement::new(1.0, 37).unwrap();
    for values in [draw(&exact, 3000, 3), draw(&midpoint, 3000, 3)] {
        assert!(
            values
                .chunks(37)
                .all(|path| path.iter().all(|x| (x - path[0]).abs() < 1e-14))
        );
        assert!((moment(&values, 37, 0, 0) - 1.0).abs() < 4.0 * (2.0_f64 / 3000.0).sqrt());
    }
}

#[test]
fn motion_is_the_running_sum_of_noise_on_each_path() {
    let generator = CirculantEmbedding::new(0.6, 10).unwrap();
    let mut motion = [0.0; 30];
    let rng: &mut dyn Rng = &mut rng(1);
    generator
        .fill_motion(rng, &mut motion, &mut Scratch::new())
        .unwrap();
    for (motion, noise) in motion.chunks(10).zip(draw(&generator, 3, 3).chunks(10)) {
        assert!((0..10).all(|t| motion[t] == noise[..=t].iter().sum::<f64>()));
    }
}

#[test]
fn threads_share_a_plan_and_plans_share_scratch() {
    let generator = CirculantEmbedding::new(0.8, 100).unwrap();
    let elsewhere = std::thread::scope(|scope| scope.spawn(|| generator.noise(&mut rng(4))).join());
    let mut scratch = Scratch::new();
    let larger = CirculantEmbedding::new(0.3, 500).unwrap();
    larger
        .fill_noise(&mut rng(5), &mut [0.0; 1500], &mut scratch)
        .unwrap();
    let mut path = [0.0; 100];
    generator
        .fill_noise(&mut rng(4), &mut path, &mut scratch)
        .unwrap();
    assert_eq!(elsewhere.unwrap(), path);
}

#[test]
fn seeded_output_is_pinned() {
    let exact = draw(&CirculantEmbedding::new(0.8, 1000).unwrap(), 3, 3);
    let midpoint = draw(&MidpointDisplacement::new(0.8, 1000).unwrap(), 1, 1);
    let seen = [
        exact[0],
        exact[1999],
        exact[2500],
        midpoint[0],
        midpoint[999],
    ];
    let pinned = [
        0.768003456844,
        -1.386059950283,
        0.123062004503,
        -1.174306936818,
        -0.048589582229,
    ];
    assert!(
        seen.iter().zip(pinned).all(|(a, b)| (a - b).abs() < 1e-11),
        "{seen:?}"
    );
}
