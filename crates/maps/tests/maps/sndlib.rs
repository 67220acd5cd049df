//! SNDlib's two formats.

use approx::assert_relative_eq;
use maps::{Converter, Error, Map, Reader};
use tss::{Ensemble, Link, Rate};

use crate::support::{case, convert, kinds, links, rate_bps, read, refusal};

const NATIVE: &str = "three-nodes.sndlib.txt";
const XML: &str = "three-nodes.sndlib.xml";

fn assert_loads(converter: Converter, map: &Map, expected: [f64; 2]) {
    let scenario = converter.with_duration(20.0).convert(map).unwrap().scenario;
    let ensemble = Ensemble::new(&scenario)
        .with_replications(2)
        .with_warmup(2.0);
    let summary = ensemble.run().unwrap();
    for (link, load) in ["A->B", "B->C"].into_iter().zip(expected) {
        // Over 100,000 Poisson packets deviate by 0.3%.
        assert_relative_eq!(
            summary.link(link).unwrap().utilization().mean(),
            load,
            max_relative = 0.02
        );
    }
}

#[test]
fn both_formats_give_the_links_of_the_gml_and_load_them() {
    let gml = case("three-nodes.gml");
    for name in [NATIVE, XML] {
        assert_eq!(links(&case(name), Link::clone), links(&gml, Link::clone));
        assert_loads(Converter::new(), &read(&case(name)), [0.4, 0.7]);
        let shared = Converter::new().with_flows(7).convert(&read(&case(name)));
        let counts = shared
            .unwrap()
            .scenario
            .groups()
            .iter()
            .map(|group| group.count())
            .collect::<Vec<_>>();
        assert_eq!(counts, [4, 3]);
    }
}

#[test]
fn a_file_of_demands_is_the_matrix_of_another_map() {
    let native = "?SNDlib native format; type: network; version: 1.0
        # A comment (with parentheses
        META (
          granularity = 5min
          unit = KBITPERSEC
          origin = measured (by someone)
        )
        NODES ( A ( 10 50 ) B C ( ) )
        LINKS (
        )
        DEMANDS ( A_C ( a C ) 1 40000 UNLIMITED B_C (B C) 1000 30 UNLIMITED () )";
    let xml = case(XML);
    let xml = [
        xml.split_once("<links>").unwrap().0,
        xml.split_once("</links>").unwrap().1,
    ]
    .concat();
    for text in [native, &xml] {
        assert!(matches!(
            maps::read(text.as_bytes()),
            Err(Error::OnlyDemands)
        ));
        let map = read(&case("three-nodes.gml")).with_matrix(text.as_bytes(), Default::default());
        assert_loads(Converter::new(), &map.unwrap(), [0.4, 0.7]);
    }
    let ring = Map::from_shape("ring:3").unwrap();
    let error = ring
        .with_matrix(native.as_bytes(), Default::default())
        .unwrap_err();
    assert!(
        error
            .to_string()
            .starts_with("line 11: there is no node 'a'")
    );
}

#[test]
fn a_missing_unit_is_named_and_can_be_given() {
    let text = case(NATIVE);
    let found = |map: &Map| kinds(&Converter::new().convert(map).unwrap().findings);
    assert_eq!(
        found(&read(&text)),
        "map_degrees map_unit matrix_one_way matrix_unit"
    );
    assert_eq!(found(&read(&case(XML))), "matrix_one_way");

    let faster = Reader::new()
        .with_speed_unit(2e6)
        .read(text.as_bytes())
        .unwrap();
    assert_eq!(rate_bps(&convert(&faster).scenario.links()[0]), 2e8);
    assert_eq!(found(&faster), "map_degrees matrix_one_way");
    assert_loads(Converter::new(), &faster, [0.4, 0.7]);
    let converter = Converter::new().with_matrix_unit(Rate::BitsPerSecond(1e6));
    assert_loads(converter, &faster, [0.2, 0.35]);
}

#[test]
fn drawings_modules_and_paths_are_not_used_and_are_named() {
    let paths = "ADMISSIBLE_PATHS ( A_C ( P_0 ( AB BC ) ) )";
    let native = (case(NATIVE) + paths)
        .replace("52.0", "520.0")
        .replace("100.00 0.00 0.00 0.00 ( )", "0 0 0 0 ( 155 1.0 622 3.0 )");
    assert_eq!(links(&native, rate_bps), [1.0; 4]);
    assert_eq!(links(&native, Link::delay_s), [1e3; 4]);
    let findings = convert(&read(&native)).findings;
    for words in [
        "of a drawing",
        "A – B (modules of up to 622 Mbps)",
        "admissible paths",
    ] {
        assert!(
            findings
                .iter()
                .any(|finding| finding.to_string().contains(words)),
            "{words}"
        );
    }
    assert_eq!(
        links(&case(XML).replace("geographical", "pixel"), Link::delay_s),
        [1e3; 4]
    );
}

#[test]
fn faults_are_named_with_their_line() {
    for (name, good, bad, words) in [
        (
            NATIVE,
            "network",
            "solution",
            "line 1: its type is 'solution'",
        ),
        (NATIVE, "LINKS", "EDGES", "line 7: 'EDGES' stands"),
        (
            NATIVE,
            "( B C ) 100.00",
            "( B D ) 100.00",
            "line 9: an edge ends at 'D'",
        ),
        (
            NATIVE,
            "( B C ) 100.00",
            "( B C ) -1",
            "line 9: the edge from 'B' to 'C'",
        ),
        (
            NATIVE,
            "( B C ) 100.00",
            "( B C )",
            "line 9: the setup cost is '('",
        ),
        (NATIVE, "30.00", "30,00", "line 13: the demand is '30,00'"),
        (NATIVE, "30.00", "-30", "line 13: a demand"),
        (NATIVE, "1 30.00", "0 30", "line 13: the routing unit"),
        (NATIVE, "UNLIMITED\n)", "UNLIMITED", "cut short"),
        (XML, "MBITPERSEC", "ERLANG", "line 3: the unit 'ERLANG'"),
        (XML, "<y>52.0", "<y>520", "line 8: latitude 520"),
        (
            XML,
            "<source>B</source>",
            "",
            "line 16: the link has no source",
        ),
        (XML, "15.0", "NaN", "line 24: the demandValue is 'NaN'"),
    ] {
        let said = refusal(&case(name).replace(good, bad));
        assert!(said.contains(words), "{said}");
    }
}
