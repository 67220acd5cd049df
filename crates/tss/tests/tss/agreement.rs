//! The engine against what ns-2, ns-3 and Linux measured.

use std::path::{Path, PathBuf};

use crate::band::Reference;

/// The measures that are known to miss, as the manual explains: the scenario, and the link or group
/// with the measure.
const KNOWN_MISSES: &[(&str, &str)] = &[
    ("crowded", "10 to 25 | a->b | std_queue"),
    ("crowded", "10 to 25 | b->c | std_queue"),
    ("fourteen-node", "150 to 200 | n3->n9 | mean_queue"),
    ("fourteen-node", "150 to 200 | n9->n12 | loss_ratio"),
    ("parking-lot-cubic", "15 to 60 | abcd | goodput_pps"),
    ("dctcp-40", "| a->b | std_queue"),
    ("dctcp-transfers", "| web | mean_s"),
    ("dctcp-transfers", "| web | p99_s"),
    ("fq-codel-unresponsive", "| flood | round_trip_s"),
    ("parking-lot", "| long | goodput_pps"),
    ("parking-lot", "| ab | goodput_pps"),
    ("parking-lot", "| bc | goodput_pps"),
    ("parking-lot", "| cd | goodput_pps"),
    ("web-0.5", "| a->b | loss_ratio"),
    ("web-0.5", "| web | p99_s"),
    ("bbr-against-cubic-shallow", "| a->b | loss_ratio"),
    ("bbr-five", "| a->b | mean_queue"),
    ("bbr-two-rtts", "| a->b | mean_queue"),
    ("bbr-two-rtts", "| bbr0 | goodput_pps"),
    ("cubic-against-reno", "| reno1 | goodput_pps"),
    ("cubic-two-rtts", "| cubic1 | goodput_pps"),
    ("one-bbr-against-ten", "| a->b | loss_ratio"),
    ("web-behind-bulk", "| cubic1 | mean_s"),
    ("web-behind-bulk", "| cubic1 | p99_s"),
    ("linux-bbr-three", "| a->b | mean_queue"),
    ("linux-web-behind-reno", "| a->b | mean_queue"),
    ("linux-web-behind-reno", "| a->b | loss_ratio"),
    ("linux-web-behind-reno", "| cubic1 | mean_s"),
    ("linux-web-behind-reno", "| cubic1 | p99_s"),
    ("ns3-codel-two-rtts", "| a->b | mean_queue"),
    ("ns3-fq-codel-newreno", "| a->b | mean_queue"),
    ("ns3-fq-codel-newreno", "| a->b | std_queue"),
    ("ns3-fq-codel-newreno", "| a->b | utilization"),
    ("ns3-fq-codel-newreno", "| reno | round_trip_s"),
    ("ns3-pie-newreno", "| a->b | loss_ratio"),
];

fn folder(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests")
        .join(name)
}

/// Returns the number of measures that were compared.
fn assert_files_agree(paths: impl IntoIterator<Item = PathBuf>) -> usize {
    let (mut missed, mut checks) = (Vec::new(), 0);
    for path in paths {
        let scenario = path.file_stem().unwrap().to_str().unwrap();
        for check in Reference::read(&path).unwrap().compare().unwrap() {
            let text = check.to_string();
            let is_known = |known: &(&str, &str)| known.0 == scenario && text.contains(known.1);
            if !check.agrees() && !KNOWN_MISSES.iter().any(is_known) {
                missed.push(format!("{scenario}: {text}"));
            }
            checks += 1;
        }
    }
    assert!(missed.is_empty(), "{missed:#?}");
    checks
}

fn assert_agreement(name: &str) {
    let files = std::fs::read_dir(folder(name)).unwrap();
    assert!(assert_files_agree(files.map(|file| file.unwrap().path())) > 50);
}

#[test]
fn the_engine_agrees_with_a_few_references_of_each_peer() {
    let names = [
        "ns2/two-flows.json",
        "ns3/pie-cubic.json",
        "linux/reno-1-bdp.json",
        "linux/bbr-one.json",
        "held-out/ns3-codel-ecn.json",
    ];
    assert!(assert_files_agree(names.map(folder)) > 15);
}

#[test]
#[ignore = "slow"]
fn slow_the_engine_agrees_with_ns2() {
    assert_agreement("ns2");
}

#[test]
#[ignore = "slow"]
fn slow_the_engine_agrees_with_ns3() {
    assert_agreement("ns3");
}

#[test]
#[ignore = "slow"]
fn slow_the_engine_agrees_with_linux() {
    assert_agreement("linux");
}

#[test]
#[ignore = "slow"]
fn slow_the_engine_agrees_with_references_that_did_not_guide_it() {
    assert_agreement("held-out");
}

#[test]
#[ignore = "slow"]
fn slow_a_crowd_that_is_not_approximated_agrees_on_every_measure() {
    let mut crowd = Reference::read(&folder("ns2/crowded.json")).unwrap();
    let exact = crowd.scenario.to_builder().with_approximate_crowds(false);
    crowd.scenario = exact.build().unwrap();
    for check in crowd.compare().unwrap() {
        assert!(check.agrees(), "{check}");
    }
}
