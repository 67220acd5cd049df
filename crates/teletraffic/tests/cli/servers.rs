//! `queue` and `size` with many servers, abandonment, constants and hard distributions.

use approx::assert_relative_eq;
use serde_json::Value;

use crate::support::{Scratch, number, teletraffic};

const CALLS: &str = "--arrivals exp:18 --service exp:180";
const PARETO: &str = "tests/cases/models/pareto-1.5.json";

#[track_caller]
fn assert_close(found: &Value, expected: f64) {
    assert_relative_eq!(number(found), expected, max_relative = 1e-9, epsilon = 0.0);
}

/// Erlang's formula C for 14 servers and 10 erlangs.
const WAITING: f64 = 0.174_131_933_595_049_9;

#[test]
fn a_call_centre_follows_erlangs_formulas() {
    let result = teletraffic(&format!(
        "queue {CALLS} --servers 14 --capacity inf --within 0,20 --quantiles 0.95"
    ))
    .json();
    assert_eq!(
        (&result["capacity"], &result["servers"]),
        (&Value::Null, &14.into())
    );
    assert_close(&result["load"], 10.0 / 14.0);
    assert_close(&result["service_levels"][0], 1.0 - WAITING);
    assert_close(
        &result["service_levels"][1],
        1.0 - WAITING * (-20.0 / 45.0_f64).exp(),
    );
    assert_close(
        &result["wait_quantiles"][0]["wait"],
        45.0 * (WAITING / 0.05).ln(),
    );

    // With patience as long as a call, the number present is that of endless servers.
    let impatient = teletraffic(&format!(
        "queue {CALLS} --servers 8 --capacity inf --patience 180"
    ))
    .json();
    assert_close(&impatient["mean_number"], 10.0);
    assert_close(
        &impatient["abandonment_probability"],
        number(&impatient["mean_wait"]) / 180.0,
    );
}

#[test]
fn size_finds_what_the_options_leave_open() {
    let size = |options: &str| teletraffic(&format!("size {CALLS} {options}")).json();
    let staffed = size("--service-level 0.8 --within 20");
    assert_eq!(staffed["servers"], 14);
    assert_close(
        &staffed["service_levels"][0],
        1.0 - WAITING * (-20.0 / 45.0_f64).exp(),
    );
    assert_eq!(size("--mean-wait 7.9")["servers"], 14);
    assert_eq!(
        size("--mean-wait 7.8 --service-level 0.8 --within 20")["servers"],
        15
    );
    assert_eq!(size("--loss 0.01 --waiting-room 0")["servers"], 18);
    assert_eq!(
        size("--loss 0.01 --capacity 18 --find servers")["capacity"],
        18
    );
    assert_eq!(size("--loss 0.01 --servers 18")["capacity"], 18);
    assert!(number(&size("--abandonment 0.02 --patience 120")["abandonment_probability"]) <= 0.02);
    let load = size(&format!("--servers 14 --mean-wait {}", 45.0 * WAITING));
    assert_relative_eq!(number(&load["load"]), 10.0 / 14.0, max_relative = 1e-8);

    let scratch = Scratch::new();
    teletraffic(&format!(
        "size {CALLS} --service-level 0.8 --within 20 --csv"
    ))
    .arg(scratch.path("staff.csv"))
    .arg("--plot")
    .arg(scratch.path("staff.svg"))
    .succeeds();
    assert!(
        scratch
            .read("staff.csv")
            .starts_with("servers,service_level\n11,")
    );
    assert!(
        scratch
            .svg_text("staff.svg")
            .contains(&"14 servers".to_owned())
    );
}

#[test]
fn arrival_processes_and_cycles_come_from_files() {
    // Poisson arrivals of rate ½ and exponential service of mean 1, both in disguise.
    let process = r#"{"hidden": [[-1.5, 1], [2, -2.5]], "arrivals": [[0.5, 0], [0, 0.5]]}"#;
    let cyclic = r#"{"initial": [1, 0], "generator": [[-3, 2], [4, -5]]}"#;
    let service = Scratch::new();
    let result = teletraffic("queue --arrivals - --capacity 3 --service")
        .arg(service.write("service.json", cyclic))
        .stdin(process)
        .json();
    assert_close(&result["loss_probability"], 1.0 / 15.0);
    teletraffic("queue --arrivals - --service exp:1 --capacity 3")
        .stdin(r#"{"hidden": [[-1]]}"#)
        .fails_with(&["missing field", "arrivals"]);
}

#[test]
fn constant_service_is_exact() {
    let result = teletraffic("queue --arrivals exp:1.25 --service const:1 --capacity inf").json();
    assert_close(&result["mean_wait"], 2.0);
    let finite = teletraffic("queue --arrivals exp:1.25 --service const:1 --capacity 60").json();
    let slotted = discrete::continuous::Queue::new(0.8, 60)
        .unwrap()
        .solve()
        .unwrap();
    assert_close(&finite["loss_probability"], slotted.loss_probability());
}

#[test]
fn what_cannot_be_solved_is_named() {
    for (options, words) in [
        (
            "queue --capacity inf --servers 8",
            &["1.25", "add servers"][..],
        ),
        (
            "queue --capacity 5 --servers 8",
            &["--capacity", "in service too"],
        ),
        (
            "queue --capacity 50 --servers 20 --method iterative",
            &["more than one server"],
        ),
        (
            "size --service-level 0.8 --within 20 --load 0.5",
            &["--load", "true rate"],
        ),
        (
            "size --service-level 0.8 --within 20 --capacity 5",
            &["more servers than"],
        ),
        ("size --loss 0.1 --capacity inf", &["loses nothing"]),
    ] {
        teletraffic(&format!("{options} {CALLS}")).fails_with(words);
    }
    teletraffic("queue --arrivals exp:1 --service erlang:10,40 --servers 50 --capacity 99")
        .fails_with(&["--servers", "phases that fit are 3"]);
    teletraffic("queue --arrivals exp:1 --service const:1 --servers 2 --capacity 9")
        .fails_with(&["constant service", "Erlang"]);
    teletraffic("size samples/bursty-trace.csv --link 10Mbps --capacity inf")
        .fails_with(&["--loss 0"]);
}

#[test]
fn a_slow_iteration_warns() {
    let queue = format!(
        "queue --load 0.8 --capacity 50 --arrivals samples/pareto-like.json --service {PARETO}"
    );
    assert_close(
        &teletraffic(&queue).json()["loss_probability"],
        0.112_131_604_5,
    );
    let iterated = teletraffic(&format!("{queue} --method iterative")).json();
    let error = number(&iterated["loss_probability"]) / 0.112_131_604_5 - 1.0;
    assert!(error > 0.05 && number(&iterated["estimated_error"]) > error / 3.0);
    assert!(
        iterated["warnings"][0]
            .as_str()
            .unwrap()
            .contains("--method direct")
    );
    let quick =
        "queue --arrivals scv:1.25,4 --service erlang:10,1 --capacity 80 --method iterative";
    assert_eq!(teletraffic(quick).succeeds().stderr, "");
}

#[test]
fn stiff_and_sharp_waits_have_quantiles() {
    for model in [
        "--service tests/cases/models/weibull-0.3.json --load 0.8 --capacity 500",
        "--service erlang:50,1 --load 1.1 --capacity 1000",
    ] {
        let queue = |options: String| {
            teletraffic(&format!("queue --arrivals exp:1 {model} {options}")).json()
        };
        let wait = number(&queue("--quantiles 0.99".to_owned())["wait_quantiles"][0]["wait"]);
        let result = queue(format!("--within {wait}"));
        assert_close(
            &result["service_levels"][0],
            0.99 * (1.0 - number(&result["loss_probability"])),
        );
    }
    teletraffic(&format!(
        "size --arrivals {PARETO} --service {PARETO} --load 0.8 --loss 1e-6"
    ))
    .fails_with(&["above 10000000", "1.248e-6"]);
}

#[test]
fn a_list_that_ends_early_says_so() {
    let queue = "queue --arrivals exp:1 --service exp:1 --load 0.99999 --capacity inf";
    let result = teletraffic(queue).json();
    let listed = result["probabilities"].as_array().unwrap().len();
    assert_close(
        &result["unlisted_probability"],
        0.99999_f64.powi(listed as i32),
    );
    assert!(
        result["warnings"][0]
            .as_str()
            .unwrap()
            .contains("leaves out")
    );
    assert_eq!(teletraffic(queue).succeeds().stderr, "");
}
