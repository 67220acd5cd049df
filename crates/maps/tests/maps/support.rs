//! Small maps, and what becomes of them.

use maps::{Conversion, Converter, Map, Reader};
use tss::{Link, Rate};

pub fn case(name: &str) -> String {
    let path = format!("{}/tests/cases/{name}", env!("CARGO_MANIFEST_DIR"));
    std::fs::read_to_string(path).unwrap()
}

pub fn read(text: &str) -> Map {
    maps::read(text.as_bytes()).unwrap()
}

pub fn refusal(text: &str) -> String {
    maps::read(text.as_bytes()).unwrap_err().to_string()
}

/// The default rate is 1 bit/s, and the default delay 1,000 s, so that both stand out.
pub fn convert(map: &Map) -> Conversion {
    let converter = Converter::new()
        .with_default_rate(1.0)
        .with_default_delay(1e3);
    converter
        .with_buffer(10)
        .with_flows(1)
        .convert(map)
        .unwrap()
}

/// GML for two nodes and an edge with these attributes.
pub fn pair(attributes: &str) -> String {
    format!("graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 {attributes} ] ]")
}

/// The rate and delay of such an edge, and the kinds of what reading it finds.
pub fn edge(reader: &Reader, attributes: &str) -> (f64, f64, String) {
    let map = reader.read(pair(attributes).as_bytes()).unwrap();
    let link = convert(&map).scenario.links()[0].clone();
    (rate_bps(&link), link.delay_s(), kinds(map.findings()))
}

pub fn rate_bps(link: &Link) -> f64 {
    match link.rate() {
        Rate::BitsPerSecond(rate_bps) => rate_bps,
        other => panic!("{other:?}"),
    }
}

pub fn links<T>(text: &str, value: fn(&Link) -> T) -> Vec<T> {
    convert(&read(text))
        .scenario
        .links()
        .iter()
        .map(value)
        .collect()
}

pub fn kinds(findings: &[maps::Finding]) -> String {
    Vec::from_iter(findings.iter().map(maps::Finding::kind)).join(" ")
}
