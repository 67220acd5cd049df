//! Benchmarks of `diffusion`: set-up, one distribution value and one draw, in each regime.

use std::hint::black_box;

use criterion::{Criterion, criterion_group, criterion_main};
use diffusion::laplace::{Euler, Inverter, Stehfest};
use diffusion::{Queue, Solution};
use rand::SeedableRng;
use rand::distr::Distribution;
use rand_chacha::ChaCha8Rng;

const TIME: f64 = 0.05;

/// Name, arrival rate, service rate, capacity and initial level. The last five show that
/// neither the capacity nor the rates set the cost.
const CASES: [(&str, f64, f64, usize, f64); 9] = [
    ("no_barrier", 1500.0, 1900.0, 2000, 1000.0),
    ("stationary", 30_000.0, 125_000.0, 300, 3.0),
    ("both_barriers", 1900.0, 1900.0, 20, 3.0),
    ("wake", 1.5e6, 1.25e6, 50_000, 0.0),
    ("one_barrier", 1800.0, 1900.0, 300, 0.0),
    ("one_barrier_capacity_1e7", 1800.0, 1900.0, 10_000_000, 0.0),
    ("front_rate_1e5", 1.2e5, 1e5, 2000, 1000.0),
    ("front_rate_1e7", 1.2e7, 1e7, 200_000, 1e5),
    ("front_rate_1e9", 1.2e9, 1e9, 20_000_000, 1e7),
];

fn transient(criterion: &mut Criterion) {
    for (name, arrival_rate, service_rate, capacity, initial) in CASES {
        let queue =
            || Queue::new(black_box(arrival_rate), 1.0, service_rate, 0.05, capacity).unwrap();
        let mut solution = Solution::default();
        let mut group = criterion.benchmark_group(name);
        group.bench_function("set_up", |bencher| {
            bencher.iter(|| queue().solve_into(initial, TIME, &mut solution));
        });
        group.bench_function("set_up_and_losses", |bencher| {
            bencher.iter(|| {
                queue().solve_into(initial, TIME, &mut solution).unwrap();
                solution.expected_losses()
            });
        });

        let solution = queue().solve(initial, TIME).unwrap();
        let level = solution.mean();
        group.bench_function("cdf", |bencher| {
            bencher.iter(|| solution.cdf(black_box(level)))
        });
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        group.bench_function("draw", |bencher| bencher.iter(|| solution.sample(&mut rng)));
    }
}

fn inversion(criterion: &mut Criterion) {
    fn decay(inverter: impl Inverter) -> f64 {
        inverter
            .invert(|s| (s + 1.0).inv(), black_box(1.0))
            .unwrap()
            .value()
    }
    let (euler, stehfest) = (Euler::default(), Stehfest::default());
    let mut group = criterion.benchmark_group("invert");
    group.bench_function("euler", |bencher| bencher.iter(|| decay(&euler)));
    group.bench_function("stehfest", |bencher| bencher.iter(|| decay(&stehfest)));
}

criterion_group!(benches, transient, inversion);
criterion_main!(benches);
