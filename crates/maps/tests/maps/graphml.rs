//! What is particular to GraphML.

use maps::Converter;
use tss::Link;

use crate::support::{case, kinds, links, rate_bps, read};

#[test]
fn a_nested_graph_has_its_own_direction_or_else_that_of_the_graph_around_it() {
    let text = case("nested-direction.graphml");
    assert_eq!(links(&text, Link::name), ["a->b", "b->a"]);
    let count = |text: String| {
        let map = read(&text).with_matrix(&b"from,to,flows\na,b,1"[..], Default::default());
        Converter::new()
            .convert(&map.unwrap())
            .unwrap()
            .scenario
            .links()
            .len()
    };
    assert_eq!(count(text.replace(r#" edgedefault="undirected""#, "")), 1);
    let swapped = text
        .replace("\"directed", "\"UN")
        .replace("undirected", "directed");
    assert_eq!(count(swapped.replace("UN", "undirected")), 1);
}

#[test]
fn an_edges_own_value_goes_before_a_default_and_a_name_may_hold_the_unit() {
    let text = r#"<graphml>
        <key id="c" for="edge" attr.name="Capacity (Gbit/s)"><default>2</default></key>
        <key id="d" for="edge" attr.name="Delay in ms"><default>3</default></key>
        <graph><node id="a"/><node id="b"/><node id="c"/><edge source="a" target="b"/>
        <edge source="b" target="c"><data key="c">40</data><data key="d">7</data></edge>
        </graph></graphml>"#;
    assert_eq!(links(text, rate_bps), [2e9, 2e9, 40e9, 40e9]);
    assert_eq!(links(text, Link::delay_s), [0.003, 0.003, 0.007, 0.007]);
    assert_eq!(kinds(read(text).findings()), "");
}

#[test]
#[ignore = "needs TELETRAFFIC_DATA"]
fn the_topology_zoo_has_no_speed_or_delay_that_goes_unused() {
    let data = std::path::PathBuf::from(std::env::var_os("TELETRAFFIC_DATA").unwrap());
    let files: Vec<_> = std::fs::read_dir(data.join("topologies"))
        .unwrap()
        .collect();
    assert!(files.len() >= 3);
    for file in files {
        let path = file.unwrap().path();
        let map = maps::read(std::fs::File::open(&path).unwrap()).unwrap();
        let conversion = Converter::new().with_flows(1000).convert(&map).unwrap();
        let kinds = kinds(&conversion.findings);
        assert!(
            !kinds.contains("unused") && !kinds.contains("unread"),
            "{path:?}"
        );
    }
}
