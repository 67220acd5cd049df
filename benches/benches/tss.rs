//! The cost of a replication, by rate, flows, kernel and network.

use criterion::{BenchmarkId, Criterion, criterion_group, criterion_main};
use tss::{
    Cubic, Ensemble, FlowGroup, Kernel, Link, NewReno, Rate, Red, Route, Scenario, Traffic, Udp,
};

fn link(scale: usize) -> Link {
    Link::new(
        "a",
        "b",
        Rate::PacketsPerSecond(1e4 * scale as f64),
        1000 * scale,
    )
    .with_delay(0.05)
}

fn flows(source: impl Into<Traffic>, count: usize) -> FlowGroup {
    FlowGroup::new("flows", source, Route::path(["a", "b"]))
        .with_count(count)
        .with_start_spread(1.0)
}

fn replication(duration_s: f64, link: Link, flows: FlowGroup) -> Ensemble {
    let scenario = Scenario::builder(duration_s)
        .with_link(link)
        .with_group(flows)
        .build()
        .unwrap();
    Ensemble::new(&scenario).with_replications(1)
}

fn one_link(criterion: &mut Criterion) {
    let red = Red::new(100.0, 300.0, 0.1).unwrap();
    let cases = [
        ("newreno", link(1), flows(NewReno::new(), 30)),
        (
            "newreno, 1000 times the rate",
            link(1000),
            flows(NewReno::new(), 30),
        ),
        (
            "newreno, red",
            link(1).with_queue(red),
            flows(NewReno::new(), 30),
        ),
        ("cubic", link(1), flows(Cubic::new(), 30)),
    ];
    let mut group = criterion.benchmark_group("30 flows for 300 s");
    for (name, link, flows) in cases {
        let ensemble = replication(300.0, link, flows);
        group.bench_function(name, |bencher| bencher.iter(|| ensemble.run()));
    }
}

fn many_flows(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("flows for 10 s");
    group.sample_size(10);
    for count in [1_000, 10_000, 100_000] {
        let ensemble = replication(10.0, link(count / 100), flows(NewReno::new(), count));
        group.bench_function(BenchmarkId::from_parameter(count), |bencher| {
            bencher.iter(|| ensemble.run())
        });
    }
}

fn kernels(criterion: &mut Criterion) {
    let poisson = flows(Udp::new(9500.0, 1.0).unwrap(), 1);
    let mut group = criterion.benchmark_group("M/M/1/K for 1000 steps");
    for kernel in [Kernel::Bridge, Kernel::Laplace] {
        let ensemble =
            replication(50.0, link(1).with_service_scv(1.0), poisson.clone()).with_kernel(kernel);
        group.bench_function(format!("{kernel:?}"), |bencher| {
            bencher.iter(|| ensemble.run())
        });
    }
}

criterion_group!(benches, one_link, many_flows, kernels);
criterion_main!(benches);
