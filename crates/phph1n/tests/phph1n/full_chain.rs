//! The oracle: every state listed, and the whole generator eliminated.

use std::collections::HashMap;

use phph1n::{ArrivalProcess, Overflow, PhaseType};

/// The number present, the arrival phase, and which service is in which phase.
type State = (usize, usize, (usize, usize));

pub struct FullChain {
    pub probabilities: Vec<f64>,
    pub arrival_probabilities: Vec<f64>,
    pub throughput: f64,
    pub states: Vec<(State, f64)>,
}

/// `services` holds one distribution, or one for each arrival phase.
pub fn solve(
    process: &ArrivalProcess,
    services: &[PhaseType],
    capacity: usize,
    overflow: Overflow,
) -> FullChain {
    let is_running = |number: usize| number < capacity || overflow == Overflow::Lost;
    let start = |number: usize, phase: usize, rate: f64| -> Vec<(State, f64)> {
        let kind = phase % services.len();
        let starts = services[kind].initial().iter().enumerate();
        starts
            .map(|(first, share)| ((number, phase, (kind, first)), rate * share))
            .collect()
    };
    let moves = |(number, phase, serving): State| {
        let mut moves = Vec::new();
        for t in process
            .hidden_transitions()
            .iter()
            .filter(|t| t.from == phase && is_running(number))
        {
            moves.push(((number, t.to, serving), t.rate));
        }
        for t in process
            .arrival_transitions()
            .iter()
            .filter(|t| t.from == phase && is_running(number))
        {
            match number {
                0 => moves.extend(start(1, t.to, t.rate)),
                _ => moves.push(((capacity.min(number + 1), t.to, serving), t.rate)),
            }
        }
        let service = &services[serving.0];
        for t in service
            .transitions()
            .iter()
            .filter(|t| t.from == serving.1 && number > 0)
        {
            moves.push(((number, phase, (serving.0, t.to)), t.rate));
        }
        match number {
            0 => {}
            1 => moves.push(((0, phase, (0, 0)), service.exit_rates()[serving.1])),
            _ => moves.extend(start(number - 1, phase, service.exit_rates()[serving.1])),
        }
        moves.retain(|step| step.1 > 0.0);
        moves
    };

    // The empty queue in the phase from which most arrivals come is recurrent.
    let weight =
        |t: &&phph1n::phasetype::Transition| (process.probabilities()[t.from] * t.rate).to_bits();
    let mut states = vec![(
        0,
        process
            .arrival_transitions()
            .iter()
            .max_by_key(weight)
            .unwrap()
            .from,
        (0, 0),
    )];
    let mut places = HashMap::from([(states[0], 0)]);
    let mut rates = Vec::new();
    let mut from = 0;
    while from < states.len() {
        for (state, rate) in moves(states[from]) {
            let to = *places.entry(state).or_insert_with(|| {
                states.push(state);
                states.len() - 1
            });
            rates.push((from, to, rate));
        }
        from += 1;
    }
    let shares = stationary(states.len(), &rates);

    let (mut probabilities, mut arrivals) = (vec![0.0; capacity + 1], vec![0.0; capacity + 1]);
    for (&(number, phase, _), share) in states.iter().zip(&shares) {
        probabilities[number] += share;
        let leaving = process
            .arrival_transitions()
            .iter()
            .filter(|t| t.from == phase && is_running(number));
        arrivals[number] += share * leaving.map(|t| t.rate).sum::<f64>();
    }
    let offered: f64 = arrivals.iter().sum();
    FullChain {
        probabilities,
        arrival_probabilities: arrivals.iter().map(|flow| flow / offered).collect(),
        throughput: arrivals[..capacity].iter().sum(),
        states: states.into_iter().zip(shares).collect(),
    }
}

fn stationary(size: usize, entries: &[(usize, usize, f64)]) -> Vec<f64> {
    let mut rates = vec![vec![0.0; size]; size];
    entries
        .iter()
        .for_each(|&(from, to, rate)| rates[from][to] += rate);
    for last in (1..size).rev() {
        let onward = rates[last][..last].to_vec();
        let pivot: f64 = onward.iter().sum();
        for row in rates[..last].iter_mut().filter(|row| row[last] > 0.0) {
            row[last] /= pivot;
            (0..last).for_each(|to| row[to] += row[last] * onward[to]);
        }
    }
    let mut shares = vec![1.0];
    for state in 1..size {
        let inflows = shares.iter().zip(&rates);
        shares.push(inflows.map(|(share, row)| share * row[state]).sum());
    }
    let total: f64 = shares.iter().sum();
    shares.iter().map(|share| share / total).collect()
}
