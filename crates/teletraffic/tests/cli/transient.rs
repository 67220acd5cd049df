//! `teletraffic transient`.

use approx::{assert_abs_diff_eq, assert_relative_eq};

use crate::support::{Call, Scratch, number, teletraffic};

const SMALL: &str = "--arrival-rate 9 --arrival-scv 1.3 --service-rate 10 --service-scv 0.7 \
    --capacity 6 --initial 2 --time 0.5";

/// A narrow front that is just reaching the upper barrier.
const SHARP: &str = "--arrival-rate 2000 --arrival-scv 0.05 --service-rate 1000 --service-scv 0.05 \
    --capacity 500 --initial 450 --time 0.05";

fn transient(model: &str, options: &str) -> Call {
    teletraffic(&format!("transient {model} {options}"))
}

#[test]
fn json_has_the_reference_values_in_the_order_asked_for() {
    let result = transient(SMALL, "--at 5.5,0.5").json();
    for (value, expected) in [
        (&result["empty_probability"], 0.223_199_383_426_6),
        (&result["full_probability"], 0.067_447_509_686),
        (&result["cdf"][0], 0.922_230_039_417_9),
        (&result["cdf"][1], 0.249_118_206_412_3),
        (&result["survival"][1], 1.0 - 0.249_118_206_412_3),
    ] {
        assert_abs_diff_eq!(number(value), expected, epsilon = 1e-9);
    }
    let accepted = 9.0 * 0.5 - number(&result["expected_losses"]);
    let served = 10.0 * (0.5 - number(&result["expected_time_empty_s"]));
    assert_abs_diff_eq!(
        number(&result["mean"]),
        2.0 + accepted - served,
        epsilon = 1e-8
    );
    assert_eq!(transient(SMALL, "").json()["cdf"], serde_json::json!([]));
}

#[test]
fn the_table_has_units_and_the_levels() {
    let printed = transient(SHARP, "--at 499.5").succeeds();
    for text in ["Probability of full", "0.27651", "packets", "0.57063"] {
        assert!(printed.stdout.contains(text), "{}", printed.stdout);
    }
    assert_eq!(printed.stderr, "");
}

#[test]
fn whole_packets_keep_the_mean() {
    let result = transient(SMALL, "--packets").json();
    let masses = result["probabilities"]
        .as_array()
        .unwrap()
        .iter()
        .map(number);
    let mean: f64 = masses.zip(0..=6).map(|(mass, n)| mass * f64::from(n)).sum();
    assert_relative_eq!(mean, number(&result["mean"]), max_relative = 1e-9);
}

#[test]
fn holding_times_set_the_share_of_each_barrier() {
    let model = "--arrival-rate 1 --service-rate 1 --capacity 1 --time 1000";
    let result = transient(model, "--empty-holding erlang:3,1 --full-holding scv:3,2").json();
    assert_abs_diff_eq!(number(&result["full_probability"]), 0.75, epsilon = 1e-9);
}

#[test]
fn an_inverter_that_is_wrong_for_the_case_is_warned_of() {
    assert_eq!(
        transient(SMALL, "--inverter stehfest").succeeds().stderr,
        ""
    );
    let warning = transient(SHARP, "--inverter stehfest").succeeds().stderr;
    assert!(warning.contains("--inverter auto"), "{warning}");
}

#[test]
fn the_series_runs_from_the_start_to_the_answer() {
    let scratch = Scratch::new();
    let call = transient(SMALL, "--steps 4 --csv").arg(scratch.path("series.csv"));
    let result = call.arg("--plot").arg(scratch.path("plot.svg")).json();
    let csv = scratch.read("series.csv");
    let rows: Vec<Vec<&str>> = csv.lines().map(|line| line.split(',').collect()).collect();
    assert_eq!(rows.len(), 6);
    assert_eq!(rows[0][..2], ["time_s", "mean"]);
    let cell = |row: usize, column: usize| rows[row][column].parse::<f64>().unwrap();
    assert_eq!([cell(1, 0), cell(1, 1)], [0.0, 2.0]);
    assert_eq!([cell(5, 0), cell(5, 1)], [0.5, number(&result["mean"])]);

    let text = scratch.svg_text("plot.svg");
    for label in ["level x (packets)", "time (s)", "mean", "5% to 95%"] {
        assert!(text.iter().any(|piece| piece == label), "{text:?}");
    }
}

#[test]
fn a_queue_that_cannot_move_still_has_an_answer_and_a_plot() {
    let scratch = Scratch::new();
    for model in ["--arrival-rate 0 --time 3", "--arrival-rate 1 --time 0"] {
        let call = transient(model, "--service-rate 1 --capacity 5 --plot");
        let result = call.arg(scratch.path("plot.svg")).json();
        assert_abs_diff_eq!(number(&result["empty_probability"]), 1.0, epsilon = 1e-9);
    }
}

#[test]
fn bad_input_names_the_argument() {
    for (good, bad, blamed) in [
        ("--initial 2", "--initial 7", "--initial"),
        ("--time 0.5", "--time -1", "--time"),
        ("--capacity 6", "--capacity 0", "--capacity"),
        ("--capacity 6", "--capacity 1e12", "--capacity"),
        ("--capacity 6", "--capacity 1e8 --packets", "--packets"),
        ("--arrival-rate 9", "--arrival-rate nan", "--arrival-rate"),
        ("1.3", "1e300", "--arrival-scv"),
        (
            "1.3 --service-rate 10 --service-scv 0.7",
            "0 --service-rate 10 --service-scv 0",
            "zero variance",
        ),
        ("--time 0.5", "--time 0.5 --at 1,x", "--at"),
        ("--time 0.5", "--time 0.5 --steps 1e9", "--steps"),
        (
            "--time 0.5",
            "--time 0.5 --full-holding exp:1e40",
            "--full-holding",
        ),
    ] {
        transient(&SMALL.replace(good, bad), "").fails_with(&[blamed]);
    }
}

#[test]
fn the_loss_ratio_is_told_from_the_time_full() {
    let model = "--arrival-rate 1 --arrival-scv 0.05 --service-rate 1 --service-scv 0.05 \
        --capacity 20 --time 1e5";
    let result = transient(model, "").json();
    assert_eq!(result["loss_probability"], result["full_probability"]);
    for (value, expected) in [
        (&result["loss_probability"], 0.0026),
        (&result["exact_stationary"]["loss_probability"], 0.0026),
        (&result["exact_stationary"]["full_time_share"], 0.0151),
    ] {
        assert_abs_diff_eq!(number(value), expected, epsilon = 5e-5);
    }
    let table = transient(model, "").succeeds().stdout;
    assert!(
        table.contains("(loss ratio)") && table.contains("0.015073"),
        "{table}"
    );

    let paced = model.replace("--arrival-scv 0.05", "--arrival-scv 0");
    assert!(transient(&paced, "").json()["exact_stationary"].is_null());
    // Erlang's loss formula holds for a constant service too.
    let model = "--arrival-rate 1 --service-rate 4 --service-scv 0 --capacity 1 --time 9";
    let exact = transient(model, "").json()["exact_stationary"].take();
    assert_abs_diff_eq!(number(&exact["full_time_share"]), 0.2, epsilon = 1e-12);
}

#[test]
fn a_rare_loss_is_warned_of() {
    let model = "--arrival-rate 0.5 --service-rate 1 --capacity 100 --time 1000";
    let warning = transient(model, "").json()["warnings"][0].take();
    let warning = warning.as_str().unwrap();
    assert!(warning.contains("factor of 2"), "{warning}");
    assert_eq!(
        transient(model, "").succeeds().stderr,
        format!("warning: {warning}\n")
    );
}

#[test]
fn a_holding_time_may_have_a_cycle() {
    let scratch = Scratch::new();
    // A geometric number of rounds of two phases, with a mean of 4.
    let file = scratch.write(
        "retries.json",
        r#"{"initial": [1, 0], "generator": [[-1, 1], [0.5, -1]]}"#,
    );
    let model = "--arrival-rate 1 --service-rate 1 --capacity 1 --time 1000";
    let result = transient(model, "--full-holding").arg(file).json();
    assert_abs_diff_eq!(number(&result["full_probability"]), 0.8, epsilon = 1e-9);
}
