//! `simulate`.

use std::io::Write;

use approx::assert_relative_eq;
use serde_json::{Value, json};

use crate::support::{Call, Scratch, number, teletraffic};

const OFFICE: &str = "simulate samples/branch-office.toml --duration 50 --replications 4";

/// M/M/1/K at load 0.9, with room for 20 to wait.
fn poisson() -> Value {
    json!({
        "duration_s": 100,
        "links": [{"from": "a", "to": "b", "rate_pps": 1000, "buffer_packets": 20, "service_scv": 1}],
        "flows": [{"name": "f", "kind": "udp", "rate_pps": 900, "path": ["a", "b"]}],
    })
}

fn piped(options: &str, scenario: impl ToString) -> Call {
    teletraffic(&format!("simulate - {options}")).stdin(scenario.to_string())
}

fn keys(object: &Value) -> Vec<&str> {
    object
        .as_object()
        .unwrap()
        .keys()
        .map(String::as_str)
        .collect()
}

#[test]
fn one_poisson_link_gives_the_textbook_answer() {
    let result = piped("--warmup 5", poisson()).json();
    let weights: Vec<_> = (0..=21).map(|n| 0.9_f64.powi(n)).collect();
    let total: f64 = weights.iter().sum();
    let loss = weights[21] / total;
    let waiting = (0..)
        .zip(&weights[1..])
        .map(|(n, w)| f64::from(n) * w)
        .sum::<f64>()
        / total;
    let carried = 900.0 * (1.0 - loss);

    let link = |key: &str| number(&result["links"]["a->b"][key]["mean"]);
    assert_relative_eq!(link("mean_queue"), waiting, epsilon = 0.5);
    assert_relative_eq!(link("loss_ratio"), loss, max_relative = 0.15);
    assert_relative_eq!(link("utilization"), carried / 1000.0, epsilon = 0.01);
    assert_relative_eq!(
        link("queueing_delay_s"),
        link("mean_queue") / carried,
        max_relative = 0.02
    );
    assert_relative_eq!(
        number(&result["flows"]["f"]["goodput_pps"]["mean"]),
        carried,
        max_relative = 0.01
    );
    assert!(number(&result["links"]["a->b"]["std_queue"]["ci95"]) > 0.0);
    assert_eq!(result["window_s"], json!([5.0, 100.0]));
}

#[test]
fn a_scenario_loads_in_every_form() {
    let options = "simulate - --duration 2 --replications 2";
    let bare = serde_json::to_string_pretty(&poisson()).unwrap();
    let wrapped = json!({"notes": ["x"], "scenario": poisson(), "measured": {"links": 1}});
    let utf16 = "\u{feff}".encode_utf16().chain(bare.encode_utf16());
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(bare.as_bytes()).unwrap();
    let forms = [
        wrapped.to_string().into_bytes(),
        toml::to_string(&poisson()).unwrap().into_bytes(),
        toml::to_string(&wrapped).unwrap().into_bytes(),
        format!("\u{feff}{}", bare.replace('\n', "\r\n")).into_bytes(),
        utf16.flat_map(u16::to_le_bytes).collect(),
        gzip.finish().unwrap(),
    ];
    let expected = teletraffic(options).stdin(bare).json();
    for form in forms {
        assert_eq!(teletraffic(options).stdin(form).json(), expected);
    }
}

#[test]
fn the_seed_and_the_kernel_reach_the_engine_and_threads_change_nothing() {
    let run = |options: &str| {
        piped(
            &format!("--duration 1 --step 0.1 --replications 3 {options}"),
            poisson(),
        )
        .json()
    };
    let expected = run("--threads 1");
    assert_eq!(run("--threads 3"), expected);
    assert_ne!(run("--seed 2")["links"], expected["links"]);
    assert_eq!(run("--kernel laplace")["kernel"], "laplace");
}

#[test]
fn the_window_selects_the_time_and_transfers_have_quantiles() {
    let before = teletraffic(&format!("{OFFICE} --warmup 10 --until 39")).json();
    assert_eq!(before["flows"]["backup"]["goodput_pps"]["mean"], 0.0);
    let web = &before["flows"]["web"]["transfers"];
    assert_relative_eq!(
        number(&web["completions_per_s"]["mean"]),
        3.0,
        max_relative = 0.2
    );
    let quantiles =
        ["p50", "p90", "p95", "p99"].map(|p| number(&web["completion_time_quantiles_s"][p]));
    assert!(
        quantiles[0] > 0.06 && quantiles.is_sorted(),
        "{quantiles:?}"
    );

    let after = teletraffic(&format!("{OFFICE} --warmup 45")).json();
    assert!(number(&after["flows"]["backup"]["mean_window"]["mean"]) > 2.0);
    let table = teletraffic(OFFICE).succeeds().stdout;
    for words in [
        "office->provider",
        "delay (ms)",
        "timeouts/flow/s",
        "p99 (s)",
        "±",
    ] {
        assert!(table.contains(words), "{table}");
    }
}

#[test]
fn links_and_groups_can_be_chosen_and_the_table_keeps_the_busiest() {
    let result = teletraffic(&format!("{OFFICE} --link *->cloud --group web --group c*")).json();
    assert_eq!(keys(&result["links"]), ["provider->cloud"]);
    assert_eq!(keys(&result["flows"]), ["web", "calls"]);
    let table = teletraffic(&format!("{OFFICE} --top 1 --warmup 45"))
        .succeeds()
        .stdout;
    assert!(table.contains("1 busiest of 2 links") && table.contains("office->provider"));
    assert!(table.contains("backup") && !table.contains("calls") && !table.contains("->cloud"));
    teletraffic(&format!("{OFFICE} --group wed")).fails_with(&["--group", "'web'"]);
    teletraffic(&format!("{OFFICE} --link office-")).fails_with(&["--link", "quotes"]);
}

#[test]
fn only_a_star_stands_for_other_text() {
    for pattern in ["a->b", "*", "a*", "*->b", "a*>*b", "a**->b"] {
        piped(&format!("--check --link {pattern}"), poisson()).succeeds();
    }
    for pattern in ["a", "*->a", "a->b*b", "*b*b*", "?->b"] {
        piped(&format!("--check --link {pattern}"), poisson()).fails_with(&["no link"]);
    }
}

#[test]
fn a_name_cannot_break_a_line_of_the_table() {
    let mut scenario = poisson();
    scenario["flows"][0]["name"] = json!("one\ntwo");
    let table = piped("--replications 2", scenario).succeeds().stdout;
    assert!(table.contains("\none two  "), "{table}");
}

#[test]
fn series_go_to_csv_and_the_plot() {
    let scratch = Scratch::new();
    let options =
        "--replications 2 --paths 2 --series queue,goodput_pps --interval 10 --csv - --plot";
    let csv = piped(options, poisson())
        .arg(scratch.path("plot.svg"))
        .succeeds()
        .stdout;
    let rows: Vec<Vec<&str>> = csv.lines().map(|line| line.split(',').collect()).collect();
    assert_eq!(
        rows[0].join(","),
        "time_s,name,quantity,mean,ci95,std,p05,p50,p95,path_1,path_2"
    );
    assert_eq!(rows.len(), 1 + 2 * 11);
    assert_eq!(rows[11][..3], ["100", "a->b", "queue"]);
    assert_eq!(rows[13][..3], ["10", "f", "goodput_pps"]);
    for row in &rows[1..] {
        let [mean, first, second] = [3, 9, 10].map(|column| row[column].parse::<f64>().unwrap());
        assert_relative_eq!(mean, (first + second) / 2.0, max_relative = 1e-12);
    }
    let texts = scratch.svg_text("plot.svg");
    for text in [
        "a->b",
        "time (s)",
        "goodput (packets/s)",
        "5% to 95%",
        "sample paths",
    ] {
        assert!(texts.iter().any(|found| found == text), "{texts:?}");
    }
}

#[test]
fn doubts_are_warnings_and_check_runs_nothing() {
    let printed = teletraffic(&format!("{OFFICE} --step 0.5 --json")).succeeds();
    assert_eq!(printed.stderr.matches("warning: the step").count(), 1);
    assert!(printed.stdout.contains("the step"));
    let size = teletraffic("simulate samples/branch-office.toml --replications 1e9 --check").json();
    assert_eq!(
        (&size["flow_count"], &size["step_s"]),
        (&json!(6), &json!(0.01))
    );
}

#[test]
fn faulty_scenarios_are_refused_by_name() {
    let bare = poisson().to_string();
    let wrapped = json!({"origin": "x", "scenario": poisson()}).to_string();
    let cases = [
        (
            bare.replace("buffer_packets", "bufer_packets"),
            "did you mean 'buffer_packets'",
        ),
        (
            wrapped.replace("duration_s", "duration"),
            "did you mean 'duration_s'",
        ),
        (
            wrapped.replace("scenario", "senario"),
            "did you mean 'scenario'",
        ),
        (
            wrapped.replace("origin", "step_s"),
            "'step_s' stands beside",
        ),
        (bare.replace(r#"["a","b"]"#, r#"["a","c"]"#), "no node c"),
        (bare.replace("900", "-900"), "flow group f"),
        (
            bare.replace(r#""kind""#, r#""count":1e15,"kind""#),
            "number of flows",
        ),
        (r#"{"description": "x"}"#.to_owned(), "duration_s"),
        ("<graphml/>".to_owned(), "teletraffic scenario"),
        (r#"{"scenario":"#.repeat(100_000), "line 1"),
        (format!("links = {}", "[".repeat(100_000)), "line 1"),
        (format!("a = [{}]", "1,\n".repeat(6_000_000)), "16 MiB"),
        (format!("a = [{}]", "1,".repeat(2_000_000)), "punctuation"),
    ];
    for (text, words) in cases {
        piped("", text).fails_with(&["standard input", words]);
    }
}

#[test]
fn faulty_options_are_refused_by_name() {
    for (options, argument) in [
        ("--warmup 100", "--warmup"),
        ("--until 101", "--until"),
        ("--warmup 1 --until 1.0001", "--until"),
        ("--step 1e-12", "--step"),
        ("--replications 1e12", "--replications"),
        ("--paths 21 --csv -", "--paths"),
        ("--interval 200 --csv -", "--interval"),
        ("--step 1e-5 --interval 1e-5 --csv -", "--interval"),
        ("--shard 0/2", "--shard"),
        ("--shard 3/2", "--shard"),
        ("--shard 1/2 --csv -", "--shard"),
    ] {
        piped(options, poisson()).fails_with(&[argument]);
    }
}
