//! A source and a discipline written against the public traits alone.

use tss::rand::Rng;
use tss::{
    Discipline, Ensemble, Error, Feedback, FlowGroup, Offer, Route, Scenario, Source, Verdict,
};

use crate::networks::{assert_near, group, link, run, single, udp};

#[derive(Debug, Clone)]
pub struct FixedWindow {
    pub unused: u64,
}

impl Source for FixedWindow {
    fn step<R: Rng + ?Sized>(&mut self, feedback: &Feedback, _: &mut R) -> u64 {
        std::mem::take(&mut self.unused) + feedback.acknowledged() + feedback.lost()
    }
}

/// Lets no more than this many packets a step through.
#[derive(Debug, Clone)]
struct Policer(u64);

impl Discipline for Policer {
    fn admit<R: Rng + ?Sized>(&mut self, offer: &Offer, _: &mut R) -> Verdict {
        Verdict::default().with_dropped(offer.arrivals().saturating_sub(self.0))
    }
}

/// Little's law: what does not fit in the pipe of 201 packets waits.
#[test]
fn a_fixed_window_leaves_its_excess_in_the_queue() {
    for (window, queue) in [(300, 99.0), (20_000, 19_799.0)] {
        let scenario = single(
            400.0,
            link("a", "b", 1000.0, 50_000).with_delay(0.1),
            group(FixedWindow { unused: window }),
        );
        let summary = run(&scenario, 100.0, 2);
        assert!((summary.links()[0].mean_queue().mean() - queue).abs() < 1.0);
        assert_near(
            summary.groups()[0].round_trip_s().mean(),
            window as f64 / 1000.0,
            0.02,
        );
    }
}

#[test]
fn a_custom_discipline_decides_the_drops() {
    let scenario = single(
        10.0,
        link("a", "b", 1000.0, 50).with_queue(Policer(30)),
        group(udp(800.0, 0.0)),
    );
    assert_near(
        run(&scenario, 1.0, 2).links()[0].loss_ratio().mean(),
        0.25,
        1e-9,
    );
}

#[test]
fn a_source_that_floods_is_an_error_that_names_its_group() {
    let scenario = single(
        10.0,
        link("a", "b", 1000.0, 50).with_delay(0.1),
        group(FixedWindow {
            unused: u64::MAX / 2,
        }),
    );
    let error = Ensemble::new(&scenario).run().unwrap_err();
    assert!(matches!(error, Error::InGroup { group, .. } if group == "flows"));
}

/// On a crowded link, small groups share batches and are run once in a round trip.
#[test]
#[ignore = "slow"]
fn slow_groups_that_skip_steps_keep_their_round_trip_and_their_packets() {
    let round_trip_s = |index: usize| 0.04 + 0.004 * index as f64;
    let groups = (0..100).map(|index| {
        FlowGroup::new(
            format!("g{index}"),
            FixedWindow { unused: 20 },
            Route::path(["a", "b"]),
        )
        .with_count(100)
        .with_reverse_delay(round_trip_s(index))
        .with_stop(39.0)
    });
    let link = link("a", "b", 1e9, 100_000).with_loss_probability(0.01);
    let scenario = Scenario::builder(40.0)
        .with_approximate_crowds(true)
        .with_link(link)
        .with_groups(groups)
        .build()
        .unwrap();
    let ensemble = Ensemble::new(&scenario)
        .with_replications(2)
        .with_window(2.0, 38.0);
    for (index, group) in ensemble.run().unwrap().groups().iter().enumerate() {
        assert_near(
            group.goodput_pps().mean(),
            0.99 * 2000.0 / round_trip_s(index),
            0.02,
        );
    }

    let mut simulation = ensemble.replication(0).unwrap();
    simulation.run_until(40.0).unwrap();
    let groups = scenario
        .groups()
        .iter()
        .map(|group| simulation.group(group.name()).unwrap());
    let totals = groups.fold((0, 0), |sum, group| {
        (sum.0 + group.acknowledged(), sum.1 + group.lost())
    });
    let link = simulation.link("a->b").unwrap();
    assert_eq!(totals, (link.departures(), link.lost()));
}

#[test]
#[should_panic]
fn a_source_that_panics_does_not_hang_the_ensemble() {
    #[derive(Debug, Clone)]
    struct Broken;
    impl Source for Broken {
        fn step<R: Rng + ?Sized>(&mut self, _: &Feedback, rng: &mut R) -> u64 {
            assert!(!rng.next_u32().is_multiple_of(4096));
            0
        }
    }
    let scenario = single(
        10.0,
        link("a", "b", 1000.0, 50).with_delay(0.1),
        group(Broken),
    );
    let _ = Ensemble::new(&scenario)
        .with_replications(500)
        .with_threads(8)
        .run();
}
