//! `maps`, and what `tss::topology` has for it.

use maps::{Conversion, Converter, Error, Finding, Map, Reader, Tcp};
use tss::topology::{self, Demand, Edge, Flows, Network, Node};
use tss::{NewReno, Rate, Route, Stack, StepMark};

use crate::Outcome;

const GML: &str = r#"graph [ directed 1
    node [ id 0 label "A" ] node [ id 1 label "B" ] node [ id 2 label "C" Internal 0 ]
    edge [ source 0 target 1 bw 12 delay 9 ]
    edge [ source 0 target 2 LinkLabel "OC-3" delay 1 ]
    edge [ source 2 target 1 status "planned" ]
]"#;

#[test]
fn a_reader_and_a_converter_take_their_settings() -> Outcome {
    let map: Map = Reader::new()
        .with_undirected(true)
        .with_planned(true)
        .with_external_transit(true)
        .with_speed_unit(1e6)
        .with_delay_unit(1e-3)
        .read(GML.as_bytes())?;
    let converter = Converter::new()
        .with_map_name("triangle")
        .with_duration(7.0)
        .with_flows(60)
        .with_seed(2)
        .with_tcp(Tcp::Cubic)
        .with_stack(Stack::linux())
        .with_ecmp(true)
        .with_access_delay(0.1)
        .with_start_spread(2.0)
        .with_default_rate(24e6)
        .with_default_delay(0.002)
        .with_buffer(3)
        .with_buffer_time(0.1)
        .with_mark_threshold(5.0)
        .with_packet_bytes(1000.0);
    let Conversion {
        scenario, network, ..
    } = converter.convert(&map)?;
    assert_eq!(
        scenario.description(),
        Some(
            "triangle: 3 nodes, 6 links, 60 CUBIC flows between 6 pairs drawn with seed 2; \
             default rate 24 Mbps, buffers of 100 ms, access delay 100 ms, packets of 1000 bytes"
        )
    );
    let links = network.links();
    assert_eq!(
        (links[0].buffer_packets(), links[0].delay_s()),
        (150, 0.009)
    );
    assert_eq!(
        (links[5].buffer_packets(), links[5].delay_s()),
        (300, 0.002)
    );
    assert_eq!(scenario.duration_s(), 7.0);
    assert_eq!(scenario.groups()[0].route(), &Route::equal_cost("A", "B"));
    assert_eq!(scenario.groups()[0].stack(), Some(Stack::linux()));
    Ok(())
}

#[test]
fn findings_have_a_kind_a_place_and_a_value() -> Outcome {
    let map = maps::read(GML.as_bytes())?;
    let is_label = |finding: &&Finding| finding.kind() == "rate_bps_from_label";
    let finding = map.findings().iter().find(is_label).ok_or("no finding")?;
    assert_eq!(finding.nodes(), ["A", "C"]);
    assert_eq!((finding.value(), finding.warning()), (Some(155.52e6), None));
    assert_eq!(finding.remark(), "'OC-3' as 155.52 Mbps");
    assert!(finding.to_string().starts_with(finding.heading()));
    Ok(())
}

#[test]
fn a_shape_takes_a_matrix() -> Outcome {
    let ring = || Map::from_shape("ring:4");
    let map = ring()?.with_matrix(&b"from,to,n\nn0,n1,3"[..], traces::TableFormat::default())?;
    let converter = Converter::default().with_matrix_name("three");
    for (tcp, name) in [
        (Tcp::NewReno, "NewReno"),
        (Tcp::Bbr, "BBR"),
        (Tcp::Dctcp, "DCTCP"),
    ] {
        let conversion = converter.clone().with_tcp(tcp).convert(&map)?;
        let phrase = format!("3 {name} flows between 1 pairs from three");
        assert!(
            conversion
                .scenario
                .description()
                .is_some_and(|text| text.contains(&phrase))
        );
        assert!(conversion.findings.is_empty());
    }
    let rates = converter.with_matrix_unit(Rate::PacketsPerSecond(1e3));
    let scenario = serde_json::to_value(rates.convert(&map)?.scenario)?;
    assert_eq!(scenario["flows"][0]["rate_pps"], 3000.0);
    assert!(matches!(
        rates.convert(&map.without_demands()),
        Err(Error::NoTraffic)
    ));

    let unknown = ring()?.with_matrix(&b"from,to,n\nn0,n9,3"[..], Default::default());
    assert_eq!(unknown.err().and_then(|error| error.line()), Some(2));
    Ok(())
}

#[test]
fn the_limits_only_grow() {
    const {
        assert!(maps::MAX_NAME_BYTES >= 256 && maps::MAX_ATTRIBUTES >= 256);
        assert!(maps::MAX_XML_NODES >= 5_000_000 && maps::MAX_XML_NAMESPACES >= 64);
        assert!(maps::MAX_DEMANDS >= 2_000_000 && topology::MAX_DETOUR_HOPS >= 10_000_000);
    }
}

#[test]
fn a_network_takes_a_queue_and_nodes_without_transit() -> Outcome {
    let edges = [("a", "x", 1.0), ("x", "b", 1.0), ("a", "b", 5.0)];
    let plain = Network::builder()
        .with_nodes([
            Node::new("a"),
            Node::new("b"),
            Node::new("x").with_transit(false),
        ])
        .with_edges(edges.map(|(from, to, delay_s)| Edge::new(from, to).with_delay(delay_s)))
        .build()?;
    let network = plain.clone().with_queue(StepMark::new(9.0)?);
    assert_eq!(
        network.links()[0],
        plain.links()[0].clone().with_queue(StepMark::new(9.0)?)
    );
    let groups = Flows::new(NewReno::new()).counted(&network, &[Demand::new("a", "b", 1.0)?])?;
    assert_eq!(groups[0].route(), &Route::path(["a", "b"]));
    Ok(())
}
