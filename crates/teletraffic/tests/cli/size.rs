//! `teletraffic size`.

use approx::assert_relative_eq;
use serde_json::Value;

use crate::support::{Scratch, data, number, teletraffic};

const MARKOVIAN: &str = "size --arrivals exp:2 --service exp:1";
const SAMPLE: &str = "size samples/bursty-trace.csv";

fn capacity(result: &Value, method: &str) -> f64 {
    number(&result[method]["capacity"])
}

fn assert_modulated_is_near_replay(result: &Value) {
    let ratio = capacity(result, "modulated") / capacity(result, "replay");
    assert!((0.5..=2.0).contains(&ratio), "{result}");
    assert!(number(&result["capacity"]) >= capacity(result, "replay"));
}

#[test]
fn a_model_is_sized_and_loaded_as_the_closed_form_says() {
    let result = teletraffic(&format!("{MARKOVIAN} --loss 1e-6")).json();
    assert_eq!(result["capacity"], 19);
    assert_relative_eq!(
        number(&result["loss_probability"]),
        1.0 / (2_f64.powi(20) - 1.0),
        max_relative = 1e-12
    );
    let by_loss = teletraffic(&format!("{MARKOVIAN} --capacity 1 --loss 0.2")).json();
    assert_relative_eq!(number(&by_loss["load"]), 0.25, max_relative = 1e-8);
    let by_wait = teletraffic(&format!("{MARKOVIAN} --capacity 500 --mean-wait 3")).json();
    assert_relative_eq!(number(&by_wait["load"]), 0.75, max_relative = 1e-8);
}

#[test]
fn overload_names_the_floor() {
    teletraffic(&format!("{MARKOVIAN} --load 1.25 --loss 1e-3"))
        .fails_with(&["--loss", "at least 0.2"]);
    teletraffic(&format!("{SAMPLE} --link 1Mbps --loss 1e-3")).fails_with(&[
        "--link",
        "at least 0.79",
        "4.98",
    ]);
}

#[test]
fn the_three_questions_agree_with_each_other() {
    let sized = teletraffic(&format!("{SAMPLE} --link 12Mbps --loss 1e-2")).json();
    assert_modulated_is_near_replay(&sized);
    assert_eq!(
        (&sized["trace"]["packets"], &sized["extrapolated"]),
        (&20_000.into(), &false.into())
    );
    for method in ["replay", "renewal", "modulated"] {
        let (packets, loss) = (
            &sized[method]["capacity"],
            number(&sized[method]["loss_probability"]),
        );
        let lost = teletraffic(&format!("{SAMPLE} --link 12Mbps --capacity {packets}")).json();
        assert_relative_eq!(
            number(&lost[method]["loss_probability"]),
            loss,
            max_relative = 1e-10
        );
        let linked = teletraffic(&format!("{SAMPLE} --loss {loss} --capacity {packets}")).json();
        // A replay's loss moves in steps of one packet, and not always the same way.
        let tolerance = if method == "replay" { 0.02 } else { 1e-7 };
        assert_relative_eq!(
            number(&linked[method]["link_bps"]),
            12e6,
            max_relative = tolerance
        );
    }
}

#[test]
fn faster_traffic_on_a_faster_link_needs_the_same_buffer() {
    let plain = teletraffic(&format!("{SAMPLE} --link 16Mbps --loss 1e-2")).json();
    for option in ["--scale 2".to_owned(), format!("--load {}", plain["load"])] {
        let scaled = teletraffic(&format!("{SAMPLE} --link 32Mbps --loss 1e-2 {option}")).json();
        assert_eq!(
            (&scaled["capacity"], &scaled["extrapolated"]),
            (&plain["capacity"], &true.into())
        );
        let waits = [&plain, &scaled].map(|result| number(&result["delay"]["mean_wait_s"]));
        assert_relative_eq!(waits[0], 2.0 * waits[1], max_relative = 1e-9);
    }
}

#[test]
fn a_target_beyond_the_trace_is_flagged_and_drawn() {
    let scratch = Scratch::new();
    let call = teletraffic(&format!(
        "{SAMPLE} --link 16Mbps --loss 1e-7 --csv - --plot"
    ))
    .arg(scratch.path("p.svg"));
    let printed = call.succeeds();
    assert!(printed.stderr.contains("too small for this trace"));
    assert!(
        printed
            .stdout
            .starts_with("capacity,replay,renewal,modulated\n1,")
    );
    let labels = scratch.svg_text("p.svg");
    assert!(
        ["replay", "renewal", "modulated"]
            .iter()
            .all(|name| labels.contains(&(*name).to_owned()))
    );
}

#[test]
fn equal_packets_at_equal_gaps_are_explained() {
    let rows: String = (0..500).map(|packet| format!("{packet} 1000\n")).collect();
    let result = teletraffic("size - --link 16kbps --loss 0.1")
        .stdin(rows)
        .json();
    assert_modulated_is_near_replay(&result);
    assert!(
        result["notes"]
            .to_string()
            .contains("packet sizes are equal")
    );
    assert_eq!(result["delay"]["longest_wait_s"], 0.0);
}

#[test]
fn incomplete_questions_and_timeless_traces_are_refused() {
    teletraffic("size --loss 1e-3").fails_with(&["TRACE"]);
    teletraffic(&format!("{SAMPLE} --loss 1e-3")).fails_with(&["two of"]);
    teletraffic(&format!("{SAMPLE} --loss 1e-3 --capacity 1e9")).fails_with(&["--capacity"]);
    teletraffic(&format!("{SAMPLE} --link 1Gbps --loss 1e-3 --scale 1e300"))
        .fails_with(&["--scale"]);
    teletraffic(MARKOVIAN).fails_with(&["--loss"]);
    teletraffic("size - --link 1Mbps --loss 1e-3")
        .stdin("0.5 100\n0.5 100\n")
        .fails_with(&["one time stamp"]);
}

#[test]
#[ignore = "needs TELETRAFFIC_DATA"]
fn the_bellcore_trace_is_sized_above_its_replay() {
    let size = |options: &str| {
        teletraffic(&format!("size {options}"))
            .arg(data("traces/BC-pAug89-first100k.TL"))
            .json()
    };
    let result = size("--link 3Mbps --loss 1e-3");
    assert_eq!(
        (capacity(&result, "replay"), capacity(&result, "renewal")),
        (223.0, 10.0)
    );
    assert_eq!(result["trace"]["bytes"], 46_417_808);
    assert!(result["notes"][0].as_str().unwrap().contains("bursts"));
    assert_modulated_is_near_replay(&result);
    for (load, loss) in [(0.3, 1e-2), (0.3, 1e-3), (0.7, 1e-2), (0.7, 1e-3)] {
        assert_modulated_is_near_replay(&size(&format!(
            "--link 3Mbps --load {load} --loss {loss}"
        )));
    }
}
