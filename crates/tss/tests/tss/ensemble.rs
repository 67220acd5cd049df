//! Statistics, seeds, threads, progress and shards.

use std::ops::ControlFlow;

use tss::{
    Cubic, Ensemble, Error, FlowGroup, Kernel, NewReno, Probe, Route, Shard, Simulation, Summary,
    TransferSize, Transfers, Warning,
};

use crate::networks::{assert_near, bottleneck, group, link, queue_probe, single, udp};

pub fn recorded(replications: u64) -> Ensemble {
    let web = Transfers::new(3.0, TransferSize::Exponential { mean_packets: 20.0 });
    let web = FlowGroup::new("web", Cubic::new(), Route::path(["a", "b"])).with_transfers(web);
    Ensemble::new(
        &bottleneck(30.0, 10)
            .to_builder()
            .with_group(web)
            .build()
            .unwrap(),
    )
    .with_replications(replications)
    .with_step(0.05)
    .with_warmup(5.0)
    .with_series(1.0, [queue_probe(), Probe::Goodput("flows".into())])
    .with_sample_paths([0, replications - 1])
}

#[test]
fn any_number_of_threads_gives_the_same_bits_and_another_seed_does_not() {
    let run = |threads, seed| {
        recorded(13)
            .with_threads(threads)
            .with_seed(seed)
            .run()
            .unwrap()
    };
    assert_eq!(run(1, 7), run(2, 7));
    assert_eq!(run(1, 7), run(40, 7));
    assert_ne!(run(1, 7).links(), run(1, 8).links());
}

#[test]
fn an_unrelated_link_and_flow_leave_the_others_unchanged() {
    let (shared, flows) = (
        link("a", "b", 1000.0, 50)
            .with_delay(0.1)
            .with_service_scv(0.3),
        group(NewReno::new()).with_count(9),
    );
    let alone = single(30.0, shared.clone(), flows.clone());
    let other = FlowGroup::new("other", NewReno::new(), Route::path(["x", "y"])).with_count(3);
    let both = single(
        30.0,
        link("x", "y", 500.0, 20)
            .with_delay(0.3)
            .with_service_scv(1.0),
        other,
    );
    let both = both
        .to_builder()
        .with_link(shared)
        .with_group(flows)
        .build()
        .unwrap();
    let [alone, both] =
        [alone, both].map(|scenario| Ensemble::new(&scenario).with_replications(3).run().unwrap());
    assert_eq!(alone.link("a->b"), both.link("a->b"));
    assert_eq!(alone.group("flows"), both.group("flows"));
}

#[test]
fn streaming_statistics_equal_those_of_the_stored_paths() {
    let ensemble = recorded(9)
        .with_series(0.05, [queue_probe()])
        .with_sample_paths(0..9);
    let summary = ensemble.run().unwrap();
    let series = summary.series_of(&queue_probe()).unwrap();
    let paths: Vec<_> = series.sample_paths().map(|path| path.1).collect();
    let moments = |values: &[f64], freedom: f64| {
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        (
            mean,
            (values
                .iter()
                .map(|value| (value - mean).powi(2))
                .sum::<f64>()
                / freedom)
                .sqrt(),
        )
    };

    let mut at_20_s: Vec<_> = paths.iter().map(|path| path[400]).collect();
    at_20_s.sort_by(f64::total_cmp);
    assert_eq!(summary.times_s()[400], 20.0);
    assert_near(series.mean()[400], moments(&at_20_s, 8.0).0, 1e-12);
    assert_near(series.deviation()[400], moments(&at_20_s, 8.0).1, 1e-12);
    assert_near(series.quantile(0.5).unwrap()[400], at_20_s[4], 0.004);

    let (means, deviations): (Vec<_>, Vec<_>) = paths
        .iter()
        .map(|path| moments(&path[101..], 500.0))
        .unzip();
    let link = &summary.links()[0];
    assert_near(link.mean_queue().mean(), moments(&means, 8.0).0, 1e-12);
    assert_near(
        link.mean_queue().ci95(),
        2.306 * moments(&means, 8.0).1 / 3.0,
        1e-3,
    );
    assert_near(link.std_queue().mean(), moments(&deviations, 8.0).0, 1e-12);

    let mut by_hand = ensemble.replication(4).unwrap();
    by_hand.run_until(20.0).unwrap();
    assert_eq!(by_hand.link("a->b").unwrap().queue() as f64, paths[4][400]);
}

/// With true coverage 95%, fewer than 178 of 200 has a chance of 2e-4.
#[test]
fn intervals_cover_the_truth_even_for_one_replication() {
    let scenario = single(20.0, link("a", "b", 1000.0, 100), group(udp(500.0, 1.0)));
    for replications in [1, 3] {
        let ensemble = Ensemble::new(&scenario)
            .with_replications(replications)
            .with_threads(1)
            .with_warmup(1.0);
        let estimates = (0..200)
            .map(|seed| ensemble.clone().with_seed(seed).run().unwrap().links()[0].utilization());
        let covered = estimates
            .filter(|estimate| (estimate.mean() - 0.5).abs() <= estimate.ci95())
            .count();
        assert!((178..200).contains(&covered), "{covered}");
        assert_eq!(
            ensemble
                .warnings()
                .unwrap()
                .contains(&Warning::SingleReplication),
            replications == 1
        );
    }
}

#[test]
fn progress_rises_to_its_total_and_can_cancel() {
    for threads in [1, 3] {
        let mut seen = Vec::new();
        let watch = |progress: tss::Progress| {
            seen.push((progress.completed(), progress.total()));
            ControlFlow::Continue(())
        };
        recorded(5)
            .with_threads(threads)
            .run_with_progress(watch)
            .unwrap();
        assert!(seen.is_sorted());
        assert_eq!(seen.last(), Some(&(3000, 3000)));

        let endless = Ensemble::new(&bottleneck(2e5, 100)).with_threads(threads);
        assert_eq!(
            endless.run_with_progress(|_| ControlFlow::Break(())),
            Err(Error::Cancelled)
        );
    }
}

#[test]
fn rates_can_be_changed_between_steps() {
    let mut simulation = Simulation::new(
        &single(10.0, link("a", "b", 1000.0, 9000), group(udp(500.0, 0.0))),
        0,
    )
    .unwrap();
    simulation.run_until(4.0).unwrap();
    simulation.set_flow_rate("flows", 1500.0).unwrap();
    simulation.run_until(10.0).unwrap();
    assert!(simulation.link("a->b").unwrap().queue().abs_diff(3000) <= 1);
    assert_eq!(simulation.step(), Err(Error::Finished { duration_s: 10.0 }));
    assert!(simulation.set_link_rate("a->b", f64::NAN).is_err());
    let mut tcp = Simulation::new(&bottleneck(1.0, 1), 0).unwrap();
    assert_eq!(
        tcp.set_flow_rate("flows", 1.0),
        Err(Error::NoRate {
            group: "flows".into()
        })
    );
}

fn shards(ensemble: &Ensemble, count: u64) -> Vec<Shard> {
    (1..=count)
        .map(|index| ensemble.run_shard(index, count).unwrap())
        .collect()
}

#[test]
fn shards_merge_to_the_single_machine_result() {
    for (replications, count) in [(10, 3), (2, 5), (1, 2)] {
        let ensemble = recorded(replications);
        let (whole, merged) = (
            ensemble.run().unwrap(),
            Summary::merge(shards(&ensemble, count).into_iter().rev()).unwrap(),
        );
        let [a, b] = [&whole, &merged].map(|summary| summary.links()[0].mean_queue());
        assert_near(a.mean(), b.mean(), 1e-12);
        assert_near(a.ci95(), b.ci95(), 1e-10);
        let [a, b] =
            [&whole, &merged].map(|summary| summary.groups()[1].transfers().unwrap().quantile(0.9));
        assert_eq!(a, b);
        let [a, b] = [&whole, &merged].map(|summary| &summary.series()[1]);
        assert_eq!(a.quantile(0.25), b.quantile(0.25));
        assert!(a.sample_paths().eq(b.sample_paths()));
        assert_near(a.mean()[20], b.mean()[20], 1e-12);
        assert_eq!(whole.warnings(), merged.warnings());
    }
}

#[test]
fn a_missing_repeated_or_foreign_shard_is_named() {
    let all = shards(&recorded(6), 3);
    let merge = |indices: &[usize]| {
        Summary::merge(indices.iter().map(|&index| all[index].clone())).unwrap_err()
    };
    assert_eq!(merge(&[0, 2]), Error::MissingShard { index: 2, count: 3 });
    assert_eq!(merge(&[1, 0]), Error::MissingShard { index: 3, count: 3 });
    assert_eq!(
        merge(&[1, 0, 2, 1]),
        Error::RepeatedShard {
            index: 2,
            count: 3,
            position: 3
        }
    );
    assert!(matches!(merge(&[]), Error::Empty { .. }));
    assert_eq!(
        recorded(6).run_shard(0, 3),
        Err(Error::NoSuchShard { index: 0, count: 3 })
    );

    let foreign = [
        ("seed", recorded(6).with_seed(1)),
        ("number of replications", recorded(7)),
        ("kernel", recorded(6).with_kernel(Kernel::Laplace)),
        ("step", recorded(6).with_step(0.04)),
        ("measuring window", recorded(6).with_warmup(6.0)),
        (
            "choice of series",
            recorded(6).with_series(2.0, [queue_probe()]),
        ),
        (
            "scenario",
            Ensemble::new(&bottleneck(30.0, 11)).with_replications(6),
        ),
    ];
    for (differs, ensemble) in foreign {
        let merged = Summary::merge([
            ensemble.run_shard(1, 3).unwrap(),
            all[1].clone(),
            all[2].clone(),
        ]);
        assert_eq!(
            merged,
            Err(Error::ForeignShard {
                index: 1,
                count: 3,
                position: 0,
                differs
            })
        );
    }
}
