//! Fractional noise, its queue and its estimators, on one thread.

use criterion::{Bencher, Criterion, Throughput, criterion_group, criterion_main};
use fbm::{
    Bridge, CirculantEmbedding, Ensemble, Fit, Generator, MidpointDisplacement, Queue, Replay,
    Scratch, Traffic,
};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

const STEPS: usize = 1 << 16;

fn draw(bencher: &mut Bencher, generator: &impl Generator) {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let (mut paths, mut scratch) = (vec![0.0; 2 * STEPS], Scratch::new());
    bencher.iter(|| generator.fill_noise(&mut rng, &mut paths, &mut scratch));
}

fn paths(criterion: &mut Criterion) {
    let exact = CirculantEmbedding::new(0.8, STEPS).unwrap();
    let midpoint = MidpointDisplacement::new(0.8, STEPS).unwrap();
    let mut group = criterion.benchmark_group("fbm/two paths");
    group.throughput(Throughput::Elements(2 * STEPS as u64));
    group.bench_function("exact", |bencher| draw(bencher, &exact));
    group.bench_function("midpoint", |bencher| draw(bencher, &midpoint));
    group.finish();

    let series = exact.noise(&mut ChaCha8Rng::seed_from_u64(1));
    let lindley = Replay::new(0.2).unwrap().with_buffer(10.0).unwrap();
    criterion
        .bench_function("fbm/plan", |bencher| {
            bencher.iter(|| CirculantEmbedding::new(0.8, STEPS))
        })
        .bench_function("fbm/lindley", |bencher| {
            bencher.iter(|| lindley.run(&series))
        })
        .bench_function("fbm/whittle", |bencher| {
            bencher.iter(|| Fit::whittle(&series))
        });
}

fn estimates(criterion: &mut Criterion) {
    let queue = Queue::new(Traffic::new(0.7, 0.8, 0.3).unwrap(), 1.0).unwrap();
    let mut group = criterion.benchmark_group("fbm/estimate");
    group.sample_size(10);
    for count in [1, 32] {
        let buffers: Vec<f64> = (1..=count).map(f64::from).collect();
        let plan = Ensemble::new(queue, &buffers)
            .unwrap()
            .with_paths(64)
            .with_threads(1);
        group.bench_function(format!("crude, {count} buffers"), |bencher| {
            bencher.iter(|| plan.run())
        });
    }
    for (name, buffer) in [
        ("bridge, every step", 20.0),
        ("bridge, selected times", 2000.0),
    ] {
        let plan = Bridge::new(queue, buffer)
            .unwrap()
            .with_paths(1000)
            .with_threads(1);
        group.bench_function(name, |bencher| bencher.iter(|| plan.run()));
    }
    group.finish();
}

criterion_group!(benches, paths, estimates);
criterion_main!(benches);
