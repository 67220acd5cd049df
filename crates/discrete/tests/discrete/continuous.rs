use discrete::Error;
use discrete::continuous::{Queue, Solution};

use crate::assert_close;
use crate::oracles::stationary;

fn solve(load: f64, capacity: usize) -> Solution {
    Queue::new(load, capacity).unwrap().solve().unwrap()
}

#[test]
fn the_law_matches_the_dense_chain_of_departures() {
    for (load, capacity) in [(0.9, 1), (0.7, 2), (0.95, 20), (1.0, 40), (4.0, 15)] {
        let row = |left: usize| {
            let (mut row, mut chance) = (vec![0.0; capacity], f64::exp(-load));
            for arrived in 0..100 {
                row[(left.saturating_sub(1) + arrived).min(capacity - 1)] += chance;
                chance *= load / (arrived + 1) as f64;
            }
            row
        };
        let law = stationary((0..capacity).map(row).collect());
        let solution = solve(load, capacity);
        for (&ours, left) in solution.probabilities().iter().zip(&law) {
            assert_close(ours, left / (law[0] + load), 1e-12);
        }
        assert_close(
            solution.loss_probability(),
            1.0 - 1.0 / (law[0] + load),
            1e-11,
        );
    }
}

#[test]
fn a_large_capacity_gives_the_limits_of_light_and_heavy_load() {
    let light = solve(0.8, 5000);
    assert_close(light.mean_sojourn(), 1.0 + 0.8 / (2.0 * 0.2), 1e-12);
    assert_close(light.utilization(), 0.8, 1e-15);
    for load in [2.0, 200.0] {
        assert_close(
            solve(load, 5000).loss_probability(),
            1.0 - 1.0 / load,
            1e-12,
        );
    }
    assert_eq!(
        (solve(0.0, 2).probabilities(), solve(0.0, 2).mean_sojourn()),
        (&[1.0, 0.0, 0.0][..], 1.0)
    );
}

#[test]
fn a_tiny_loss_decays_by_the_root_of_the_characteristic_equation() {
    // z = exp(ρ(z − 1)) has the root 3.5128624172523395 at ρ = ½.
    let ratio = solve(0.5, 300).loss_probability() / solve(0.5, 301).loss_probability();
    assert_close(ratio, 3.512_862_417_252_339_5, 1e-12);
}

#[test]
fn the_slotted_queue_tends_to_it_as_packets_grow() {
    let expected = solve(0.9, 8).loss_probability();
    for bytes in [100, 1000, 10_000] {
        let slotted = crate::solve(0.9, &[(bytes, 1.0)], 8 * bytes - 1);
        assert_close(slotted.loss_probability(), expected, 4.0 / bytes as f64);
    }
}

#[test]
fn sizing_finds_the_first_capacity_and_bad_input_is_refused() {
    let first = (1..).find(|&capacity| solve(0.9, capacity).loss_probability() <= 1e-9);
    let smallest_capacity =
        |load, target| Ok(Queue::new(load, 1)?.smallest_capacity(target)?.capacity());
    assert_eq!(smallest_capacity(0.9, 1e-9).ok(), first);
    assert!(matches!(
        smallest_capacity(2.0, 0.4),
        Err(Error::Unreachable { .. })
    ));
    assert!(matches!(
        Queue::new(f64::NAN, 3),
        Err(Error::InvalidContinuousLoad { .. })
    ));
    assert_eq!(
        Queue::new(0.5, 0),
        Err(Error::InvalidCapacity { capacity: 0 })
    );
}
