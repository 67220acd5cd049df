//! JSON and TOML documents.

use std::borrow::Cow;
use std::path::Path;

use serde::de::DeserializeOwned;

use super::file::read_text;
use crate::error::{Error, nearest, quoted};

/// The TOML parser holds every token in memory, at up to a hundred times the size of the file.
const MAX_TOML_BYTES: usize = 16 << 20;
const MAX_TOML_MARKS: usize = 1_000_000;

/// Whether the text is small enough to be read as TOML. Punctuation stands in for its tokens.
pub fn fits_toml(text: &str) -> bool {
    text.len() <= MAX_TOML_BYTES
        && text
            .bytes()
            .filter(|byte| b",=.[{\n".contains(byte))
            .count()
            <= MAX_TOML_MARKS
}

/// Reads a JSON object or a TOML document, told apart by content, into `T`.
///
/// Errors name the line. With `#[serde(deny_unknown_fields)]` a misspelt field suggests the nearest.
pub fn read_document<T: DeserializeOwned>(path: &Path) -> Result<T, Error> {
    parse_document(path, &read_text(path)?)
}

/// As [`read_document`], on text already read from `path`.
pub fn parse_document<T: DeserializeOwned>(path: &Path, text: &str) -> Result<T, Error> {
    let text = &without_fence(text);
    if text.trim().is_empty() {
        return Err(Error::file(path, "the file is empty").remedy("give a JSON or TOML document"));
    }
    let named_json = path
        .extension()
        .is_some_and(|ending| ending.eq_ignore_ascii_case("json"));
    if named_json || text.trim_start().starts_with('{') {
        serde_json::from_str(text).map_err(|error| {
            let message = error.to_string();
            let place = format!(" at line {} column {}", error.line(), error.column());
            let line = (error.line() > 0).then_some(error.line());
            explain(path, text, line, message.trim_end_matches(&place))
        })
    } else if !fits_toml(text) {
        let problem = format!(
            "TOML is read up to {} MiB and {MAX_TOML_MARKS} lines and punctuation marks",
            MAX_TOML_BYTES >> 20
        );
        Err(Error::file(path, problem).remedy("write so large a document as JSON"))
    } else {
        toml::from_str(text).map_err(|error| {
            let before = error
                .span()
                .filter(|span| span.end > 0)
                .and_then(|span| text.as_bytes().get(..span.start));
            let line = before.map(|before| 1 + memchr::memchr_iter(b'\n', before).count());
            explain(path, text, line, error.message())
        })
    }
}

/// Text copied from a page may still have its code fence. The lines keep their numbers.
fn without_fence(text: &str) -> Cow<'_, str> {
    if !text.trim_start().starts_with("```") {
        return Cow::Borrowed(text);
    }
    text.lines()
        .flat_map(|line| [if line.starts_with("```") { "" } else { line }, "\n"])
        .collect()
}

/// The remedy for a slip that the parsers only describe by what they expected instead.
fn hint(line: &str) -> Option<&'static str> {
    let has_comma_in_number = line
        .as_bytes()
        .windows(3)
        .any(|three| matches!(three, [b'0'..=b'9', b',', b'0'..=b'9']));
    if line.contains(['“', '”', '‘', '’']) {
        Some("replace the curly quotes with straight ones")
    } else if line.contains(['\u{a0}', '\u{202f}', '\u{200b}']) {
        Some("replace the no-break or invisible space")
    } else if line.contains("//") || line.contains("/*") {
        Some("remove the comment")
    } else if line.contains("NaN") || line.contains("Infinity") {
        Some("give a finite number")
    } else if has_comma_in_number && !line.contains('[') {
        Some("write numbers with a decimal point and no commas")
    } else {
        None
    }
}

fn explain(path: &Path, text: &str, line: Option<usize>, message: &str) -> Error {
    let message = with_suggestion(message).unwrap_or_else(|| message.chars().take(400).collect());
    match line {
        Some(line) => {
            let is_syntax = [
                "expected",
                "key must",
                "unexpected",
                "invalid number",
                "invalid unquoted",
                "string values",
            ]
            .iter()
            .any(|start| message.starts_with(start));
            let error = Error::line(path, line as u64, message);
            let remedy = text
                .lines()
                .nth(line - 1)
                .and_then(hint)
                .filter(|_| is_syntax);
            remedy.into_iter().fold(error, Error::remedy)
        }
        None => Error::file(path, message),
    }
}

/// Rewords serde's "unknown field `x`, expected one of `a`, `b`".
fn with_suggestion(message: &str) -> Option<String> {
    let (kind, rest) = message.strip_prefix("unknown ")?.split_once(" `")?;
    let (name, expected) = rest.rsplit_once("`, expected ")?;
    let known: Vec<_> = expected.split('`').skip(1).step_by(2).collect();
    let kind = if kind == "variant" { "value" } else { kind };
    Some(match nearest(name, known.iter().copied()) {
        Some(guess) => format!("unknown {kind} {}; did you mean '{guess}'?", quoted(name)),
        None => format!(
            "unknown {kind} {}; use one of {}",
            quoted(name),
            known.join(", ")
        ),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Debug, PartialEq, serde::Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Link {
        rate: f64,
        buffer: u32,
    }

    fn parse(text: &str) -> Result<Link, String> {
        parse_document(Path::new("link"), text).map_err(|error| error.to_string())
    }

    #[test]
    fn both_formats_name_the_line_and_the_nearest_field() {
        assert_eq!(
            parse("rate = 1.5\nbuffer = 2"),
            Ok(Link {
                rate: 1.5,
                buffer: 2
            })
        );
        assert_eq!(
            parse(r#" {"rate": 1.5, "buffer": 2}"#),
            Ok(Link {
                rate: 1.5,
                buffer: 2
            })
        );
        let expected = "link, line 2: unknown field 'bufer'; did you mean 'buffer'?";
        assert_eq!(parse("rate = 1.5\nbufer = 2").unwrap_err(), expected);
        assert_eq!(
            parse("{\"rate\": 1.5,\n\"bufer\": 2}").unwrap_err(),
            expected
        );
    }

    #[test]
    fn slips_of_pasted_text_are_mended_or_named() {
        assert_eq!(
            parse("```json\n{\"rate\": 1, \"buffer\": 2}\n```\n"),
            Ok(Link {
                rate: 1.0,
                buffer: 2
            })
        );
        for (text, remedy) in [
            ("{“rate”: 1}", "curly quotes"),
            ("{ // the link\n}", "comment"),
            ("{\"rate\": NaN}", "finite"),
            ("{\"rate\": 1,5}", "decimal point"),
            ("rate = 1,5", "decimal point"),
        ] {
            assert!(
                parse(text).unwrap_err().contains(remedy),
                "{:?}",
                parse(text)
            );
        }
    }

    #[test]
    fn deep_nesting_is_an_error() {
        assert!(parse(&format!("rate = {}", "[".repeat(100_000))).is_err());
        assert!(parse(&format!("{{\"rate\": {}", "[".repeat(100_000))).is_err());
    }
}
