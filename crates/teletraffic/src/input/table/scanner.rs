//! Walks through the rows of a table of any length, without keeping them.

use std::fmt::Display;
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::layout::Layout;
use super::split::{Separator, comment};
use super::{Expect, TableOptions, names};
use crate::error::{Error, nearest, quoted};
use crate::input::MAX_ROWS;
use crate::input::source::Source;
use crate::input::text::Blocks;

const MAX_LINE_BYTES: usize = 1 << 20;
/// The most line breaks inside the quotes of one row.
pub(super) const MAX_ROW_LINES: u64 = 100;

pub(in crate::input) struct Scanner {
    pub path: PathBuf,
    pub layout: Layout,
    pub blocks: Blocks,
    head: String,
}

/// The cells of one row.
pub(in crate::input) struct Cells<'a> {
    path: &'a Path,
    pub line: u64,
    text: &'a str,
    ranges: &'a [Range<usize>],
}

impl Cells<'_> {
    /// A cell; empty past the end of the row.
    pub fn get(&self, column: usize) -> &str {
        self.ranges
            .get(column)
            .map_or("", |range| &self.text[range.clone()])
    }

    pub fn error(&self, problem: impl Display) -> Error {
        Error::line(self.path, self.line, problem)
    }
}

impl Scanner {
    pub fn new(source: Source, options: &TableOptions, expect: Expect) -> Result<Self, Error> {
        let path = source.path.clone();
        let mut blocks = Blocks::new(source, MAX_LINE_BYTES)?;
        let head = blocks.next()?.unwrap_or_default();
        let layout = Layout::detect(&path, &head, options, expect)?;
        Ok(Self {
            path,
            layout,
            blocks,
            head,
        })
    }

    /// The column that an option names, or numbers from 1.
    pub fn column(&self, option: &str, wanted: &str) -> Result<usize, Error> {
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
            .ok_or_else(|| {
                let error = Error::argument(
                    option,
                    Error::file(&self.path, format!("there is no column {}", quoted(wanted))),
                );
                match nearest(wanted, header.iter().map(String::as_str)) {
                    Some(guess) => error.remedy(format!("did you mean {}?", quoted(guess))),
                    None => error.remedy(format!(
                        "give one of {}",
                        self.describe(0..self.layout.width())
                    )),
                }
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
    pub fn error(&self, problem: impl Display) -> Error {
        Error::line(&self.path, self.layout.sample[0].line, problem)
    }

    /// Visits each row of data.
    pub fn for_each(
        &mut self,
        mut visit: impl FnMut(&Cells) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (path, layout) = (&self.path, &self.layout);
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
                let joined;
                let (start, line) = match &mut unfinished {
                    None if number < first_line || comment(line).is_some() || is_header(line) => {
                        continue;
                    }
                    None => (number, line),
                    Some((start, row))
                        if row.len() > MAX_LINE_BYTES || number - *start > MAX_ROW_LINES =>
                    {
                        return Err(open_quote(path, *start));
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
                        path,
                        line: start,
                        text: line,
                        ranges: &ranges,
                    };
                    check(layout, &cells)?;
                    visit(&cells)?;
                }
            }
            if number > MAX_ROWS as u64 + first_line {
                return Err(
                    Error::file(path, format!("there are more than {MAX_ROWS} rows"))
                        .remedy("split the file"),
                );
            }
            block = self.blocks.next()?;
        }
        unfinished.map_or(Ok(()), |(start, _)| Err(open_quote(path, start)))
    }
}

fn lines(block: &str) -> impl Iterator<Item = &str> {
    let unended = (!block.ends_with('\n')).then_some(block.len());
    let mut start = 0;
    memchr::memchr_iter(b'\n', block.as_bytes())
        .chain(unended)
        .map(move |end| &block[std::mem::replace(&mut start, end + 1)..end])
}

pub(super) fn open_quote(path: &Path, line: u64) -> Error {
    Error::line(path, line, "a quote is opened and never closed").remedy("close or remove it")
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
            "{} has {found} cells where other rows have {width}",
            quoted(cells.text.trim())
        );
        return Err(cells
            .error(problem)
            .remedy("correct the row, start it with # if it is a comment, or pass --separator"));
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
        return Err(cells
            .error(format!("the row {} sums up the others", quoted(label)))
            .remedy("remove it"));
    }
    Ok(())
}
