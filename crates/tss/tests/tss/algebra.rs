use approx::assert_relative_eq;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::Value;
use tss::algebra::Renewal;

fn stream(rate: f64, scv: f64) -> Renewal {
    Renewal::new(rate, scv).unwrap()
}

/// The file holds quadratures of the integral that (4.9) to (4.11) evaluate.
#[test]
fn stationary_interval_merging_matches_quadrature_in_any_unit() {
    let cases: Vec<Value> = serde_json::from_str(include_str!("../merge.json")).unwrap();
    for (case, unit) in cases
        .iter()
        .flat_map(|case| [(case, 1.0), (case, 1e-9), (case, 1e9)])
    {
        let number = |key: &str, index: usize| case[key][index].as_f64().unwrap();
        let streams =
            [0, 1].map(|index| stream(unit * number("rates", index), number("scvs", index)));
        let merged = Renewal::merge_stationary_interval(&streams);
        let expected = case["stationary_interval_scv"].as_f64().unwrap();
        assert_relative_eq!(merged.scv(), expected, max_relative = 1e-9);
        assert_relative_eq!(merged.rate(), streams[0].rate() + streams[1].rate());
    }
}

#[test]
fn merging_is_symmetric_and_continuous_where_the_substitute_law_changes() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..500 {
        let other = stream(
            10_f64.powf(rng.random_range(-6.0..6.0)),
            rng.random_range(0.0_f64..2.0).powi(4),
        );
        let merge = |scv| Renewal::merge_stationary_interval(&[stream(1.0, scv), other]).scv();
        assert_relative_eq!(merge(1.0 - 1e-12), merge(1.0 + 1e-12), epsilon = 1e-8);
        let scv = rng.random_range(0.0..3.0);
        let swapped = Renewal::merge_stationary_interval(&[other, stream(1.0, scv)]).scv();
        assert_relative_eq!(merge(scv), swapped, epsilon = 1e-9);
    }
}

#[test]
fn albin_moves_from_the_interval_method_to_the_asymptotic_one_with_load() {
    let streams = [stream(2.0, 3.0), stream(1.0, 9.0)];
    assert_relative_eq!(Renewal::merge_asymptotic(&streams).scv(), 5.0);
    let albin = |service_rate| Renewal::merge_albin(&streams, service_rate).unwrap().scv();
    assert_relative_eq!(albin(3.0), 5.0);
    assert_relative_eq!(albin(1.0), 5.0);
    // At load 0.5 the effective number of streams, 1.8, gives a weight of 0.298465.
    assert_relative_eq!(
        albin(6.0),
        0.298465 * 5.0 + 0.701535 * 2.483146,
        epsilon = 1e-4
    );
}

#[test]
fn departures_of_mg1_have_the_known_variability() {
    for (load, service_scv) in [(0.3, 0.0), (0.8, 1.0), (0.9, 4.0)] {
        let departures =
            Renewal::departures(stream(1.0, service_scv), stream(load, 1.0), 1.0 - load).unwrap();
        assert_relative_eq!(departures.rate(), load, epsilon = 1e-12);
        assert_relative_eq!(
            departures.scv(),
            1.0 + load * load * (service_scv - 1.0),
            epsilon = 1e-12
        );
    }
}

#[test]
fn splitting_a_clock_gives_geometric_gaps() {
    let branch = stream(10.0, 0.0).split(0.25).unwrap();
    assert_eq!((branch.rate(), branch.scv()), (2.5, 0.75));
}

#[test]
fn silent_streams_change_nothing_and_bad_values_are_refused() {
    let streams = [stream(0.0, 7.0), stream(2.0, 0.5), stream(0.0, 0.0)];
    assert_eq!(Renewal::merge_albin(&streams, 4.0).unwrap(), streams[1]);
    assert_eq!(Renewal::merge_stationary_interval(&[]).rate(), 0.0);
    assert!(Renewal::new(f64::NAN, 1.0).is_err() && Renewal::new(1.0, -1.0).is_err());
    assert!(streams[1].split(1.5).is_err());
    assert!(Renewal::departures(streams[0], streams[1], 0.5).is_err());
}
