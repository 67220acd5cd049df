//! Random distributions, and comparisons that are relative however small the values.

use phasetype::PhaseType;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

#[track_caller]
pub fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance * expected.abs(),
        "{found:e} is not {expected:e}"
    );
}

/// Up to six phases, sparsely linked, with rates over `decades` each side of 1.
pub fn distribution(decades: f64) -> impl Strategy<Value = PhaseType> {
    let weight = || prop_oneof![Just(0.0), 0.01..1.0];
    let rate =
        move || prop_oneof![1 => Just(1.0), 3 => (-decades..decades).prop_map(|e| 10_f64.powf(e))];
    let parts = (1..=6_usize)
        .prop_flat_map(move |n| (vec(weight(), n), vec(rate(), n), vec(vec(weight(), n), n)));
    parts.prop_map(|(mut initial, rates, mut branching)| {
        initial[0] += 0.01;
        let total: f64 = initial.iter().sum();
        initial.iter_mut().for_each(|p| *p /= total);
        for (phase, row) in branching.iter_mut().enumerate() {
            let exit = row[phase];
            row[..=phase].fill(0.0);
            let total = (exit + row.iter().sum::<f64>()).max(1e-9);
            row.iter_mut().for_each(|p| *p /= total);
        }
        PhaseType::from_branching(&initial, &rates, &branching).unwrap()
    })
}

pub fn poisson(count: usize, mean: f64) -> f64 {
    (count as f64 * mean.ln() - mean - libm::lgamma(count as f64 + 1.0)).exp()
}
