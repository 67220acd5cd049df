use std::ops::ControlFlow;

use tss::{
    AdaptiveUdp, Cubic, DropTail, Ensemble, Error, Estimate, FlowGroup, FlowState, GroupSummary,
    Kernel, Link, LinkState, LinkSummary, NewReno, Probe, Progress, Rate, Red, Route, Scenario,
    ScenarioBuilder, Series, Shard, Simulation, Summary, Traffic, TransferSize, TransferSummary,
    Transfers, Udp, Warning,
};

use crate::{Outcome, assert_close, assert_within};

/// A steady 1,250 packets a second for a link of 1,000, which is full after 0.4 s.
fn overload() -> Result<Scenario, Error> {
    let link = Link::new("a", "b", Rate::PacketsPerSecond(1000.0), 100).with_delay(0.1);
    let group = FlowGroup::new("video", Udp::new(625.0, 0.0)?, Route::path(["a", "b"]));
    Scenario::builder(10.0)
        .with_step(0.05)
        .with_link(link)
        .with_group(group.with_count(2))
        .build()
}

fn stop(progress: Progress) -> ControlFlow<()> {
    assert!(progress.completed() <= progress.total());
    ControlFlow::Break(())
}

/// The same as `samples/scenario-1.toml`.
pub fn every_option() -> Result<Scenario, Error> {
    let red = Red::new(20.0, 60.0, 0.1)?
        .with_ewma_weight(0.01)?
        .with_gentle(false)
        .with_ecn(true);
    let direct = Link::new("a", "b", Rate::BitsPerSecond(8e6), 100)
        .with_delay(0.02)
        .with_service_scv(0.5)
        .with_loss_probability(0.001)
        .with_queue(red)
        .with_rate_change(2.0, Rate::PacketsPerSecond(500.0))
        .with_rate_change(3.0, Rate::BitsPerSecond(6e6))
        .with_outage(4.0, Some(5.0))
        .with_outage(9.0, None);
    let detour = [("a", "c"), ("c", "b")].map(|(from, to)| {
        Link::new(from, to, Rate::PacketsPerSecond(800.0), 50)
            .with_delay(0.03)
            .with_queue(DropTail)
    });
    let shortest = || Route::shortest("a", "b");
    let bulk = FlowGroup::new("bulk", NewReno::new(), Route::path(["a", "c", "b"]))
        .with_count(3)
        .with_start(0.5)
        .with_start_spread(1.0)
        .with_stop(8.0)
        .with_reverse_delay(0.05)
        .with_access_delay(0.01)
        .with_ecn(true);
    let video: Traffic = Udp::new(100.0, 0.0)?
        .with_rate_change(6.0, 200.0, 1.0)?
        .into();
    let voice = AdaptiveUdp::new(10.0, 50.0, 0.1, 0.2)?.with_scvs(0.0, 2.0)?;
    let sizes = [
        ("fixed", TransferSize::Fixed { packets: 5 }),
        (
            "exponential",
            TransferSize::Exponential { mean_packets: 5.0 },
        ),
        (
            "pareto",
            TransferSize::Pareto {
                mean_packets: 5.0,
                shape: 1.5,
            },
        ),
        (
            "lognormal",
            TransferSize::Lognormal {
                mean_packets: 5.0,
                scv: 2.0,
            },
        ),
        (
            "empirical",
            TransferSize::Empirical {
                packets: vec![1, 9],
            },
        ),
    ];
    Scenario::builder(10.0)
        .with_description("every field")
        .with_step(0.01)
        .with_packet_bytes(1000.0)
        .with_nodes(["a", "b", "c"])
        .with_link(direct)
        .with_links(detour)
        .with_group(bulk)
        .with_group(
            FlowGroup::new("video", video, shortest()).with_split("a", [("b", 0.75), ("c", 0.25)]),
        )
        .with_group(FlowGroup::new("voice", voice, shortest()))
        .with_groups(sizes.map(|(name, size)| {
            FlowGroup::new(name, Cubic::new(), shortest())
                .with_transfers(Transfers::new(2.0, size).with_max_concurrent(20))
        }))
        .build()
}

#[test]
fn a_scenario_shows_what_it_was_built_from() -> Outcome {
    let builder: ScenarioBuilder = every_option()?.to_builder();
    let scenario = builder.with_duration(20.0).build()?;
    assert_eq!(scenario.description(), Some("every field"));
    assert_eq!(
        (scenario.duration_s(), scenario.packet_bytes()),
        (20.0, 1000.0)
    );
    let link = &scenario.links()[0];
    assert_eq!(
        (link.name().as_str(), link.from(), link.to()),
        ("a->b", "a", "b")
    );
    assert_eq!(
        (link.rate(), link.buffer_packets(), link.delay_s()),
        (Rate::BitsPerSecond(8e6), 100, 0.02)
    );
    let [bulk, video, ..] = scenario.groups() else {
        panic!("groups are missing");
    };
    assert_eq!((bulk.name(), bulk.count()), ("bulk", 3));
    assert_eq!(
        bulk.route(),
        &Route::Path(vec!["a".into(), "c".into(), "b".into()])
    );
    assert_eq!(
        video.route(),
        &Route::Shortest {
            from: "a".into(),
            to: "b".into()
        }
    );
    Ok(())
}

#[test]
fn a_summary_of_an_overload_follows_from_the_rates() -> Outcome {
    for kernel in [Kernel::Bridge, Kernel::Laplace] {
        let ensemble = Ensemble::new(&overload()?)
            .with_replications(3)
            .with_seed(7)
            .with_threads(2)
            .with_kernel(kernel)
            .with_step(0.1)
            .with_window(2.0, 9.0);
        assert_close(ensemble.step_s()?, 0.1);
        let summary: Summary = ensemble.run()?;
        assert_eq!(
            (summary.replications(), summary.seed(), summary.kernel()),
            (3_u64, 7_u64, kernel)
        );
        assert_eq!(summary.warnings(), ensemble.warnings()?);
        assert_close(summary.step_s(), 0.1);
        assert_close(summary.window_s().1, 9.0);

        let link: &LinkSummary = summary.link("a->b")?;
        assert_eq!(link.name(), summary.links()[0].name());
        let group: &GroupSummary = summary.group("video")?;
        assert_eq!(group.name(), summary.groups()[0].name());
        let expected: [(Estimate, f64); 11] = [
            (link.mean_queue(), 100.0),
            (link.utilization(), 1.0),
            (link.loss_ratio(), 0.2),
            (link.mark_ratio(), 0.0),
            (link.throughput_pps(), 1000.0),
            (link.queueing_delay_s(), 0.1),
            (group.goodput_pps(), 1000.0),
            (group.loss_ratio(), 0.2),
            (group.round_trip_s(), 0.3),
            (group.mean_window(), 0.0),
            (group.timeouts_per_flow_per_s(), 0.0),
        ];
        for (estimate, value) in expected {
            assert_within(estimate.mean(), value, 0.02);
            assert!(estimate.ci95() <= 0.05 * value);
        }
        assert!(link.std_queue().mean() < 2.0);
        assert_eq!(ensemble.run_with_progress(stop), Err(Error::Cancelled));
    }
    Ok(())
}

#[test]
fn every_probe_gives_a_series() -> Outcome {
    let (link, group) = (|| "a->b".to_owned(), || "video".to_owned());
    let probes = [
        (Probe::Queue(link()), "queue", 100.0),
        (Probe::QueueingDelay(link()), "queueing_delay_s", 0.1),
        (Probe::Utilization(link()), "utilization", 1.0),
        (Probe::LossRatio(link()), "loss_ratio", 0.2),
        (Probe::Goodput(group()), "goodput_pps", 1000.0),
        (Probe::Window(group()), "window", 0.0),
        (Probe::RoundTrip(group()), "round_trip_s", 0.3),
    ];
    let summary = Ensemble::new(&overload()?)
        .with_replications(4)
        .with_series(1.0, probes.clone().map(|(probe, ..)| probe))
        .with_sample_paths([2])
        .run()?;
    assert_close(summary.times_s()[5], 5.0);
    assert_eq!(summary.series()[0].probe().subject(), "a->b");
    for (probe, quantity, value) in probes {
        assert_eq!(probe.quantity(), quantity);
        let series: &Series = summary.series_of(&probe).unwrap();
        let (replication, path) = series.sample_paths().next().unwrap();
        assert_eq!(replication, 2_u64);
        for found in [series.mean()[5], series.quantile(0.5)?[5], path[5]] {
            assert_within(found, value, 0.03);
        }
        assert!(series.deviation()[5].max(series.ci95()[5]) <= 0.05 * value);
    }
    Ok(())
}

#[test]
fn a_transfer_of_one_packet_takes_a_round_trip() -> Outcome {
    let link = Link::new("a", "b", Rate::PacketsPerSecond(1e6), 100).with_delay(0.1);
    let transfers = Transfers::new(100.0, TransferSize::Fixed { packets: 1 });
    let group = FlowGroup::new("web", Cubic::default(), Route::shortest("a", "b"))
        .with_transfers(transfers);
    let scenario = Scenario::builder(51.0)
        .with_link(link)
        .with_group(group)
        .build()?;
    let summary = Ensemble::new(&scenario)
        .with_replications(1)
        .with_warmup(1.0)
        .run()?;
    assert_eq!(summary.warnings(), [Warning::SingleReplication]);
    let transfers: TransferSummary<'_> = summary.groups()[0].transfers().unwrap();
    // Five deviations of a Poisson count.
    assert_within(transfers.completed() as f64, 5000.0, 0.07);
    assert_within(transfers.completions_per_s().mean(), 100.0, 0.07);
    // One step.
    assert_within(transfers.completion_time_s().mean(), 0.2, 0.13);
    assert_within(transfers.quantile(0.5)?, 0.2, 0.13);
    Ok(())
}

#[test]
fn shards_merge_into_the_whole_run() -> Outcome {
    let ensemble = Ensemble::new(&every_option()?).with_replications(4);
    let shards: [Shard; 2] = [ensemble.run_shard(2, 2)?, ensemble.run_shard(1, 2)?];
    assert_eq!(
        (
            shards[0].index(),
            shards[0].count(),
            shards[0].replications()
        ),
        (2, 2, 2..4)
    );
    let queue = |summary: Summary| summary.links()[0].mean_queue().mean();
    assert_close(queue(Summary::merge(shards)?), queue(ensemble.run()?));
    assert_eq!(
        ensemble.run_shard_with_progress(1, 2, stop),
        Err(Error::Cancelled)
    );
    Ok(())
}

#[test]
fn a_simulation_is_stepped_read_and_steered() -> Outcome {
    let scenario = overload()?;
    let mut simulation = Simulation::new(&scenario, 3)?;
    simulation.step()?;
    assert_close(simulation.time_s(), simulation.step_s());
    simulation.run_until(4.0)?;
    assert!(!simulation.is_finished() && simulation.warnings().is_empty());

    let link: LinkState = simulation.link("a->b")?;
    assert!(link.is_up() && link.queue().abs_diff(100) <= 2 && link.service().abs_diff(4000) <= 1);
    assert_eq!(
        link.arrivals(),
        link.departures() + link.lost() + link.held()
    );
    assert_eq!((link.marked(), link.rate_pps()), (0, 1000.0));
    assert_close(link.queueing_delay_s(), link.queue() as f64 / 1000.0);
    let group: FlowState = simulation.group("video")?;
    assert_eq!(
        group.sent(),
        group.acknowledged() + group.lost() + group.in_flight()
    );
    assert_eq!(group.delivered(), group.acknowledged());
    assert_eq!(
        (group.active(), group.timeouts(), group.window()),
        (2, 0, 0.0)
    );
    assert_within(group.round_trip_s(), 0.3, 0.03);
    assert!(simulation.flow("video", 1)?.sent().abs_diff(2500) <= 1);

    let mut first = Ensemble::new(&scenario).with_seed(3).replication(0)?;
    first.run_until(4.0)?;
    assert_eq!(first.link("a->b")?, link);

    simulation.set_link_rate("a->b", 500.0)?;
    simulation.set_flow_rate("video", 0.0)?;
    simulation.run_until(10.0)?;
    assert!(simulation.is_finished());
    assert_eq!(simulation.link("a->b")?.queue(), 0);
    Ok(())
}
