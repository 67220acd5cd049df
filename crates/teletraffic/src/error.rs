//! What the command says on standard error: one sentence for an error, one for a warning.
//!
//! An error names its cause (an argument, or a file and line) and, where there is one, the remedy:
//!
//! ```text
//! Queue::new(arrivals, service, capacity).for_argument("--capacity")?;
//! return Err(Error::argument("--at", "9 is above the capacity").remedy("give levels up to 5"));
//! ```

use std::fmt::{self, Display};
use std::io::{self, Write};
use std::path::Path;

/// A reason to stop, worded for the user: lower case, without a final stop.
#[derive(Debug, Clone, PartialEq)]
pub struct Error(String);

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

    /// An error on a line of a file, counted from 1.
    pub fn line(path: &Path, line: u64, problem: impl Display) -> Self {
        Self(format!("{}, line {line}: {problem}", file_name(path)))
    }

    /// Adds what the user can do about it, in the imperative.
    pub fn remedy(self, remedy: impl Display) -> Self {
        Self(format!("{}; {remedy}", self.0))
    }
}

impl Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

/// Turns a library's error into the command's by naming its cause.
pub trait Context<T> {
    /// Blames one argument or several: `"--arrivals and --service"`.
    fn for_argument(self, name: &str) -> Result<T, Error>;
    /// Blames a file.
    fn in_file(self, path: &Path) -> Result<T, Error>;
}

impl<T, E: Display> Context<T> for Result<T, E> {
    fn for_argument(self, name: &str) -> Result<T, Error> {
        self.map_err(|problem| Error::argument(name, problem))
    }

    fn in_file(self, path: &Path) -> Result<T, Error> {
        self.map_err(|problem| Error::file(path, problem))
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

/// Text from a user's file, in quotes and cut to a length that suits a message.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("'{}…'", &text[..end]),
        None => format!("'{text}'"),
    }
}

/// Replaces the characters that would break a line, steer a terminal or be illegal in XML.
pub fn printable(text: &str) -> String {
    text.replace(
        |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'),
        " ",
    )
}

/// The known name that `name` is most likely a misspelling of.
pub fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let name: String = name
        .chars()
        .take(100)
        .flat_map(char::to_lowercase)
        .collect();
    known
        .into_iter()
        .map(|candidate| {
            (
                strsim::jaro_winkler(&name, &candidate.to_lowercase()),
                candidate,
            )
        })
        .filter(|(similarity, _)| *similarity > 0.7)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, candidate)| candidate)
}
