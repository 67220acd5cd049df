//! `teletraffic queue`.

use approx::assert_relative_eq;

use crate::support::{Scratch, number, teletraffic};

const MARKOVIAN: &str = "queue --arrivals exp:2 --service exp:1";

#[test]
fn both_methods_give_the_closed_form() {
    for method in ["direct", "iterative"] {
        let result = teletraffic(&format!(
            "{MARKOVIAN} --capacity 100 --method {method} --quantiles 0.99"
        ))
        .json();
        let expected = [
            ("loss_probability", 0.5_f64.powi(101)),
            ("no_wait_probability", 0.5),
            ("mean_number", 1.0),
            ("mean_sojourn", 2.0),
            ("utilization", 0.5),
            ("throughput", 0.5),
        ];
        for (key, value) in expected {
            assert_relative_eq!(
                number(&result[key]),
                value,
                max_relative = 1e-12,
                epsilon = 0.0
            );
        }
        assert_relative_eq!(
            number(&result["probabilities"][3]),
            0.0625,
            max_relative = 1e-12
        );
        assert_eq!(
            result["arrival_probabilities"][100],
            result["loss_probability"]
        );
        assert_relative_eq!(
            number(&result["wait_quantiles"][0]["wait"]),
            2.0 * 50_f64.ln(),
            max_relative = 1e-10
        );
        assert_eq!(result.get("iterations").is_some(), method == "iterative");
    }
}

#[test]
fn the_shipped_distribution_gives_the_second_example_of_brandwajn_and_begin() {
    let call =
        "queue --arrivals samples/pareto-like.json --service erlang:10,1 --load 0.8 --capacity 80";
    assert_relative_eq!(
        number(&teletraffic(call).json()["loss_probability"]),
        0.004834427577151568,
        max_relative = 1e-10
    );
    assert_eq!(
        teletraffic(&format!("{call} --method iterative")).json()["iterations"],
        101
    );
}

#[test]
fn a_blocked_source_loses_nothing() {
    let result = teletraffic(&format!("{MARKOVIAN} --capacity 1 --blocked")).json();
    assert_eq!(result["loss_probability"], 0.0);
    assert_relative_eq!(
        number(&result["blocking_probability"]),
        1.0 / 3.0,
        max_relative = 1e-14
    );
}

#[test]
fn the_distribution_is_written_and_drawn() {
    let scratch = Scratch::new();
    let call = teletraffic(&format!("{MARKOVIAN} --load 1 --capacity 3 --csv - --plot"))
        .arg(scratch.path("p.svg"));
    assert_eq!(call.succeeds().stdout.lines().last(), Some("3,0.25,0.25"));
    assert!(
        scratch
            .svg_text("p.svg")
            .contains(&"found by an arrival".to_owned())
    );
}

#[test]
fn bad_arguments_are_named() {
    teletraffic(&format!("{MARKOVIAN} --capacity 1e12")).fails_with(&["--capacity", "10000000"]);
    teletraffic(&format!("{MARKOVIAN} --capacity 5 --load 1e200")).fails_with(&["--load"]);
    teletraffic("queue --arrivals erlang:2000,1 --service erlang:2000,1 --capacity 5")
        .fails_with(&["--arrivals", "limit"]);
    let slow = "queue --arrivals scv:1,100 --service scv:1,100 --capacity 50 --method iterative --max-iterations 2";
    teletraffic(slow).fails_with(&["after 2 sweeps"]);
}
