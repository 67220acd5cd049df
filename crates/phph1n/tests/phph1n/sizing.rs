use phph1n::{ArrivalProcess, Error, Overflow, PhaseType, Queue, Target};
use proptest::prelude::*;

use crate::catalogue;
use crate::support::{assert_close, distribution, markovian, process, seeded};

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
fn abandonment_lifts_the_floor_of_the_loss() {
    let overloaded = |patience| markovian(2.0, 1).with_patience(patience).unwrap();
    let sizing = overloaded(1e4).smallest_capacity(1e-3).unwrap();
    let solution = overloaded(1e4)
        .with_capacity(sizing.capacity())
        .unwrap()
        .solve()
        .unwrap();
    assert_close(
        sizing.loss_probability(),
        solution.loss_probability(),
        1e-10,
    );
    let Err(Error::CapacityAboveLimit { loss, .. }) = overloaded(1e9).smallest_capacity(1e-3)
    else {
        panic!("no limit")
    };
    assert_close(loss, 0.495, 1e-12);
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

#[test]
fn long_jumps_give_the_closed_form_of_m_m_1_n() {
    for (load, capacity) in [
        (0.5, 800),
        (0.9999, 3_000_000),
        (1.0001, 100_000),
        (0.99, 777),
    ] {
        let power = (capacity as f64 * f64::ln(load)).exp();
        let expected = (1.0 - load) * power / (1.0 - load * power);
        let found = markovian(load, 1).losses().nth(capacity - 1).unwrap();
        // The load itself is rounded, and is raised to the power of the capacity.
        assert_close(found, expected, 1e-12 + 1e-15 * capacity as f64);
    }
    assert_eq!(markovian(0.5, 1).losses().nth(5_000_000), Some(0.0));
    let sizing = markovian(1.0, 1)
        .smallest_capacity(1.0 / 2_345_678.5)
        .unwrap();
    assert_eq!(sizing.capacity(), 2_345_678);
    let beyond = markovian(1.0, 1).smallest_capacity(1e-8);
    assert!(
        matches!(beyond, Err(Error::CapacityAboveLimit { loss, .. }) if (loss * 1e7 - 1.0).abs() < 1e-6)
    );
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn jumps_agree_with_the_climb(arrivals in process(4), service in distribution(4, 1.0), load in 0.3..1.3, skips in [50..700_usize, 0..3, 50..300]) {
        let queue = Queue::modulated(arrivals, vec![service], 1).unwrap().with_load(load).unwrap();
        let (mut jumping, mut climbing) = (queue.losses(), queue.losses());
        for skip in skips {
            let expected = (0..=skip).filter_map(|_| climbing.next()).last().unwrap();
            let found = jumping.nth(skip).unwrap();
            prop_assert!((found - expected).abs() <= 1e-10 * expected + 1e-280, "{found:e} is not {expected:e}");
        }
    }
}
