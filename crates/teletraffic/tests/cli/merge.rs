//! `simulate --shard` and `merge`.

use std::path::PathBuf;

use approx::assert_relative_eq;
use serde_json::Value;

use crate::support::{Call, Scratch, teletraffic};

const RUN: &str = "simulate samples/branch-office.toml --duration 10 --warmup 2";

fn shard(scratch: &Scratch, name: &str, options: &str) -> PathBuf {
    teletraffic(&format!("{RUN} {options} --output"))
        .arg(scratch.path(name))
        .succeeds();
    scratch.path(name)
}

fn shards(scratch: &Scratch, count: usize, options: &str) -> Vec<PathBuf> {
    let one = |index| {
        shard(
            scratch,
            &format!("{index}.json"),
            &format!("{options} --shard {index}/{count}"),
        )
    };
    (1..=count).map(one).collect()
}

fn merge<'a>(paths: impl IntoIterator<Item = &'a PathBuf>) -> Call {
    paths.into_iter().fold(teletraffic("merge"), Call::arg)
}

fn assert_same_to_rounding(merged: &Value, single: &Value) {
    match (merged, single) {
        (Value::Object(merged), Value::Object(single)) => {
            assert!(merged.keys().eq(single.keys()));
            merged
                .values()
                .zip(single.values())
                .for_each(|(a, b)| assert_same_to_rounding(a, b));
        }
        (Value::Array(merged), Value::Array(single)) => {
            assert_eq!(merged.len(), single.len());
            merged
                .iter()
                .zip(single)
                .for_each(|(a, b)| assert_same_to_rounding(a, b));
        }
        _ => match merged.as_f64().zip(single.as_f64()) {
            Some((a, b)) => assert_relative_eq!(a, b, epsilon = 1e-12, max_relative = 1e-10),
            None => assert_eq!(merged, single),
        },
    }
}

#[test]
fn shards_merge_into_the_result_of_one_machine() {
    // Uneven shares, empty shares, and a lone replication.
    for (replications, count) in [(7, 3), (2, 4), (1, 2)] {
        let scratch = Scratch::new();
        let options = format!("--replications {replications}");
        let paths = shards(&scratch, count, &options);
        let single = || teletraffic(&format!("{RUN} {options}"));
        assert_same_to_rounding(&merge(paths.iter().rev()).json(), &single().json());

        let [merged, single] =
            [merge(&paths), single()].map(|call| call.arg("--csv=-").succeeds().stdout);
        let cell = |text: &str| {
            text.parse::<f64>()
                .map_or_else(|_| text.into(), Value::from)
        };
        assert_eq!(merged.lines().count(), single.lines().count());
        for (a, b) in merged.split([',', '\n']).zip(single.split([',', '\n'])) {
            assert_same_to_rounding(&cell(a), &cell(b));
        }
    }
}

#[test]
fn missing_and_repeated_shards_are_named() {
    let scratch = Scratch::new();
    let paths = shards(&scratch, 5, "--replications 5");
    merge(&paths[1..]).fails_with(&["shard 1/5 is missing", "--shard 1/5"]);
    merge([&paths[0], &paths[2]]).fails_with(&["shard 2/5 is missing", "2,4-5"]);
    let copy = scratch.write("copy.json", scratch.read("4.json"));
    merge(paths.iter().chain([&copy])).fails_with(&["copy.json", "4.json", "4/5", "twice"]);
}

#[test]
fn a_foreign_shard_is_named_wherever_it_stands() {
    let scratch = Scratch::new();
    let paths = shards(&scratch, 3, "--replications 3");
    for (options, differs) in [
        ("--replications 3 --shard 1/3 --seed 9", "seed"),
        ("--replications 3 --shard 1/3 --until 9", "window"),
        ("--replications 3 --shard 1/3 --step 0.005", "step"),
        ("--replications 4 --shard 1/3", "replications"),
        ("--replications 3 --shard 1/2", "number of shards"),
    ] {
        let odd = shard(&scratch, "odd.json", options);
        merge([&odd, &paths[1], &paths[2]]).fails_with(&["odd.json", differs]);
    }
    let edited = include_str!("../../samples/branch-office.toml").replace("= 400", "= 401");
    let printed = teletraffic("simulate - --duration 10 --warmup 2 --replications 3 --shard 1/3")
        .stdin(edited)
        .succeeds();
    let odd = scratch.write("odd.json", printed.stdout);
    merge([&paths[1], &paths[2], &odd]).fails_with(&["odd.json", "scenario differs"]);
}

#[test]
fn a_file_that_is_no_whole_shard_is_named() {
    let scratch = Scratch::new();
    let paths = shards(&scratch, 1, "--replications 2 --interval 5");
    let whole = scratch.read("1.json");
    let refuse = |text: &str, words| {
        merge([&scratch.write("bad.json", text)]).fails_with(&["bad.json", words])
    };
    for length in (0..whole.len() - 2).step_by(whole.len() / 12) {
        refuse(&whole[..length], "cut short");
    }
    refuse(
        &whole.replace("\"version\":1", "\"version\":2"),
        "version 2",
    );
    refuse(
        &whole.replace("\"replications\":2", "\"replications\":3"),
        "damaged",
    );
    refuse(&teletraffic(RUN).json().to_string(), "not a shard");
    refuse("duration_s = 1", "not a shard");
    teletraffic("simulate")
        .arg(&paths[0])
        .fails_with(&["teletraffic merge"]);
}

#[test]
fn merge_shows_only_the_series_that_were_recorded() {
    let scratch = Scratch::new();
    let paths = shards(&scratch, 1, "--replications 2 --series window --group web");
    merge(&paths)
        .arg("--plot")
        .arg(scratch.path("web.svg"))
        .succeeds();
    assert!(
        scratch
            .svg_text("web.svg")
            .contains(&"window (packets)".to_owned())
    );
    merge(&paths)
        .arg("--group=calls")
        .arg("--csv=-")
        .fails_with(&["--csv", "--series"]);
}
