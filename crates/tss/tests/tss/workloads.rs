//! Transfers at given times and from tables, their size classes, and equal-cost routes.

use tss::topology::{Flows, Network};
use tss::{
    Ensemble, Error, FlowGroup, NewReno, Route, Scenario, Simulation, Stack, Summary, TransferSize,
    Transfers,
};

use crate::networks::{assert_near, group, link, run, udp};

fn with_transfers(transfers: Transfers, flows: usize) -> Result<Scenario, Error> {
    let stack = Stack::linux().with_initial_window(1000)?;
    let flows = group(NewReno::new().with_stack(stack))
        .with_count(flows)
        .with_transfers(transfers);
    let link = link("a", "b", 1e5, 100_000).with_delay(0.005);
    Scenario::builder(20.0)
        .with_link(link)
        .with_group(flows)
        .build()
}

/// Five flows send 200 packets each at once, so the last ends 800 packets later than it could.
#[test]
fn an_incast_has_the_slowdown_of_its_queue() {
    let transfers = Transfers::at([2.0, 1.0], TransferSize::Fixed { packets: 200 });
    let summary = run(&with_transfers(transfers, 5).unwrap(), 0.0, 2);
    let classes = summary.groups()[0].transfers().unwrap().size_classes();
    let [class] = classes[..] else {
        panic!("{classes:?}")
    };
    assert_eq!(
        (
            class.least_packets(),
            class.most_packets(),
            class.completed()
        ),
        (101, Some(1000), 20)
    );
    assert_near(class.mean_time_s(), 0.016, 0.005);
    assert_near(class.time_quantile_s(1.0).unwrap(), 0.02, 0.005);
    assert_near(class.slowdown_quantile(0.0).unwrap(), 1.0, 0.005);
    assert_near(class.mean_slowdown(), 0.016 / 0.012, 0.005);
}

#[test]
fn sizes_follow_a_cumulative_table_in_packets_or_bytes() {
    let probabilities = vec![0.2, 0.6, 0.6, 1.0];
    let packets = vec![5.0, 45.0, 100.0, 300.0];
    let bytes = packets.iter().map(|packets| 1500.0 * packets).collect();
    for size in [
        TransferSize::CumulativeBytes {
            bytes,
            probabilities: probabilities.clone(),
        },
        TransferSize::Cumulative {
            packets,
            probabilities,
        },
    ] {
        let transfers = Transfers::new(200.0, size).with_size_classes([25, 5, 100, 200]);
        let scenario = with_transfers(transfers, 1).unwrap();
        let ensemble = Ensemble::new(&scenario).with_replications(8);
        let shards = [1, 2].map(|index| ensemble.run_shard(index, 2).unwrap());
        let summary = Summary::merge(shards).unwrap();
        let transfers = summary.groups()[0].transfers().unwrap();
        let classes = transfers.size_classes();
        assert_eq!(classes.len(), 5);
        for class in classes {
            assert_near(
                class.completed() as f64,
                0.2 * transfers.completed() as f64,
                0.05,
            );
        }
    }
}

#[test]
fn a_table_that_is_no_distribution_is_refused() {
    for (packets, probabilities, words) in [
        (vec![], vec![], "end at a probability of 1"),
        (vec![1.0, 2.0], vec![1.0], "one probability for each"),
        (vec![2.0, 1.0], vec![0.5, 1.0], "must not fall"),
        (vec![1.0, 2.0], vec![0.5, 0.9], "end at a probability of 1"),
        (vec![1.0, 2.0], vec![50.0, 100.0], "between 0 and 1"),
        (vec![f64::NAN], vec![1.0], "a size"),
    ] {
        let transfers = Transfers::new(
            1.0,
            TransferSize::Cumulative {
                packets,
                probabilities,
            },
        );
        let error = with_transfers(transfers, 1).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
}

/// From a to z by b, by c and d, or by c and e, all equally long. The way by f is longer.
fn diamond(flows: FlowGroup) -> Simulation {
    let hops = ["ab", "bg", "gz", "ac", "cd", "dz", "ce", "ez"].map(|hop| (hop, 0.01));
    let links = hops.into_iter().chain([("af", 0.02), ("fz", 0.02)]);
    let links =
        links.map(|(hop, delay_s)| link(&hop[..1], &hop[1..], 1e6, 1000).with_delay(delay_s));
    let scenario = Scenario::builder(30.0).with_links(links).with_group(flows);
    Simulation::new(&scenario.build().unwrap(), 1).unwrap()
}

fn arrivals_until(simulation: &mut Simulation, time_s: f64) -> [f64; 4] {
    let read = |simulation: &Simulation| {
        ["a->b", "c->d", "c->e", "a->f"].map(|name| simulation.link(name).unwrap().arrivals())
    };
    let before = read(simulation);
    simulation.run_until(time_s).unwrap();
    std::array::from_fn(|index| (read(simulation)[index] - before[index]) as f64)
}

#[test]
fn each_node_shares_its_flows_evenly_among_equal_routes() {
    let flows = FlowGroup::new("flows", udp(1.0, 0.0), Route::equal_cost("a", "z"));
    let mut alone = diamond(flows.clone());
    assert_eq!(
        arrivals_until(&mut alone, 30.0)
            .iter()
            .filter(|&&packets| packets > 0.0)
            .count(),
        1
    );

    let mut many = diamond(flows.with_count(8000));
    let [b, d, e, f] = arrivals_until(&mut many, 10.0);
    [(b, 4e4), (d, 2e4), (e, 2e4)]
        .into_iter()
        .for_each(|(found, share)| assert_near(found, share, 0.07));
    assert_eq!(f, 0.0);
    many.set_link_up("g->z", false).unwrap();
    let [b, d, e, _] = arrivals_until(&mut many, 20.0);
    assert_eq!(b, 0.0);
    [d, e]
        .into_iter()
        .for_each(|found| assert_near(found, 4e4, 0.07));
}

#[test]
fn each_transfer_draws_its_own_route() {
    let transfers = Transfers::new(300.0, TransferSize::Fixed { packets: 1 });
    let flows = FlowGroup::new("web", NewReno::new(), Route::equal_cost("a", "z"))
        .with_transfers(transfers);
    let [b, d, e, _] = arrivals_until(&mut diamond(flows), 30.0);
    [(b, 4500.0), (d, 2250.0), (e, 2250.0)]
        .into_iter()
        .for_each(|(found, share)| assert_near(found, share, 0.07));
}

#[test]
fn data_centres_have_their_textbook_sizes_and_use_every_link() {
    for (shape, nodes, links) in [
        (Network::fat_tree(4), 36, 96),
        (Network::leaf_spine(3, 2, 4), 17, 36),
    ] {
        let network = shape.unwrap().build().unwrap();
        assert_eq!(
            (network.nodes().len(), network.links().len()),
            (nodes, links)
        );
        let groups = Flows::new(udp(100.0, 0.0))
            .with_ecmp(true)
            .with_start_spread(0.0)
            .random(&network, 2000, 1)
            .unwrap();
        let summary = run(
            &network.scenario(0.2).with_groups(groups).build().unwrap(),
            0.0,
            2,
        );
        assert!(
            summary
                .links()
                .iter()
                .all(|link| link.utilization().mean() > 0.0)
        );
    }
    assert!(Network::fat_tree(3).is_err() && Network::leaf_spine(1, 1, 1).is_err());
}
