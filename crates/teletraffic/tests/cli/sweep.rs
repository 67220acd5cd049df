//! `sweep`.

use serde_json::{Value, json};

use crate::support::{Call, Scratch, number, teletraffic};

/// One Reno flow, with a bandwidth-delay product of 101 packets.
fn reno(options: &str) -> Call {
    let scenario = json!({
        "duration_s": 300,
        "links": [{"from": "a", "to": "b", "rate_pps": 1000, "buffer_packets": 1, "delay_s": 0.05}],
        "flows": [{"name": "f", "kind": "tcp_newreno", "path": ["a", "b"]}],
    });
    teletraffic(&format!("sweep - --warmup 30 {options}")).stdin(scenario.to_string())
}

#[test]
fn one_reno_flow_needs_six_tenths_of_the_product() {
    let result = reno("--link a->b --utilization 0.98").json();
    assert!((number(&result["buffer_packets"]) / 101.0 - 0.6).abs() < 0.05);
    assert!(number(&result["smallest"]["utilization"]["mean"]) >= 0.98);
    assert_eq!(result["points"].as_array().unwrap().len(), 20);
    assert_eq!(
        (&result["stacks"], &result["warnings"]),
        (&json!(["classic"]), &json!([]))
    );
}

#[test]
fn targets_that_no_buffer_meets_draw_a_warning() {
    let result = reno("--utilization 0.99 --delay 0.001 --buffers 10,100").json();
    assert_eq!(result["buffer_packets"], Value::Null);
    assert!(
        result["warnings"][0]
            .as_str()
            .unwrap()
            .contains("no buffer of up to 100")
    );
}

#[test]
fn the_curve_is_written_and_drawn() {
    let scratch = Scratch::new();
    let call = reno("--buffers 10,50,200 --loss 1e-3 --csv").arg(scratch.path("curve.csv"));
    call.arg("--plot").arg(scratch.path("curve.svg")).succeeds();
    let csv = scratch.read("curve.csv");
    assert!(
        csv.starts_with("buffer_packets,utilization,utilization_ci95,") && csv.lines().count() == 4
    );
    assert!(
        scratch
            .svg_text("curve.svg")
            .contains(&"bandwidth-delay product".to_owned())
    );
}

#[test]
fn the_link_must_be_named_and_exist() {
    reno("--link b->a").fails_with(&["--link", "no link b->a", "'a->b'"]);
    teletraffic("sweep samples/branch-office.toml").fails_with(&["--link", "2 links"]);
}
