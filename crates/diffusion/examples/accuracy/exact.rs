//! The transient M/M/1/K queue, by uniformization.

/// The probabilities of 0 to `capacity` packets at `time`.
pub fn probabilities(
    arrival_rate: f64,
    service_rate: f64,
    capacity: usize,
    initial: usize,
    time: f64,
) -> Vec<f64> {
    let up = arrival_rate / (arrival_rate + service_rate);
    let events = (arrival_rate + service_rate) * time;
    let mut chain = vec![0.0; capacity + 1];
    chain[initial] = 1.0;
    let mut mixture = vec![0.0; capacity + 1];
    // In logarithms, since e^(−events) may underflow.
    let mut log_poisson = -events;
    for step in 1..(events + 10.0 * events.sqrt() + 30.0) as usize {
        let weight = log_poisson.exp();
        let mut next = vec![0.0; capacity + 1];
        for (n, mass) in chain.iter().enumerate() {
            mixture[n] += weight * mass;
            next[(n + 1).min(capacity)] += up * mass;
            next[n.saturating_sub(1)] += (1.0 - up) * mass;
        }
        chain = next;
        log_poisson += (events / step as f64).ln();
    }
    mixture
}

pub fn mean(probabilities: &[f64]) -> f64 {
    probabilities
        .iter()
        .enumerate()
        .map(|(n, mass)| n as f64 * mass)
        .sum()
}

/// The largest gap between two distribution functions.
pub fn distance(first: &[f64], second: &[f64]) -> f64 {
    let gaps = first.iter().zip(second).scan(0.0, |gap, (a, b)| {
        *gap += a - b;
        Some(f64::abs(*gap))
    });
    gaps.fold(0.0, f64::max)
}
