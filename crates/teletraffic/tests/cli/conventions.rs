//! What all subcommands have in common.

use crate::support::teletraffic;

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
