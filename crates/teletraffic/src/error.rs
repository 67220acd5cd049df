//! What the command says on standard error: one sentence for an error, one for a warning.
//!
//! An error names its cause (an argument, or a file and line) and, where there is one, the remedy:
//!
//! ```text
//! Queue::new(arrivals, service, capacity).for_argument("--capacity")?;
//! bail!("--at: {level} is above the capacity; give levels up to {capacity}");
//! ```

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

/// A reason to stop, worded for the user: lower case, without a final stop.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

pub type Result<T = (), E = Error> = std::result::Result<T, E>;

/// Returns an error with this message, which is written as for `format!`.
macro_rules! bail {
    ($($message:tt)*) => { return Err($crate::error::Error::new(format!($($message)*))) };
}
pub(crate) use bail;

impl Error {
    /// An error whose message names its own cause.
    pub fn new(message: impl Display) -> Self {
        Self(message.to_string())
    }

    /// An error in an argument, named as the user types it: `--load`.
    pub fn argument(name: &str, problem: impl Display) -> Self {
        Self(format!("{name}: {problem}"))
    }

    /// An error in a file as a whole.
    pub fn file(path: &Path, problem: impl Display) -> Self {
        Self(format!("{}: {problem}", file_name(path)))
    }

    /// Adds what the user can do about it, in the imperative.
    pub fn remedy(self, remedy: impl Display) -> Self {
        Self(format!("{}; {remedy}", self.0))
    }
}

/// Turns a library's error into the command's by naming its cause.
pub trait Context<T> {
    /// Blames one argument or several: `"--arrivals and --service"`.
    fn for_argument(self, name: &str) -> Result<T>;
    /// Blames a file.
    fn in_file(self, path: &Path) -> Result<T>;
    /// Adds what the user can do about it.
    fn remedy(self, remedy: &str) -> Result<T>;
}

impl<T, E: Display> Context<T> for Result<T, E> {
    fn for_argument(self, name: &str) -> Result<T> {
        self.map_err(|problem| Error::argument(name, problem))
    }

    fn in_file(self, path: &Path) -> Result<T> {
        self.map_err(|problem| Error::file(path, problem))
    }

    fn remedy(self, remedy: &str) -> Result<T> {
        self.map_err(|problem| Error::new(problem).remedy(remedy))
    }
}

/// Prints a warning on standard error.
pub fn warn(message: impl Display) {
    say("warning", message);
}

/// Prints one labelled line on standard error.
pub fn say(label: &str, message: impl Display) {
    // With standard error closed there is nobody left to tell.
    let _ = writeln!(io::stderr(), "{label}: {}", printable(&message.to_string()));
}

/// The name of an input file in a message.
pub fn file_name(path: &Path) -> String {
    if path == Path::new("-") {
        "standard input".to_owned()
    } else {
        path.display().to_string()
    }
}

/// A file's name without its folders, for a title.
pub fn short_name(path: &Path) -> String {
    file_name(path.file_name().map_or(path, Path::new))
}

/// Replaces the characters that would break a line, steer a terminal or be illegal in XML.
pub fn printable(text: &str) -> String {
    let is_unfit = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    text.replace(is_unfit, " ")
}
