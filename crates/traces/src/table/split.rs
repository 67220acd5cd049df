//! Splits a line into cells.
//!
//! The csv crate cannot do this: it has no runs of spaces as a separator, no spaces before an
//! opening quote, and none of the bare quotes that Wireshark leaves inside a cell.

use std::ops::Range;

use crate::calendar::parse_date;

/// What stands between the cells of a row.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Separator {
    /// `,`
    Comma,
    /// `;`
    Semicolon,
    /// A tab.
    Tab,
    /// `|`
    Bar,
    /// Any run of spaces and tabs.
    Space,
}

impl Separator {
    pub(crate) fn byte(self) -> u8 {
        match self {
            Self::Comma => b',',
            Self::Semicolon => b';',
            Self::Tab => b'\t',
            Self::Bar => b'|',
            Self::Space => b' ',
        }
    }

    /// Finds the cells, without their quotes and padding, and drops empty ones at the end.
    ///
    /// Returns false if the line ends inside quotes.
    pub(super) fn split(self, line: &str, cells: &mut Vec<Range<usize>>) -> bool {
        cells.clear();
        let bytes = line.as_bytes();
        let (separator, by_space) = (self.byte(), self == Self::Space);
        let is_padding = |byte: u8| byte == b' ' || (byte == b'\t' && separator != b'\t');
        let ends_cell = |byte: u8| byte == separator || (by_space && byte == b'\t');
        let skip = |from: usize| {
            from + bytes[from..]
                .iter()
                .take_while(|&&byte| is_padding(byte))
                .count()
        };
        let cell_end = |from: usize| {
            from + bytes[from..]
                .iter()
                .take_while(|&&byte| !ends_cell(byte))
                .count()
        };
        let mut at = 0;
        while at < bytes.len() {
            let mut start = skip(at);
            let mut end;
            if bytes.get(start) == Some(&b'"') {
                start += 1;
                end = start;
                let mut doubles_quotes = true;
                // Wireshark leaves inner quotes as they are, so only one that ends the cell closes it.
                loop {
                    let Some(length) = memchr::memchr(b'"', &bytes[end..]) else {
                        return false;
                    };
                    end += length;
                    at = if by_space { end + 1 } else { skip(end + 1) };
                    if bytes.get(at).is_none_or(|&byte| ends_cell(byte)) {
                        break;
                    }
                    doubles_quotes &= bytes[end + 1] == b'"';
                    end += 1 + usize::from(doubles_quotes);
                }
            } else {
                end = cell_end(start);
                // A date and the time after it are one cell.
                if by_space
                    && bytes.get(end + 3) == Some(&b':')
                    && parse_date(&line[start..end]).is_some()
                {
                    end = cell_end(end + 1);
                }
                at = end;
            }
            cells.push(trimmed(line, start..end));
            at += 1;
        }
        while cells.last().is_some_and(Range::is_empty) {
            cells.pop();
        }
        true
    }

    /// The cells of a line; none if it ends inside quotes.
    pub(super) fn cells(self, line: &str) -> Vec<&str> {
        let mut cells = Vec::new();
        if self.split(line, &mut cells) {
            cells.into_iter().map(|cell| &line[cell]).collect()
        } else {
            Vec::new()
        }
    }
}

fn trimmed(line: &str, cell: Range<usize>) -> Range<usize> {
    match line.as_bytes()[cell.clone()] {
        // tshark can quote this way.
        [b'\'', .., b'\''] => return cell.start + 1..cell.end - 1,
        [b'!'..=b'~', .., b'!'..=b'~'] => return cell,
        _ => {}
    }
    // Joined files have byte-order marks in the middle, and DOS ended a file with control-Z.
    let is_padding = |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}');
    let rest = line[cell.clone()].trim_start_matches(is_padding);
    let start = cell.end - rest.len();
    start..start + rest.trim_end_matches(is_padding).len()
}

/// The text of a comment or a code fence. A spreadsheet's `#N/A` is a bad cell, not a comment.
pub(super) fn comment(line: &str) -> Option<&str> {
    const ERRORS: [&str; 12] = [
        "N/A", "NV", "VALUE!", "WERT!", "DIV/0!", "REF!", "NAME?", "NUM!", "NULL!", "SPILL!",
        "CALC!", "ERROR!",
    ];
    let line = line.trim_ascii_start();
    match line.as_bytes().first()? {
        b'#' if !ERRORS.iter().any(|error| line[1..].starts_with(error)) => {
            Some(line.trim_start_matches('#'))
        }
        b'%' => Some(&line[1..]),
        b'/' => line.strip_prefix("//"),
        b'`' => line.starts_with("```").then_some(""),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotes_protect_separators() {
        assert_eq!(
            Separator::Comma.cells(r#" 1 , "a,b" ,,"say ""x"",y","a "b" c",,"#),
            ["1", "a,b", "", r#"say ""x"",y"#, r#"a "b" c"#]
        );
        assert_eq!(
            Separator::Space.cells("  1\t \"a b\" 2024-01-31 12:00:00 2 "),
            ["1", "a b", "2024-01-31 12:00:00", "2"]
        );
        assert_eq!(Separator::Tab.cells("\ta b\t\"\"\t2"), ["", "a b", "", "2"]);
        assert!(!Separator::Comma.split("1,\"open", &mut Vec::new()));
    }
}
