//! Open-loop traffic, against closed forms and the packet-level simulator.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use tss::{AdaptiveUdp, Ensemble, FlowGroup, Kernel, NewReno, Probe, Rate, Red, Route, Scenario};

use crate::networks::{assert_near, group, link, queue_probe, run, single, udp};
use crate::packet_level::{self, Server};

/// The mean number waiting and the loss probability of M/M/1/K with K = buffer + 1.
fn mm1k(load: f64, buffer: usize) -> (f64, f64) {
    let weights: Vec<f64> = (0..=buffer as i32 + 1).map(|n| load.powi(n)).collect();
    let total: f64 = weights.iter().sum();
    let waiting: f64 = weights
        .iter()
        .skip(1)
        .zip(0..)
        .map(|(weight, n)| weight * f64::from(n))
        .sum();
    (waiting / total, weights[buffer + 1] / total)
}

/// Returns a line for each miss. Losses are compared where at least 2,500 are expected.
fn mm1k_misses(
    kernel: Kernel,
    rate_pps: f64,
    buffer: usize,
    load: f64,
    duration_s: f64,
) -> Vec<String> {
    let link = link("a", "b", rate_pps, buffer).with_service_scv(1.0);
    let scenario = single(duration_s + 10.0, link, group(udp(load * rate_pps, 1.0)));
    let summary = Ensemble::new(&scenario)
        .with_kernel(kernel)
        .with_warmup(10.0)
        .with_replications(2)
        .run()
        .unwrap();
    let (queue, loss) = (
        summary.links()[0].mean_queue().mean(),
        summary.links()[0].loss_ratio().mean(),
    );
    let (exact_queue, exact_loss) = mm1k(load, buffer);
    let resolution = 2500.0 / (2.0 * duration_s * load * rate_pps);
    let case = format!("rate {rate_pps}, buffer {buffer}, load {load}");
    let queue_miss = (queue - exact_queue).abs() > (0.05 * exact_queue).max(0.5);
    let loss_miss = (loss - exact_loss).abs() > 0.15 * exact_loss.max(resolution);
    let misses = [
        queue_miss.then(|| format!("{case}: queue {queue}, not {exact_queue}")),
        loss_miss.then(|| format!("{case}: loss {loss}, not {exact_loss}")),
    ];
    misses.into_iter().flatten().collect()
}

fn match_mm1k(kernel: Kernel, cases: &[(f64, usize, f64)]) {
    let mut misses = Vec::new();
    for &(rate_pps, buffer, duration_s) in cases {
        for load in [0.3, 0.5, 0.7, 0.8, 0.9, 1.0, 1.1, 1.3] {
            misses.extend(mm1k_misses(kernel, rate_pps, buffer, load, duration_s));
        }
    }
    assert!(misses.is_empty(), "{misses:#?}");
}

#[test]
fn both_kernels_match_mm1k() {
    match_mm1k(Kernel::Bridge, &[(1e4, 20, 1e3), (1e6, 20, 500.0)]);
    match_mm1k(Kernel::Laplace, &[(1e5, 100, 100.0)]);
}

/// The rates take the buffer from many deviations of a step's noise to a small part of one.
#[test]
#[ignore = "slow"]
fn slow_the_bridge_kernel_matches_mm1k_at_more_rates() {
    let cases = [
        (100.0, 20, 2e4),
        (1e3, 20, 1e4),
        (2e4, 20, 1e3),
        (1e3, 100, 1e4),
        (1e5, 500, 2e3),
    ];
    match_mm1k(Kernel::Bridge, &cases);
}

#[test]
#[ignore = "slow"]
fn slow_the_laplace_kernel_matches_mm1k_at_more_rates() {
    match_mm1k(Kernel::Laplace, &[(1e3, 20, 300.0), (1e5, 20, 100.0)]);
}

#[test]
#[ignore = "slow"]
fn slow_poisson_arrivals_wait_as_pollaczek_and_khinchine_say() {
    for (load, service_scv) in [
        (0.5, 0.0),
        (0.9, 0.0),
        (0.95, 0.3),
        (0.95, 0.6),
        (0.9, 2.0),
        (0.8, 4.0),
        (0.4, 10.0),
    ] {
        let link = link("a", "b", 1000.0, 5000).with_service_scv(service_scv);
        let summary = run(
            &single(3000.0, link, group(udp(1000.0 * load, 1.0))),
            20.0,
            4,
        );
        let (link, exact) = (
            &summary.links()[0],
            load * load * (1.0 + service_scv) / (2.0 * (1.0 - load)),
        );
        let queue = link.mean_queue().mean();
        assert!(
            (queue - exact).abs() < (0.1 * exact).max(0.5),
            "{load}, {service_scv}: {queue}, not {exact}"
        );
        assert_near(link.utilization().mean(), load, 0.01);
        assert_near(
            link.queueing_delay_s().mean(),
            queue / (1000.0 * load),
            0.01,
        );
    }
}

#[test]
fn open_loop_results_do_not_depend_on_the_unit_of_time() {
    let queue = |unit: f64| {
        let link = link("a", "b", 1000.0 / unit, 50).with_service_scv(1.0);
        let ensemble = Ensemble::new(&single(200.0 * unit, link, group(udp(900.0 / unit, 1.0))));
        ensemble
            .with_step(0.05 * unit)
            .with_replications(2)
            .run()
            .unwrap()
            .links()[0]
            .mean_queue()
            .mean()
    };
    for unit in [2_f64.powi(-30), 2_f64.powi(40)] {
        assert_near(queue(unit), queue(1.0), 1e-9);
    }
}

/// Section 6.2: the second queue has load 1, and wanders as far as the service times let it.
#[test]
#[ignore = "slow"]
fn slow_equal_links_in_tandem_queue_at_the_second_only_with_random_service() {
    let second_queue = |service_scv, kernel| {
        let links = [("a", "b"), ("b", "c")]
            .map(|(from, to)| link(from, to, 1000.0, 500).with_service_scv(service_scv));
        let flow = FlowGroup::new("flow", udp(1200.0, 0.0), Route::shortest("a", "c"));
        let scenario = Scenario::builder(20.0)
            .with_links(links)
            .with_group(flow)
            .build()
            .unwrap();
        let ensemble = Ensemble::new(&scenario)
            .with_kernel(kernel)
            .with_warmup(10.0)
            .with_replications(400);
        ensemble
            .run()
            .unwrap()
            .link("b->c")
            .unwrap()
            .mean_queue()
            .mean()
    };
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let exact = (0..600).map(|_| {
        packet_level::tandem_queue(Server::new(1000.0, 0.05, 500), 1200.0, 10.0..20.0, &mut rng)
    });
    let exact = exact.sum::<f64>() / 600.0;
    assert!(exact > 25.0);
    // Each side has a standard error of about 3%.
    assert_near(second_queue(0.05, Kernel::Bridge), exact, 0.13);
    assert_near(second_queue(0.05, Kernel::Laplace), exact, 0.13);
    assert!(second_queue(0.0, Kernel::Bridge) <= 1.0);
}

#[test]
fn a_tcp_flow_also_queues_at_the_second_of_two_equal_links() {
    let links = [("a", "b"), ("b", "c")].map(|(a, b)| {
        link(a, b, 1000.0, 500)
            .with_service_scv(0.05)
            .with_delay(0.05)
    });
    let flow = FlowGroup::new("flow", NewReno::new(), Route::shortest("a", "c"));
    let summary = run(
        &Scenario::builder(300.0)
            .with_links(links)
            .with_group(flow)
            .build()
            .unwrap(),
        100.0,
        20,
    );
    assert!(summary.link("b->c").unwrap().mean_queue().mean() > 50.0);
}

/// Section 3.5.2: every path oscillates, and noise takes them out of phase.
#[test]
#[ignore = "slow"]
fn slow_the_adaptive_source_has_the_decaying_oscillation_of_a_packet_simulation() {
    const SECONDS: usize = 160;
    const PACKET_RUNS: usize = 150;
    let source = AdaptiveUdp::new(1500.0, 1950.0, 0.25, 1.0).unwrap();
    let link = link("a", "b", 1900.0, 2000).with_service_scv(0.05);
    let scenario = single(SECONDS as f64, link, group(source).with_reverse_delay(0.2));
    let ours = Ensemble::new(&scenario)
        .with_replications(600)
        .with_series(1.0, [queue_probe()])
        .run()
        .unwrap();
    let (mean, deviation) = (ours.series()[0].mean(), ours.series()[0].deviation());

    let mut rng = ChaCha8Rng::seed_from_u64(3);
    let mut exact = vec![0.0; SECONDS + 1];
    for _ in 0..PACKET_RUNS {
        let path = packet_level::adaptive_queue(Server::new(1900.0, 0.05, 2000), SECONDS, &mut rng);
        exact
            .iter_mut()
            .zip(path)
            .for_each(|(sum, queue)| *sum += queue / PACKET_RUNS as f64);
    }
    for second in 0..=SECONDS {
        let standard_error = deviation[second] * (1.0 / PACKET_RUNS as f64 + 1.0 / 600.0).sqrt();
        assert!(
            (mean[second] - exact[second]).abs() <= 4.0 * standard_error + 1.0,
            "at {second} s"
        );
    }
    let swing = |part: &[f64]| {
        part.iter().fold(0.0_f64, |a, &b| a.max(b)) - part.iter().fold(1e9_f64, |a, &b| a.min(b))
    };
    assert!(swing(&mean[15..55]) > 500.0 && swing(&mean[120..]) < swing(&mean[15..55]) / 2.0);
}

#[test]
fn schedules_change_link_and_source_rates() {
    let link = link("a", "b", 1000.0, 10_000).with_rate_change(4.0, Rate::BitsPerSecond(6e6));
    let source = udp(800.0, 0.0).with_rate_change(8.0, 100.0, 0.0).unwrap();
    let probes = [
        queue_probe(),
        Probe::QueueingDelay("a->b".into()),
        Probe::Utilization("a->b".into()),
    ];
    let summary = Ensemble::new(&single(12.0, link, group(source)))
        .with_series(2.0, probes)
        .run()
        .unwrap();
    let series: Vec<_> = summary
        .series()
        .iter()
        .map(|series| series.mean())
        .collect();
    for (found, expected) in series[0]
        .iter()
        .zip([0.0, 0.0, 0.0, 600.0, 1200.0, 400.0, 0.0])
    {
        assert!((found - expected).abs() <= 1.0, "{series:?}");
    }
    assert_near(series[1][4], 2.4, 0.01);
    assert_near(series[2][1], 0.8, 0.01);
}

#[test]
fn a_burst_shorter_than_the_step_is_kept() {
    let burst = udp(0.0, 0.0)
        .with_rate_change(1.01, 1e4, 0.0)
        .unwrap()
        .with_rate_change(1.02, 0.0, 0.0)
        .unwrap();
    let summary = run(
        &single(10.0, link("a", "b", 1000.0, 500), group(burst)),
        0.0,
        2,
    );
    assert_near(summary.groups()[0].goodput_pps().mean(), 10.0, 0.011);
}

/// A fixed overload needs a fixed drop ratio, which fixes RED's average queue.
#[test]
fn red_settles_where_its_curve_says_at_any_rate() {
    for rate_pps in [1e3, 1e5, 1e7] {
        let link = link("a", "b", rate_pps, 500).with_queue(Red::new(50.0, 150.0, 0.1).unwrap());
        let summary = run(
            &single(200.0, link, group(udp(1.1 * rate_pps, 0.0))),
            50.0,
            2,
        );
        assert_near(summary.links()[0].loss_ratio().mean(), 1.0 / 11.0, 0.01);
        // 2p/(1 + p) = 1/11 at p = 1/21.
        assert_near(
            summary.links()[0].mean_queue().mean(),
            50.0 + 1000.0 / 21.0,
            0.1,
        );
    }
}

#[test]
fn red_with_thresholds_beyond_the_buffer_keeps_the_hard_limit() {
    let link = link("a", "b", 1000.0, 40).with_queue(Red::new(100.0, 300.0, 0.1).unwrap());
    let ensemble = Ensemble::new(&single(20.0, link, group(udp(3000.0, 2.0))))
        .with_series(0.01, [queue_probe()]);
    let highest = ensemble.run().unwrap().series()[0].quantile(1.0).unwrap();
    assert_eq!(highest.into_iter().fold(0.0, f64::max), 40.0);
}
