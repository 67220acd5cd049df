//! The stored form of a queue.

use diffusion::Queue;

const STORED: &str = r#"{"arrival_rate": 9, "arrival_scv": 1.3, "service_rate": 10, "service_scv": 0.7,
    "capacity": 6, "full_holding": {"initial": [1, 0], "generator": [[-20, 20], [0, -20]]}}"#;

#[test]
fn a_queue_survives_a_round_trip() {
    let queue: Queue = serde_json::from_str(STORED).unwrap();
    let again: Queue = serde_json::from_str(&serde_json::to_string(&queue).unwrap()).unwrap();
    let full = |queue: &Queue| queue.solve(6.0, 0.2).unwrap().full_probability();
    assert_eq!(full(&again), full(&queue));
    assert_ne!(
        full(&again),
        full(&Queue::new(9.0, 1.3, 10.0, 0.7, 6).unwrap())
    );
}

#[test]
fn deserializing_validates() {
    for (good, bad, complaint) in [
        ("1.3", "-1.3", "arrival SCV"),
        ("full_holding", "holding", "unknown field"),
    ] {
        let error = serde_json::from_str::<Queue>(&STORED.replace(good, bad)).unwrap_err();
        assert!(error.to_string().contains(complaint), "{error}");
    }
}

#[test]
fn a_holding_time_with_a_cycle_is_stored_too() {
    let queue: Queue = serde_json::from_str(&STORED.replace("[0, -20]", "[5, -20]")).unwrap();
    let again: Queue = serde_json::from_str(&serde_json::to_string(&queue).unwrap()).unwrap();
    assert_eq!(again, queue);
    assert_ne!(again, serde_json::from_str(STORED).unwrap());
}
