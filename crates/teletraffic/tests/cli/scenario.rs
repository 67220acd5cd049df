//! `scenario`.

use approx::assert_relative_eq;
use serde_json::Value;

use crate::support::{Call, Scratch, data, number, teletraffic};

const BALTIC: &str = "scenario samples/baltic.graphml";
const PAIR: &str = r#"<node id="a"/><node id="b"/>"#;

fn piped(graph: &str) -> Call {
    let text = format!("<graphml><graph>{graph}</graph></graphml>");
    teletraffic("scenario - --flows 10").stdin(text)
}

fn matrix(options: &str, table: &str) -> Call {
    teletraffic(&format!("{BALTIC} --matrix - {options}")).stdin(table)
}

fn list<'a>(scenario: &'a Value, key: &str) -> &'a [Value] {
    scenario[key].as_array().unwrap()
}

fn link(scenario: &Value, from: &str, to: &str, key: &str) -> f64 {
    let mut links = list(scenario, "links").iter();
    number(
        &links
            .find(|link| link["from"] == from && link["to"] == to)
            .unwrap()[key],
    )
}

/// Each group as `name value`.
fn groups(scenario: &Value, key: &str) -> Vec<String> {
    let line = |group: &Value| format!("{} {}", group["name"].as_str().unwrap(), group[key]);
    list(scenario, "flows").iter().map(line).collect()
}

fn flows(scenario: &Value) -> f64 {
    list(scenario, "flows")
        .iter()
        .map(|group| number(&group["count"]))
        .sum()
}

#[test]
fn a_map_gives_delays_speeds_and_seeded_flows() {
    let call =
        |options: &str| teletraffic(&format!("{BALTIC} --flows 500 --duration 7 {options}")).json();
    let scenario = call("--default-rate 3Gbps");
    // Stockholm is 396 km from Helsinki.
    assert_relative_eq!(
        link(&scenario, "Helsinki", "Stockholm", "delay_s"),
        396.0 * 5e-6,
        max_relative = 0.002
    );
    assert_eq!(link(&scenario, "Tallinn", "Helsinki", "rate_bps"), 20e9);
    assert_eq!(link(&scenario, "Riga", "Vilnius", "rate_bps"), 2_488.32e6);
    assert_eq!(link(&scenario, "Riga", "Branching unit", "rate_bps"), 3e9);
    assert_eq!(
        link(&scenario, "Riga", "Branching unit", "buffer_packets"),
        12_500.0
    );
    assert_eq!(
        (flows(&scenario), number(&scenario["duration_s"])),
        (500.0, 7.0)
    );
    assert_eq!(scenario["flows"][0]["access_delay_s"], 0.04);
    assert!(!scenario["flows"].to_string().contains("Branching"));
    assert_eq!(call("")["flows"], scenario["flows"]);
    assert_ne!(call("--seed 2")["flows"], scenario["flows"]);

    let other = call("--tcp cubic --buffer 77 --access-delay 0.1 --default-delay 0.2");
    assert_eq!(link(&other, "Mariehamn", "Stockholm", "delay_s"), 0.2);
    assert_eq!(other["links"][0]["buffer_packets"], 77);
    assert_eq!(other["flows"][0]["kind"], "tcp_cubic");
    assert_eq!(other["flows"][0]["access_delay_s"], 0.1);
}

#[test]
fn every_assumption_is_reported() {
    let scratch = Scratch::new();
    let call = teletraffic(&format!("{BALTIC} --flows 1 --csv")).arg(scratch.path("assumed.csv"));
    let printed = call.arg("--plot").arg(scratch.path("map.svg")).succeeds();
    let csv = scratch.read("assumed.csv");
    for (warning, row) in [
        (
            "Stockholm – Mariehamn",
            "delay_s,Stockholm,Mariehamn,0.00149",
        ),
        (
            "without coordinates, put",
            "location,Branching unit,,,lat 56.6",
        ),
        ("Copenhagen#6, Copenhagen#7", "name,Copenhagen#7"),
        (
            "2 make 20 Gbps",
            "parallel_rate_bps,Helsinki,Tallinn,20000000000",
        ),
        (
            "default rate (10 Gbps)",
            "rate_bps,Riga,Branching unit,10000000000",
        ),
        ("'STM-16'", "rate_bps_from_label,Riga,Vilnius,2488320000"),
        (
            "zero length",
            "zero_length_delay_s,Copenhagen#6,Copenhagen#7,5e-6",
        ),
    ] {
        assert!(
            printed.stderr.contains(warning) && csv.contains(row),
            "{printed:?} {csv}"
        );
    }
    assert!(
        scratch
            .svg_text("map.svg")
            .contains(&"guessed places".to_owned())
    );
}

#[test]
fn both_formats_simulate_alike() {
    let scratch = Scratch::new();
    let [json, toml] = ["s.json", "s.toml"].map(|name| {
        teletraffic(&format!("{BALTIC} --flows 50 --duration 2 --output"))
            .arg(scratch.path(name))
            .succeeds();
        teletraffic("simulate --replications 2")
            .arg(scratch.path(name))
            .json()
    });
    assert!(scratch.read("s.toml").contains("[[links]]"));
    assert_eq!(json, toml);
    assert_eq!(json["links"].as_object().unwrap().len(), 22);
}

#[test]
fn shapes_need_no_file() {
    let shape = |name: &str| teletraffic(&format!("scenario {name} --flows 7")).json();
    assert_eq!(
        groups(&shape("dumbbell:2"), "count"),
        ["s1->r1 4", "s2->r2 3"]
    );
    assert_eq!(
        groups(&shape("parking-lot:2"), "count"),
        ["n0->n2 3", "n0->n1 2", "n1->n2 2"]
    );
    assert_eq!(list(&shape("ring:35"), "links").len(), 70);
    for name in ["ring", "ring:2", "dumbbell:1e9", "parking-lot:x"] {
        teletraffic("scenario --flows 1")
            .arg(name)
            .fails_with(&[name]);
    }
    teletraffic("scenario ring:10000 --flows 1e7").fails_with(&["--flows", "pairs"]);
    teletraffic("scenario ring:3 --flows 1e12").fails_with(&["--flows"]);
}

#[test]
fn a_matrix_is_a_list_or_a_square() {
    for table in [
        "from,to,flows\nRiga,Gdańsk,6\nGdańsk,Riga,2\n",
        "Count;Source;Target\n6;RIGA;Gdan\u{301}sk\n2,0;5;3\n",
        "Riga,Gdańsk,6\nGdańsk,Riga,2\n",
        "src,dst,n\n3.0,5.0,6.0\n5.0,3.0,2.0\n",
        ",Riga,Gdańsk\nRiga,0,6\nGdańsk,2,0\n",
        ",Riga,Gdańsk,Tallinn\nRiga,,6,0\nGdańsk,2,,0\nTallinn,0,0,\n",
        ",Riga,Gdańsk,Tallinn\nRiga,-,6,0\nGdańsk,2,-,0\nTallinn,0,0,-\n",
        "source, target, flows\n3, 5, 6\n5, 3, 2\n",
        ",Riga,Gdańsk\nRiga,,6\nGdańsk,2,\n",
        ",Tallinn,Riga,Gdańsk\nTallinn,,,\nRiga,,,6\nGdańsk,,2,\n",
        ",3,5,9\n3,0,6,0\n5,2,0,0\n9,0,0,0\n",
        "node,3,5,9\n3,0,6,0\n5,2,0,0\n9,0,0,0\n",
    ] {
        let found = groups(&matrix("", table).json(), "count");
        assert_eq!(found, ["Riga->Gdańsk 6", "Gdańsk->Riga 2"], "{table}");
    }
}

#[test]
fn amounts_are_weights_with_flows_and_rates_with_a_unit() {
    let table = "from,to,Demand (Mbps)\nRiga,Tallinn,1.5\n6,Riga,6\n";
    assert_eq!(
        groups(&matrix("--flows 10", table).json(), "count"),
        ["Riga->Tallinn 2", "Copenhagen#6->Riga 8"]
    );
    let rates = |options| groups(&matrix(options, table).json(), "rate_pps");
    assert_eq!(
        rates(""),
        ["Riga->Tallinn 125.0", "Copenhagen#6->Riga 500.0"]
    );
    assert_eq!(rates("--matrix-unit pps")[0], "Riga->Tallinn 1.5");
}

#[test]
fn faulty_matrices_are_refused() {
    for (row, words) in [
        ("Riga,Talinn,1", ["line 3", "'Tallinn'"]),
        ("Copenhagen,Riga,1", ["line 3", "Copenhagen#6"]),
        ("Riga,Tallinn,-1", ["line 3", "-1"]),
        ("Riga,Tallinn,nan", ["line 3", "nan"]),
        ("Riga,Tallinn,0.5", ["0.5", "--flows"]),
        ("Riga,Tallinn,1e15", ["number of flows", "limit"]),
    ] {
        matrix("", &format!("from,to,flows\nRiga,Vilnius,1\n{row}\n")).fails_with(&words);
    }
    let empty_first = "from,to,flows\nRiga,Tallinn,\nRiga,Vilnius,1\nVilnius,Riga,1\n";
    matrix("", empty_first).fails_with(&["line 2"]);
    // Without the senders' names, the first column of amounts would pass for their ids.
    matrix("", "Riga,Tallinn,Vilnius\n0,1,2\n3,0,4\n5,6,0\n").fails_with(&["its left"]);
}

#[test]
fn graphml_from_other_tools_is_read() {
    let text = r#"
        <?xml version="1.0"?><!DOCTYPE graphml SYSTEM "graphml.dtd">
        <graphml><key id="k" for="edge" attr.name="bandwidth"><default>1 Gbps</default></key>
        <graph edgedefault="directed"><edge source="a" target="b"/><node id="a"/>
        <node id="b"><data key="label">B &amp; B</data></node></graph></graphml>"#;
    teletraffic("scenario - --flows 1")
        .stdin(text)
        .fails_with(&["--undirected"]);
    let scenario = teletraffic("scenario - --flows 1 --undirected")
        .stdin(text)
        .json();
    assert_eq!(link(&scenario, "B & B", "a", "rate_bps"), 1e9);

    let edge = |data: &str| {
        piped(&format!(
            r#"{PAIR}<edge source="a" target="b">{data}</edge>"#
        ))
    };
    let speed = r#"<data key="LinkSpeed">155</data>"#;
    let with_unit = edge(&format!(r#"{speed}<data key="LinkSpeedUnits">M</data>"#)).json();
    assert_eq!(link(&with_unit, "a", "b", "rate_bps"), 155e6);
    assert!(edge(speed).succeeds().stderr.contains("not used ('155')"));
    let deep = "<a>".repeat(100_000) + &"</a>".repeat(100_000);
    assert_eq!(flows(&edge(&deep).json()), 10.0);
}

#[test]
fn faulty_graphml_is_refused() {
    let many = |piece: fn(usize) -> String| (0..20_000).map(piece).collect::<String>();
    let place = |latitude| {
        format!(r#"<node id="c"><data key="lat">{latitude}</data><data key="lon">0</data></node>"#)
    };
    let cases = [
        (
            r#"<edge source="a" target="z"/>"#.to_owned(),
            "line 2: an edge ends at 'z'",
        ),
        (
            r#"<edge source="a"/>"#.to_owned(),
            "line 2: the edge has no target",
        ),
        (r#"<node id="a"/>"#.to_owned(), "line 2: the node id 'a'"),
        (
            r#"<edge source="a" target="b"><data key="rate_bps">-1</data></edge>"#.to_owned(),
            "line 2",
        ),
        (place("91"), "line 2: latitude 91"),
        (place("59,3"), "decimal point"),
        ("<node>".to_owned(), "line 2: the XML is faulty"),
        ("<hyperedge/>".to_owned(), "hyperedge"),
        (String::new(), "no edge"),
        (format!(r#"<node id="{}"/>"#, "x".repeat(300)), "256 bytes"),
        (many(|n| format!(r#"<node id="{n}"/>"#)), "10000 nodes"),
        (
            format!("<a {}/>", many(|n| format!("a{n}='>' "))),
            "attributes",
        ),
        (many(|n| format!("<a xmlns:p{n}='u'>")), "namespaces"),
    ];
    for (extra, words) in cases {
        piped(&format!("{PAIR}\n{extra}")).fails_with(&["standard input", words]);
    }
    for (text, words) in [
        (
            "<!DOCTYPE g [<!ENTITY a 'xx'><!ENTITY b '&a;&a;'>]><g>&b;</g>",
            "entities",
        ),
        ("<graphml><graph><node id='a'/>", "cut short"),
        ("<svg/>", "no <graph>"),
        ("digraph { a -> b }", "not GraphML"),
    ] {
        teletraffic("scenario - --flows 1")
            .stdin(text)
            .fails_with(&[words]);
    }
}

#[test]
#[ignore = "needs TELETRAFFIC_DATA"]
fn the_topology_zoo_loads_and_runs() {
    let zoo = |name: &str| {
        teletraffic("scenario --flows 2000")
            .arg(data(&format!("topologies/{name}.graphml")))
            .json()
    };
    let [abilene, geant, cogent] = ["Abilene", "Geant2012", "Cogentco"].map(zoo);
    // Two of Cogent's 245 edges are parallel to others.
    for (scenario, nodes, edges) in [(&abilene, 11, 14), (&geant, 40, 61), (&cogent, 197, 243)] {
        assert_eq!(
            (list(scenario, "nodes").len(), list(scenario, "links").len()),
            (nodes, 2 * edges)
        );
        assert_eq!(flows(scenario), 2000.0);
        let result = teletraffic("simulate - --duration 2 --warmup 1.5 --replications 1")
            .stdin(scenario.to_string())
            .json();
        for group in result["flows"].as_object().unwrap().values() {
            assert!(
                (0.04..1.0).contains(&number(&group["round_trip_s"]["mean"])),
                "{group}"
            );
        }
    }
    // New York is 1,145 km from Chicago.
    assert_relative_eq!(
        link(&abilene, "New York", "Chicago", "delay_s"),
        1145.0 * 5e-6,
        max_relative = 0.002
    );
    assert_eq!(
        link(&abilene, "New York", "Chicago", "rate_bps"),
        9_953.28e6
    );
    assert_eq!(link(&geant, "NL", "UK", "rate_bps"), 2.5e9);
    assert_eq!(link(&cogent, "Hamburg", "Copenhagen", "rate_bps"), 20e9);
}

#[test]
fn a_data_centre_runs_dctcp_over_all_its_routes_and_names_its_stack() {
    let scenario =
        teletraffic("scenario leaf-spine:2,2,2 --flows 16 --tcp dctcp --duration 0.03").json();
    assert_eq!(scenario["links"][0]["mark_threshold_packets"], 65.0);
    let group = &scenario["flows"][0];
    assert_eq!(
        (&group["kind"], &group["ecmp"]),
        (&"tcp_dctcp".into(), &true.into())
    );
    let result = teletraffic("simulate - --replications 2")
        .stdin(scenario.to_string())
        .json();
    assert_eq!(
        result["flows"][group["name"].as_str().unwrap()]["stack"],
        "linux"
    );

    let scenario = teletraffic("scenario ring:3 --flows 1 --tcp cubic --stack linux").json();
    assert_eq!(scenario["flows"][0]["stack"], "linux");
    teletraffic("scenario leaf-spine:2,2 --flows 1").fails_with(&["leaf-spine:4,2,8"]);
    teletraffic("scenario fat-tree:5 --flows 1").fails_with(&["even number of ports"]);
}

#[test]
fn an_sndlib_file_brings_its_demands() {
    const SNDLIB: &str = "../maps/tests/cases/three-nodes.sndlib.txt";
    let call = |options: &str| teletraffic(&format!("scenario {SNDLIB} {options}"));
    assert_eq!(
        groups(&call("--packet 1250").json(), "rate_pps"),
        ["A->C 4000.0", "B->C 3000.0"]
    );
    assert_eq!(
        groups(&call("--matrix-unit pps").json(), "rate_pps")[0],
        "A->C 40.0"
    );
    assert_eq!(
        groups(&call("--flows 7").json(), "count"),
        ["A->C 4", "B->C 3"]
    );
    assert_eq!(
        list(&call("--flows 99 --ignore-demands").json(), "flows").len(),
        6
    );

    let gml = "scenario ../maps/tests/cases/three-nodes.gml";
    teletraffic(gml).fails_with(&["--flows or --matrix"]);
    let printed = teletraffic(&format!("{gml} --matrix {SNDLIB}")).succeeds();
    assert!(
        printed
            .stderr
            .contains("sndlib.txt: it names no unit; took the demands for Mbit/s")
    );
    teletraffic("scenario -")
        .stdin("DEMANDS ( d ( a b ) 1 2 UNLIMITED )")
        .fails_with(&["no links", "--matrix"]);
}

#[test]
fn each_warning_about_a_map_names_the_flag_that_changes_it() {
    let text = r#"graph [
        node [ id 0 ] node [ id 1 ] node [ id 2 Internal 0 ]
        edge [ source 0 target 1 bw 100 delay 9 ]
        edge [ source 0 target 1 rate_bps 1e9 LinkStatus "Planned" ]
        edge [ source 0 target 2 delay_ms 1 ] edge [ source 2 target 1 delay_ms 1 ]
    ]"#;
    let call = |flags| {
        teletraffic(&format!("scenario - --flows 99 --default-delay 1 {flags}")).stdin(text)
    };
    let flags = "--speed-unit Mbps --delay-unit ms --keep-planned --external-transit";
    let (before, after) = (call("").succeeds(), call(flags).succeeds());
    for flag in flags.split(' ').filter(|word| word.starts_with("--")) {
        assert!(
            before.stderr.contains(flag) && !after.stderr.contains(flag),
            "{flag}"
        );
    }
    assert!(before.stdout.contains(r#""path":["0","1"]"#) && !after.stdout.contains("path"));
    let scenario = call(flags).json();
    assert_eq!(link(&scenario, "0", "1", "rate_bps"), 1.1e9);
    assert_eq!(link(&scenario, "0", "1", "delay_s"), 0.009);
}
