//! Any bytes as a map, as the matrix of one, and as the words on an edge.

#![no_main]

use maps::{Converter, Error, Map};

const NODES: &str =
    r#"node [ id "A" ] node [ id "B" ] node [ id "C" ] edge [ source "B" target "C" ]"#;

fn convert(map: Result<Map, Error>) {
    let Ok(map) = map else { return };
    for converter in [Converter::new(), Converter::new().with_flows(5)] {
        if let Ok(conversion) = converter.convert(&map) {
            let mut links = conversion.scenario.links().iter();
            assert!(links.all(|link| link.delay_s().is_finite()));
            let mut values = conversion.findings.iter().filter_map(|one| one.value());
            assert!(values.all(f64::is_finite));
        }
    }
}

fn with_edge(attributes: &str) -> Result<Map, Error> {
    let text = format!(r#"graph [ {NODES} edge [ source "A" target "B" {attributes} ] ]"#);
    maps::read(text.as_bytes())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    convert(maps::read(bytes));
    convert(
        with_edge("")
            .unwrap()
            .with_matrix(bytes, Default::default()),
    );
    if let Ok(words) = str::from_utf8(bytes) {
        convert(with_edge(&format!(
            r#"LinkLabel "{words}" bw "{words}" rtt "{words}""#
        )));
    }
});
