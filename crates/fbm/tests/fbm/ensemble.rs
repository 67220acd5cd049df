use std::ops::ControlFlow;

use approx::assert_relative_eq;
use fbm::{Ensemble, Error, GeneratorKind, Queue, Traffic};

use crate::{assert_agrees, brownian_overflow, queue};

const GENERATORS: [GeneratorKind; 2] = [
    GeneratorKind::CirculantEmbedding,
    GeneratorKind::MidpointDisplacement,
];

fn plan(queue: Queue, buffers: &[f64], paths: u64, steps: usize) -> Ensemble {
    Ensemble::new(queue, buffers)
        .unwrap()
        .with_paths(paths)
        .with_steps(steps)
}

#[test]
fn brownian_input_follows_the_formulas() {
    for generator in GENERATORS {
        let plan = plan(queue(0.5, 1.0), &[10.0, 4.0], 300, 1 << 14).with_generator(generator);
        for outcome in plan.run().unwrap() {
            let buffer = outcome.buffer();
            assert_agrees(
                outcome.overflow_probability(),
                brownian_overflow(1.0, buffer),
                0.0,
            );
            // Brownian motion between two barriers, each moved out by the mean overshoot.
            let loss = 0.2 / 0.8 / (0.4 * (buffer + 2.0 * 0.5826)).exp_m1();
            assert_agrees(outcome.loss_probability(), loss, 0.0);
            assert!(outcome.loss_probability().ci95() < 0.05 * loss);
        }
    }
}

#[test]
fn the_closed_form_holds_for_a_random_line_and_without_a_buffer() {
    for (hurst, buffer) in [(1.0, 0.5), (0.8, 0.0)] {
        let queue = queue(hurst, 1.0);
        let outcome = plan(queue, &[buffer], 4000, 512).run().unwrap()[0];
        assert_agrees(
            outcome.loss_probability(),
            queue.random_line_loss_probability(),
            0.0,
        );
    }
}

#[test]
fn the_warmup_is_left_out() {
    // After one step from empty the queue is above 0 with probability P(Z > 0.2).
    let cold = plan(queue(0.5, 1.0), &[0.0], 20_000, 1).run().unwrap()[0];
    assert_agrees(cold.overflow_probability(), 0.420_740, 0.0);
    let warm = plan(queue(0.5, 1.0), &[5.0], 4000, 500)
        .with_warmup(499)
        .run()
        .unwrap()[0];
    assert_agrees(
        warm.overflow_probability(),
        brownian_overflow(1.0, 5.0),
        0.0,
    );
}

#[test]
fn an_unseen_event_gets_an_upper_bound() {
    let queue = queue(0.7, 0.3);
    let outcome = plan(queue, &[1e6], 100, 256).run().unwrap()[0];
    let (overflow, loss) = (outcome.overflow_probability(), outcome.loss_probability());
    assert_eq!(
        (outcome.paths_with_overflow(), outcome.paths_with_loss()),
        (0, 0)
    );
    assert_eq!((overflow.mean(), loss.mean()), (0.0, 0.0));
    assert_relative_eq!((1.0 - overflow.ci95()).powi(100), 0.05, epsilon = 1e-12);
    // The top 2.951% of a normal law start at 1.888 and have a partial mean of 0.06712.
    assert_relative_eq!(
        loss.ci95(),
        (0.3 * 0.06712 - 0.2 * 0.02951) / 0.8,
        max_relative = 2e-3
    );
}

#[test]
fn the_result_is_the_same_for_any_number_of_threads_and_any_unit() {
    for generator in GENERATORS {
        let run = |unit: f64, threads: usize| {
            let queue =
                Queue::new(Traffic::new(0.8, 0.75 * unit, 0.5 * unit).unwrap(), unit).unwrap();
            let plan = plan(queue, &[unit, 9.0 * unit], 77, 5000).with_generator(generator);
            let outcomes = plan.with_seed(3).with_threads(threads).run().unwrap();
            outcomes
                .iter()
                .map(|o| (o.overflow_probability(), o.loss_probability()))
                .collect::<Vec<_>>()
        };
        for (unit, threads) in [(1.0, 2), (2.0_f64.powi(-600), 5), (2.0_f64.powi(600), 1)] {
            assert_eq!(run(unit, threads), run(1.0, 1));
        }
    }
}

#[test]
fn a_buffer_has_the_same_outcome_alone_and_among_others() {
    let buffers: Vec<f64> = (0..50).map(f64::from).collect();
    let among = plan(queue(0.8, 0.5), &buffers, 300, 1000).run().unwrap()[7];
    assert_eq!(
        among,
        plan(queue(0.8, 0.5), &[7.0], 300, 1000).run().unwrap()[0]
    );
}

#[test]
fn progress_runs_to_the_total_and_can_cancel() {
    let plan = plan(queue(0.8, 1.0), &[1.0], 301, 1 << 15)
        .with_generator(GENERATORS[1])
        .with_threads(1);
    let mut seen = Vec::new();
    plan.run_with_progress(|progress| {
        seen.push((progress.completed(), progress.total()));
        ControlFlow::Continue(())
    })
    .unwrap();
    assert!(seen.len() > 2 && seen.is_sorted());
    assert_eq!(seen.last(), Some(&(301, 301)));

    let stop = |progress: fbm::Progress| match progress.completed() {
        0 => ControlFlow::Continue(()),
        _ => ControlFlow::Break(()),
    };
    assert_eq!(
        plan.with_paths(fbm::MAX_PATHS).run_with_progress(stop),
        Err(Error::Cancelled)
    );
}
