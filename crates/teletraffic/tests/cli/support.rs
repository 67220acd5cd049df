//! Helpers for running the command.
//!
//! ```text
//! let scratch = Scratch::new();
//! let result = teletraffic("queue --capacity 5").arg("--csv").arg(scratch.path("p.csv")).json();
//! assert_relative_eq!(number(&result["loss_probability"]), 0.1, max_relative = 1e-12);
//! teletraffic("queue --capacity -1").fails_with(&["--capacity", "1 or more"]);
//! ```

use std::ffi::OsStr;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

/// A call with these arguments, split at spaces. It runs in the crate's folder, beside `samples/`.
pub fn teletraffic(arguments: &str) -> Call {
    let mut command = Command::new(env!("CARGO_BIN_EXE_teletraffic"));
    command
        .args(arguments.split_whitespace())
        .current_dir(env!("CARGO_MANIFEST_DIR"));
    Call {
        command,
        input: Vec::new(),
    }
}

pub struct Call {
    pub command: Command,
    input: Vec<u8>,
}

/// What a call printed.
#[derive(Debug)]
pub struct Printed {
    pub stdout: String,
    pub stderr: String,
}

impl Call {
    /// Adds one argument as it is, such as a path.
    pub fn arg(mut self, argument: impl AsRef<OsStr>) -> Self {
        self.command.arg(argument);
        self
    }

    /// Feeds standard input.
    pub fn stdin(mut self, input: impl Into<Vec<u8>>) -> Self {
        self.input = input.into();
        self
    }

    fn exits_with(mut self, status: i32) -> Printed {
        let command = self
            .command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        // The command may stop before it has read everything.
        let feeder = std::thread::spawn(move || stdin.write_all(&self.input).is_ok());
        let output = child.wait_with_output().unwrap();
        feeder.join().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        let printed = Printed {
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        };
        assert_eq!(
            output.status.code(),
            Some(status),
            "{command:?}: {printed:?}"
        );
        printed
    }

    /// Asserts status 0.
    pub fn succeeds(self) -> Printed {
        self.exits_with(0)
    }

    /// Adds `--json`, asserts status 0 and parses the result.
    pub fn json(self) -> Value {
        serde_json::from_str(&self.arg("--json").succeeds().stdout).unwrap()
    }

    /// Asserts status 2, no result, and one line of error, after any warnings, with all these words.
    pub fn fails_with(self, words: &[&str]) {
        let Printed { stdout, stderr } = self.exits_with(2);
        assert_eq!(stdout, "");
        let lines: Vec<_> = stderr
            .lines()
            .filter(|line| !line.starts_with("warning: "))
            .collect();
        assert!(
            lines.len() == 1 && lines[0].starts_with("error: "),
            "{stderr}"
        );
        for word in words {
            assert!(lines[0].contains(word), "no {word:?} in {stderr}");
        }
    }
}

/// A JSON value that must be a number.
pub fn number(value: &Value) -> f64 {
    value
        .as_f64()
        .unwrap_or_else(|| panic!("{value} is not a number"))
}

/// A file of the public data, for tests marked `#[ignore = "needs TELETRAFFIC_DATA"]`.
pub fn data(name: &str) -> PathBuf {
    Path::new(&std::env::var_os("TELETRAFFIC_DATA").expect("TELETRAFFIC_DATA is set")).join(name)
}

/// A folder that is removed after the test.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Writes a file and returns its path.
    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        fs::write(self.path(name), content).unwrap();
        self.path(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The pieces of text in an SVG file, which must be well formed.
    pub fn svg_text(&self, name: &str) -> Vec<String> {
        let svg = self.read(name);
        let document = roxmltree::Document::parse(&svg).unwrap();
        let texts = document
            .descendants()
            .filter(|node| node.has_tag_name("text"));
        texts
            .filter_map(|node| Some(node.text()?.trim().to_owned()))
            .collect()
    }
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}
