use std::ops::ControlFlow;

use phph1n::{
    ArrivalProcess, Countdown, Error, Iteration, IterativeSolution, Losses, Overflow, PhaseType,
    Progress, Queue, Replay, ReplayOutcome, Sizing, Solution, Target,
};

use crate::{Outcome, assert_close, assert_within};

/// M/M/1/2 at load ½, whose law is 4/7, 2/7, 1/7.
fn queue() -> Result<Queue, Error> {
    Queue::new(
        PhaseType::exponential(2.0)?,
        PhaseType::exponential(1.0)?,
        2,
    )
}

fn stop(progress: Progress) -> ControlFlow<()> {
    assert!(progress.completed() <= progress.total());
    ControlFlow::Break(())
}

#[test]
fn a_first_use_runs_as_written() -> Result<(), Error> {
    let arrivals = phph1n::phasetype::PhaseType::from_moments([1.25, 9.0, 150.0])?;
    let service = PhaseType::erlang(10, 1.0)?;
    let queue = Queue::new(arrivals, service, 80)?;
    assert_close(
        queue.solve()?.loss_probability(),
        queue.losses().nth(79).unwrap(),
    );
    Ok(())
}

#[test]
fn a_solution_is_that_of_the_birth_and_death_chain() -> Outcome {
    let service = vec![PhaseType::exponential(1.0)?];
    let modulated = Queue::modulated(ArrivalProcess::poisson(3.0)?, service, 9)?;
    for queue in [queue()?, modulated.with_load(0.5)?.with_capacity(2)?] {
        assert_eq!((queue.capacity(), queue.overflow()), (2, Overflow::Lost));
        assert_close(queue.load(), 0.5);
        assert_close(queue.arrival_rate(), 0.5);
        let solution: Solution = queue.solve()?;
        assert_close(solution.probabilities()[1], 2.0 / 7.0);
        assert_close(solution.arrival_probabilities()[1], 2.0 / 7.0);
        assert_close(solution.loss_probability(), 1.0 / 7.0);
        assert_close(solution.no_wait_probability(), 4.0 / 7.0);
        assert_close(solution.utilization(), 3.0 / 7.0);
        assert_close(solution.throughput(), 3.0 / 7.0);
        assert_close(solution.mean_number(), 4.0 / 7.0);
        assert_close(solution.mean_wait(), 1.0 / 3.0);
        assert_close(solution.mean_sojourn(), 4.0 / 3.0);
        let wait: Countdown = solution.waiting_time()?;
        assert_close(wait.survival(1.0)?, (-1.0_f64).exp() / 3.0);
    }
    let blocked = queue()?.with_overflow(Overflow::Blocked).solve()?;
    assert_close(blocked.blocking_probability(), 1.0 / 7.0);
    assert_eq!(
        queue()?.solve_with_progress(stop).err(),
        Some(Error::Cancelled)
    );
    Ok(())
}

#[test]
fn targets_give_a_capacity_or_a_load() -> Outcome {
    let queue = queue()?;
    let mut losses: Losses = queue.losses();
    assert_eq!(losses.len(), phph1n::MAX_CAPACITY);
    assert_close(losses.next().unwrap(), 1.0 / 3.0);
    let sizing: Sizing = queue.smallest_capacity(0.01)?;
    assert_eq!(sizing.capacity(), 6);
    assert_close(sizing.loss_probability(), 1.0 / 127.0);
    assert_eq!(
        queue.smallest_capacity_with_progress(0.01, stop),
        Err(Error::Cancelled)
    );
    for target in [
        Target::Loss(1.0 / 7.0),
        Target::MeanWait(1.0 / 3.0),
        Target::MeanSojourn(4.0 / 3.0),
        Target::WaitQuantile {
            probability: 0.9,
            wait: (10.0_f64 / 3.0).ln(),
        },
    ] {
        assert_within(queue.highest_load(target)?, 0.5, 1e-7);
        let cancelled = queue.highest_load_with_progress(target, stop);
        assert_eq!(cancelled, Err(phph1n::Error::Cancelled));
    }
    Ok(())
}

#[test]
fn the_iteration_finds_the_rates_of_the_chain() -> Outcome {
    let iteration = Iteration::new().with_tolerance(1e-12).with_sweep_limit(100);
    let found: IterativeSolution = iteration.solve(&queue()?)?;
    assert_close(found.solution().loss_probability(), 1.0 / 7.0);
    assert_close(found.arrival_rates()[1], 0.5);
    assert_close(found.service_rates()[1], 1.0);
    assert_close(found.conditional_probabilities(1).unwrap()[0][0], 1.0);
    let warm = Iteration::default()
        .with_warm_start(&found)
        .solve(&queue()?)?;
    assert!(warm.sweeps() <= found.sweeps());

    let erlang = PhaseType::erlang(3, 1.0)?;
    let slower = Queue::new(erlang.clone(), erlang, 10)?;
    assert_eq!(
        iteration.solve_with_progress(&slower, stop).err(),
        Some(Error::Cancelled)
    );
    Ok(())
}

#[test]
fn a_replay_counts_what_can_be_counted_by_hand() -> Outcome {
    let (times, sizes) = ([0.0, 0.0, 0.0, 8.0], [1000.0; 4]);
    let replay = Replay::new(&times, &sizes, 1.0)?.with_rate(1000.0)?;
    assert_close(replay.load(), 0.5);
    let outcome: ReplayOutcome = replay.run(2)?;
    assert_eq!(
        (outcome.lost(), outcome.loss_probability()),
        (1_usize, 0.25)
    );
    assert_close(outcome.mean_wait(), 1.0 / 3.0);
    assert_close(outcome.longest_wait(), 1.0);
    assert_close(replay.wait_quantile(3, 0.99)?, 2.0);
    assert_eq!(replay.smallest_capacity(0.01)?.capacity(), 3);
    // The first packet must have left when the last one comes.
    assert_within(replay.highest_load(3, 0.01)?, 4.0, 1e-3);
    Ok(())
}
