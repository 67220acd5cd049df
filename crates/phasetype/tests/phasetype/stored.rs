use phasetype::{ArrivalProcess, PhaseType};
use proptest::prelude::*;

use crate::support::{assert_close, distribution, seeded};

#[test]
fn loading_validates_and_ignores_other_keys() {
    let load = serde_json::from_str::<PhaseType>;
    let fitted = load(r#"{"initial": [1], "generator": [[-4]], "log_likelihood": 0.4}"#).unwrap();
    assert_eq!(fitted.mean(), 0.25);
    let looped = load(r#"{"initial": [1, 0], "generator": [[-2, 1], [1, -2]]}"#).unwrap_err();
    assert!(looped.to_string().contains("cycle"));
}

#[test]
fn a_stored_process_loads_the_same_and_is_validated() {
    let process = ArrivalProcess::mmpp(&[[-0.1, 0.1], [0.3, -0.3]], &[7.0, 0.5]).unwrap();
    let load = |text: &str| serde_json::from_str::<ArrivalProcess>(text);
    assert_eq!(
        load(&serde_json::to_string(&process).unwrap()).unwrap(),
        process
    );
    assert!(load(r#"{"hidden": [[1]], "arrivals": [[-1]]}"#).is_err());
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_stored_distribution_loads_the_same(time in distribution(9.0)) {
        let loaded: PhaseType = serde_json::from_str(&serde_json::to_string(&time).unwrap()).unwrap();
        prop_assert_eq!((loaded.initial(), loaded.transitions()), (time.initial(), time.transitions()));
        for (found, expected) in loaded.exit_rates().iter().zip(time.exit_rates()) {
            assert_close(*found, *expected, 1e-12);
        }
    }
}
