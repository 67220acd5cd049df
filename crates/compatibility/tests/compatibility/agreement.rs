//! The crates against each other, where their models overlap.

use discrete::continuous;
use phasetype::PhaseType;
use tss::{Ensemble, FlowGroup, Link, Rate, Route, Scenario, Udp};

use crate::Outcome;

/// Loads and capacities, with losses from 1e-5 to 0.2.
const CASES: [(f64, usize); 4] = [(0.5, 8), (0.9, 2), (0.9, 20), (1.2, 10)];

/// Holds errors at the sizes n, 2n and 4n to the law c/n + O(1/n²).
///
/// Over both doublings the error must fall by about four. Richardson's extrapolation removes c/n,
/// so what it leaves must fall by about four in one doubling, which it cannot if the limit is
/// wrong.
#[track_caller]
fn assert_first_order(errors: [f64; 3]) {
    let [first, second, third] = errors;
    assert!(third.abs() <= first.abs() / 3.0, "{errors:?}");
    let (coarse, fine) = (2.0 * second - first, 2.0 * third - second);
    assert!(fine.abs() <= coarse.abs() / 3.0 + 1e-10, "{errors:?}");
}

fn exact(load: f64, arrival_scv: f64, service_scv: f64, capacity: usize) -> phph1n::Solution {
    let arrivals = PhaseType::from_mean_scv(1.0 / load, arrival_scv).unwrap();
    let service = PhaseType::from_mean_scv(1.0, service_scv).unwrap();
    phph1n::Queue::new(arrivals, service, capacity)
        .unwrap()
        .solve()
        .unwrap()
}

#[test]
fn the_slotted_queue_tends_to_md1k_as_packets_grow() -> Outcome {
    for (load, capacity) in CASES {
        let limit = continuous::Queue::new(load, capacity)?.solve()?;
        let slotted = [200, 400, 800].map(|bytes| {
            let arrivals = discrete::Arrivals::new(load, bytes).unwrap();
            discrete::Queue::new(arrivals, capacity * bytes - 1)
                .unwrap()
                .solve()
                .unwrap()
        });
        assert_first_order(
            slotted.map(|found| found.loss_probability() / limit.loss_probability() - 1.0),
        );
    }
    Ok(())
}

#[test]
fn the_exact_queue_tends_to_md1k_as_erlang_service_grows() -> Outcome {
    for (load, capacity) in CASES {
        let limit = continuous::Queue::new(load, capacity)?.solve()?;
        let erlang = [100.0, 200.0, 400.0].map(|phases| exact(load, 1.0, 1.0 / phases, capacity));
        let erlang = erlang.each_ref();
        assert_first_order(
            erlang.map(|found| found.loss_probability() / limit.loss_probability() - 1.0),
        );
        assert_first_order(erlang.map(|found| found.mean_number() - limit.mean_number()));
    }
    Ok(())
}

/// In heavy traffic the load is 1 − θ/K, and the diffusion's error falls as 1/K.
#[test]
fn the_stationary_diffusion_approaches_the_exact_queue_in_heavy_traffic() {
    for (theta, arrival_scv, service_scv) in [(2.0, 1.0, 0.25), (3.0, 4.0, 0.5), (-2.0, 0.5, 2.0)] {
        let errors = [200, 400, 800].map(|capacity| {
            let load = 1.0 - theta / capacity as f64;
            let exact = exact(load, arrival_scv, service_scv, capacity);
            let law = diffusion::Queue::new(load, arrival_scv, 1.0, service_scv, capacity)
                .unwrap()
                .stationary();
            let half: f64 = exact.probabilities()[..capacity / 2].iter().sum();
            [
                law.mean() / exact.mean_number() - 1.0,
                law.cdf((capacity / 2) as f64).unwrap() / half - 1.0,
                law.full_probability() / exact.loss_probability() - 1.0,
            ]
        });
        for quantity in 0..3 {
            assert_first_order(errors.map(|error| error[quantity]));
        }
    }
}

/// A diffusion places each barrier to within a packet, which is an error of order 1/K. So the run
/// must lie between the answers for two packets less and two more, give or take twice its interval.
#[test]
fn a_run_on_one_link_agrees_with_the_exact_queue_and_the_diffusion() -> Outcome {
    const CAPACITY: usize = 60;
    for (load, service_scv) in [(0.97, 1.0), (0.99, 0.25), (1.02, 0.5)] {
        let link = Link::new("a", "b", Rate::PacketsPerSecond(1000.0), CAPACITY - 1)
            .with_service_scv(service_scv);
        let group = FlowGroup::new(
            "poisson",
            Udp::new(1000.0 * load, 1.0)?,
            Route::path(["a", "b"]),
        );
        let scenario = Scenario::builder(1000.0)
            .with_link(link)
            .with_group(group)
            .build()?;
        let summary = Ensemble::new(&scenario)
            .with_replications(10)
            .with_warmup(20.0)
            .run()?;
        let run = [
            summary.links()[0].mean_queue(),
            summary.links()[0].loss_ratio(),
        ];

        let by_phph1n = |capacity| {
            let solution = exact(load, 1.0, service_scv, capacity);
            [
                solution.mean_number() - solution.utilization(),
                solution.loss_probability(),
            ]
        };
        let by_diffusion = |capacity| {
            let law = diffusion::Queue::new(load, 1.0, 1.0, service_scv, capacity)
                .unwrap()
                .stationary();
            [
                law.mean() - 1.0 + law.empty_probability(),
                law.full_probability(),
            ]
        };
        let capacities = [CAPACITY - 2, CAPACITY + 2];
        for [small, large] in [capacities.map(by_phph1n), capacities.map(by_diffusion)] {
            for ((estimate, small), large) in run.into_iter().zip(small).zip(large) {
                let margin = 2.0 * estimate.ci95();
                assert!(
                    margin < 0.2 * estimate.mean(),
                    "{estimate:?} is too rough to tell"
                );
                let band = small.min(large) - margin..small.max(large) + margin;
                assert!(
                    band.contains(&estimate.mean()),
                    "load {load}: {estimate:?} is outside {band:?}"
                );
            }
        }
    }
    Ok(())
}
