//! TCP against its known laws.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use tss::{
    Cubic, Ensemble, Feedback, NewReno, Probe, Red, Simulation, Source, Traffic, TransferSize,
    Transfers, Warning,
};

use crate::networks::{assert_near, bottleneck, group, link, queue_probe, run, single};

/// The window peaks at 702 packets, so the period is 3·702²/(8·1000) s.
#[test]
fn one_flow_has_its_185_second_sawtooth_between_150_and_500_packets() {
    let ensemble = Ensemble::new(&bottleneck(900.0, 1))
        .with_replications(3)
        .with_sample_paths(0..3);
    let summary = ensemble.with_series(0.25, [queue_probe()]).run().unwrap();
    for (_, path) in summary.series()[0].sample_paths() {
        // The fall takes a third of a second, and a rise never loses more than a packet or two.
        let falls: Vec<usize> = (800..path.len())
            .filter(|&i| path[i - 3] > 490.0 && path[i - 1] >= 400.0 && path[i] < 400.0)
            .collect();
        assert!(falls.len() >= 3);
        for pair in falls.windows(2) {
            let tooth = &path[pair[0]..pair[1]];
            assert_near(0.25 * tooth.len() as f64, 185.0, 0.02);
            assert_near(tooth.iter().copied().fold(f64::MAX, f64::min), 150.0, 0.03);
            assert_eq!(tooth.iter().copied().fold(0.0, f64::max), 500.0);
        }
    }
}

/// Drives a source alone over a path that loses every `period`-th packet, and returns the
/// packets sent in a round trip after the first half.
fn mean_window(mut source: impl Source, round_trip_s: f64, period: u64, rounds: usize) -> f64 {
    const STEPS: usize = 8;
    let rng = &mut ChaCha8Rng::seed_from_u64(0);
    let step_s = round_trip_s / STEPS as f64;
    let mut pipe = std::collections::VecDeque::new();
    let (mut returned, mut counted) = (0, 0);
    for step in 0..rounds * STEPS {
        // A bottleneck that is never quite full spreads the packets over the round trip.
        let count = if step >= STEPS {
            pipe.pop_front().unwrap()
        } else {
            0
        };
        let lost = (returned + count) / period - returned / period;
        returned += count;
        let feedback = Feedback::new(step as f64 * step_s, step_s, round_trip_s).unwrap();
        let sent = source.step(
            &feedback
                .with_acknowledged(count - lost)
                .unwrap()
                .with_lost(lost)
                .unwrap(),
            rng,
        );
        pipe.push_back(sent);
        if pipe.len() == STEPS && step % STEPS == 0 {
            let total: u64 = pipe.iter().sum();
            pipe.iter_mut()
                .zip(0..)
                .for_each(|(cell, index)| *cell = (total + index) / STEPS as u64);
        }
        counted += if step >= rounds * STEPS / 2 { sent } else { 0 };
    }
    counted as f64 / (rounds / 2) as f64
}

/// Tables 1 and 2 of RFC 9438, with C = 0.4.
#[test]
fn cubic_has_the_response_function_of_its_rfc() {
    let table = [
        (0.1, 1_000, 38.0),
        (0.1, 10_000, 187.0),
        (0.1, 100_000, 1054.0),
        (0.1, 1_000_000, 5926.0),
        (0.01, 10_000, 120.0),
        (0.01, 100_000, 379.0),
        (0.01, 1_000_000, 1200.0),
    ];
    let found = table.map(|(round_trip_s, period, window)| {
        mean_window(Cubic::new(), round_trip_s, period, 40_000) / window
    });
    assert!(
        found.iter().all(|ratio| (ratio - 1.0).abs() < 0.1),
        "{found:?}"
    );
}

#[test]
fn newreno_has_the_square_root_law_under_periodic_loss() {
    for period in [10_000, 1_000_000] {
        assert_near(
            mean_window(NewReno::new(), 0.1, period, 40_000),
            (1.5 * period as f64).sqrt(),
            0.03,
        );
    }
}

/// Independent losses raise the constant from 1.22 to 1.31 (Ott, Kemperman and Mathis).
#[test]
fn random_link_loss_gives_the_square_root_law() {
    for loss in [1e-5, 1e-4, 1e-3] {
        let link = link("a", "b", 1e7, 100_000)
            .with_delay(0.05)
            .with_loss_probability(loss);
        let summary = run(
            &single(600.0, link, group(NewReno::new()).with_count(20)),
            200.0,
            4,
        );
        assert_near(
            summary.groups()[0].goodput_pps().mean() / 20.0,
            1.31 / 0.1 / loss.sqrt(),
            0.07,
        );
        assert_near(
            summary.groups()[0].mean_window().mean(),
            1.31 / loss.sqrt(),
            0.07,
        );
        assert_near(summary.groups()[0].loss_ratio().mean(), loss, 0.07);
        assert_near(summary.groups()[0].round_trip_s().mean(), 0.1, 0.01);
    }
}

#[test]
fn slow_start_doubles_the_window_each_round_trip() {
    let scenario = single(
        2.0,
        link("a", "b", 1e8, 1000).with_delay(0.1),
        group(NewReno::new()),
    );
    let ensemble = Ensemble::new(&scenario)
        .with_step(0.05)
        .with_series(0.25, [Probe::Window("flows".into())]);
    assert_eq!(
        ensemble.run().unwrap().series()[0].mean()[1..5],
        [4.0, 8.0, 16.0, 32.0]
    );
}

#[test]
fn timeouts_back_off_while_every_packet_is_lost() {
    let black_hole = link("a", "b", 1000.0, 100)
        .with_delay(0.05)
        .with_loss_probability(1.0);
    let mut simulation =
        Simulation::new(&single(200.0, black_hole, group(NewReno::new())), 0).unwrap();
    // At 1, 3, 7, 15, 31 and 63 s, and then every 60 s.
    for (time_s, timeouts) in [(0.9, 0), (2.0, 1), (10.0, 3), (70.0, 6), (190.0, 8)] {
        simulation.run_until(time_s).unwrap();
        assert_eq!(
            simulation.group("flows").unwrap().timeouts(),
            timeouts,
            "at {time_s} s"
        );
    }
}

#[test]
fn red_marks_ecn_flows_and_drops_the_others() {
    let measure = |ecn| {
        let red = Red::new(50.0, 150.0, 0.1).unwrap().with_ecn(true);
        let flows = group(NewReno::new())
            .with_count(20)
            .with_start_spread(1.0)
            .with_ecn(ecn);
        let summary = run(
            &single(
                200.0,
                link("a", "b", 1000.0, 500).with_delay(0.1).with_queue(red),
                flows,
            ),
            50.0,
            4,
        );
        (
            summary.links()[0].loss_ratio().mean(),
            summary.links()[0].mark_ratio().mean(),
        )
    };
    let ((lost, marked), (dropped, unmarked)) = (measure(true), measure(false));
    assert_eq!((lost, unmarked), (0.0, 0.0));
    assert_near(marked, dropped, 0.2);
}

#[test]
fn a_transfer_on_an_idle_path_takes_its_rounds_of_slow_start() {
    for (packets, rounds) in [
        (1, 1.0),
        (2, 1.0),
        (3, 2.0),
        (14, 3.0),
        (15, 4.0),
        (1000, 9.0),
    ] {
        let flows = group(NewReno::new())
            .with_transfers(Transfers::new(5.0, TransferSize::Fixed { packets }));
        let summary = run(
            &single(100.0, link("a", "b", 1e7, 10_000).with_delay(0.05), flows),
            10.0,
            8,
        );
        let transfers = summary.groups()[0].transfers().unwrap();
        assert_near(transfers.quantile(0.5).unwrap(), 0.1 * rounds, 0.01);
        assert_near(transfers.completion_time_s().mean(), 0.1 * rounds, 0.01);
        assert_near(transfers.completions_per_s().mean(), 5.0, 0.06);
    }
}

#[test]
fn every_transfer_delivers_its_size_despite_heavy_loss() {
    for source in [Traffic::from(NewReno::new()), Cubic::new().into()] {
        let flows = group(source)
            .with_stop(100.0)
            .with_transfers(Transfers::new(10.0, TransferSize::Fixed { packets: 40 }));
        let scenario = single(
            600.0,
            link("a", "b", 600.0, 20)
                .with_delay(0.04)
                .with_loss_probability(0.03),
            flows,
        );
        let summary = run(&scenario, 0.0, 4);
        let (group, transfers) = (
            &summary.groups()[0],
            summary.groups()[0].transfers().unwrap(),
        );
        assert_near(
            group.goodput_pps().mean(),
            40.0 * transfers.completions_per_s().mean(),
            0.002,
        );
        assert_near(transfers.completed() as f64, 4000.0, 0.05);
        assert!(transfers.quantile(0.99).unwrap() > 2.0 * transfers.quantile(0.5).unwrap());
    }
}

#[test]
fn size_distributions_have_their_means() {
    let sizes = [
        TransferSize::Exponential { mean_packets: 30.0 },
        TransferSize::Pareto {
            mean_packets: 30.0,
            shape: 2.5,
        },
        TransferSize::Lognormal {
            mean_packets: 30.0,
            scv: 2.0,
        },
        TransferSize::Empirical {
            packets: vec![5, 10, 75],
        },
    ];
    for size in sizes {
        let flows = group(Cubic::new())
            .with_count(4)
            .with_transfers(Transfers::new(25.0, size));
        let summary = run(
            &single(100.0, link("a", "b", 1e6, 1000).with_delay(0.05), flows),
            5.0,
            4,
        );
        assert_near(summary.groups()[0].goodput_pps().mean(), 3000.0, 0.03);
    }
}

/// One connection that takes a fixed 0.1 s, and a step to be noticed free, is M/D/1.
#[test]
fn transfers_that_wait_for_a_connection_count_the_wait_and_warn() {
    let transfers = Transfers::new(5.0, TransferSize::Fixed { packets: 1 }).with_max_concurrent(1);
    let scenario = single(
        2000.0,
        link("a", "b", 1e7, 10).with_delay(0.05),
        group(NewReno::new()).with_transfers(transfers),
    );
    let summary = Ensemble::new(&scenario)
        .with_step(0.005)
        .with_replications(2)
        .run()
        .unwrap();
    let waiting_s = 5.0 * 0.105 * 0.105 / (2.0 * (1.0 - 5.0 * 0.105));
    assert_near(
        summary.groups()[0]
            .transfers()
            .unwrap()
            .completion_time_s()
            .mean(),
        0.1 + waiting_s,
        0.05,
    );
    assert_eq!(
        summary.warnings(),
        [Warning::TransfersWaited {
            group: "flows".into()
        }]
    );
}
