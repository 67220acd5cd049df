use discrete::{Arrivals, Queue, continuous};
use serde_json::{from_str, to_string, to_value};

const QUEUE: &str =
    r#"{"arrivals":{"probability":0.125,"sizes":[[2,0.75],[10,0.25]]},"buffer":30}"#;

#[test]
fn the_stored_forms_are_stable() {
    let queue = Queue::new(Arrivals::mix(0.5, &[(2, 3.0), (10, 1.0)]).unwrap(), 30).unwrap();
    assert_eq!(to_string(&queue).unwrap(), QUEUE);
    assert_eq!(from_str::<Queue>(QUEUE).unwrap(), queue);
    let solution = queue.solve().unwrap();
    assert_eq!(
        to_value(&solution).unwrap()["mean_bytes"],
        solution.mean_bytes()
    );
}

#[test]
fn a_mix_reads_back_unchanged() {
    let arrivals = Arrivals::mix(0.8, &[(40, 7.0), (576, 4.0), (1500, 1.0)]).unwrap();
    assert_eq!(
        from_str::<Arrivals>(&to_string(&arrivals).unwrap()).unwrap(),
        arrivals
    );
}

#[test]
fn reading_validates() {
    for (good, bad) in [
        ("0.125", "2"),
        ("[2,", "[0,"),
        ("30", "3000000000"),
        ("buffer", "room"),
    ] {
        assert!(
            from_str::<Queue>(&QUEUE.replace(good, bad)).is_err(),
            "{bad}"
        );
    }
    assert!(from_str::<continuous::Queue>(r#"{"load":0.5,"capacity":0}"#).is_err());
}
