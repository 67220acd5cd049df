//! Disciplines that use the clock, the waiting time, the decision at dequeue and several queues.

use rand::Rng;
use tss::{
    Departures, Discipline, Ensemble, FlowGroup, NewReno, Offer, Route, Scenario, Simulation,
    Verdict,
};

use crate::networks::{assert_near, group, link, run, single, udp};

/// From 10 s on, admits nothing while the wait is over 50 ms.
#[derive(Debug, Clone)]
struct Gate;

impl Discipline for Gate {
    fn admit<R: Rng + ?Sized>(&mut self, offer: &Offer, _: &mut R) -> Verdict {
        let shut = offer.time_s() >= 10.0 && offer.waiting_s() > 0.05;
        Verdict::default().with_dropped(if shut { offer.arrivals() } else { 0 })
    }
}

#[test]
fn a_discipline_knows_the_time_and_the_wait() {
    let link = link("a", "b", 1000.0, 500).with_queue(Gate);
    let ensemble = Ensemble::new(&single(20.0, link, group(udp(1500.0, 0.0)))).with_step(0.001);
    for (window_s, queue) in [((5.0, 10.0), 500.0), ((11.0, 20.0), 50.0)] {
        let ensemble = ensemble
            .clone()
            .with_replications(2)
            .with_window(window_s.0, window_s.1);
        assert_near(
            ensemble.run().unwrap().links()[0].mean_queue().mean(),
            queue,
            0.03,
        );
    }
}

/// Drops at the head whatever has waited over 0.1 s.
#[derive(Debug, Clone)]
struct Deadline;

impl Discipline for Deadline {
    fn admit<R: Rng + ?Sized>(&mut self, _: &Offer, _: &mut R) -> Verdict {
        Verdict::default()
    }

    fn dequeue<R: Rng + ?Sized>(&mut self, departures: &Departures, _: &mut R) -> Verdict {
        let late = departures.shortest_wait_s() > 0.1;
        Verdict::default().with_dropped(if late { departures.packets() } else { 0 })
    }
}

#[test]
fn a_drop_at_the_head_costs_the_link_no_time() {
    let link = link("a", "b", 1000.0, 5000).with_queue(Deadline);
    let flows = group(udp(1250.0, 0.0)).with_stop(59.0);
    let ensemble = Ensemble::new(&single(60.0, link, flows)).with_step(0.005);
    let summary = ensemble
        .clone()
        .with_replications(2)
        .with_window(5.0, 59.0)
        .run()
        .unwrap();
    let link = &summary.links()[0];
    assert_near(link.throughput_pps().mean(), 1000.0, 0.005);
    assert_near(link.loss_ratio().mean(), 0.2, 0.01);
    assert_near(link.mean_queue().mean(), 0.1 * 1250.0, 0.05);

    let mut simulation = ensemble.replication(0).unwrap();
    simulation.run_until(60.0).unwrap();
    let (link, flows) = (
        simulation.link("a->b").unwrap(),
        simulation.group("flows").unwrap(),
    );
    assert_eq!(
        (link.departures(), link.lost()),
        (flows.acknowledged(), flows.lost())
    );
}

#[derive(Debug, Clone)]
struct FlowQueues;

impl Discipline for FlowQueues {
    fn admit<R: Rng + ?Sized>(&mut self, _: &Offer, _: &mut R) -> Verdict {
        Verdict::default()
    }

    fn queues(&self) -> usize {
        1024
    }
}

fn fair_link(groups: impl IntoIterator<Item = FlowGroup>) -> Scenario {
    let link = link("a", "b", 1000.0, 200)
        .with_delay(0.02)
        .with_queue(FlowQueues);
    Scenario::builder(60.0)
        .with_link(link)
        .with_groups(groups)
        .build()
        .unwrap()
}

fn named(name: &str, source: impl Into<tss::Traffic>) -> FlowGroup {
    FlowGroup::new(name, source, Route::path(["a", "b"]))
}

#[test]
fn several_queues_share_a_link_by_max_min_fairness() {
    let rates_pps = [10.0, 190.0, 600.0, 5000.0];
    let scenario =
        fair_link(rates_pps.map(|rate_pps| named(&rate_pps.to_string(), udp(rate_pps, 0.0))));
    let summary = run(&scenario, 10.0, 2);
    for (group, share_pps) in summary.groups().iter().zip([10.0, 190.0, 400.0, 400.0]) {
        assert_near(group.goodput_pps().mean(), share_pps, 0.02);
    }
    // The sparse flow does not wait, while the buffer is full.
    assert_near(summary.groups()[0].round_trip_s().mean(), 0.041, 0.03);
    assert_near(summary.links()[0].mean_queue().mean(), 200.0, 0.03);
}

#[test]
fn several_queues_protect_tcp_from_a_flood_and_conserve_packets() {
    let groups = [
        named("tcp", NewReno::new()).with_count(3),
        named("flood", udp(3000.0, 1.0)),
    ];
    let scenario = fair_link(groups.map(|group| group.with_stop(55.0)));
    let summary = Ensemble::new(&scenario)
        .with_replications(2)
        .with_window(10.0, 55.0)
        .run()
        .unwrap();
    assert_near(summary.groups()[0].goodput_pps().mean(), 750.0, 0.05);
    assert_near(summary.links()[0].throughput_pps().mean(), 1000.0, 0.01);

    let mut simulation = Simulation::new(&scenario, 0).unwrap();
    simulation.run_until(60.0).unwrap();
    let groups = ["tcp", "flood"].map(|name| simulation.group(name).unwrap());
    let link = simulation.link("a->b").unwrap();
    assert_eq!(
        link.departures(),
        groups[0].acknowledged() + groups[1].acknowledged()
    );
    assert_eq!(link.lost(), groups[0].lost() + groups[1].lost());
}
