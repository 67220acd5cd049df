//! Slow and obvious solvers.

use std::collections::VecDeque;

use discrete::Arrivals;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// The stationary law of a full transition matrix, by the elimination of Grassmann, Taksar and
/// Heyman.
pub fn stationary(mut matrix: Vec<Vec<f64>>) -> Vec<f64> {
    for last in (1..matrix.len()).rev() {
        let (rows, removed) = matrix.split_at_mut(last);
        let leaving: f64 = removed[0][..last].iter().sum();
        for row in rows {
            row[last] /= leaving;
            let through = row[last];
            row[..last]
                .iter_mut()
                .zip(&removed[0])
                .for_each(|(cell, onward)| *cell += through * onward);
        }
    }
    let mut law = vec![1.0];
    for state in 1..matrix.len() {
        law.push(
            law.iter()
                .zip(&matrix)
                .map(|(weight, row)| weight * row[state])
                .sum(),
        );
    }
    let total: f64 = law.iter().sum();
    law.iter().map(|weight| weight / total).collect()
}

pub fn transitions(arrivals: &Arrivals, buffer: usize) -> Vec<Vec<f64>> {
    let p = arrivals.probability();
    let row = |state: usize| {
        let mut row = vec![0.0; buffer + 2];
        let left = state.saturating_sub(1);
        row[left] += 1.0 - p;
        for &(bytes, share) in arrivals.sizes() {
            row[if left + bytes <= buffer + 1 {
                left + bytes
            } else {
                left
            }] += p * share;
        }
        row
    };
    (0..buffer + 2).map(row).collect()
}

/// What a run of the queue showed, slot by slot and byte by byte.
#[derive(Default)]
pub struct Observed {
    pub states: Vec<f64>,
    /// For each size, the packets offered and lost.
    pub packets: Vec<(f64, f64)>,
    pub packet_delays: Vec<f64>,
    pub byte_delays: Vec<f64>,
}

pub fn simulate(arrivals: &Arrivals, buffer: usize, slots: usize, seed: u64) -> Observed {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let mut seen = Observed {
        packets: vec![(0.0, 0.0); arrivals.sizes().len()],
        ..Observed::default()
    };
    let mut held: VecDeque<(usize, bool)> = VecDeque::new();
    for slot in 0..slots {
        if let Some((arrived, is_last)) = held.pop_front() {
            seen.byte_delays.push((slot - arrived) as f64);
            seen.packet_delays
                .extend(is_last.then_some((slot - arrived) as f64));
        }
        let mut draw = rng.random::<f64>() / arrivals.probability();
        for (&(bytes, share), (offered, lost)) in arrivals.sizes().iter().zip(&mut seen.packets) {
            if (0.0..share).contains(&draw) {
                *offered += 1.0;
                if held.len() + bytes <= buffer + 1 {
                    held.extend((1..=bytes).map(|byte| (slot, byte == bytes)));
                } else {
                    *lost += 1.0;
                }
            }
            draw -= share;
        }
        seen.states.push(held.len() as f64);
    }
    seen
}

/// The law of the bytes that an arrival finds, from the balance across every cut in turn.
pub fn level_by_level(arrivals: &Arrivals, buffer: usize) -> Vec<f64> {
    let (p, mut law) = (arrivals.probability(), vec![1.0]);
    for level in 1..=buffer {
        let (mut up, mut down) = (0.0, 1.0 - p);
        for &(bytes, share) in arrivals.sizes() {
            let fits = |found: usize| found + bytes <= buffer + 1;
            if fits(0) {
                let crossing = ((level + 1).saturating_sub(bytes)..level).filter(|&it| fits(it));
                up += p * share * crossing.map(|found| law[found]).sum::<f64>();
            }
            if !fits(level) {
                down += p * share;
            }
        }
        law.push(up / down);
    }
    let total: f64 = law.iter().sum();
    law.iter().map(|weight| weight / total).collect()
}
