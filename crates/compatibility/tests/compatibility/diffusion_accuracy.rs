//! What the diffusion's results stand for, and that it is close to exact queues unless it warns.

use diffusion::{Queue, Warning};
use phasetype::PhaseType;

use crate::{Outcome, assert_within};

/// The gaps and the service times of `queue`, with the fewest phases.
fn times(queue: &Queue) -> Result<[PhaseType; 2], phasetype::Error> {
    Ok([
        PhaseType::from_mean_scv(queue.arrival_rate().recip(), queue.arrival_scv())?,
        PhaseType::from_mean_scv(queue.service_rate().recip(), queue.service_scv())?,
    ])
}

fn exact(queue: &Queue) -> Result<phph1n::Solution, Box<dyn std::error::Error>> {
    let [arrivals, service] = times(queue)?;
    Ok(phph1n::Queue::new(arrivals, service, queue.capacity())?.solve()?)
}

fn queues(scvs: &[f64], loads: &[f64], capacities: &[usize]) -> Vec<Queue> {
    let mut queues = Vec::new();
    for (&arrival_scv, &service_scv) in scvs.iter().flat_map(|a| scvs.iter().map(move |s| (a, s))) {
        for &load in loads {
            let queue = |&capacity| Queue::new(load, arrival_scv, 1.0, service_scv, capacity);
            queues.extend(capacities.iter().map(queue).map(Result::unwrap));
        }
    }
    queues
}

/// The probability of empty, the loss ratio and the mean, by the diffusion and exactly.
#[track_caller]
fn assert_near(ours: [f64; 3], exact: [f64; 3], empty: f64, case: &str) {
    assert!(
        (ours[0] - exact[0]).abs() < empty
            && (0.5..2.0).contains(&(ours[1] / exact[1]))
            && (ours[2] - exact[2]).abs() < 0.5 + 0.1 * exact[2],
        "{ours:?} against {exact:?} for {case}"
    );
}

#[track_caller]
fn assert_long_run(queue: &Queue, shares: &[f64], loss: f64) {
    let ours = queue.stationary();
    let ours = [
        ours.empty_probability(),
        ours.full_probability(),
        ours.mean(),
    ];
    let mean = (0..)
        .zip(shares)
        .map(|(n, share)| f64::from(n) * share)
        .sum();
    assert_near(ours, [shares[0], loss, mean], 0.05, &format!("{queue:?}"));
}

#[test]
fn full_is_the_loss_ratio_and_empty_the_share_of_time() -> Outcome {
    let queue = Queue::new(1.0, 0.05, 1.0, 0.05, 20)?;
    let (ours, exact) = (queue.stationary(), exact(&queue)?);
    assert_eq!(queue.warnings(), []);
    // Both are 0.0026, to the two digits that the approximation has here.
    assert_within(ours.full_probability(), exact.loss_probability(), 0.02);
    assert_within(exact.probabilities()[20], 0.0151, 0.005);
    assert_within(ours.empty_probability(), exact.probabilities()[0], 0.02);
    // Far more of the arrivals find it empty.
    assert_within(exact.no_wait_probability(), 0.0118, 0.005);
    Ok(())
}

#[test]
#[ignore = "slow"]
fn slow_the_long_run_is_close_unless_it_warns() -> Outcome {
    let scvs = [0.05, 0.25, 0.5, 1.0, 2.0, 4.0, 10.0];
    let loads = [0.3, 0.5, 0.7, 0.8, 0.9, 0.95, 1.0, 1.1, 1.5, 4.0];
    let mut queues = queues(&scvs, &loads, &[1, 2, 3, 5, 10, 20, 50, 200]);
    queues.retain(|queue| queue.warnings().is_empty());
    assert!(queues.len() > 1000, "{}", queues.len());
    for queue in queues {
        let exact = exact(&queue)?;
        assert_long_run(&queue, exact.probabilities(), exact.loss_probability());
    }
    Ok(())
}

#[test]
fn a_constant_service_is_close_unless_it_warns() -> Outcome {
    for (load, capacity) in [(0.9, 10), (0.95, 40), (1.0, 3), (1.0, 100), (2.0, 5)] {
        let queue = Queue::new(load, 1.0, 1.0, 0.0, capacity)?;
        assert_eq!(queue.warnings(), []);
        let exact = discrete::continuous::Queue::new(load, capacity)?.solve()?;
        assert_long_run(&queue, exact.probabilities(), exact.loss_probability());
    }
    Ok(())
}

/// The probability of empty, the loss ratio and the mean at `time`, by small steps of the chain.
/// Both streams have been running before the start.
fn exact_at(queue: &Queue, initial: usize, time: f64) -> Result<[f64; 3], phasetype::Error> {
    let [arrivals, service] = times(queue)?;
    let (a, s, top) = (arrivals.phases(), service.phases(), queue.capacity());
    let state = |n: usize, i: usize, j: usize| (n * a + i) * s + j;
    let (gap, rest) = (arrivals.residual_life(), service.residual_life());
    let first = if initial > 0 { &rest } else { &service };
    let (mut law, mut moves) = (vec![0.0; state(top + 1, 0, 0)], Vec::new());
    let generators = [arrivals.generator(), service.generator()];
    for (from, mass) in law.iter_mut().enumerate() {
        let (n, i, j) = (from / (a * s), from / s % a, from % s);
        *mass = f64::from(n == initial) * gap.initial()[i] * first.initial()[j];
        for (next, &rate) in generators[0][i].iter().enumerate() {
            let arrival = arrivals.exit_rates()[i] * arrivals.initial()[next];
            moves.push((from, state(n, next, j), rate));
            moves.push((from, state(top.min(n + 1), next, j), arrival));
        }
        for next in (0..s).filter(|_| n > 0) {
            let departure = service.exit_rates()[j] * service.initial()[next];
            moves.push((from, state(n, i, next), generators[1][j][next]));
            moves.push((from, state(n - 1, i, next), departure));
        }
    }
    moves.retain(|&(_, _, rate)| rate != 0.0);
    let fastest = moves.iter().fold(0.0, |most, it| it.2.abs().max(most));
    let steps = (2.0 * fastest * time).ceil();
    for _ in 0..steps as usize {
        // Taylor's series of the matrix exponential.
        let mut term = law.clone();
        for order in 1..=6 {
            let mut next = vec![0.0; law.len()];
            for &(from, to, rate) in &moves {
                next[to] += term[from] * rate * time / (steps * f64::from(order));
            }
            law.iter_mut().zip(&next).for_each(|(sum, it)| *sum += it);
            term = next;
        }
    }
    let total = |weight: &dyn Fn(usize, usize) -> f64| -> f64 {
        let term = |(at, mass): (usize, &f64)| mass * weight(at / (a * s), at / s % a);
        law.iter().enumerate().map(term).sum()
    };
    Ok([
        total(&|n, _| f64::from(n == 0)),
        total(&|n, i| f64::from(n == top) * arrivals.exit_rates()[i]) / queue.arrival_rate(),
        total(&|n, _| n as f64),
    ])
}

#[test]
#[ignore = "slow"]
fn slow_the_law_at_a_time_is_close_unless_it_warns() -> Outcome {
    let mut checked = 0;
    for queue in queues(&[0.25, 1.0, 4.0], &[0.8, 1.0, 1.5], &[6, 16]) {
        let top = queue.capacity();
        for (initial, time) in [0, top / 2, top]
            .into_iter()
            .flat_map(|n| [1.0, 3.0, 12.0, 25.0, 40.0].map(|t| (n, t)))
        {
            let ours = queue.solve(initial as f64, time)?;
            if ours.warnings().is_empty() {
                checked += 1;
                assert_near(
                    [
                        ours.empty_probability(),
                        ours.full_probability(),
                        ours.mean(),
                    ],
                    exact_at(&queue, initial, time)?,
                    0.1,
                    &format!("{initial} at {time} in {queue:?}"),
                );
            }
        }
    }
    assert!(checked > 200, "{checked}");
    Ok(())
}

#[test]
fn each_warning_has_its_case() -> Outcome {
    let cases = [
        (0.5, 1.0, 100, 1e4, Warning::RareLoss),
        (1.0, 1.0, 100, 10.0, Warning::EarlyLoss),
        (1.0, 1.0, 1, 1.0, Warning::ShortTime),
        (1.0, 4.0, 5, 1e4, Warning::SmallCapacity),
        (1.0, 50.0, 1000, 1e6, Warning::HighVariability),
    ];
    for (load, scv, capacity, time, warning) in cases {
        let solution = Queue::new(load, scv, 1.0, 1.0, capacity)?.solve(0.0, time)?;
        assert_eq!(solution.warnings(), [warning]);
        assert!(warning.to_string().contains("can be off"));
    }
    let queue =
        Queue::new(1.0, 1.0, 1.0, 1.0, 5)?.with_full_holding(PhaseType::exponential(9.0)?)?;
    assert_eq!(queue.warnings(), [Warning::CustomHolding]);
    Ok(())
}
