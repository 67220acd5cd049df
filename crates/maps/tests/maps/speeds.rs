//! Speeds from words.

use approx::assert_relative_eq;
use maps::Reader;

use crate::support::{case, edge, links, rate_bps};

fn assert_reads(name: &str, kinds: &str, table: &[(&str, f64)]) {
    for &(words, expected_bps) in table {
        let (rate_bps, _, found) = edge(&Reader::new(), &format!("{name} \"{words}\""));
        let is_right = (rate_bps / expected_bps - 1.0).abs() < 1e-12 && found == kinds;
        assert!(is_right, "{name} {words}: {rate_bps} with '{found}'");
    }
}

fn assert_none(name: &str, kinds: &str, table: &[&str]) {
    assert_reads(
        name,
        kinds,
        &Vec::from_iter(table.iter().map(|&words| (words, 1.0))),
    );
}

#[test]
fn the_labels_of_the_case_have_their_speeds() {
    let found = links(&case("speed-words.graphml"), rate_bps);
    let expected = [
        39_813.12e6,
        400e9,
        40e9,
        622.08e6,
        10e6,
        1.0,
        1.0,
        1e9,
        10e6,
    ];
    assert_eq!(found.len(), 2 * expected.len());
    for (both_ways, expected) in found.chunks(2).zip(expected) {
        assert_relative_eq!(both_ways[0], expected, max_relative = 1e-12);
    }
}

#[test]
fn standards_units_counts_and_sums_are_exact() {
    let table = [
        ("OC-192c", 9_953.28e6),
        ("STM 16", 2_488.32e6),
        ("STM-4c POS", 622.08e6),
        ("DS-3", 44.736e6),
        ("45 Mbps DS-3", 45e6),
        ("e1", 2.048e6),
        ("4xE1", 8.192e6),
        ("T1 (leased)", 1.544e6),
        ("OTU4", 1e11),
        ("2.5 Gbps", 2.5e9),
        ("2,5 Gbit/s", 2.5e9),
        ("155M", 155e6),
        ("64k", 64e3),
        ("12.5 MB/s", 1e8),
        ("1e9 bps", 1e9),
        ("100 Megabit", 1e8),
        ("25GbE", 25e9),
        ("10-GigE", 1e10),
        ("10 Gigabit Ethernet", 1e10),
        ("10 Gbps GigE", 1e10),
        ("Fast Ethernet", 1e8),
        ("100BASE-TX", 1e8),
        ("10GBASE-LR", 1e10),
        ("2 x 10GE", 2e10),
        ("8*GbE", 8e9),
        ("10Gx2", 2e10),
        ("10G (x3)", 3e10),
        ("3×2.5G", 7.5e9),
        ("1G + 10G", 11e9),
        ("10G (OC-192)", 1e10),
        ("Dark fibre, 40 km, 10G", 1e10),
    ];
    assert_reads("LinkLabel", "rate_bps_from_label", &table);
    assert_reads("bandwidth", "", &table);
}

#[test]
fn a_bound_or_a_range_gives_its_least_value() {
    let table = [
        ("&lt;= 10 Mbps", 1e7),
        ("> 1 Gbps", 1e9),
        ("up to 622M", 622e6),
        ("10G+", 1e10),
        ("2x>2.5G", 5e9),
        ("N x STM-1", 155.52e6),
        ("34 – 155 Mbps", 34e6),
        ("10/100/1000 Mbps", 1e7),
        ("1 or 10 Gbps", 1e9),
        ("512 kbps to 2 Mbps", 512e3),
        ("100M-1G", 1e8),
        ("OC-12/OC-3", 155.52e6),
        ("GE/10GE", 1e9),
    ];
    assert_reads("LinkLabel", "rate_bps_from_bound", &table);
    assert_reads("capacity", "rate_bps_from_bound", &table);
}

#[test]
fn other_words_give_no_speed() {
    let plain = [
        "100",
        "Lit Fibre",
        "ocean",
        "Geneva",
        "5 m",
        "120 km",
        "Completion 2007-2008",
        "2 Microwave",
        "E12",
        "OC 2010",
        "64 bit",
    ];
    assert_none("LinkLabel", "", &plain);
    let unclear = [
        "10 GB",
        "2,488 Mbps",
        "2 500 Mbps",
        "4 E1",
        "-10 Gbps",
        "OC-0",
        "0x1G",
        "1e999 Gbps",
    ];
    assert_none("LinkLabel", "unused_speed", &unclear);
    assert_none("speed", "unread_speed", &unclear);
}

#[test]
fn a_plain_label_may_be_the_edges_name() {
    assert_none(
        "label",
        "",
        &["e1", "t3", "5 m", "4G backup", "GE-IT", "to E3"],
    );
    let table = [
        ("E1", 2.048e6),
        ("10G", 1e10),
        ("backup 100 Mbps", 1e8),
        ("stm-1", 155.52e6),
    ];
    assert_reads("label", "rate_bps_from_label", &table);
    let numbered = r#"label "E1" ] edge [ source 1 target 0 label "E2""#;
    assert_eq!(edge(&Reader::new(), numbered).0, 2.0);
}
