use phph1n::{Iteration, Solution};
use serde_json::Value;

use crate::catalogue::cases;
use crate::support::{assert_all_close, assert_close};

const DIRECT_TOLERANCE: f64 = 1e-10;
const ITERATIVE_TOLERANCE: f64 = 1e-6;

fn assert_matches(solution: &Solution, expected: &Value, tolerance: f64) {
    let list = |key: &str| serde_json::from_value::<Vec<f64>>(expected[key].clone()).unwrap();
    assert_all_close(solution.probabilities(), &list("probabilities"), tolerance);
    assert_all_close(
        solution.arrival_probabilities(),
        &list("arrival_probabilities"),
        tolerance,
    );
    let figures = [
        ("loss_probability", solution.loss_probability()),
        ("no_wait_probability", solution.no_wait_probability()),
        ("mean_number", solution.mean_number()),
        ("utilization", solution.utilization()),
        ("throughput", solution.throughput()),
        ("mean_sojourn", solution.mean_sojourn()),
    ];
    for (key, found) in figures {
        assert_close(found, expected[key].as_f64().unwrap(), tolerance);
    }
}

#[test]
fn the_direct_method_matches_every_case() {
    for (name, queue, expected) in cases() {
        println!("{name}");
        assert_matches(&queue.solve().unwrap(), &expected, DIRECT_TOLERANCE);
        let loss = queue.losses().nth(queue.capacity() - 1).unwrap();
        assert_close(
            loss,
            expected["loss_probability"].as_f64().unwrap(),
            DIRECT_TOLERANCE,
        );
    }
}

#[test]
fn the_iteration_matches_every_case() {
    for (name, queue, expected) in cases() {
        println!("{name}");
        let iterated = Iteration::new()
            .with_tolerance(1e-12)
            .solve(&queue)
            .unwrap();
        assert_matches(iterated.solution(), &expected, ITERATIVE_TOLERANCE);
    }
}
