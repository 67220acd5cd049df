use discrete::{Arrivals, Queue};
use proptest::prelude::*;
use serde_json::Value;

use crate::oracles::{Observed, simulate, stationary, transitions};
use crate::{assert_close, seeded, solve};

/// The references come from the full transition matrix, eliminated in 80-bit floats.
#[test]
fn the_references_hold_to_ten_digits() {
    let cases: Vec<Value> = serde_json::from_str(include_str!("reference.json")).unwrap();
    assert_eq!(cases.len(), 12);
    for case in cases {
        let number = |value: &Value| value.as_f64().unwrap();
        let sizes = case["packet_bytes"].as_object().unwrap().iter();
        let sizes: Vec<_> = sizes
            .map(|(bytes, share)| (bytes.parse().unwrap(), number(share)))
            .collect();
        let solution = solve(
            number(&case["load"]),
            &sizes,
            number(&case["buffer_bytes"]) as usize,
        );
        for (key, ours) in [
            ("empty_probability", solution.empty_probability()),
            ("mean_bytes", solution.mean_bytes()),
            ("loss_probability", solution.loss_probability()),
            ("byte_loss_ratio", solution.byte_loss_ratio()),
        ] {
            assert_close(ours, number(&case["expected"][key]), 1e-10);
        }
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn every_state_matches_the_dense_solve(
        p in 0.001..0.95_f64,
        sizes in prop::collection::vec((1..25_usize, 0.01..1.0_f64), 1..5),
        buffer in 0..70_usize,
    ) {
        let arrivals = Arrivals::from_probability(p, &sizes)?;
        let solution = Queue::new(arrivals.clone(), buffer)?.solve()?;
        let law = stationary(transitions(&arrivals, buffer));
        prop_assert_eq!(solution.probabilities().len(), law.len());
        for (&ours, &expected) in solution.probabilities().iter().zip(&law) {
            assert_close(ours, expected, 1e-12);
        }
        for class in solution.sizes() {
            let is_lost = |state: &usize| state.saturating_sub(1) + class.bytes() > buffer + 1;
            assert_close(class.loss_probability(), (0..law.len()).filter(is_lost).map(|i| law[i]).sum(), 1e-12);
        }

        // Equations (12) to (15), as the paper writes them.
        let (load, carried) = (arrivals.load(), law[1..].iter().sum::<f64>());
        let bytes: f64 = law.iter().enumerate().map(|(i, p)| i as f64 * p).sum();
        assert_close(solution.utilization(), carried, 1e-12);
        prop_assert!((solution.byte_loss_ratio() - (load - carried) / load).abs() < 1e-12);
        assert_close(solution.mean_bytes(), bytes, 1e-12);
        assert_close(solution.mean_packets(), bytes / arrivals.mean_packet_bytes(), 1e-12);
        assert_close(solution.mean_system_time(), bytes / load, 1e-12);
        if carried > 0.0 {
            assert_close(solution.mean_byte_delay().unwrap(), bytes / carried, 1e-12);
        }
    }

    #[test]
    fn the_delay_is_one_consistent_distribution(
        load in 0.1..1.5_f64, large in 3..80_usize, buffer in 80..900_usize, level in 0.0..1.0_f64,
    ) {
        let solution = solve(load, &[(2, 1.0), (large, 1.0)], buffer);
        let delay = solution.delay()?;
        let slots = delay.quantile(level)?;
        prop_assert!(delay.cdf(slots - 1.0)? < level && level <= delay.cdf(slots)?);
        for slots in [slots as usize, buffer - 1] {
            let (below, above) = delay.probabilities().split_at(slots + 1);
            assert_close(delay.cdf(slots as f64 + 0.5)?, below.iter().sum(), 1e-12);
            prop_assert!((delay.survival(slots as f64)? - above.iter().sum::<f64>()).abs() <= 1e-12 * above.iter().sum::<f64>());
        }
        for class in solution.sizes() {
            assert_close(solution.delay_of_size(class.bytes())?.mean(), class.mean_delay().unwrap(), 1e-12);
        }
    }
}

/// Twenty independent runs; five standard errors have a false-alarm rate of 1e-4 each.
#[test]
fn a_slot_by_slot_simulation_agrees() {
    let arrivals = Arrivals::mix(0.9, &[(1, 3.0), (4, 2.0), (11, 1.0)]).unwrap();
    let solution = Queue::new(arrivals.clone(), 25).unwrap().solve().unwrap();
    let delay = solution.delay().unwrap();
    let runs: Vec<Observed> = (0..20)
        .map(|seed| simulate(&arrivals, 25, 100_000, seed))
        .collect();
    let mean = |values: &[f64], f: &dyn Fn(f64) -> f64| {
        values.iter().map(|&x| f(x)).sum::<f64>() / values.len() as f64
    };
    let check = |expected: f64, measure: &dyn Fn(&Observed) -> f64| {
        let values: Vec<f64> = runs.iter().map(measure).collect();
        let center = mean(&values, &|x| x);
        let error = (mean(&values, &|x| (x - center).powi(2)) / 19.0).sqrt();
        assert!(
            (center - expected).abs() <= 5.0 * error,
            "{center} ± {error} against {expected}"
        );
    };
    check(solution.empty_probability(), &|run| {
        mean(&run.states, &|x| f64::from(x == 0.0))
    });
    check(solution.mean_bytes(), &|run| mean(&run.states, &|x| x));
    check(solution.mean_byte_delay().unwrap(), &|run| {
        mean(&run.byte_delays, &|x| x)
    });
    check(delay.mean(), &|run| mean(&run.packet_delays, &|x| x));
    check(delay.variance(), &|run| {
        mean(&run.packet_delays, &|x| (x - delay.mean()).powi(2))
    });
    check(delay.survival(20.0).unwrap(), &|run| {
        mean(&run.packet_delays, &|x| f64::from(x > 20.0))
    });
    for (index, class) in solution.sizes().iter().enumerate() {
        check(class.loss_probability(), &|run| {
            run.packets[index].1 / run.packets[index].0
        });
    }
}

#[test]
fn ten_megabytes_behave_like_an_infinite_buffer() {
    let solution = solve(0.95, &[(1500, 1.0)], 10_000_000);
    assert_close(solution.empty_probability(), 0.05, 1e-11);
    // The Pollaczek–Khinchine formula in discrete time: a wait of ρ(m − 1)/(2(1 − ρ)).
    assert_close(
        solution.delay().unwrap().mean(),
        1500.0 + 0.95 * 1499.0 / 0.1,
        1e-10,
    );
}

#[test]
fn overload_rescales_without_losing_the_top_states() {
    for (load, sizes) in [
        (1.5, &[(3, 1.0)][..]),
        (20.0, &[(2, 1.0), (90, 1.0)]),
        (2000.0, &[(5000, 1.0)]),
    ] {
        let (small, large) = (solve(load, sizes, 20_000), solve(load, sizes, 23_456));
        assert_close(large.byte_loss_ratio(), 1.0 - 1.0 / load, 1e-12);
        let top = small
            .probabilities()
            .iter()
            .rev()
            .zip(large.probabilities().iter().rev());
        for (&a, &b) in top.filter(|&(&a, _)| a > 1e-280) {
            assert_close(b, a, 1e-9);
        }
    }
}

#[test]
fn the_gaps_are_geometric() {
    let arrivals = Arrivals::new(0.5, 2).unwrap();
    assert_eq!(
        (
            arrivals.mean_interarrival(),
            arrivals.interarrival_variance()
        ),
        (4.0, 12.0)
    );
}
