//! The unit in the heading of a traffic matrix.

use maps::{Conversion, Converter, Map};
use tss::Rate::{BitsPerSecond, PacketsPerSecond};

use crate::support::kinds;

fn convert(converter: Converter, heading: &str) -> Conversion {
    let matrix = format!("from,to,{heading}\nn0,n1,12\n");
    let ring = Map::from_shape("ring:3").unwrap();
    let map = ring.with_matrix(matrix.as_bytes(), Default::default());
    converter.convert(&map.unwrap()).unwrap()
}

#[test]
fn a_rate_is_not_taken_for_a_number_of_flows() {
    for (heading, unit) in [
        ("PPS", PacketsPerSecond(1.0)),
        ("rate (kpps)", PacketsPerSecond(1e3)),
        ("pkts/sec", PacketsPerSecond(1.0)),
        ("packets per second", PacketsPerSecond(1.0)),
        ("Demand (Mbit/sec)", BitsPerSecond(1e6)),
        ("bytes_per_sec", BitsPerSecond(8.0)),
    ] {
        let given = convert(Converter::new().with_matrix_unit(unit), "amount");
        let found = convert(Converter::new(), heading);
        assert_eq!(
            found.scenario.groups(),
            given.scenario.groups(),
            "{heading}"
        );
    }
}

#[test]
fn a_unit_that_is_not_understood_is_named() {
    let found = |converter, heading| kinds(&convert(converter, heading).findings);
    assert_eq!(found(Converter::new(), "rate (MBPS)"), "matrix_unit");
    assert_eq!(found(Converter::new(), "groups"), "");
    assert_eq!(found(Converter::new().with_flows(1), "rate (MBPS)"), "");
}
