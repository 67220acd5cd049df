//! Packets are conserved on random networks, at every step and for every flow.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tss::{
    AdaptiveUdp, Cubic, Ensemble, FlowGroup, Kernel, Link, NewReno, Rate, Red, Route, Scenario,
    Simulation, Traffic, TransferSize, Transfers,
};

use crate::networks::{link, log_uniform, udp};

const SENDING_S: f64 = 6.0;

fn random_link(rng: &mut ChaCha8Rng, from: &str, to: &str, scale: f64) -> Link {
    let rate_pps = scale * log_uniform(rng, 100.0, 3000.0);
    let buffer = (rate_pps * log_uniform(rng, 1e-4, 0.4)) as usize;
    let mut link = link(from, to, rate_pps, buffer)
        .with_delay(log_uniform(rng, 1e-5, 0.1))
        .with_service_scv([0.0, 0.0, 0.05, 1.0, 3.0][rng.random_range(0..5)]);
    match rng.random_range(0..8) {
        0 => link = link.with_loss_probability(log_uniform(rng, 1e-3, 0.5)),
        1 | 2 => link = link.with_queue(Red::new(2.0, 20.0, 0.2).unwrap().with_ecn(rng.random())),
        3 => link = link.with_outage(rng.random_range(0.0..2.0), Some(rng.random_range(2.0..4.0))),
        4 => {
            link = link.with_rate_change(
                2.0,
                Rate::PacketsPerSecond(rate_pps * rng.random_range(0.5..3.0)),
            )
        }
        _ => {}
    }
    link
}

fn random_group(rng: &mut ChaCha8Rng, name: String, route: Route, scale: f64) -> FlowGroup {
    let kind = rng.random_range(0..6);
    let traffic: Traffic = match kind {
        0 => udp(
            scale * log_uniform(rng, 1.0, 2000.0),
            rng.random_range(0..3).into(),
        )
        .into(),
        1 => AdaptiveUdp::new(10.0, 900.0 * scale, 0.1, 0.3)
            .unwrap()
            .into(),
        2 => Cubic::new().into(),
        _ => NewReno::new().into(),
    };
    let group = FlowGroup::new(name, traffic, route).with_count(rng.random_range(1..8));
    let group = group
        .with_stop(SENDING_S)
        .with_ecn(rng.random())
        .with_access_delay(rng.random_range(0.0..0.1));
    if kind >= 2 && rng.random_bool(0.3) {
        let size = TransferSize::Pareto {
            mean_packets: 8.0,
            shape: 2.5,
        };
        return group.with_transfers(Transfers::new(1.0, size).with_max_concurrent(6));
    }
    group.with_start_spread(1.0)
}

/// A two-way ring, so that routes depend on each other in circles and can go round a failure.
fn random_scenario(seed: u64) -> Scenario {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let count = rng.random_range(3..8);
    let scale = [1.0, 1.0, 1000.0][rng.random_range(0..3)];
    let node = |index: usize| format!("n{}", index % count);
    let mut builder = Scenario::builder(SENDING_S + 12.0).with_step(0.025);
    for index in 0..count {
        let (here, next) = (node(index), node(index + 1));
        builder = builder.with_links([
            random_link(rng, &here, &next, scale),
            random_link(rng, &next, &here, scale),
        ]);
    }
    for index in 0..rng.random_range(1..9) {
        let (from, hops) = (rng.random_range(0..count), rng.random_range(1..count));
        let route = if rng.random() {
            Route::path((from..=from + hops).map(node))
        } else {
            Route::shortest(node(from), node(from + hops))
        };
        builder = builder.with_group(random_group(rng, format!("g{index}"), route, scale));
    }
    builder.build().unwrap()
}

fn check_step(scenario: &Scenario, before: &Simulation, after: &Simulation) {
    let mut dropped = 0;
    for link in scenario.links() {
        let (old, new) = (
            before.link(&link.name()).unwrap(),
            after.link(&link.name()).unwrap(),
        );
        assert_eq!(new.arrivals(), new.departures() + new.lost() + new.held());
        assert!(new.queue() <= link.buffer_packets() as u64);
        // These subtractions also check that no count is negative.
        assert!(new.departures() - old.departures() <= new.service() - old.service());
        dropped += new.lost();
    }
    let mut reported = 0;
    for group in scenario.groups() {
        let flows = (0..).map_while(|index| {
            Some((
                before.flow(group.name(), index).ok()?,
                after.flow(group.name(), index).ok()?,
            ))
        });
        for (old, new) in flows {
            assert!(new.sent() >= old.sent());
            assert!(
                (new.acknowledged() - old.acknowledged()) + (new.lost() - old.lost())
                    <= old.in_flight()
            );
            assert!(new.window().is_finite() && new.round_trip_s() > 0.0);
            reported += new.lost();
        }
    }
    assert!(reported <= dropped);
}

fn conserve(kernel: Kernel, networks: u64) {
    let mut drained = 0;
    for seed in 0..networks {
        let scenario = random_scenario(seed);
        let mut simulation = Ensemble::new(&scenario)
            .with_kernel(kernel)
            .replication(seed)
            .unwrap();
        while simulation.time_s() < SENDING_S {
            let before = simulation.clone();
            simulation.step().unwrap();
            check_step(&scenario, &before, &simulation);
        }
        simulation.run_until(scenario.duration_s()).unwrap();

        // Once the network is empty, every packet dropped has been charged to a flow.
        let groups: Vec<_> = scenario
            .groups()
            .iter()
            .map(|group| simulation.group(group.name()).unwrap())
            .collect();
        let links: Vec<_> = scenario
            .links()
            .iter()
            .map(|link| simulation.link(&link.name()).unwrap())
            .collect();
        if groups.iter().all(|group| group.active() == 0) {
            assert!(
                groups.iter().all(|group| group.in_flight() == 0),
                "network {seed}"
            );
            assert_eq!(
                groups.iter().map(|g| g.lost()).sum::<u64>(),
                links.iter().map(|l| l.lost()).sum::<u64>()
            );
            drained += 1;
        }
    }
    // In the others a transfer is still backing off.
    assert!(drained >= networks / 3);
}

#[test]
fn the_bridge_kernel_conserves_packets() {
    conserve(Kernel::Bridge, 200);
}

#[test]
fn the_laplace_kernel_conserves_packets() {
    conserve(Kernel::Laplace, 40);
}

/// The first link of each path gives a second count of what its only flow sent, and so on down the
/// line.
#[test]
fn a_flows_own_packets_balance_at_each_link_that_it_shares() {
    let edges = ["x", "y", "z"];
    let mut builder =
        Scenario::builder(12.0).with_link(link("a", "b", 900.0, 30).with_service_scv(0.3));
    for edge in edges {
        let (from, to) = (format!("{edge}0"), format!("{edge}1"));
        builder = builder
            .with_links([
                link(&from, "a", 700.0, 10),
                link("b", &to, 400.0, 10).with_delay(0.04),
            ])
            .with_group(
                FlowGroup::new(edge, NewReno::new(), Route::shortest(from, to)).with_stop(10.0),
            );
    }
    let mut simulation = Simulation::new(&builder.build().unwrap(), 0).unwrap();
    simulation.run_until(12.0).unwrap();
    let mut lost_in_the_middle = 0;
    for edge in edges {
        let flow = simulation.group(edge).unwrap();
        let first = simulation.link(&format!("{edge}0->a")).unwrap();
        let last = simulation.link(&format!("b->{edge}1")).unwrap();
        let lost = first.departures() - last.arrivals();
        assert_eq!(
            (flow.sent(), flow.acknowledged()),
            (first.arrivals(), last.departures())
        );
        assert_eq!(flow.lost(), first.lost() + lost + last.lost());
        assert!(lost > 0);
        lost_in_the_middle += lost;
    }
    assert_eq!(simulation.link("a->b").unwrap().lost(), lost_in_the_middle);
}
