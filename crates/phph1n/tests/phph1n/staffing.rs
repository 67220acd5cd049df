//! The fewest servers for a target.

use std::ops::ControlFlow;

use phph1n::{Error, PhaseType, Queue, Service, Solution, Target};
use proptest::prelude::*;

use crate::erlang::{erlang_b, erlang_c};
use crate::support::{assert_close, distribution, seeded};

fn calls(offered: f64) -> Queue {
    Queue::general(
        PhaseType::exponential(1.0 / offered).unwrap(),
        PhaseType::exponential(1.0).unwrap(),
    )
    .unwrap()
}

#[test]
fn erlangs_formulas_give_the_same_numbers() {
    for offered in [0.01, 10.0, 333.3, 9000.0] {
        let trunks = calls(offered)
            .with_waiting_room(0)
            .unwrap()
            .fewest_servers(Target::Loss(1e-3))
            .unwrap();
        assert!(erlang_b(trunks, offered) <= 1e-3 && erlang_b(trunks - 1, offered) > 1e-3);
        let late =
            |agents: usize| erlang_c(agents, offered) * (0.01 * (offered - agents as f64)).exp();
        let agents = calls(offered)
            .fewest_servers(Target::ServiceLevel {
                share: 0.95,
                within: 0.01,
            })
            .unwrap();
        assert!(late(agents) <= 0.05 && (agents == 1 || late(agents - 1) > 0.05));
    }
}

#[test]
fn a_target_out_of_reach_names_what_stops_it() {
    let level = Target::ServiceLevel {
        share: 0.8,
        within: 0.1,
    };
    let small = calls(10.0).with_capacity(9).unwrap();
    assert_eq!(
        small.fewest_servers(level),
        Err(Error::ServersAboveCapacity { capacity: 9 })
    );
    let detailed = Queue::general(
        PhaseType::exponential(0.01).unwrap(),
        PhaseType::erlang(5, 1.0).unwrap(),
    )
    .unwrap();
    assert!(matches!(
        detailed.fewest_servers(level),
        Err(Error::TooManyPhases {
            fitting_phases: 2,
            ..
        })
    ));
    let link = Queue::general(
        PhaseType::exponential(1.1).unwrap(),
        Service::constant(1.0).unwrap(),
    )
    .unwrap();
    for (queue, target) in [
        (link, level),
        (calls(1.0), Target::Loss(0.1)),
        (calls(1.0), Target::Abandonment(0.1)),
    ] {
        assert!(matches!(
            queue.fewest_servers(target),
            Err(Error::NotAvailable { .. })
        ));
    }
    assert!(matches!(
        calls(1.0).fewest_servers(Target::MeanSojourn(0.9)),
        Err(Error::SojournBelowService { .. })
    ));
    assert_eq!(
        calls(3.0).fewest_servers_with_progress(level, |_| ControlFlow::Break(())),
        Err(Error::Cancelled)
    );
}

#[test]
fn the_highest_load_of_a_pool_just_meets_its_target() {
    let pool = calls(1.0).with_servers(14).unwrap();
    let load = pool
        .highest_load(Target::MeanWait(erlang_c(14, 13.9) / 0.1))
        .unwrap();
    assert_close(load, 13.9 / 14.0, 1e-8);
    let impatient = pool.with_patience(0.5).unwrap();
    let load = impatient.highest_load(Target::Abandonment(0.3)).unwrap();
    assert_close(
        impatient
            .with_load(load)
            .unwrap()
            .solve()
            .unwrap()
            .abandonment_probability(),
        0.3,
        1e-7,
    );
}

fn is_met(target: Target, solution: &Solution) -> bool {
    match target {
        Target::Loss(loss) => solution.loss_probability() <= loss,
        Target::MeanWait(wait) => solution.mean_wait() <= wait,
        Target::Abandonment(share) => solution.abandonment_probability() <= share,
        Target::WaitQuantile { probability, wait } => {
            solution.wait_quantile(probability).unwrap() <= wait
        }
        Target::ServiceLevel { share, within } => solution.service_level(within).unwrap() >= share,
        _ => unreachable!(),
    }
}

proptest! {
    #![proptest_config(seeded(25))]

    #[test]
    fn the_answer_is_the_first_that_meets_the_target(
        gaps in distribution(2, 1.0), service in distribution(2, 1.0), offered in 0.2..12.0, bound in 0.001..0.6,
    ) {
        let queue = Queue::general(gaps, service).unwrap().with_load(offered).unwrap();
        let queue = queue.with_waiting_room(6).unwrap().with_patience(2.0).unwrap();
        for target in [
            Target::Loss(bound),
            Target::MeanWait(bound),
            Target::Abandonment(0.1 * bound),
            Target::WaitQuantile { probability: 0.9, wait: bound },
            Target::ServiceLevel { share: 1.0 - bound, within: 0.2 },
        ] {
            let first = (1..).find(|&servers| is_met(target, &queue.clone().with_servers(servers).unwrap().solve().unwrap()));
            prop_assert_eq!(queue.fewest_servers(target).ok(), first);
        }
    }
}
