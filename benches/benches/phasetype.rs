//! Benchmarks of `phasetype`.

use std::hint::black_box;

use criterion::{Criterion, criterion_group, criterion_main};
use phasetype::{Complex64, PhaseType};
use rand::SeedableRng;
use rand::distr::Distribution;
use rand_chacha::ChaCha8Rng;

fn evaluation(criterion: &mut Criterion) {
    let cases = [
        ("Erlang of 10", PhaseType::erlang(10, 1.0)),
        ("Erlang of 200", PhaseType::erlang(200, 1.0)),
        (
            "rates 1e9 apart",
            PhaseType::hyper_erlang(&[0.5, 0.5], &[4, 4], &[1e9, 2.0]),
        ),
    ];
    for (name, time) in cases {
        let (time, mut rng) = (time.unwrap(), ChaCha8Rng::seed_from_u64(1));
        let mut group = criterion.benchmark_group(name);
        group.bench_function("survival", |bencher| {
            bencher.iter(|| time.survival(black_box(2.0)))
        });
        group.bench_function("quantile", |bencher| {
            bencher.iter(|| time.quantile(black_box(0.99)))
        });
        let argument = Complex64::new(1.0, 2.0);
        group.bench_function("transform", |bencher| {
            bencher.iter(|| time.laplace_transform(black_box(argument)))
        });
        group.bench_function("draw", |bencher| bencher.iter(|| time.sample(&mut rng)));
    }
}

fn matching(criterion: &mut Criterion) {
    criterion.bench_function("three moments", |bencher| {
        bencher.iter(|| PhaseType::from_moments(black_box([1.0, 1.3, 3.9])))
    });
}

criterion_group!(benches, evaluation, matching);
criterion_main!(benches);
