//! Random models, and comparisons that are relative however small the values.

use phph1n::{ArrivalProcess, GeneralPhaseType, Overflow, PhaseType, Queue};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

pub fn seeded(cases: u32) -> Config {
    Config {
        failure_persistence: None,
        rng_seed: RngSeed::Fixed(2),
        ..Config::with_cases(cases)
    }
}

#[track_caller]
pub fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert_all_close(&[found], &[expected], tolerance);
}

#[track_caller]
pub fn assert_all_close(found: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(found.len(), expected.len());
    for (index, (found, expected)) in found.iter().zip(expected).enumerate() {
        assert!(
            (found - expected).abs() <= tolerance * expected,
            "entry {index}: {found:e} is not {expected:e}"
        );
    }
}

pub fn markovian(load: f64, capacity: usize) -> Queue {
    Queue::new(
        PhaseType::exponential(1.0 / load).unwrap(),
        PhaseType::exponential(1.0).unwrap(),
        capacity,
    )
    .unwrap()
}

/// Rates over `decades` each side of 1, of which about half are zero.
fn sparse_rates(decades: f64, count: usize) -> impl Strategy<Value = Vec<f64>> {
    vec(
        prop_oneof![Just(0.0), (-decades..decades).prop_map(|e| 10_f64.powf(e))],
        count,
    )
}

/// A distribution of mean 1 with up to `phases` phases, some of which may be unreachable.
pub fn distribution(phases: usize, decades: f64) -> impl Strategy<Value = PhaseType> {
    let parts = (1..=phases)
        .prop_flat_map(move |n| (sparse_rates(1.0, n), vec(sparse_rates(decades, n), n)));
    parts.prop_map(|(mut initial, mut generator)| {
        initial[0] += f64::from(initial.iter().all(|&weight| weight == 0.0));
        let total: f64 = initial.iter().sum();
        initial.iter_mut().for_each(|weight| *weight /= total);
        for (phase, row) in generator.iter_mut().enumerate() {
            row[..phase].fill(0.0);
            let rate: f64 = row.iter().sum();
            row[phase] = if rate > 0.0 { -rate } else { -1.0 };
        }
        PhaseType::new(&initial, &generator)
            .unwrap()
            .with_mean(1.0)
            .unwrap()
    })
}

/// A process of rate 1 with up to `phases` phases, whose hidden transitions may form cycles.
pub fn process(phases: usize) -> impl Strategy<Value = ArrivalProcess> {
    let matrix = |n| vec(sparse_rates(1.5, n), n);
    (1..=phases)
        .prop_flat_map(move |n| (matrix(n), matrix(n)))
        .prop_filter_map("reducible", |(mut hidden, arrivals)| {
            for (phase, row) in hidden.iter_mut().enumerate() {
                row[phase] = 0.0;
                row[phase] = -row.iter().chain(&arrivals[phase]).sum::<f64>();
            }
            ArrivalProcess::new(&hidden, &arrivals)
                .and_then(|process| process.with_mean(1.0))
                .ok()
        })
}

/// A distribution of mean 1 with up to `phases` phases in any order, with cycles or without.
pub fn general(phases: usize) -> impl Strategy<Value = GeneralPhaseType> {
    let parts = (1..=phases).prop_flat_map(|n| (vec(0.01..1.0, n), vec(sparse_rates(1.0, n), n)));
    parts.prop_filter_map("never ends", |(initial, mut generator)| {
        for (phase, row) in generator.iter_mut().enumerate() {
            row[phase] = -row.iter().sum::<f64>();
        }
        let total: f64 = initial.iter().sum();
        let initial: Vec<f64> = initial.iter().map(|weight| weight / total).collect();
        GeneralPhaseType::new(&initial, &generator)
            .and_then(|time| time.with_mean(1.0))
            .ok()
    })
}

pub fn overflow() -> impl Strategy<Value = Overflow> {
    prop_oneof![Just(Overflow::Lost), Just(Overflow::Blocked)]
}
