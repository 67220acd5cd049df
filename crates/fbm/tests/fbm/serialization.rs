use fbm::{Estimate, Queue};
use serde_json::{from_str, to_string};

const QUEUE: &str = r#"{"traffic":{"hurst":0.7,"mean":0.8,"sigma":0.3},"rate":1.0}"#;
const ESTIMATE: &str = r#"{"mean":0.25,"ci95":0.01}"#;

#[test]
fn the_stored_forms_are_stable() {
    assert_eq!(from_str::<Queue>(QUEUE).unwrap(), crate::queue(0.7, 0.3));
    assert_eq!(to_string(&crate::queue(0.7, 0.3)).unwrap(), QUEUE);
    assert_eq!(
        to_string(&from_str::<Estimate>(ESTIMATE).unwrap()).unwrap(),
        ESTIMATE
    );
}

#[test]
fn reading_validates() {
    for (good, bad) in [
        ("0.7", "1.7"),
        ("1.0", "0.5"),
        ("0.3", "-1"),
        ("sigma", "sd"),
    ] {
        assert!(
            from_str::<Queue>(&QUEUE.replace(good, bad)).is_err(),
            "{bad}"
        );
    }
    assert!(from_str::<Estimate>(&ESTIMATE.replace("0.01", "-1")).is_err());
}
