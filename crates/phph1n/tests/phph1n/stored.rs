use phph1n::{ArrivalProcess, Overflow, PhaseType, Queue};

use crate::support::markovian;

#[test]
fn a_stored_queue_loads_the_same() {
    let arrivals = ArrivalProcess::mmpp(&[[-1.0, 1.0], [1.0, -1.0]], &[1.0, 3.0]).unwrap();
    let services = vec![
        PhaseType::erlang(2, 0.5).unwrap(),
        PhaseType::exponential(0.25).unwrap(),
    ];
    for queue in [
        markovian(0.5, 7).with_overflow(Overflow::Blocked),
        Queue::modulated(arrivals, services, 9).unwrap(),
    ] {
        assert_eq!(
            serde_json::from_str::<Queue>(&serde_json::to_string(&queue).unwrap()).unwrap(),
            queue
        );
    }
}

#[test]
fn loading_validates() {
    let text = serde_json::to_string(&markovian(0.5, 7))
        .unwrap()
        .replace(":7", ":0");
    assert!(
        serde_json::from_str::<Queue>(&text)
            .unwrap_err()
            .to_string()
            .contains("capacity")
    );
}
