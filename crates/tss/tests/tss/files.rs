//! The stored forms of scenarios and shards.
//!
//! All of it goes through `Value`, because each further format takes long to compile optimized.
//! `crates/compatibility` reads and writes the texts.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use tss::{Ensemble, Scenario, Shard, Summary};

use crate::ensemble::recorded;
use crate::extension::FixedWindow;
use crate::networks::{group, link, single};

fn shipped_scenarios() -> Vec<(PathBuf, Scenario)> {
    let files = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("scenarios")).unwrap();
    let read = |path: PathBuf| {
        let file: Value = toml::from_str(&std::fs::read_to_string(&path).unwrap()).unwrap();
        (path, serde_json::from_value(file).unwrap())
    };
    let scenarios: Vec<_> = files.map(|file| read(file.unwrap().path())).collect();
    assert!(scenarios.len() >= 12);
    scenarios
}

#[test]
#[ignore = "slow"]
fn slow_every_shipped_scenario_runs_without_warning() {
    for (path, scenario) in shipped_scenarios() {
        let summary = Ensemble::new(&scenario).with_replications(2).run().unwrap();
        assert_eq!(summary.warnings(), [], "{path:?}");
        let mut groups = summary.groups().iter();
        assert!(
            groups.all(|group| group.goodput_pps().mean() > 10.0),
            "{path:?}"
        );
    }
}

fn minimal() -> Value {
    json!({
        "duration_s": 10,
        "links": [{"from": "a", "to": "b", "rate_pps": 100, "buffer_packets": 1e2}],
        "flows": [{"name": "f", "kind": "udp", "rate_pps": 50, "from": "a", "to": "b"}],
    })
}

#[test]
fn a_file_is_checked_as_it_is_read() {
    serde_json::from_value::<Scenario>(minimal()).unwrap();
    let cases = [
        ("", "version", json!(2), "format version 2 is not supported"),
        ("", "duration", json!(1), "unknown field `duration`"),
        (
            "/links/0",
            "rate_bps",
            json!(1e6),
            "link a->b: rate_bps cannot be used with rate_pps",
        ),
        (
            "/links/0",
            "queue",
            json!("red"),
            "link a->b: red is missing",
        ),
        ("/links/0", "buffer_packets", json!(1.5), "a whole number"),
        (
            "/links/0",
            "delay_s",
            json!(-1),
            "link a->b: delay_s must be",
        ),
        (
            "/flows/0",
            "kind",
            json!("tcp_cubic"),
            "flow group f: rate_pps cannot be used",
        ),
        (
            "/flows/0",
            "path",
            json!(["a", "b"]),
            "flow group f: path cannot be used",
        ),
        (
            "/flows/0",
            "to",
            json!("z"),
            "flow group f: there is no node z",
        ),
        (
            "/flows/0",
            "transfers",
            json!({"arrivals_per_s": 1, "size": {"distribution": "fixed", "bytes": 1}}),
            "unknown field `bytes`",
        ),
    ];
    for (place, key, value, message) in cases {
        let mut file = minimal();
        file.pointer_mut(place).unwrap()[key] = value;
        let error = serde_json::from_value::<Scenario>(file)
            .unwrap_err()
            .to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn a_custom_source_cannot_be_stored() {
    let scenario = single(
        1.0,
        link("a", "b", 1.0, 1),
        group(FixedWindow { unused: 1 }),
    );
    assert!(
        serde_json::to_value(&scenario)
            .unwrap_err()
            .to_string()
            .contains("a custom source")
    );
}

#[test]
fn stored_shards_merge_and_damaged_ones_are_refused() {
    let shards = [1, 2].map(|index| recorded(5).run_shard(index, 2).unwrap());
    let read = shards
        .iter()
        .map(|shard| serde_json::from_value(serde_json::to_value(shard).unwrap()).unwrap());
    assert_eq!(Summary::merge(read), Summary::merge(shards.clone()));

    let cases = [
        ("/version", json!(2), "format version 2"),
        ("/index", json!(3), "there is no shard 3/2"),
        ("/index", json!(2), "shard 2/2 is damaged"),
        ("/totals/measures", json!([]), "shard 1/2 is damaged"),
        ("/totals/measures/0/2", json!(-1.0), "shard 1/2 is damaged"),
        ("/totals/readings/3/1", json!([]), "shard 1/2 is damaged"),
        (
            "/totals/sample_paths/0/1",
            json!([1.0]),
            "shard 1/2 is damaged",
        ),
        ("/run/transfer_groups", json!([9]), "shard 1/2 is damaged"),
    ];
    for (place, value, message) in cases {
        let mut file = serde_json::to_value(&shards[0]).unwrap();
        *file.pointer_mut(place).unwrap() = value;
        let error = serde_json::from_value::<Shard>(file)
            .unwrap_err()
            .to_string();
        assert!(error.contains(message), "{place}: {error}");
    }
}
