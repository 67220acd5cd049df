//! Constant service.

use phph1n::phasetype::nalgebra::DMatrix;
use phph1n::{ArrivalProcess, Error, Overflow, PhaseType, Queue, Service};
use proptest::prelude::*;

use crate::full_chain::stationary;
use crate::support::{assert_all_close, assert_close, process, seeded};

fn poisson(load: f64) -> Queue {
    let gaps = PhaseType::exponential(1.0 / load).unwrap();
    Queue::general(gaps, Service::constant(1.0).unwrap()).unwrap()
}

#[test]
fn m_d_1_has_its_closed_forms() {
    for load in [1e-6, 0.5, 0.9, 0.9999] {
        let solution = poisson(load).solve().unwrap();
        assert_close(solution.mean_wait(), load / (2.0 * (1.0 - load)), 1e-10);
        assert_close(
            solution.probabilities()[1],
            (1.0 - load) * load.exp_m1(),
            1e-10,
        );
        for wait in [0.0, 0.3, 1.0, 2.5, 4.99_f64] {
            // Erlang's sum, whose terms alternate.
            let term = |k: i32| {
                let x = load * (f64::from(k) - wait);
                x.powi(k) * (-x).exp() / (1..=k).map(f64::from).product::<f64>()
            };
            let served = (1.0 - load) * (0..=wait as i32).map(term).sum::<f64>();
            assert_close(solution.service_level(wait).unwrap(), served, 1e-10);
            if wait > 0.0 && served < 0.999 {
                assert_close(solution.wait_quantile(served).unwrap(), wait, 1e-8);
            }
        }
    }
}

#[test]
fn the_far_tail_of_m_d_1_decays_at_the_root_of_its_transform() {
    let load: f64 = 0.99999;
    // The root of ρ (exp(r) − 1) = r, by Newton's method on its series.
    let root = (0..50).fold(0.0, |r: f64, _| {
        r - (r / 2.0 + r * r / 6.0 + r.powi(3) / 24.0 - (1.0 - load) / load) / (0.5 + r / 3.0)
    });
    let factor = (1.0 - load) / (load * root.exp_m1() - (1.0 - load));
    let solution = poisson(load).solve().unwrap();
    let wait = (factor / 1e-6).ln() / root;
    assert!(wait > solution.probabilities().len() as f64);
    assert_close(solution.wait_quantile(1.0 - 1e-6).unwrap(), wait, 1e-9);
    assert_close(1.0 - solution.service_level(wait).unwrap(), 1e-6, 1e-8);
}

#[test]
#[ignore = "slow"]
fn slow_extreme_loads_give_numbers() {
    for load in [1e-30, 1e-3, 30.0, 2000.0] {
        let solution = poisson(load).with_capacity(1).unwrap().solve().unwrap();
        assert_close(solution.loss_probability(), load / (1.0 + load), 1e-12);
        let solution = poisson(load).with_capacity(50).unwrap().solve().unwrap();
        assert_close(solution.utilization(), load.min(1.0), 1e-12);
        assert!(solution.wait_quantile(0.5).unwrap() <= 49.0);
    }
    let steady = Queue::general(
        PhaseType::erlang(100, 1e6).unwrap(),
        Service::constant(1.0).unwrap(),
    )
    .unwrap();
    assert_all_close(
        steady.solve().unwrap().probabilities(),
        &[1.0 - 1e-6, 1e-6],
        1e-12,
    );
    let flooded = poisson(1e9).with_capacity(5).unwrap();
    assert!(matches!(flooded.solve(), Err(Error::TooManyStates { .. })));
    assert_eq!(flooded.losses().next(), None);
}

#[test]
fn a_search_jumps_to_the_capacity_of_the_diffusion_limit() {
    // At a load of 1, M/D/1/N loses 1 / (2N − 1/3) for large N.
    let sizing = poisson(1.0).smallest_capacity(1e-7).unwrap();
    assert_eq!(sizing.capacity(), 5_000_001);
    assert_close(
        sizing.loss_probability(),
        1.0 / (2.0 * 5_000_001.0 - 1.0 / 3.0),
        1e-8,
    );
}

#[test]
fn what_needs_phases_is_refused() {
    let is_refused = |error| matches!(error, Some(Error::NotAvailable { .. }));
    let queue = poisson(0.5).with_capacity(5).unwrap();
    assert!(is_refused(queue.clone().with_servers(2).err()));
    assert!(is_refused(queue.clone().with_patience(1.0).err()));
    assert!(is_refused(queue.solve().unwrap().waiting_time().err()));
    assert!(is_refused(
        queue.with_overflow(Overflow::Blocked).solve().err()
    ));
}

/// The time at each number and the arrivals that find it, with a service time of 1. It uses matrix
/// exponentials of the chain that only counts arrivals.
fn by_matrix_exponential(process: &ArrivalProcess, capacity: usize) -> (Vec<f64>, Vec<f64>) {
    let (hidden, arrivals, phases) = (
        process.hidden_matrix(),
        process.arrival_matrix(),
        process.phases(),
    );
    let size = (capacity + 1) * phases;
    // The upper right quarter of this exponential is the integral of the upper left.
    let mut generator = DMatrix::zeros(2 * size, 2 * size);
    generator
        .view_mut((0, size), (size, size))
        .fill_with_identity();
    for number in 0..=capacity {
        for (next, rates) in [(number, &hidden), (capacity.min(number + 1), &arrivals)] {
            let mut block = generator.view_mut((number * phases, next * phases), (phases, phases));
            block += rates;
        }
    }
    let (during, idle) = (generator.exp(), (-&hidden).lu().try_inverse().unwrap());
    // From what a departure leaves to the state in which the next service begins.
    let mut begins = DMatrix::identity(capacity * phases, size);
    begins.view_mut((0, 0), (phases, phases)).fill(0.0);
    begins
        .view_mut((0, phases), (phases, phases))
        .copy_from(&(&idle * &arrivals));
    let next = &begins * during.view((0, phases), (size, capacity * phases));
    let order = next.nrows();
    let entries: Vec<_> = (0..order * order)
        .map(|k| (k / order, k % order, next[(k / order, k % order)].max(0.0)))
        .collect();
    let left = DMatrix::from_row_slice(1, order, &stationary(order, &entries));
    let mut times = &left * &begins * during.view((0, size), (size, size));
    times
        .columns_mut(0, phases)
        .copy_from(&(left.columns(0, phases) * idle));
    let by_number = |weight: &dyn Fn(usize) -> f64| {
        let sums: Vec<f64> = (0..=capacity)
            .map(|n| (0..phases).map(|k| times[n * phases + k] * weight(k)).sum())
            .collect();
        sums.iter()
            .map(|sum| sum / sums.iter().sum::<f64>())
            .collect()
    };
    (
        by_number(&|_| 1.0),
        by_number(&|phase| arrivals.row(phase).sum()),
    )
}

fn recurrent(phases: usize) -> impl Strategy<Value = ArrivalProcess> {
    process(phases).prop_filter("has a phase that no arrival leads to", |process| {
        process
            .arrival_probabilities()
            .iter()
            .all(|&share| share > 1e-6)
    })
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn random_arrivals_match_matrix_exponentials(process in recurrent(3), load in 0.4..3.0, capacity in 1..7_usize) {
        let process = process.with_mean(1.0 / load).unwrap();
        let (times, found) = by_matrix_exponential(&process, capacity);
        let queue = Queue::general(process, Service::constant(1.0).unwrap()).unwrap().with_capacity(capacity).unwrap();
        let solution = queue.solve().unwrap();
        assert_all_close(solution.probabilities(), &times, 1e-9);
        assert_all_close(solution.arrival_probabilities(), &found, 1e-9);
        assert_close(queue.losses().nth(capacity - 1).unwrap(), found[capacity], 1e-9);
    }
}

proptest! {
    #![proptest_config(seeded(10))]

    /// Between whole services the distribution is smooth, so Simpson's rule gives its mean.
    #[test]
    fn the_waits_have_the_mean_of_littles_law(process in process(3), load in 0.3..1.5) {
        let queue = Queue::general(process, Service::constant(0.25).unwrap()).unwrap();
        let solution = queue.with_capacity(4).unwrap().with_load(load).unwrap().solve().unwrap();
        let late = |time: f64| 1.0 - solution.service_level(time).unwrap() / (1.0 - solution.loss_probability());
        let step = 0.25 / 200.0;
        let simpson = |k: u32| (late(f64::from(k) * step) + 4.0 * late(f64::from(k + 1) * step) + late(f64::from(k + 2) * step)) * step / 3.0;
        assert_close((0..600).step_by(2).map(simpson).sum(), solution.mean_wait(), 1e-6);
    }
}
