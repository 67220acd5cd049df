//! `teletraffic fit`.

use approx::{assert_abs_diff_eq, assert_relative_eq};
use phasetype::PhaseType;
use serde_json::Value;

use crate::support::{Scratch, data, number, teletraffic};

const SAMPLES: &str = "samples/response-times.txt";

fn distribution(result: &Value) -> PhaseType {
    serde_json::from_value(result.clone()).unwrap()
}

fn missed(result: &Value) -> Vec<&str> {
    let misses = result["missed_moments"].as_array().unwrap().iter();
    misses
        .map(|miss| miss["moment"].as_str().unwrap())
        .collect()
}

#[test]
fn moments_are_matched_by_a_loadable_distribution() {
    for (text, phases) in [("1.25,9,150", 2), ("2,5,15", 4), ("1,3", 2)] {
        let fit = distribution(&teletraffic("fit --moments").arg(text).json());
        assert_eq!(fit.phases(), phases);
        for (order, moment) in (1..).zip(text.split(',')) {
            assert_relative_eq!(
                fit.moment(order).unwrap(),
                moment.parse().unwrap(),
                max_relative = 1e-9
            );
        }
    }
}

#[test]
fn a_constant_gets_an_erlang_of_a_stated_order() {
    for (arguments, order) in [
        ("--moments 0.1,0.01,0.001", 50),
        ("--moments 0.1,0.01 --phases 8", 8),
        ("- --phases 8", 8),
        ("- --phases 8 --family coxian", 8),
    ] {
        let call = || teletraffic(&format!("fit {arguments}")).stdin("0.1\n0.1\n");
        let warning = call().succeeds().stderr;
        assert!(
            warning.contains("constant") && warning.contains(&format!("Erlang of order {order}")),
            "{warning}"
        );
        let fit = distribution(&call().json());
        assert_relative_eq!(fit.mean(), 0.1, max_relative = 1e-12);
        assert_relative_eq!(fit.scv(), 1.0 / f64::from(order), max_relative = 1e-12);
    }
}

#[test]
fn too_few_phases_for_the_third_moment_are_said_to_be() {
    let call = || teletraffic("fit --moments 1,3,9.5 --phases 2");
    assert!(call().succeeds().stderr.contains("only the first two"));
    assert_eq!(call().json()["matched_moments"], 2);
    assert_eq!(missed(&call().json()), ["skewness"]);
}

#[test]
fn the_log_likelihood_is_that_of_the_printed_distribution() {
    let result = teletraffic("fit --phases 6").arg(SAMPLES).json();
    let fit = distribution(&result);
    let text = include_str!("../../samples/response-times.txt");
    let logs: Vec<f64> = text
        .lines()
        .skip(1)
        .map(|line| fit.pdf(line.parse().unwrap()).unwrap().ln())
        .collect();
    assert!(fit.phases() == 6 && result["samples"] == logs.len());
    assert_abs_diff_eq!(
        number(&result["log_likelihood"]),
        logs.iter().sum::<f64>() / logs.len() as f64,
        epsilon = 1e-9
    );
    let fixed = teletraffic("fit --branches 1,5").arg(SAMPLES).json();
    assert!(number(&fixed["log_likelihood"]) < number(&result["log_likelihood"]));
}

#[test]
fn weights_and_traces_give_the_fit_of_the_same_values() {
    let generator = |arguments: &str, input: &str| {
        teletraffic(&format!("fit - {arguments}"))
            .stdin(input)
            .json()["generator"]
            .clone()
    };
    let expected = generator("", "1\n1\n1\n64\n");
    assert_eq!(
        generator("--weights count", "count,value\n3,1\n1,64\n"),
        expected
    );
    assert_eq!(
        generator("--trace gaps", "0.1 9\n1.1 9\n2.1 9\n3.1 9\n67.1 9\n"),
        expected
    );
    assert_eq!(
        generator("--trace sizes", "0.1 1\n0.2 64\n0.3 1\n0.4 1\n"),
        expected
    );
}

#[test]
fn a_coxian_is_suggested_for_call_durations_and_fits_them_better() {
    let call = |family: &str| {
        teletraffic(&format!(
            "fit tests/cases/models/call-durations.txt --phases 2 {family}"
        ))
    };
    assert!(call("").succeeds().stdout.contains("--family coxian"));
    assert_eq!(call("").json(), call("--family hyper-erlang").json());
    assert_abs_diff_eq!(
        number(&call("").json()["log_likelihood"]),
        -6.1953,
        epsilon = 5e-5
    );

    let result = call("--family coxian").json();
    assert_abs_diff_eq!(number(&result["log_likelihood"]), -6.1758, epsilon = 5e-5);
    let list = |key: &str| serde_json::from_value::<Vec<f64>>(result[key].clone()).unwrap();
    let rebuilt = PhaseType::coxian(&list("rates"), &list("continue_probabilities")).unwrap();
    assert_relative_eq!(
        rebuilt.scv(),
        distribution(&result).scv(),
        max_relative = 1e-12
    );
    assert_eq!(call("--family coxian").succeeds().stderr, "");
}

#[test]
fn missed_moments_are_named_in_a_warning_and_in_json() {
    for (arguments, moments, words) in [
        (
            "tests/cases/models/two-sizes.txt",
            &["scv", "skewness"][..],
            "the samples have 0.8",
        ),
        (
            "tests/cases/models/two-sizes.txt --family coxian",
            &["scv", "skewness"],
            "the samples have 0.8",
        ),
        (
            "--tail pareto:2.2,1 --down-to 1e-4",
            &["scv", "skewness"],
            "the law has 11;",
        ),
        ("--tail pareto:0.9,1", &["mean"], "no finite mean"),
        ("--moments 1,1.1 --phases 4", &["scv"], "whose SCV is 0.25"),
    ] {
        let call = || teletraffic(&format!("fit {arguments}"));
        let (result, stderr) = (call().json(), call().succeeds().stderr);
        assert_eq!(missed(&result), moments, "{arguments}");
        let first = &result["missed_moments"][0];
        assert_eq!(first["fitted"], result[moments[0]]);
        let warning = result["warnings"][0].as_str().unwrap();
        assert!(
            warning.contains(words) && stderr.contains(warning),
            "{stderr}"
        );
    }
}

#[test]
fn good_fits_get_no_warning() {
    for arguments in [
        "samples/response-times.txt --phases 8",
        "--moments 1.25,9,150",
        "--moments 1,1.001,1.003002",
        "--tail weibull:0.5,1",
        "--tail pareto:1.5,1",
    ] {
        let output = teletraffic(&format!("fit {arguments}")).succeeds();
        assert_eq!(output.stderr, "", "{arguments}");
        assert_eq!(
            output.stdout.contains("no finite SCV"),
            arguments.contains("pareto")
        );
    }
}

#[test]
fn a_heavy_tail_is_followed() {
    let result = teletraffic("fit --tail pareto:2,1 --down-to 1e-8").json();
    assert_relative_eq!(number(&result["range_end"]), 9999.0, max_relative = 1e-9);
    assert_relative_eq!(
        distribution(&result).survival(999.0).unwrap(),
        1e-6,
        max_relative = number(&result["relative_error"])
    );
    assert!(number(&result["relative_error"]) < 0.01);
    assert!(
        teletraffic("fit --tail lognormal:0,0.3")
            .succeeds()
            .stderr
            .contains("off by")
    );
}

#[test]
fn each_fit_has_a_curve_and_a_plot() {
    let scratch = Scratch::new();
    for (source, columns, label) in [
        ("--moments=2,8,48", 3, "density"),
        (SAMPLES, 4, "samples"),
        ("--tail=weibull:0.5,1", 4, "law"),
    ] {
        let csv = teletraffic("fit --csv - --plot")
            .arg(scratch.path("fit.svg"))
            .arg(source)
            .succeeds()
            .stdout;
        assert!(
            scratch.svg_text("fit.svg").iter().any(|text| text == label),
            "{source}"
        );
        for line in csv.lines().skip(1) {
            let row: Vec<f64> = line.split(',').map(|cell| cell.parse().unwrap()).collect();
            assert_eq!(row.len(), columns);
            let target = row.get(3).copied().unwrap_or((-row[0] / 2.0).exp());
            assert_abs_diff_eq!(
                row[2],
                target,
                epsilon = if columns == 3 { 1e-12 } else { 0.06 }
            );
        }
    }
}

#[test]
fn bad_input_is_refused_by_name() {
    for (arguments, cause) in [
        ("", "--moments"),
        ("--moments 1", "two or three"),
        ("--moments -1,2,3", "above 0"),
        ("--moments 1,0.5,3", "squared mean"),
        ("--moments 1,0.5", "squared mean"),
        ("--moments 1,2,3", "third"),
        ("--moments 1,2,6 --tail pareto:2,1", "cannot be used with"),
        ("--tail pareto:2", "SHAPE,SCALE"),
        ("--tail weibull:2,1", "--moments"),
        ("--tail pareto:0.01,1", "--tail"),
        ("--tail pareto:2,1 --down-to 0.5", "--down-to"),
        ("- --phases 0", "--phases"),
        ("- --phases 1e9", "limit of 256"),
        ("- --branches 2,2", "branch of 1"),
        ("- --gaps", "--trace"),
        ("- --family erlang", "coxian"),
        ("- --family coxian --phases 65", "limit of 64"),
        ("- --family coxian --branches 1,1", "no branches"),
        ("--moments 1,2 --family coxian", "cannot be used with"),
    ] {
        teletraffic(&format!("fit {arguments}"))
            .stdin("0\n1\n")
            .fails_with(&[cause]);
    }
    teletraffic("fit -").stdin("0\n0\n").fails_with(&["above"]);
}

#[test]
#[ignore = "needs TELETRAFFIC_DATA"]
fn five_phases_fit_the_million_bellcore_gaps() {
    // The archive holds one deflated file, after a header of 30 bytes, its name and an extra field.
    let zip = std::fs::read(data("traces/BC-pAug89-interarrivals.zip")).unwrap();
    let length = |at: usize| usize::from(u16::from_le_bytes([zip[at], zip[at + 1]]));
    let gaps = std::io::read_to_string(flate2::read::DeflateDecoder::new(
        &zip[30 + length(26) + length(28)..],
    ))
    .unwrap();
    let result = teletraffic("fit - --phases 5").stdin(gaps).json();
    assert_eq!(result["samples"], 999_999);
    assert!(number(&result["log_likelihood"]) >= 4.915, "{result}");
}
