//! Waits that are too long or too stiff to move through time.

use phph1n::{PhaseType, Queue};

use crate::support::{assert_close, markovian};

/// The chance of each number of events, to 12 deviations from the mean, and the first number.
fn poisson(mean: f64) -> (usize, Vec<f64>) {
    let first = (mean - 12.0 * mean.sqrt()) as usize;
    let ratios = (first + 1..(mean + 12.0 * mean.sqrt()) as usize).map(|k| mean / k as f64);
    let mut chances = vec![1.0];
    ratios.for_each(|ratio| chances.push(chances[chances.len() - 1] * ratio));
    let total: f64 = chances.iter().sum();
    (first, chances.iter().map(|chance| chance / total).collect())
}

#[test]
fn a_capacity_of_100_000_has_the_wait_of_its_poisson_sum() {
    for (servers, load) in [(1, 0.999), (1, 1.0), (8, 1.1)] {
        let queue = markovian(1.0, 100_000).with_servers(servers).unwrap();
        let solution = queue.with_load(load).unwrap().solve().unwrap();
        let found = &solution.arrival_probabilities()[servers..100_000];
        let mut at_least = found.to_vec();
        (1..found.len())
            .rev()
            .for_each(|ahead| at_least[ahead - 1] += at_least[ahead]);
        for probability in [0.2, 0.99, 1.0 - 1e-12] {
            let wait = solution.wait_quantile(probability).unwrap();
            let (first, chances) = poisson(wait * servers as f64);
            let late: f64 = chances
                .iter()
                .zip(at_least.iter().skip(first))
                .map(|(chance, share)| chance * share)
                .sum();
            assert_close(
                late / (1.0 - solution.loss_probability()),
                1.0 - probability,
                1e-8,
            );
        }
    }
}

#[test]
#[ignore = "slow"]
fn slow_stiff_phases_give_the_quantiles_of_the_infinite_queue() {
    let rates = [[-1e7, 0.0, 0.0], [0.0, -1.0, 0.0], [0.0, 0.0, -0.02]];
    let service = PhaseType::new(&[0.6, 0.39, 0.01], &rates).unwrap();
    for servers in [1, 4] {
        let queue = Queue::general(PhaseType::erlang(2, 1.0).unwrap(), service.clone()).unwrap();
        let queue = queue.with_servers(servers).unwrap().with_load(0.9).unwrap();
        let infinite = queue.solve().unwrap().waiting_time().unwrap();
        let long = queue
            .with_capacity(100_000)
            .unwrap()
            .solve()
            .unwrap()
            .waiting_time()
            .unwrap();
        for above in [0.5, 1e-3, 1e-30] {
            let wait = infinite.inverse_survival(above).unwrap();
            assert_close(long.inverse_survival(above).unwrap(), wait, 1e-9);
            assert_close(long.pdf(wait).unwrap(), infinite.pdf(wait).unwrap(), 1e-8);
        }
        for time in [1e-300, 1e-9, 1e30, f64::MAX] {
            assert_close(long.cdf(time).unwrap(), infinite.cdf(time).unwrap(), 1e-10);
        }
    }
}

#[test]
#[ignore = "slow"]
fn slow_a_sharp_front_keeps_both_tails() {
    let queue = Queue::new(
        PhaseType::exponential(1.0).unwrap(),
        PhaseType::erlang(50, 1.1).unwrap(),
        1000,
    )
    .unwrap();
    let solution = queue.solve().unwrap();
    let wait = solution.waiting_time().unwrap();
    let mean: f64 = (0..400)
        .map(|k| 0.5 * (wait.survival(950.0 + 0.5 * f64::from(k)).unwrap()))
        .sum();
    let short: f64 = (1..200)
        .map(|k| 2.0 * wait.cdf(950.0 - 2.0 * f64::from(k)).unwrap())
        .sum();
    assert_close(950.0 - 0.25 + mean - short, solution.mean_wait(), 1e-10);
    for tail in [1e-60, 1e-6] {
        assert_close(wait.cdf(wait.quantile(tail).unwrap()).unwrap(), tail, 1e-8);
        assert_close(
            wait.survival(wait.inverse_survival(tail).unwrap()).unwrap(),
            tail,
            1e-8,
        );
    }
}
