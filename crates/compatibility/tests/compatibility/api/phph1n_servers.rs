//! Many servers, abandonment, an infinite capacity and constant service.

use std::ops::ControlFlow;

use phph1n::{
    ArrivalProcess, Arrivals, Countdown, Error, GeneralPhaseType, Iteration, PhaseType, Queue,
    Service, Target,
};

use crate::stored::sample;
use crate::{Outcome, assert_close, assert_within};

/// Two servers and one place, with all rates 1. Its law is 6, 6, 3 and 1 in 16.
fn pool() -> Result<Queue, Error> {
    let service = GeneralPhaseType::new(&[1.0, 0.0], &[[-3.0, 2.0], [4.0, -5.0]])?;
    Queue::general(
        Arrivals::from(PhaseType::exponential(1.0)?),
        Service::from(service),
    )?
    .with_servers(2)?
    .with_waiting_room(1)?
    .with_patience(1.0)
}

#[test]
fn a_pool_is_its_birth_and_death_chain() -> Outcome {
    let queue = pool()?;
    assert_eq!(
        (queue.servers(), queue.capacity(), queue.patience()),
        (2, 3, Some(1.0))
    );
    let solution = queue.solve()?;
    assert_close(solution.abandonment_probability(), 1.0 / 16.0);
    assert_close(
        solution.service_level(0.5)?,
        0.75 - (-1.5_f64).exp_m1() / 8.0,
    );
    assert_close(solution.wait_quantile(0.9)?, 2_f64.ln() / 3.0);
    assert_eq!(solution.unlisted_probability(), 0.0);

    let count = phph1n::phasetype::Transition {
        from: 0,
        to: 0,
        rate: 2.0,
    };
    let wait = Countdown::new(1, &[], &[count], &[0.8, 0.2])?.with_patience(1.0)?;
    assert_close(wait.completed_within(f64::INFINITY)?, 0.8 + 0.4 / 3.0);
    Ok(())
}

#[test]
fn targets_give_the_fewest_servers() -> Outcome {
    let queue = pool()?;
    assert_eq!(queue.fewest_servers(Target::Abandonment(0.07))?, 2);
    let level = Target::ServiceLevel {
        share: 0.76,
        within: 0.0,
    };
    assert_eq!(queue.fewest_servers(level)?, 3);
    assert_eq!(
        queue.fewest_servers_with_progress(level, |_| ControlFlow::Break(())),
        Err(Error::Cancelled)
    );
    Ok(())
}

#[test]
fn constant_service_and_an_infinite_capacity() -> Outcome {
    let link = Queue::general(ArrivalProcess::poisson(0.5)?, Service::constant(1.0)?)?;
    assert!(link.has_infinite_capacity() && link.capacity() == usize::MAX);
    assert_close(link.mean_wait()?, 0.5);
    assert_eq!(
        link.clone().with_capacity(3)?.with_infinite_capacity(),
        link
    );
    assert!(matches!(
        link.with_load(2.0)?.solve(),
        Err(Error::Unstable { load: 2.0 })
    ));
    Ok(())
}

#[test]
fn the_iteration_knows_its_error() -> Outcome {
    let queue = Queue::new(
        PhaseType::erlang(10, 1.05)?,
        PhaseType::erlang(10, 1.0)?,
        30,
    )?;
    let iterated = Iteration::new().solve(&queue)?;
    let error = iterated.solution().loss_probability() / queue.solve()?.loss_probability() - 1.0;
    assert_within(iterated.estimated_error(), error.abs(), 0.5);
    Ok(())
}

#[test]
fn the_stored_forms_load() -> Outcome {
    let load = |name| serde_json::from_str::<Queue>(&sample(name));
    assert_eq!(load("servers-queue-1.json")?, pool()?);
    assert_close(load("constant-queue-1.json")?.solve()?.mean_wait(), 0.5);
    assert_close(
        load("modulated-constant-queue-1.json")?
            .solve()?
            .loss_probability(),
        1.0 / 3.0,
    );
    Ok(())
}

#[test]
fn no_limit_is_tightened() {
    let limits = [
        (1 << 11, phph1n::MAX_BUSY_STATES),
        (1 << 18, phph1n::MAX_SERVER_STATES),
        (1 << 15, phph1n::MAX_COUNT_STATES),
        (1 << 24, phph1n::MAX_WAITING_STATES),
    ];
    assert!(
        limits
            .iter()
            .all(|(released, now): &(usize, usize)| released <= now)
    );
}
