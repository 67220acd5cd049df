//! One bad or extreme argument at a time, through the calls of every library.

mod networks;
mod numbers;
mod sizes;

use std::error::Error;
use std::panic::catch_unwind;

use phasetype::PhaseType;
use phph1n::Replay;
use tss::topology::{Flows, Network, NetworkBuilder};

/// A call with one free argument, which returns a number that depends on its whole result.
type Call<T> = fn(T) -> Result<f64, Box<dyn Error>>;

/// Every call must refuse `bad`, and either refuse `extreme` or give a number.
#[track_caller]
fn sweep<T: Copy + std::fmt::Debug + std::panic::RefUnwindSafe>(
    bad: &[T],
    extreme: &[T],
    calls: &[Call<T>],
) {
    let mut faults = Vec::new();
    for (index, call) in calls.iter().enumerate() {
        for (position, value) in bad.iter().chain(extreme).enumerate() {
            match catch_unwind(|| call(*value)) {
                Ok(Err(_)) => {}
                Ok(Ok(number)) if position >= bad.len() && !number.is_nan() => {}
                outcome => faults.push(format!("call {index} with {value:?}: {outcome:?}")),
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[track_caller]
fn sweep_reals(calls: &[Call<f64>]) {
    let bad = [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, -1000.0];
    sweep(
        &bad,
        &[0.0, 5e-324, 1e-300, 1e-45, 1e45, 1e300, f64::MAX],
        calls,
    );
}

fn unit() -> PhaseType {
    PhaseType::exponential(1.0).unwrap()
}

fn queue() -> phph1n::Queue {
    phph1n::Queue::new(PhaseType::erlang(2, 2.0).unwrap(), unit(), 3).unwrap()
}

fn sojourn(queue: phph1n::Queue) -> Result<f64, Box<dyn Error>> {
    let solution = queue.solve()?;
    Ok(solution.mean_sojourn() + solution.loss_probability())
}

fn trace() -> Replay<'static> {
    Replay::new(&[0.0, 0.0, 1.0, 5.0], &[1.0; 4], 1.0).unwrap()
}

fn ring() -> NetworkBuilder {
    Network::ring(3).unwrap()
}

fn flows() -> Flows {
    Flows::new(tss::NewReno::new())
}

fn place(flows: Flows, network: NetworkBuilder) -> Result<f64, Box<dyn Error>> {
    let network = network.build()?;
    let groups = flows.random(&network, 2, 1)?;
    let scenario = network.scenario(1.0).with_groups(groups).build()?;
    Ok(tss::Ensemble::new(&scenario).step_s()?)
}
