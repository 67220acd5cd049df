//! `fluid`.

use approx::assert_relative_eq;
use serde_json::Value;

use crate::support::{Call, Scratch, number, teletraffic};

fn fluid(arguments: &str) -> Call {
    teletraffic(&format!("fluid --mean 0.8 --rate 1 {arguments}"))
}

/// Two half-widths are four standard errors.
#[track_caller]
fn assert_covers(estimate: &Value, expected: f64) {
    let (mean, ci95) = (number(&estimate["mean"]), number(&estimate["ci95"]));
    assert!(
        (mean - expected).abs() < 2.0 * ci95 && ci95 < 0.15 * mean,
        "{estimate}"
    );
}

#[test]
fn the_bridge_reaches_rare_overflow_on_any_number_of_threads() {
    let call = "--hurst 0.8 --sigma 0.1 --buffer 10 --paths 500";
    let result = fluid(&format!("{call} --threads 1")).json();
    assert_covers(&result["overflow_probability"], 1.126e-12);
    assert_eq!(result, fluid(&format!("{call} --threads 2")).json());
    assert!(result.get("loss_probability").is_none());
}

#[test]
fn counting_agrees_with_the_formulas_for_brownian_input() {
    for choice in ["--method crude", "--generator rmd"] {
        let result = fluid(&format!(
            "--hurst 0.5 --sigma 1 --buffer 5 --paths 100 --steps 4096 {choice}"
        ))
        .json();
        assert_covers(&result["overflow_probability"], 0.1072);
        assert_covers(&result["loss_probability"], 0.0232);
        assert_relative_eq!(
            number(&result["asymptote"]),
            (-2.0_f64).exp(),
            epsilon = 1e-12
        );
    }
}

#[test]
fn a_target_inverts_the_asymptote() {
    let result = fluid("--hurst 0.5 --sigma 1 --buffer 5 --paths 10 --target 0.01").json();
    assert_relative_eq!(
        number(&result["smallest_buffer"]),
        100.0_f64.ln() / 0.4,
        epsilon = 1e-12
    );
    assert_relative_eq!(
        number(&result["smallest_rate"]),
        0.8 + 100.0_f64.ln() / 10.0,
        epsilon = 1e-12
    );
}

#[test]
fn weak_evidence_gets_a_bound_and_a_warning() {
    let printed =
        fluid("--hurst 0.7 --sigma 0.1 --buffer 90 --method crude --paths 100 --steps 99")
            .succeeds();
    assert!(
        printed.stdout.contains("below 0.029513"),
        "{}",
        printed.stdout
    );
    assert!(printed.stderr.contains("upper bound") && printed.stderr.contains("warm-up"));
    let printed = fluid("--hurst 0.7 --sigma 0.3 --buffer 5 --paths 10 --steps 20").succeeds();
    assert!(printed.stderr.contains("too low"));
}

#[test]
fn the_curve_ends_at_the_reported_estimate() {
    let scratch = Scratch::new();
    for method in ["bridge", "crude"] {
        let arguments =
            format!("--hurst 0.6 --sigma 0.5 --buffer 4 --paths 50 --steps 2000 --method {method}");
        let call = fluid(&arguments).arg("--csv").arg(scratch.path("a.csv"));
        let result = call.arg("--plot").arg(scratch.path("a.svg")).json();
        assert_eq!(result, fluid(&arguments).json());
        let csv = scratch.read("a.csv");
        let last: Vec<f64> = csv
            .lines()
            .last()
            .unwrap()
            .split(',')
            .map(|x| x.parse().unwrap())
            .collect();
        assert_eq!(
            [last[0], last[2]],
            [4.0, number(&result["overflow_probability"]["mean"])]
        );
        assert!(
            scratch
                .svg_text("a.svg")
                .contains(&"Weibull asymptote".to_owned())
        );
    }
}

#[test]
fn bad_arguments_are_named() {
    for (arguments, name) in [
        ("--hurst 1.2", "--hurst"),
        ("--hurst 0.99999", "--steps"),
        ("--hurst 0.7 --paths 1", "--paths"),
        ("--hurst 0.7 --paths 1e15", "--paths"),
        ("--hurst 0.7 --steps 1e12", "--steps"),
        ("--hurst 0.7 --steps 8 --warmup 8", "--warmup"),
        (
            "--hurst 0.7 --method bridge --generator rmd",
            "--method crude",
        ),
    ] {
        fluid(&format!("--sigma 1 --buffer 5 {arguments}")).fails_with(&[name]);
    }
    teletraffic("fluid --hurst 0.7 --mean 2 --sigma 1 --rate 1 --buffer 5")
        .fails_with(&["--rate", "--mean"]);
}

#[test]
fn a_slow_start_is_warned_of_where_the_bridge_has_the_answer() {
    let call = "fluid --hurst 0.9 --mean 800 --sigma 100 --rate 820 --buffer 500";
    let crude = teletraffic(&format!("{call} --method crude --paths 20")).json();
    assert!(crude["warnings"][0].as_str().unwrap().contains("warm-up"));
    let bridge = teletraffic(&format!("{call} --paths 2000")).json();
    assert_covers(&bridge["overflow_probability"], 0.752);
    assert_eq!(bridge["warnings"], serde_json::json!([]));
}

#[test]
fn the_buffer_and_the_rate_for_a_target_meet_it() {
    let run = |rate: f64, buffer: f64, options: &str| {
        let model = "fluid --hurst 0.3 --mean 800 --sigma 100 --paths 4000";
        teletraffic(&format!(
            "{model} --rate {rate} --buffer {buffer} {options}"
        ))
        .json()
    };
    let sized = run(805.0, 1000.0, "--target 1e-6");
    for (rate, buffer) in [
        (805.0, number(&sized["smallest_buffer"])),
        (number(&sized["smallest_rate"]), 1000.0),
    ] {
        let overflow = number(&run(rate, buffer, "--seed 2")["overflow_probability"]["mean"]);
        assert!((0.8e-6..1e-6).contains(&overflow), "{overflow}");
    }
}

#[test]
fn a_target_that_cannot_be_checked_says_so() {
    let call = "--hurst 0.999 --sigma 0.1 --buffer 1 --steps 10 --paths 10 --target 0.01";
    let result = fluid(call).json();
    assert!(result["smallest_buffer"].is_number());
    assert!(result["overflow_at_smallest_buffer"].is_null());
    assert!(result["warnings"].to_string().contains("cannot check"));
}
