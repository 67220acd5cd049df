//! What comes back to a sender is what happened to its packets.

use std::sync::{Arc, Mutex};

use rand::{Rng, RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tss::{
    Cubic, Discipline, Ensemble, Feedback, FlowGroup, NewReno, Offer, Rate, Route, Scenario,
    Simulation, Source, Traffic, Verdict,
};

use crate::networks::{Wrapper, assert_near, group, link, log_uniform, run, single, udp};

/// Sends a packet whenever its last is back, and keeps each round trip that it is told.
#[derive(Debug, Clone, Default)]
struct Ping {
    begun: bool,
    round_trips_s: Arc<Mutex<Vec<f64>>>,
}

impl Source for Ping {
    fn step<R: Rng + ?Sized>(&mut self, feedback: &Feedback, _: &mut R) -> u64 {
        self.round_trips_s
            .lock()
            .unwrap()
            .push(feedback.round_trip_s());
        feedback.acknowledged() + u64::from(!std::mem::replace(&mut self.begun, true))
    }
}

#[test]
fn an_idle_round_trip_is_exact_in_every_sample() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for _ in 0..100 {
        let (hops, mut round_trip_s) = (rng.random_range(1..6), 0.0);
        let mut builder = Scenario::builder(1.0);
        for hop in 0..hops {
            let (rate_pps, delay_s) = (log_uniform(rng, 1e3, 1e7), log_uniform(rng, 1e-5, 0.05));
            let link = link(&format!("n{hop}"), &format!("n{}", hop + 1), rate_pps, 100);
            builder = builder.with_link(link.with_delay(delay_s));
            round_trip_s += 2.0 * delay_s + 1.0 / rate_pps;
        }
        let ping = Ping::default();
        let flow = FlowGroup::new(
            "ping",
            ping.clone(),
            Route::shortest("n0", format!("n{hops}")),
        );
        let scenario = builder
            .with_duration(200.0 * round_trip_s)
            .with_step(round_trip_s / log_uniform(rng, 4.0, 100.0))
            .with_group(flow);
        let mut simulation = Simulation::new(&scenario.build().unwrap(), 0).unwrap();
        simulation.run_until(200.0 * round_trip_s).unwrap();

        // The packets also take the time that they are said to.
        let acknowledged = simulation.group("ping").unwrap().acknowledged();
        assert!(acknowledged.abs_diff(200) <= 2, "{acknowledged}");
        for &sample_s in ping.round_trips_s.lock().unwrap().iter() {
            assert_near(sample_s, round_trip_s, 1e-5);
        }
    }
}

/// Marks this share of the arrivals.
#[derive(Debug, Clone)]
struct Marker(f64);

impl Discipline for Marker {
    fn admit<R: Rng + ?Sized>(&mut self, offer: &Offer, rng: &mut R) -> Verdict {
        let marked = self.0 * offer.arrivals() as f64 + rng.random::<f64>();
        Verdict::default().with_marked(marked as u64)
    }
}

/// The packets acknowledged and the echoes among them, behind two links that mark these shares and
/// one that loses some.
fn echoes(shares: [f64; 2], seed: u64) -> (u64, u64) {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let mut link = |from, to| {
        link(
            from,
            to,
            log_uniform(rng, 2e3, 2e4),
            rng.random_range(5..200),
        )
        .with_delay(log_uniform(rng, 1e-4, 0.05))
    };
    let links = [
        link("a", "b").with_queue(Marker(shares[0])),
        link("b", "c").with_queue(Marker(shares[1])),
        link("c", "d").with_loss_probability(0.2),
    ];
    let flows = FlowGroup::new(
        "flows",
        udp(1000.0, (seed % 2) as f64),
        Route::shortest("a", "d"),
    );
    let flows = flows.with_count(5).with_ecn(true).with_stop(19.0);
    let scenario = Scenario::builder(20.0).with_links(links).with_group(flows);
    let mut simulation = Simulation::new(&scenario.build().unwrap(), seed).unwrap();
    simulation.run_until(20.0).unwrap();
    let flows = simulation.group("flows").unwrap();
    assert_eq!(
        flows.acknowledged(),
        simulation.link("c->d").unwrap().departures()
    );
    (flows.acknowledged(), flows.marked())
}

#[test]
fn echoes_equal_the_marked_packets_that_are_delivered() {
    for seed in 0..20 {
        for shares in [[1.0, 1.0], [1.0, 0.0], [0.3, 1.0]] {
            let (acknowledged, marked) = echoes(shares, seed);
            assert_eq!(marked, acknowledged);
        }
        assert_eq!(echoes([0.0, 0.0], seed).1, 0);
        let (acknowledged, marked) = echoes([0.5, 0.4], seed);
        assert_near(marked as f64, acknowledged as f64 * (1.0 - 0.5 * 0.6), 0.02);
    }
}

#[test]
fn timeouts_fire_when_a_link_fails_or_stalls() {
    let sources: [Traffic; 3] = [
        NewReno::new().into(),
        Cubic::new().into(),
        Wrapper(NewReno::new()).into(),
    ];
    let working = || link("a", "b", 1000.0, 20).with_delay(0.02);
    let stalled = working()
        .with_rate_change(10.0, Rate::PacketsPerSecond(1e-6))
        .with_rate_change(20.0, Rate::PacketsPerSecond(1000.0));
    for source in sources {
        for link in [working().with_outage(10.0, Some(20.0)), stalled.clone()] {
            let mut simulation =
                Simulation::new(&single(40.0, link, group(source.clone())), 1).unwrap();
            let [before, during, resumed, end] = [10.0, 20.0, 30.0, 40.0].map(|time_s| {
                simulation.run_until(time_s).unwrap();
                simulation.group("flows").unwrap()
            });
            // After 0.2, 0.6, 1.4, 3.0 and 6.2 s.
            assert_eq!(
                (during.timeouts() - before.timeouts(), during.window()),
                (5, 1.0)
            );
            assert!(end.delivered() - resumed.delivered() > 8000);
        }
    }
}

#[test]
fn flows_across_several_bottlenecks_lose_about_the_sum_of_their_losses() {
    let nodes = ["a", "b", "c", "d"];
    let links = nodes
        .windows(2)
        .map(|ends| link(ends[0], ends[1], 20e6 / 12e3, 100).with_delay(0.01));
    let groups = nodes.windows(2).chain([&nodes[..]]).map(|path| {
        FlowGroup::new(
            path.concat(),
            Cubic::new(),
            Route::path(path.iter().copied()),
        )
        .with_count(3)
        .with_start_spread(2.0)
    });
    let scenario = Scenario::builder(60.0)
        .with_links(links)
        .with_groups(groups);
    let summary = run(&scenario.build().unwrap(), 15.0, 20);
    let loss = |group: &str| summary.group(group).unwrap().loss_ratio().mean();
    // Each link's own flows arrive in the gaps that it left them, and so lose a little less.
    let ratio = loss("abcd") / (loss("ab") + loss("bc") + loss("cd"));
    assert!((1.0..1.5).contains(&ratio), "{ratio}");
}

#[test]
fn a_delay_longer_than_the_run_needs_no_memory() {
    let scenario = single(
        1.0,
        link("a", "b", 1e3, 10).with_delay(1e18),
        group(udp(1e3, 0.0)),
    );
    let summary = Ensemble::new(&scenario).with_step(1e-4).run().unwrap();
    assert_eq!(summary.groups()[0].goodput_pps().mean(), 0.0);
}
