//! Walks through the rows of a table of any length, without keeping them.

use std::ops::Range;

use super::format::{Expect, TableFormat};
use super::layout::{Layout, MAX_ROW_LINES, open_quote};
use super::names;
use super::split::{Separator, comment};
use crate::error::Fault;
use crate::source::Source;
use crate::text::Blocks;
use crate::wording::{nearest, quoted};
use crate::{Error, MAX_PACKETS, Setting};

const MAX_LINE_BYTES: usize = 1 << 20;

/// A text file whose first block has been read.
pub(crate) struct Head<'a> {
    blocks: Blocks<'a>,
    pub text: String,
}

impl<'a> Head<'a> {
    pub fn read(source: Source<'a>) -> Result<Self, Error> {
        let mut blocks = Blocks::new(source, MAX_LINE_BYTES)?;
        let text = blocks.next()?.unwrap_or_default();
        Ok(Self { blocks, text })
    }

    pub fn scan(self, format: &TableFormat, expect: Expect) -> Result<Scanner<'a>, Error> {
        Ok(Scanner {
            layout: Layout::detect(&self.text, format, expect)?,
            blocks: self.blocks,
            head: self.text,
        })
    }
}

pub(crate) struct Scanner<'a> {
    pub layout: Layout,
    pub blocks: Blocks<'a>,
    head: String,
}

/// The cells of one row.
pub(crate) struct Cells<'a> {
    pub line: u64,
    text: &'a str,
    ranges: &'a [Range<usize>],
}

impl Cells<'_> {
    /// A cell; empty past the end of the row.
    #[inline]
    pub fn get(&self, column: usize) -> &str {
        self.ranges
            .get(column)
            .map_or("", |range| &self.text[range.clone()])
    }
}

impl Scanner<'_> {
    /// The column that a setting names, or numbers from 1.
    pub fn column(&self, setting: Setting, wanted: &str) -> Result<usize, Error> {
        let header = self
            .layout
            .header
            .as_deref()
            .or(self.layout.commented_header.as_deref())
            .unwrap_or_default();
        let numbered = wanted
            .parse::<usize>()
            .ok()
            .filter(|number| (1..=self.layout.width()).contains(number));
        numbered
            .map(|number| number - 1)
            .or_else(|| names::position(header, wanted))
            .ok_or_else(|| Error::NoSuchColumn {
                setting,
                name: wanted.to_owned(),
                hint: match nearest(wanted, header.iter().map(String::as_str)) {
                    Some(guess) => format!("did you mean {}?", quoted(guess)),
                    None => format!("give one of {}", self.describe(0..self.layout.width())),
                },
            })
    }

    /// Columns by name or else by number, for a message.
    pub fn describe(&self, columns: impl IntoIterator<Item = usize>) -> String {
        let name = |column: usize| match self.layout.header.as_ref().map(|header| &header[column]) {
            Some(name) if !name.is_empty() => quoted(name),
            _ => (column + 1).to_string(),
        };
        columns
            .into_iter()
            .take(12)
            .map(name)
            .collect::<Vec<_>>()
            .join(", ")
    }

    /// An error about the table as a whole, which names its first row.
    pub fn error(&self, fault: Fault) -> Error {
        fault.at(self.layout.sample[0].line)
    }

    /// Visits each row of data.
    pub fn for_each(
        &mut self,
        mut visit: impl FnMut(&Cells) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.for_each_or_line(&mut (), |_, _, _| Ok(false), |_, cells| visit(cells))
    }

    /// As [`for_each`](Self::for_each), but each line is first offered whole to `take`, with its
    /// number, and is only split if that declines. Both work on `state`.
    pub fn for_each_or_line<State>(
        &mut self,
        state: &mut State,
        mut take: impl FnMut(&mut State, &str, u64) -> Result<bool, Error>,
        mut visit: impl FnMut(&mut State, &Cells) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let layout = &self.layout;
        let first_line = layout.sample[0].line;
        let mut block = Some(std::mem::take(&mut self.head));
        let mut ranges = Vec::new();
        let mut unfinished: Option<(u64, String)> = None;
        let mut number = 0;
        let is_header = |line: &str| {
            layout
                .header_line
                .as_deref()
                .is_some_and(|header| line.trim_start_matches('\u{feff}') == header)
        };
        while let Some(text) = block {
            for line in lines(&text) {
                number += 1;
                if unfinished.is_none() && number >= first_line && take(state, line, number)? {
                    continue;
                }
                let joined;
                let (start, line) = match &mut unfinished {
                    None if number < first_line || comment(line).is_some() || is_header(line) => {
                        continue;
                    }
                    None => (number, line),
                    Some((start, row))
                        if row.len() > MAX_LINE_BYTES || number - *start > MAX_ROW_LINES =>
                    {
                        return Err(open_quote(*start));
                    }
                    Some((start, row)) => {
                        joined = format!("{row}\n{line}");
                        (*start, joined.as_str())
                    }
                };
                unfinished =
                    (!layout.separator.split(line, &mut ranges)).then(|| (start, line.to_owned()));
                if unfinished.is_none() && !ranges.is_empty() {
                    let cells = Cells {
                        line: start,
                        text: line,
                        ranges: &ranges,
                    };
                    check(layout, &cells)?;
                    visit(state, &cells)?;
                }
            }
            if number > MAX_PACKETS as u64 + first_line {
                return Err(Error::TooMany {
                    what: "rows",
                    limit: MAX_PACKETS,
                });
            }
            block = self.blocks.next()?;
        }
        unfinished.map_or(Ok(()), |(start, _)| Err(open_quote(start)))
    }
}

fn lines(block: &str) -> impl Iterator<Item = &str> {
    let unended = (!block.ends_with('\n')).then_some(block.len());
    let mut start = 0;
    memchr::memchr_iter(b'\n', block.as_bytes())
        .chain(unended)
        .map(move |end| &block[std::mem::replace(&mut start, end + 1)..end])
}

/// Refuses a row whose cells may have slipped into other columns, and a row of totals.
fn check(layout: &Layout, cells: &Cells) -> Result<(), Error> {
    let (found, width) = (cells.ranges.len(), layout.width());
    let ends_in_text = !layout.has_values[width - 1];
    let fits = match layout.separator {
        Separator::Space if ends_in_text => layout
            .has_values
            .iter()
            .skip(found)
            .all(|has_values| !has_values),
        Separator::Space => found == width,
        // Without a header, a remark on some rows is a column that the others leave empty.
        _ => {
            found <= width
                || (layout.header.is_none() && cells.get(width).starts_with(char::is_alphabetic))
        }
    };
    if !fits {
        let problem = format!(
            "{} has {found} cells where other rows have {width}; correct the row, or start it with # if it is a comment",
            quoted(cells.text.trim())
        );
        return Err(Fault::invalid(problem, &[Setting::Separator]).at(cells.line));
    }
    let label = cells.get(0);
    let is_summary = || {
        ["total", "totals", "grand total", "sum", "mean", "average"]
            .iter()
            .any(|word| label.trim_end_matches(':').eq_ignore_ascii_case(word))
    };
    if label
        .as_bytes()
        .first()
        .is_some_and(u8::is_ascii_alphabetic)
        && is_summary()
    {
        let problem = format!("the row {} sums up the others; remove it", quoted(label));
        return Err(Error::row(cells.line, problem));
    }
    Ok(())
}
