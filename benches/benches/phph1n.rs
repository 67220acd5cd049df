//! Benchmarks of `phph1n`, on the solved queues of its tests.

#[path = "../../crates/phph1n/tests/phph1n/catalogue.rs"]
mod catalogue;

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use phasetype::{ArrivalProcess, ModulatedFit};
use phph1n::{Iteration, Queue, Replay};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

fn solvers(criterion: &mut Criterion) {
    for name in ["paper example 1, load 0.8", "paper example 2, N=80"] {
        let queue = catalogue::queue(name);
        let mut group = criterion.benchmark_group(name);
        group.bench_function("direct", |bencher| bencher.iter(|| queue.solve()));
        group.bench_function("iteration", |bencher| {
            bencher.iter(|| Iteration::new().solve(&queue))
        });
        let wait = queue.solve().unwrap().waiting_time().unwrap();
        group.bench_function("wait quantile", |bencher| {
            bencher.iter(|| wait.quantile(0.99))
        });
    }
}

/// At a load of 1 the loss never underflows, so every level has to be visited.
fn capacities(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("example 2 at load 1");
    group.sample_size(10);
    for capacity in [1_000, 30_000, 1_000_000] {
        let queue = catalogue::queue("paper example 2, N=80")
            .with_load(1.0)
            .unwrap()
            .with_capacity(capacity)
            .unwrap();
        group.throughput(Throughput::Elements(capacity as u64));
        group.bench_function(BenchmarkId::new("solve", capacity), |bencher| {
            bencher.iter(|| queue.solve())
        });
        let curve = || queue.losses().take(capacity).collect::<Vec<_>>();
        group.bench_function(BenchmarkId::new("loss curve", capacity), |bencher| {
            bencher.iter(curve)
        });
    }
}

/// Replay, fit and modulated sizing at load 0.5, as `teletraffic size` does after reading a trace.
fn traces(criterion: &mut Criterion) {
    let source = ArrivalProcess::mmpp(&[[-0.005, 0.005], [0.02, -0.02]], &[0.7, 2.4]).unwrap();
    let mut group = criterion.benchmark_group("size a trace");
    group.sample_size(10);
    for packets in [100_000, 1_000_000] {
        let mut times: Vec<f64> = source
            .gaps(&mut ChaCha8Rng::seed_from_u64(1))
            .take(packets)
            .collect();
        (1..packets).for_each(|packet| times[packet] += times[packet - 1]);
        let (sizes, rate) = (vec![1.0; packets], 2.0 * source.rate());
        let job = || {
            let replayed = Replay::new(&times, &sizes, rate)?.smallest_capacity(1e-3)?;
            let fit = ModulatedFit::new(&times, &sizes)?;
            let queue = Queue::modulated(fit.arrivals().clone(), fit.services(rate)?, 1)?;
            Ok::<_, phph1n::Error>((replayed, queue.smallest_capacity(1e-3)?))
        };
        group.throughput(Throughput::Elements(packets as u64));
        group.bench_function(BenchmarkId::from_parameter(packets), |bencher| {
            bencher.iter(|| job().unwrap())
        });
    }
}

criterion_group!(benches, solvers, capacities, traces);
criterion_main!(benches);
