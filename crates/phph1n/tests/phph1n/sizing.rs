use phph1n::{ArrivalProcess, Error, Overflow, PhaseType, Queue, Target};

use crate::catalogue;
use crate::support::{assert_close, markovian};

#[test]
fn the_smallest_capacity_is_the_first_to_meet_the_target() {
    let queue = catalogue::queue("paper example 2, N=80");
    let loss = |capacity| {
        queue
            .clone()
            .with_capacity(capacity)
            .unwrap()
            .solve()
            .unwrap()
            .loss_probability()
    };
    for target in [0.5, 1e-3, 1e-100] {
        let sizing = queue.smallest_capacity(target).unwrap();
        assert_close(sizing.loss_probability(), loss(sizing.capacity()), 1e-10);
        assert!(sizing.loss_probability() <= target && loss(sizing.capacity() - 1) > target);
    }
    assert_eq!(
        markovian(1.0, 1)
            .smallest_capacity(1.001e-3)
            .unwrap()
            .capacity(),
        999
    );
}

#[test]
fn a_target_out_of_reach_names_the_floor() {
    let overloaded = catalogue::queue("paper example 1, load 0.9")
        .with_load(1.25)
        .unwrap();
    let Err(Error::LossFloor { floor, .. }) = overloaded.smallest_capacity(0.1) else {
        panic!("no floor")
    };
    assert_close(floor, 0.2, 1e-12);
    assert!(
        overloaded
            .smallest_capacity(0.25)
            .unwrap()
            .loss_probability()
            > 0.2
    );

    let arrivals = ArrivalProcess::mmpp(&[[-1.0, 1.0], [1.0, -1.0]], &[1.0, 3.0]).unwrap();
    let services = vec![
        PhaseType::erlang(2, 0.5).unwrap(),
        PhaseType::erlang(3, 1.5).unwrap(),
    ];
    let modulated = Queue::modulated(arrivals, services, 1).unwrap();
    let Err(Error::LossFloor { floor, .. }) = modulated.smallest_capacity(0.01) else {
        panic!("no floor")
    };
    assert_close(floor, modulated.losses().nth(2000).unwrap(), 1e-10);
}

#[test]
fn the_highest_load_just_meets_each_kind_of_target() {
    let queue = catalogue::queue("paper example 2, N=20");
    let at = |target| {
        queue
            .clone()
            .with_load(queue.highest_load(target).unwrap())
            .unwrap()
            .solve()
            .unwrap()
    };
    for loss in [1e-40, 1e-6, 0.9] {
        assert_close(at(Target::Loss(loss)).loss_probability(), loss, 1e-7);
    }
    assert_close(at(Target::MeanWait(3.0)).mean_wait(), 3.0, 1e-7);
    assert_close(at(Target::MeanSojourn(3.0)).mean_sojourn(), 3.0, 1e-7);
    let wait = at(Target::WaitQuantile {
        probability: 0.99,
        wait: 8.0,
    })
    .waiting_time()
    .unwrap();
    assert_close(wait.quantile(0.99).unwrap(), 8.0, 1e-7);
}

#[test]
fn the_highest_load_of_a_long_m_m_1_n_queue_is_the_closed_form() {
    let loss = 0.1 * 0.9_f64.powi(200) / (1.0 - 0.9_f64.powi(201));
    assert_close(
        markovian(0.5, 200)
            .highest_load(Target::Loss(loss))
            .unwrap(),
        0.9,
        2e-9,
    );
}

#[test]
fn impossible_and_empty_targets_are_named() {
    let queue = markovian(0.5, 10);
    let Err(Error::TargetFloor { floor, .. }) = queue.highest_load(Target::MeanSojourn(0.5)) else {
        panic!("no floor")
    };
    assert_close(floor, 1.0, 1e-9);
    assert!(matches!(
        queue.highest_load(Target::MeanWait(50.0)),
        Err(Error::TargetCeiling { .. })
    ));
    for bad in [0.0, 1.0, -0.1, f64::NAN] {
        assert!(
            queue.smallest_capacity(bad).is_err() && queue.highest_load(Target::Loss(bad)).is_err()
        );
    }
    assert_eq!(
        queue
            .with_overflow(Overflow::Blocked)
            .smallest_capacity(0.1),
        Err(Error::NothingIsLost)
    );
}
