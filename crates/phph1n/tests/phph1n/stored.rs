use phph1n::{ArrivalProcess, GeneralPhaseType, Overflow, PhaseType, Queue, Service};

use crate::support::markovian;

#[test]
fn a_stored_queue_loads_the_same() {
    let arrivals = ArrivalProcess::mmpp(&[[-1.0, 1.0], [1.0, -1.0]], &[1.0, 3.0]).unwrap();
    let services = vec![
        PhaseType::erlang(2, 0.5).unwrap(),
        PhaseType::exponential(0.25).unwrap(),
    ];
    let cyclic = GeneralPhaseType::new(&[1.0, 0.0], &[[-2.0, 1.0], [3.0, -4.0]]).unwrap();
    let pool = Queue::general(cyclic.clone(), cyclic.clone())
        .unwrap()
        .with_servers(3)
        .unwrap();
    let constant = Service::constant(0.25).unwrap();
    for queue in [
        pool.clone(),
        pool.clone().with_waiting_room(0).unwrap(),
        pool.with_patience(2.0).unwrap().with_capacity(9).unwrap(),
        Queue::general(cyclic, constant.clone()).unwrap(),
        Queue::general(arrivals.clone(), constant).unwrap(),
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

#[test]
fn a_queue_without_a_capacity_is_not_taken_for_infinite() {
    let text = serde_json::to_string(&markovian(0.5, 7)).unwrap();
    assert!(text.ends_with(r#""capacity":7,"overflow":"lost"}"#));
    for wrong in ["", r#""capacity":7,"waiting_room":2,"#] {
        let error =
            serde_json::from_str::<Queue>(&text.replace(r#""capacity":7,"#, wrong)).unwrap_err();
        assert!(error.to_string().contains("exactly one"));
    }
}
