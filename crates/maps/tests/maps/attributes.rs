//! Which attribute gives an edge's speed, delay and status, and what is said of the others.

use maps::{Error, Reader};

use crate::support::{case, convert, edge, kinds, links, pair, rate_bps, read};

#[test]
fn delays_go_by_the_usual_names_and_units() {
    assert_eq!(
        links(&case("delay-ignored.graphml"), tss::Link::delay_s),
        [0.28; 6]
    );
    for (attributes, delay_s, kinds) in [
        ("delay_s 0.28", 0.28, ""),
        ("LinkDelay \"0,28 s\"", 0.28, ""),
        ("latencyMs 280", 0.28, ""),
        ("propagation_delay_us 280000", 0.28, ""),
        ("latency \"2.8e5 µs\"", 0.28, ""),
        ("delay 280 delay_unit \"ms\"", 0.28, ""),
        ("delay_ms 280 latency \"0.28s\"", 0.28, ""),
        ("rtt_ms 560", 0.28, "delay_s_from_round_trip"),
        ("delay_ms 280 rtt_ms 900", 0.28, "unused_delay"),
        ("delay 280", 1e3, "unread_delay"),
        ("delay \"-1ms\"", 1e3, "unread_delay"),
        ("delay \"5-10 ms\"", 1e3, "unread_delay"),
        ("delay \"5 m\"", 1e3, "unread_delay"),
        ("max_delay 3", 1e3, "unused_delay"),
        ("note \"about 12 ms\"", 1e3, "unused_delay"),
        ("netem [ delay \"5ms\" ]", 1e3, "unused_delay"),
        ("delay NaN note \"since the 1990s\"", 1e3, ""),
    ] {
        assert_eq!(
            edge(&Reader::new(), attributes),
            (1.0, delay_s, kinds.into()),
            "{attributes}"
        );
    }
}

#[test]
fn speeds_go_by_the_usual_names_and_units() {
    for (attributes, rate_bps, kinds) in [
        ("RATE_BPS 8e6", 8e6, ""),
        ("bandwidth_mbps 8", 8e6, ""),
        ("BW_MBPS 8", 8e6, ""),
        ("capacity_MBps 1", 8e6, ""),
        (
            "LinkSpeed \"8\" LinkSpeedUnits \"M\" LinkSpeedRaw 8e6 LinkLabel \"8 Mbps\"",
            8e6,
            "",
        ),
        ("LinkSpeedRaw 0 speed \"8M\"", 8e6, ""),
        (
            "LinkSpeed \"4\" LinkSpeedUnits \"M\" LinkSpeedRaw 4e6 LinkLabel \"4M x 2\"",
            8e6,
            "rate_bps_from_label",
        ),
        ("rate_bps 8e6 LinkLabel \"8M x 2\"", 8e6, "unused_speed"),
        ("rate_bps 8e6 bandwidth 100", 8e6, "unused_speed"),
        ("bw 8", 1.0, "unread_speed"),
        ("max_bandwidth 8", 1.0, "unused_speed"),
        ("medium \"10GbE\"", 1.0, "unused_speed"),
        ("id \"E1\" weight 3 loss_rate 0.1", 1.0, ""),
    ] {
        assert_eq!(
            edge(&Reader::new(), attributes),
            (rate_bps, 1e3, kinds.into()),
            "{attributes}"
        );
    }
}

#[test]
fn bare_numbers_take_the_graphs_unit_or_else_the_readers() {
    let reader = Reader::new().with_speed_unit(1e6).with_delay_unit(1e-3);
    assert_eq!(edge(&reader, "bw 8 delay 280"), (8e6, 0.28, String::new()));
    let with_units = "bw 8 delay 2 ] capacity_unit \"Gbps\" delay_unit \"s\" other [";
    assert_eq!(edge(&reader, with_units), (8e9, 2.0, String::new()));
    let refused = reader.with_delay_unit(f64::NAN).read(pair("").as_bytes());
    assert!(matches!(refused, Err(Error::Unit { .. })));
}

#[test]
fn a_finding_names_the_attribute_and_its_owner() {
    let text = pair("").replace("id 1", r#"id 1 label "B" host_bandwidth_up "1 Gbit""#);
    assert_eq!(
        read(&text).findings()[0].to_string(),
        "attributes that look like a speed and were not used: B (host_bandwidth_up '1 Gbit')"
    );
}

#[test]
fn a_planned_link_is_left_out_and_named_unless_it_is_asked_for() {
    let text = case("planned-link.graphml");
    assert_eq!(links(&text, rate_bps), [1e9; 2]);
    let map = read(&text);
    assert_eq!(kinds(map.findings()), "planned");
    assert_eq!(map.findings()[0].nodes(), ["a", "b"]);
    let all = Reader::new()
        .with_planned(true)
        .read(text.as_bytes())
        .unwrap();
    assert_eq!(rate_bps(&convert(&all).scenario.links()[0]), 11e9);

    for (attributes, is_planned) in [
        ("LinkStatus \"Under Construction\"", true),
        ("status \"proposed\"", true),
        ("LinkLabel \"10G (planned)\"", true),
        ("LinkLabel \"Under development\"", true),
        ("label \"Future OC-48\"", true),
        ("planned 1", true),
        ("LinkStatus \"Current\"", false),
        ("label \"Development Bank\"", false),
        ("label \"unplanned\"", false),
        (
            "LinkStatus \"Planned\" LinkLabel \"1GE (10GE planned)\"",
            false,
        ),
        (
            "LinkStatus \"Planned\" LinkLabel \"STM-1, upgrade planned\"",
            false,
        ),
    ] {
        let found = maps::read(pair(attributes).as_bytes());
        assert_eq!(
            matches!(found, Err(Error::OnlyPlanned)),
            is_planned,
            "{attributes}"
        );
    }
}
