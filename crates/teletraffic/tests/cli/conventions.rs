//! What all subcommands have in common.

use std::process::Stdio;

use crate::support::{Scratch, teletraffic};

const INSPECT: &str = "inspect samples/wireshark-export.csv";

#[test]
fn mistakes_on_the_command_line_get_one_sentence() {
    teletraffic("inspct").fails_with(&["'inspct'", "'inspect'"]);
    teletraffic("inspect --jsno").fails_with(&["'--json'"]);
    teletraffic("completions").fails_with(&["<SHELL>", "--help"]);
    teletraffic("completions dos").fails_with(&["'dos'", "bash"]);
    teletraffic("inspect --plot a.pdf").fails_with(&["--plot", ".svg or .png"]);
    teletraffic("inspect --csv nowhere/a.csv").fails_with(&["--csv", "no folder nowhere"]);
}

#[test]
fn tables_have_text_on_the_left_and_numbers_on_the_right() {
    let expected = "\
Phases           2
Mean             2
SCV              0.5
Skewness         1.4142
Moments matched  2

phase   start probability  rate  then
1 to 2                  1     1  end
";
    assert_eq!(teletraffic("fit --moments 2,6").succeeds().stdout, expected);
}

#[test]
fn o_is_short_for_output() {
    for subcommand in ["scenario", "simulate"] {
        let help = teletraffic(subcommand).arg("-h").succeeds().stdout;
        assert!(help.contains("-o, --output"), "{help}");
    }
}

#[test]
fn completions_know_the_subcommands() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert!(
            teletraffic("completions")
                .arg(shell)
                .succeeds()
                .stdout
                .contains("transient")
        );
    }
}

#[test]
fn negative_numbers_reach_their_own_check() {
    for value in ["-1", "-1e-3", "-inf", "nan", "0"] {
        teletraffic(INSPECT)
            .arg("--interval")
            .arg(value)
            .fails_with(&["--interval", "above 0"]);
    }
}

#[test]
fn every_help_ends_with_an_example() {
    for subcommand in [
        "size",
        "queue",
        "inspect",
        "fit",
        "slotted",
        "fluid",
        "hurst",
        "transient",
        "simulate",
        "sweep",
        "merge",
        "scenario",
        "completions",
    ] {
        let help = teletraffic(subcommand).arg("--help").succeeds().stdout;
        let example = help.rsplit_once("\nExample").unwrap_or_default().1;
        assert!(
            example.contains(&format!("teletraffic {subcommand}")),
            "{help}"
        );
    }
}

#[test]
fn a_closed_pipe_is_no_failure() {
    for arguments in [
        "--help",
        "completions bash",
        INSPECT,
        &format!("{INSPECT} --interval 1e-5 --csv -"),
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = teletraffic(arguments)
            .command
            .stdout(writer)
            .stderr(Stdio::piped())
            .output()
            .unwrap();
        assert!(
            output.status.success() && output.stderr.is_empty(),
            "{arguments}: {output:?}"
        );
    }
}

#[test]
fn an_input_is_not_overwritten() {
    let scratch = Scratch::new();
    let trace = scratch.write("trace.csv", "0,64\n1,64\n");
    teletraffic("inspect")
        .arg(&trace)
        .arg("--csv")
        .arg(scratch.path("./trace.csv"))
        .fails_with(&["--csv", "overwrite"]);
    assert_eq!(scratch.read("trace.csv"), "0,64\n1,64\n");
}

#[cfg(target_os = "linux")]
#[test]
fn devices_and_links_are_written_through() {
    let printed = teletraffic(INSPECT)
        .arg("--csv=/dev/stdout")
        .arg("--plot=/dev/null")
        .succeeds()
        .stdout;
    assert!(printed.starts_with("time_s,") && printed.contains("\nPackets "));
    teletraffic(INSPECT)
        .arg("--csv=/dev/full")
        .fails_with(&["cannot write /dev/full"]);

    let scratch = Scratch::new();
    std::os::unix::fs::symlink(scratch.write("real.csv", "old"), scratch.path("link.csv")).unwrap();
    teletraffic(INSPECT)
        .arg("--csv")
        .arg(scratch.path("link.csv"))
        .succeeds();
    assert!(
        scratch.path("link.csv").is_symlink() && scratch.read("real.csv").starts_with("time_s,")
    );
}
