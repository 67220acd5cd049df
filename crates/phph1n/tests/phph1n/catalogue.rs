//! Solved queues, shared with the benchmarks.
//!
//! `reference.json` was computed from the full generator by GTH elimination in 80-bit floats. It
//! includes both examples of Brandwajn and Begin.

use phph1n::{Overflow, PhaseType, Queue};
use serde_json::{Value, from_value};

/// Each queue, with its name and its expected results.
pub fn cases() -> Vec<(String, Queue, Value)> {
    let distribution = |stored: &Value| {
        let initial: Vec<f64> = from_value(stored["initial"].clone()).unwrap();
        let generator: Vec<Vec<f64>> = from_value(stored["generator"].clone()).unwrap();
        PhaseType::new(&initial, &generator).unwrap()
    };
    let case = |case: &Value| {
        let capacity = from_value(case["capacity"].clone()).unwrap();
        let overflow = if case["blocked"] == true {
            Overflow::Blocked
        } else {
            Overflow::Lost
        };
        let queue = Queue::new(
            distribution(&case["arrivals"]),
            distribution(&case["service"]),
            capacity,
        )
        .unwrap();
        (
            case["name"].as_str().unwrap().to_owned(),
            queue.with_overflow(overflow),
            case["expected"].clone(),
        )
    };
    serde_json::from_str::<Vec<Value>>(include_str!("reference.json"))
        .unwrap()
        .iter()
        .map(case)
        .collect()
}

/// The queue of this name.
pub fn queue(name: &str) -> Queue {
    cases().into_iter().find(|case| case.0 == name).unwrap().1
}
