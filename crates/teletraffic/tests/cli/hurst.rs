//! `hurst`.

use crate::support::{Scratch, data, number, teletraffic};

/// The sample is synthetic: exact noise with H = 0.8, a mean of 800 and a σ of 100, rounded.
#[test]
fn the_sample_gives_back_its_parameters() {
    let scratch = Scratch::new();
    let call = teletraffic("hurst samples/fractional-noise.txt --csv").arg(scratch.path("a.csv"));
    let result = call.arg("--plot").arg(scratch.path("a.svg")).json();
    for (key, truth) in [("hurst", 0.8), ("mean", 800.0), ("sigma", 100.0)] {
        assert!(
            (number(&result[key]["mean"]) - truth).abs() < 2.0 * number(&result[key]["ci95"]),
            "{result}"
        );
    }
    assert_eq!(result["poor_fit"], false);
    assert!(
        scratch
            .read("a.csv")
            .starts_with("block_size,relative_variance,regression_line\n1,1,")
    );
    assert!(
        scratch
            .svg_text("a.svg")
            .contains(&"independent values".to_owned())
    );
}

#[test]
fn a_trend_is_a_poor_fit() {
    let trend: String = (0..200).map(|t| format!("{}\n", t * t)).collect();
    assert!(
        teletraffic("hurst -")
            .stdin(trend)
            .succeeds()
            .stderr
            .contains("poor fit")
    );
}

#[test]
fn constant_and_short_series_are_errors() {
    teletraffic("hurst -")
        .stdin("7\n".repeat(100))
        .fails_with(&["standard input", "constant"]);
    teletraffic("hurst -")
        .stdin("1\n5\n2\n")
        .fails_with(&["standard input", "32"]);
}

#[test]
#[ignore = "needs TELETRAFFIC_DATA"]
fn the_public_series_give_their_published_verdicts() {
    let nile = teletraffic("hurst").arg(data("traces/NileMin.txt")).json();
    assert!((number(&nile["hurst"]["mean"]) - 0.837).abs() < 0.005);
    assert_eq!(nile["poor_fit"], false);
    assert_eq!(
        teletraffic("hurst").arg(data("traces/videoVBR.txt")).json()["poor_fit"],
        true
    );
}

/// Both files are one series of noise with H = 0.8, which gives 0.78 when it is clean.
#[test]
fn outliers_and_dropouts_are_placed_and_left_out() {
    for (name, warning, first) in [
        ("a-spike", "1 outlier, at value 334\n", 334),
        ("dropouts", "80 dropouts, at values 4, 8, 50,", 4),
    ] {
        let call = format!("hurst tests/cases/models/noise-with-{name}.txt");
        let printed = teletraffic(&call).succeeds().stderr;
        assert!(printed.contains(warning), "{printed}");
        let result = teletraffic(&call).json();
        assert_eq!(result["poor_fit"], true);
        assert_eq!(result["anomalies"][0]["first"], first);
        assert_eq!(
            result["warnings"].as_array().unwrap().len(),
            printed.lines().count()
        );
        assert!((number(&result["without_anomalies"]["hurst"]["mean"]) - 0.78).abs() < 0.005);
    }
}

#[test]
fn a_running_total_is_fitted_by_its_differences() {
    let call = "hurst tests/cases/models/walk.txt";
    assert!(
        teletraffic(call)
            .succeeds()
            .stderr
            .contains("--differences")
    );
    let result = teletraffic(call).arg("--differences").json();
    assert!((number(&result["hurst"]["mean"]) - 0.494).abs() < 5e-4);
    assert_eq!(result["warnings"], serde_json::json!([]));
}

#[test]
#[ignore = "needs TELETRAFFIC_DATA"]
fn the_peaks_of_skewed_traffic_are_no_outliers() {
    for name in ["ethernetTraffic", "DEC-PKT-1-UDP-packets-per-100ms"] {
        let result = teletraffic("hurst")
            .arg(data(&format!("traces/{name}.txt")))
            .json();
        assert_eq!(result["anomalies"], serde_json::json!([]));
    }
}
