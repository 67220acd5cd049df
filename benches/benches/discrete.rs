//! The slotted queue: linear in the buffer, up to some tens of packets.

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use discrete::{Arrivals, Queue, continuous};

fn solve(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("discrete/solve");
    group.sample_size(10);
    let (small, large) = (100_000, 10_000_000);
    for (bytes, buffer) in [
        (1500, small),
        (1500, large),
        (10, large),
        (1_000_000, large),
    ] {
        // At full load no state is too unlikely to compute.
        let queue = Queue::new(Arrivals::new(1.0, bytes).unwrap(), buffer).unwrap();
        group.throughput(Throughput::Elements(buffer as u64));
        let name = BenchmarkId::new(format!("{bytes}-byte packets"), buffer);
        group.bench_function(name, |bencher| bencher.iter(|| queue.solve()));
    }
    group.finish();
}

fn questions(criterion: &mut Criterion) {
    let mix = Arrivals::mix(0.9, &[(40, 7.0), (576, 4.0), (1500, 1.0)]).unwrap();
    let queue = Queue::new(mix.clone(), 100_000).unwrap();
    let solution = queue.solve().unwrap();
    let poisson = continuous::Queue::new(0.99, 1000).unwrap();
    criterion
        .bench_function("discrete/mix of three sizes", |bencher| {
            bencher.iter(|| queue.solve())
        })
        .bench_function("discrete/delay quantile", |bencher| {
            bencher.iter(|| solution.delay()?.quantile(0.999))
        })
        .bench_function("discrete/smallest buffer", |bencher| {
            bencher.iter(|| Queue::new(mix.clone(), 0)?.smallest_buffer(1e-9))
        })
        .bench_function("discrete/continuous", |bencher| {
            bencher.iter(|| poisson.solve())
        });
}

criterion_group!(benches, solve, questions);
criterion_main!(benches);
