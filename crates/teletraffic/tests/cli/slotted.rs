//! `slotted`.

use approx::assert_relative_eq;

use crate::support::{Scratch, number, teletraffic};

#[test]
fn a_tiny_loss_keeps_its_digits() {
    let result = teletraffic("slotted --load 0.5 --packet 3 --buffer 200").json();
    assert_relative_eq!(
        number(&result["loss_probability"]) * 1e51,
        1.724_791_425_158,
        epsilon = 1e-10
    );
    assert_relative_eq!(number(&result["empty_probability"]), 0.5, epsilon = 1e-12);
    assert_relative_eq!(number(&result["mean_bytes"]), 1.5, epsilon = 1e-12);
    assert_eq!(result["probabilities"].as_array().unwrap().len(), 202);
    assert_eq!(number(&result["delay"]["quantiles"][0]["slots"]), 3.0);
}

#[test]
fn a_mix_has_a_loss_for_each_size() {
    let call = "slotted --load 0.8 --packet 4:58,58:33,150:9 --buffer 900 --link 8Mbps";
    let result = teletraffic(call).json();
    assert_relative_eq!(
        number(&result["byte_loss_ratio"]),
        0.004_211_796_626_97,
        epsilon = 1e-13
    );
    assert_eq!(result["sizes"][2]["bytes"], 150);
    assert_eq!(result["slot_s"], 1e-6);
    let table = teletraffic(call).succeeds().stdout;
    assert!(
        table.contains("0.0012501") && table.contains("seconds"),
        "{table}"
    );
}

#[test]
fn a_loss_target_sizes_the_buffer() {
    // A buffer of 100 loses 0.025516.
    assert_eq!(
        teletraffic("slotted --load 0.95 --packet 10 --loss 0.02552").json()["buffer"],
        100
    );
}

#[test]
fn the_continuous_queue_holds_whole_packets() {
    let result = teletraffic("slotted --load 0.25 --packet 10 --buffer 15 --continuous").json();
    assert_eq!(result["continuous"]["capacity"], 1);
    assert_relative_eq!(
        number(&result["continuous"]["loss_probability"]),
        0.2,
        epsilon = 1e-15
    );
}

#[test]
fn the_curves_are_written_even_for_degenerate_queues() {
    let scratch = Scratch::new();
    for model in [
        "0.9 --packet 5",
        "0 --packet 5",
        "1 --packet 1",
        "0.5 --packet 99",
    ] {
        let call = teletraffic(&format!("slotted --buffer 20 --load {model} --csv"));
        call.arg(scratch.path("a.csv"))
            .arg("--plot")
            .arg(scratch.path("a.svg"))
            .succeeds();
        let csv = scratch.read("a.csv");
        let probability = |line: &str| line.split(',').nth(1).unwrap().parse::<f64>().unwrap();
        assert_relative_eq!(
            csv.lines().skip(1).map(probability).sum::<f64>(),
            1.0,
            epsilon = 1e-12
        );
        assert!(
            scratch
                .svg_text("a.svg")
                .contains(&"bytes in the system".to_owned())
        );
    }
}

#[test]
fn bad_arguments_are_named() {
    for (arguments, name) in [
        ("--load 4 --packet 3 --buffer 9", "--load"),
        ("--load nan --packet 3 --buffer 9", "--load"),
        ("--load 0.5 --packet 0 --buffer 9", "--packet"),
        ("--load 0.5 --packet 3:x --buffer 9", "weight"),
        ("--load 0.5 --packet 3:0 --buffer 9", "--packet"),
        ("--load 0.5 --packet 3 --buffer 1e12", "--buffer"),
        ("--load 0.5 --packet 3 --buffer 9e7 --json", "--csv"),
        ("--load 0.5 --packet 3", "--buffer"),
        ("--load 2 --packet 3 --loss 0.1", "--loss"),
        (
            "--load 0.5 --packet 3,4 --buffer 9 --continuous",
            "--continuous",
        ),
    ] {
        teletraffic(&format!("slotted {arguments}")).fails_with(&[name]);
    }
}

#[test]
fn a_buffer_too_long_to_list_is_still_found() {
    let call = "slotted --load 0.9999 --packet 1500 --loss 1e-6";
    assert!(teletraffic(call).succeeds().stdout.contains("34590168"));
    let result = teletraffic(call).json();
    assert_eq!(result["buffer"], 34_590_168);
    assert!(result["probabilities"].is_null());
}
