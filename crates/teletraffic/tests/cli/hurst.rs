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
