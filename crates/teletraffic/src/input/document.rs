//! JSON and TOML documents.

use std::borrow::Cow;
use std::path::Path;

use serde::de::DeserializeOwned;
use traces::{nearest, quoted};

use crate::error::{Error, Result, bail, file_name};
use crate::output::has_ending;

/// The TOML parser holds every token in memory, at up to a hundred times the size of the file.
const MAX_TOML_BYTES: usize = 16 << 20;
const MAX_TOML_MARKS: usize = 1_000_000;

/// Whether the text is small enough to be read as TOML. Punctuation stands in for its tokens.
pub fn fits_toml(text: &str) -> bool {
    let marks = text.bytes().filter(|byte| b",=.[{\n".contains(byte));
    text.len() <= MAX_TOML_BYTES && marks.count() <= MAX_TOML_MARKS
}

/// Reads the text of `path` into `T`, as a JSON object or as TOML, told apart by content.
///
/// Errors name the line. With `#[serde(deny_unknown_fields)]` a misspelt field suggests the nearest.
pub fn parse_document<T: DeserializeOwned>(path: &Path, text: &str) -> Result<T> {
    let (text, name) = (&without_fence(text), file_name(path));
    if text.trim().is_empty() {
        bail!("{name}: the file is empty; give a JSON or TOML document");
    }
    if has_ending(path, "json") || text.trim_start().starts_with('{') {
        serde_json::from_str(text).map_err(|error| {
            let message = error.to_string();
            let place = format!(" at line {} column {}", error.line(), error.column());
            let line = (error.line() > 0).then_some(error.line());
            explain(path, text, line, message.trim_end_matches(&place))
        })
    } else if !fits_toml(text) {
        bail!(
            "{name}: TOML is read up to {} MiB and {MAX_TOML_MARKS} lines and punctuation marks; \
             write so large a document as JSON",
            MAX_TOML_BYTES >> 20
        )
    } else {
        toml::from_str(text).map_err(|error| {
            let span = error.span().filter(|span| span.end > 0);
            let before = span.and_then(|span| text.as_bytes().get(..span.start));
            let line = before.map(|before| 1 + before.iter().filter(|&&b| b == b'\n').count());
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
    let is_comma_in_number = |three: &[u8]| matches!(three, [b'0'..=b'9', b',', b'0'..=b'9']);
    if line.contains(['“', '”', '‘', '’']) {
        Some("replace the curly quotes with straight ones")
    } else if line.contains(['\u{a0}', '\u{202f}', '\u{200b}']) {
        Some("replace the no-break or invisible space")
    } else if line.contains("//") || line.contains("/*") {
        Some("remove the comment")
    } else if line.contains("NaN") || line.contains("Infinity") {
        Some("give a finite number")
    } else if line.as_bytes().windows(3).any(is_comma_in_number) && !line.contains('[') {
        Some("write numbers with a decimal point and no commas")
    } else {
        None
    }
}

fn explain(path: &Path, text: &str, line: Option<usize>, message: &str) -> Error {
    let message = with_suggestion(message).unwrap_or_else(|| message.chars().take(400).collect());
    let Some(line) = line else {
        return Error::file(path, message);
    };
    let starts = "expected|key must|unexpected|invalid number|invalid unquoted|string values";
    let is_syntax = starts.split('|').any(|start| message.starts_with(start));
    let error = Error::new(format!("{}, line {line}: {message}", file_name(path)));
    match text.lines().nth(line - 1).and_then(hint) {
        Some(remedy) if is_syntax => error.remedy(remedy),
        _ => error,
    }
}

/// Rewords serde's "unknown field `x`, expected one of `a`, `b`".
fn with_suggestion(message: &str) -> Option<String> {
    let (kind, rest) = message.strip_prefix("unknown ")?.split_once(" `")?;
    let (name, expected) = rest.rsplit_once("`, expected ")?;
    let known: Vec<_> = expected.split('`').skip(1).step_by(2).collect();
    let kind = if kind == "variant" { "value" } else { kind };
    let remedy = match nearest(name, known.iter().copied()) {
        Some(guess) => format!("did you mean '{guess}'?"),
        None => format!("use one of {}", known.join(", ")),
    };
    Some(format!("unknown {kind} {}; {remedy}", quoted(name)))
}

#[cfg(test)]
mod tests {
    #[derive(serde::Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Link {
        rate: f64,
        buffer: u32,
    }

    fn parse(text: &str) -> Result<(f64, u32), String> {
        let link = super::parse_document::<Link>("link".as_ref(), text);
        (link.map(|link| (link.rate, link.buffer))).map_err(|error| error.to_string())
    }

    #[test]
    fn both_formats_name_the_line_and_the_nearest_field() {
        let expected = "link, line 2: unknown field 'bufer'; did you mean 'buffer'?";
        for text in ["rate = 1.5\nbuffer = 2", " {\"rate\": 1.5,\n\"buffer\": 2}"] {
            assert_eq!(parse(text), Ok((1.5, 2)));
            assert_eq!(parse(&text.replace("ff", "f")).unwrap_err(), expected);
        }
    }

    #[test]
    fn slips_of_pasted_text_are_mended_or_named() {
        let fenced = "```json\n{\"rate\": 1, \"buffer\": 2}\n```\n";
        assert_eq!(parse(fenced), Ok((1.0, 2)));
        for (text, remedy) in [
            ("{“rate”: 1}", "curly quotes"),
            ("{ // the link\n}", "comment"),
            ("{\"rate\": NaN}", "finite"),
            ("{\"rate\": 1,5}", "decimal point"),
            ("rate = 1,5", "decimal point"),
        ] {
            assert!(parse(text).unwrap_err().contains(remedy), "{text}");
        }
    }

    #[test]
    fn deep_nesting_is_an_error() {
        assert!(parse(&format!("rate = {}", "[".repeat(100_000))).is_err());
        assert!(parse(&format!("{{\"rate\": {}", "[".repeat(100_000))).is_err());
    }
}
