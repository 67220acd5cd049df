//! The errors, warnings and findings of `traces`, with the file and the flags that they are about.

use std::fmt::Display;
use std::io::ErrorKind::{IsADirectory, NotFound, PermissionDenied};
use std::path::Path;

use serde_json::{Value, json};
use traces::{Finding, Flaw, Setting, TableKind, Warning};

use crate::error::{Error, file_name, warn};

pub fn explain(path: &Path, error: traces::Error) -> Error {
    use traces::Error::*;
    let message = Error::new(located(path, error.line(), &error));
    let interface = Error::argument("--interface", &message);
    let unreadable = |problem| Error::file(path, problem);
    match error {
        Io(error) => match error.kind() {
            NotFound => unreadable("there is no such file; check the name and the folder"),
            IsADirectory => unreadable("this is a folder; name a file in it"),
            PermissionDenied => unreadable("reading it is not permitted; change its permissions"),
            _ => message,
        },
        Ambiguous { settings, .. } => message.remedy(format!("pass {}", flags(settings))),
        InvalidRow { settings, .. } if !settings.is_empty() => {
            Error::new(format!("{message}, or pass {}", flags(settings)))
        }
        NoSuchColumn { setting, .. } => Error::argument(flag(setting), message),
        NoInterfaces => interface.remedy("leave it out"),
        NoSuchInterface { .. } => interface.remedy("give one of those"),
        NoMatch { .. } => message.remedy("see which flows there are with `teletraffic inspect`"),
        CaptureForText => {
            message.remedy("give it as a trace, or make a table of it with `inspect --csv`")
        }
        NotATrace { kind, column } => message.remedy(other_uses(kind, &column)),
        _ => message,
    }
}

/// What can be done with a table that is no trace.
fn other_uses(kind: TableKind, column: &str) -> String {
    let needs_quotes = column.contains(|c: char| !c.is_ascii_alphanumeric() && !"_./".contains(c));
    let quote = if needs_quotes { "'" } else { "" };
    let column = format!("{quote}{column}{quote}");
    let hurst = format!("teletraffic hurst FILE --column {column}");
    let advice = match kind {
        TableKind::Counter => format!("fit it with `{hurst} --differences`, and size a buffer from that fit with `teletraffic fluid`"),
        TableKind::Flows => format!("fit the flows' sizes with `teletraffic fit FILE --column {column}`, and model their senders with `teletraffic simulate`"),
        TableKind::Series => "pass --gaps if they are the gaps between packets, or give a series to `teletraffic hurst` and samples to `teletraffic fit`".to_owned(),
        TableKind::TcpdumpText => "give the capture that `tcpdump -w` writes".to_owned(),
        _ => format!("fit it with `{hurst}`, and size a buffer from that fit with `teletraffic fluid`"),
    };
    format!("{advice}; --as-captured takes each row for a packet all the same")
}

/// Prints a reader's warnings, with the flags that would settle them.
pub fn pass_on<'a>(path: &Path, warnings: impl IntoIterator<Item = &'a Warning>) {
    for warning in warnings {
        let message = located(path, warning.line(), warning);
        match warning.settings() {
            [] => warn(message),
            settings => warn(format!("{message}; pass {} to choose", flags(settings))),
        }
    }
}

/// Warns of each finding, and returns them for the key `findings`.
pub fn report_findings(findings: &[Finding]) -> Value {
    let report = |finding: &Finding| {
        let hint = match finding.flaw() {
            _ if !finding.is_repaired() => "",
            Flaw::SeveralStreams { .. } => " (--stream or --interface keeps one)",
            Flaw::Offloaded { ingress: None, .. } => " (--ingress gives their rate)",
            _ => "",
        };
        let message = format!("{finding}{hint}");
        warn(&message);
        json!({"kind": finding.kind(), "message": message})
    };
    findings.iter().map(report).collect()
}

/// Puts the file's name before a library's message, which begins with `line N:` if it has a line.
pub fn located(path: &Path, line: Option<u64>, message: impl Display) -> String {
    let mark = if line.is_some() { ',' } else { ':' };
    format!("{}{mark} {message}", file_name(path))
}

fn flag(setting: Setting) -> &'static str {
    match setting {
        Setting::Separator => "--separator",
        Setting::DecimalMark => "--decimal point or --decimal comma",
        Setting::Column => "--column",
        Setting::WeightColumn => "--weights",
        Setting::TimeColumn => "--time-column",
        Setting::SizeColumn => "--size-column",
        Setting::TimeUnit => "--time-unit",
        Setting::DateOrder => "--date-order dmy or --date-order mdy",
        Setting::Gaps => "--gaps",
        Setting::Filter => "--src or --dst",
        _ => "an option of --help",
    }
}

fn flags(settings: &[Setting]) -> String {
    match settings {
        [Setting::DecimalMark, Setting::Column] => {
            "--decimal comma, or --column to pick one of two".to_owned()
        }
        _ => Vec::from_iter(settings.iter().copied().map(flag)).join(" and "),
    }
}
