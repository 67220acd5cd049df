//! What holds for every queue, over rates from 1e-3 to 1e9 and capacities up to 1e7.

use diffusion::Solution;
use diffusion::laplace::Euler;

use crate::cases::{Case, assert_near};

const ACCURACY: f64 = 1e-8;

#[test]
fn the_law_is_a_distribution() {
    for case in Case::many(2, 2000, 1e7) {
        let solution = case.solve();
        let top = case.capacity as f64;
        let (empty, full) = (solution.empty_probability(), solution.full_probability());
        assert!(
            empty >= 0.0 && full >= 0.0 && empty + full <= 1.0 + ACCURACY,
            "{case:?}"
        );
        let mut previous = empty;
        for x in case.levels() {
            let cdf = solution.cdf(x).unwrap();
            assert!(
                (0.0..=1.0).contains(&cdf) && cdf >= previous - ACCURACY,
                "{x} in {case:?}"
            );
            assert_near!(
                cdf + solution.survival(x).unwrap(),
                1.0,
                ACCURACY,
                (x, &case)
            );
            assert!(
                (0.0..f64::INFINITY).contains(&solution.pdf(x).unwrap()),
                "{x} in {case:?}"
            );
            previous = cdf;
        }
        assert!((0.0..=top).contains(&solution.mean()), "{case:?}");
        assert!(
            (0.0..=0.2501 * top * top).contains(&solution.variance()),
            "{case:?}"
        );
        let held = [
            solution.expected_time_empty(),
            solution.expected_time_full(),
        ];
        assert!(held[0] >= 0.0 && held[1] >= 0.0, "{case:?}");
        assert!(
            held[0] + held[1] <= case.time * (1.0 + ACCURACY),
            "{case:?}"
        );
    }
}

#[test]
fn more_terms_change_nothing() {
    for case in Case::many(3, 600, 1e7) {
        assert_near!(case.solve().error_estimate().unwrap(), 0.0, ACCURACY, case);
    }
}

/// A rule given to `with_inverter` neither shifts the origin of time nor switches to the stationary
/// law. Unlike the oracle, it stays accurate over many jumps.
#[test]
fn the_shortcuts_change_nothing() {
    let spread = |case: &Case| (case.variance() * case.time).sqrt() / case.capacity as f64;
    for case in Case::many(4, 900, 1e7).filter(|case| case.peclet() < 500.0 && spread(case) < 30.0)
    {
        let euler = Euler::new(200 + 3 * case.peclet() as usize).unwrap();
        let plain = case
            .queue()
            .with_inverter(euler)
            .unwrap()
            .solve(case.initial, case.time)
            .unwrap();
        let solution = case.solve();
        assert_near!(
            solution.empty_probability(),
            plain.empty_probability(),
            ACCURACY,
            case
        );
        assert_near!(
            solution.full_probability(),
            plain.full_probability(),
            ACCURACY,
            case
        );
        assert_near!(
            solution.expected_time_full(),
            plain.expected_time_full(),
            ACCURACY * case.time,
            case
        );
        for x in case.levels() {
            assert_near!(
                solution.cdf(x).unwrap(),
                plain.cdf(x).unwrap(),
                ACCURACY,
                (x, &case)
            );
        }
    }
}

#[test]
fn swapping_arrivals_with_service_mirrors_the_law() {
    for case in Case::many(5, 2000, 1e7) {
        let top = case.capacity as f64;
        // Levels that survive the reflection exactly.
        let case = case.mirrored().mirrored();
        let (solution, mirror) = (case.solve(), case.mirrored().solve());
        assert_near!(
            solution.empty_probability(),
            mirror.full_probability(),
            ACCURACY,
            case
        );
        assert_near!(
            solution.expected_time_full(),
            mirror.expected_time_empty(),
            ACCURACY * case.time,
            case
        );
        let deviation = solution.variance().sqrt();
        assert_near!(
            solution.mean(),
            top - mirror.mean(),
            1e-7 * (1.0 + deviation),
            case
        );
        for x in case
            .levels()
            .into_iter()
            .map(|x| top - (top - x))
            .filter(|&x| x > 0.0)
        {
            // The center of the Gaussian is itself rounded.
            let slack = solution.pdf(x).unwrap() * top * f64::EPSILON;
            assert_near!(
                solution.cdf(x).unwrap(),
                mirror.survival(top - x).unwrap(),
                ACCURACY + slack,
                (x, &case)
            );
        }
    }
}

/// Doubling the time until nothing changes passes from inversion to the closed form.
#[test]
fn the_law_becomes_stationary() {
    for mut case in Case::many(6, 300, 1e7) {
        let stationary = case.queue().stationary();
        let levels = [0.1, 0.5, 0.9, 0.99].map(|rank| stationary.quantile(rank).unwrap());
        let distance = |solution: &Solution| {
            let gaps =
                levels.map(|x| (solution.cdf(x).unwrap() - stationary.cdf(x).unwrap()).abs());
            gaps.iter().sum::<f64>()
        };
        let (mut earlier, mut steps) = (0.0, 0);
        while case.solve().variance() != stationary.variance() {
            earlier = case.time;
            case.time *= 2.0;
            steps += 1;
            assert!(steps < 200, "{case:?}");
        }
        // The last moment at which the answer still comes from inversion.
        let mut later = case.time;
        for _ in 0..if steps > 0 { 30 } else { 0 } {
            case.time = 0.5 * (earlier + later);
            *(if case.solve().variance() == stationary.variance() {
                &mut later
            } else {
                &mut earlier
            }) = case.time;
        }
        case.time = if steps > 0 { earlier } else { later };
        assert_near!(distance(&case.solve()), 0.0, 4.0 * ACCURACY, case);
    }
}

/// With exponential holds, accepted arrivals less departures is the change in level.
#[test]
fn packets_are_conserved() {
    for mut case in Case::many(7, 3000, 1e7) {
        case.holdings = [None, None];
        let solution = case.solve();
        let accepted = case.rates[0] * case.time - solution.expected_losses();
        let served = case.rates[1] * (case.time - solution.expected_time_empty());
        let traffic =
            (case.rates[0] + case.rates[1]) * case.time + (case.variance() * case.time).sqrt();
        assert_near!(
            solution.mean(),
            case.initial + accepted - served,
            ACCURACY * (1.0 + traffic),
            case
        );
    }
}

#[test]
fn quantiles_invert_the_distribution_function() {
    for case in Case::many(8, 2000, 1e7) {
        let solution = case.solve();
        for rank in [0.0, 1e-6, 0.01, 0.2, 0.5, 0.77, 0.99, 1.0 - 1e-6, 1.0] {
            let x = solution.quantile(rank).unwrap();
            assert!(
                (0.0..=case.capacity as f64).contains(&x),
                "{rank} in {case:?}"
            );
            assert!(
                solution.cdf(x.next_up()).unwrap() >= rank - ACCURACY,
                "{rank} in {case:?}"
            );
            assert!(
                solution.cdf(x.next_down().next_down()).unwrap() <= rank + ACCURACY,
                "{rank} in {case:?}"
            );
        }
    }
}

#[test]
fn whole_packets_have_mass_one_and_keep_the_mean() {
    for case in Case::many(9, 1000, 5e3) {
        let solution = case.solve();
        let masses = solution.probabilities().unwrap();
        assert_eq!(masses.len(), case.capacity + 1);
        assert!(masses.iter().all(|&mass| mass >= 0.0), "{case:?}");
        assert_near!(masses.iter().sum::<f64>(), 1.0, 1e-12, case);
        let mean = solution.mean();
        let moment = |power| {
            masses
                .iter()
                .enumerate()
                .map(|(n, p)| p * (n as f64 - mean).powi(power))
                .sum::<f64>()
        };
        let top = case.capacity as f64;
        assert_near!(moment(1), 0.0, ACCURACY * top, case);
        // Rounding at random adds between 0 and 1/4 to the variance.
        assert_near!(
            moment(2) - solution.variance(),
            0.125,
            0.125 + ACCURACY * top * top,
            case
        );
    }
}

#[test]
fn the_unit_of_time_does_not_matter() {
    for mut case in Case::many(10, 500, 1e7) {
        case.holdings = [None, None];
        let solution = case.solve();
        for factor in [2.0_f64.powi(-500), 2.0_f64.powi(500)] {
            let scaled = Case {
                rates: case.rates.map(|rate| rate * factor),
                time: case.time / factor,
                ..case.clone()
            };
            assert_eq!(scaled.solve().mean(), solution.mean(), "{case:?}");
            assert_near!(
                scaled.solve().expected_losses(),
                solution.expected_losses(),
                1e-100,
                case
            );
        }
    }
}

#[test]
fn reused_storage_gives_the_same_bits() {
    let mut reused = Solution::default();
    for case in Case::many(11, 1000, 1e7) {
        case.queue()
            .solve_into(case.initial, case.time, &mut reused)
            .unwrap();
        let figures = |s: &Solution| {
            [
                s.mean(),
                s.full_probability(),
                s.expected_losses(),
                s.quantile(0.7).unwrap(),
            ]
        };
        assert_eq!(figures(&reused), figures(&case.solve()), "{case:?}");
    }
}
