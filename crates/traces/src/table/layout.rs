//! Works out from the first lines where the data of a table start and which columns hold values.

use super::format::{Expect, TableFormat};
use super::names::is_unit;
use super::separator::{Verdict, detect, is_value, widths};
use super::split::{Separator, comment};
use crate::error::Fault;
use crate::number::{DecimalMark, is_number, value};
use crate::wording::quoted;
use crate::{Error, Setting, Warning};

/// The lines that are looked at.
const SAMPLE_LINES: usize = 1000;
/// The limit of a spreadsheet.
const MAX_COLUMNS: usize = 16_384;

/// The most line breaks inside the quotes of one row.
pub(super) const MAX_ROW_LINES: u64 = 100;

/// A row near the top of the file.
#[derive(Debug)]
pub(crate) struct SampleRow {
    pub line: u64,
    pub cells: Vec<String>,
}

#[derive(Debug)]
pub(crate) struct Layout {
    pub separator: Separator,
    pub header: Option<Vec<String>>,
    /// The header as written, to skip its repeats in files that were joined.
    pub header_line: Option<String>,
    /// The words of a comment just above the data, if there is one for each column.
    pub commented_header: Option<Vec<String>>,
    /// For each column, whether it holds numbers or times.
    pub has_values: Vec<bool>,
    /// The first rows of data; at least one.
    pub sample: Vec<SampleRow>,
}

/// A row that may be a title, a header or data. With quotes it may span several lines.
struct Candidate {
    line: u64,
    text: String,
    cells: Vec<String>,
}

impl Layout {
    pub fn detect(head: &str, format: &TableFormat, expect: Expect) -> Result<Self, Error> {
        let lines = || (1..).zip(head.split('\n'));
        let content: Vec<(u64, &str)> = lines()
            .filter(|(_, line)| is_content(line))
            .take(SAMPLE_LINES)
            .collect();
        let Some(&(top, title)) = content.first() else {
            return Err(Error::Empty);
        };
        let separator = format
            .separator
            .map_or_else(|| find_separator(&content, format, expect), Ok)?;
        let rows = candidates(lines(), separator)?;
        let has_values = value_columns(&rows, separator);
        let mut layout = Self {
            separator,
            header: None,
            header_line: None,
            commented_header: None,
            has_values,
            sample: Vec::new(),
        };
        let below_names = (expect == Expect::NamedRows).then(|| layout.below_names(&rows));
        let Some(first) = below_names.flatten().or_else(|| layout.first_data(&rows)) else {
            let problem = format!(
                "no row of numbers follows {}; give a table with numbers",
                quoted(title.trim())
            );
            return Err(Fault::invalid(problem, &[Setting::Separator]).at(top));
        };
        layout.sample = rows[first..]
            .iter()
            .map(|row| SampleRow {
                line: row.line,
                cells: row.cells.clone(),
            })
            .collect();
        layout.find_header(
            &rows[..first]
                .iter()
                .map(|row| row.text.as_str())
                .collect::<Vec<_>>(),
        );
        let comments = lines()
            .take_while(|&(number, _)| number < rows[first].line)
            .filter_map(|(_, line)| comment(line));
        layout.find_commented_header(&comments.collect::<Vec<_>>());
        Ok(layout)
    }

    /// Warns of a single name with a number in it, which may be a faulty first row instead.
    pub fn header_warning(&self) -> Option<Warning> {
        match self.header.as_deref()? {
            [name] if name.split(' ').any(is_number) => {
                Some(Warning::NumberInHeader { name: name.clone() })
            }
            _ => None,
        }
    }

    pub fn width(&self) -> usize {
        self.has_values.len()
    }

    /// The cells of a column in the first rows.
    pub fn sampled(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.sample
            .iter()
            .map(move |row| row.cells.get(column).map_or("", String::as_str))
    }

    /// The numbers of a column in the first rows, under whichever decimal mark fits.
    pub fn numbers(&self, column: usize) -> impl Iterator<Item = f64> {
        self.sampled(column).filter_map(|cell| {
            value(cell, DecimalMark::Point).or_else(|| value(cell, DecimalMark::Comma))
        })
    }

    /// Whether the column numbers the rows, from 0 or 1.
    pub fn counts_rows(&self, column: usize) -> bool {
        (0..2).any(|first| {
            (first..)
                .zip(self.sampled(column))
                .all(|(count, cell)| cell.parse::<u64>() == Ok(count))
        })
    }

    /// The cells of a row that stand in columns of values.
    fn value_cells<'a>(&'a self, row: &'a Candidate) -> impl Iterator<Item = &'a str> {
        row.cells
            .iter()
            .zip(&self.has_values)
            .filter(|(_, has_values)| **has_values)
            .map(|(cell, _)| cell.as_str())
    }

    /// The first row below a line that names every column, and below its units. From there on,
    /// rows are data even if their numbers are missing.
    fn below_names(&self, rows: &[Candidate]) -> Option<usize> {
        let numbers = rows
            .iter()
            .position(|row| row.cells.iter().any(|cell| is_value(cell)))?;
        let names_all = |row: &Candidate| {
            row.cells.len() >= self.width().max(3)
                && row.cells[1..]
                    .iter()
                    .all(|cell| cell.contains(char::is_alphabetic))
        };
        let header = rows[..numbers].iter().position(names_all)?;
        (header + 1..=numbers)
            .find(|&row| row == numbers || !rows[row].cells.iter().all(|cell| is_unit(cell)))
    }

    /// The first row with values in its columns, or a faulty row just above that.
    fn first_data(&self, rows: &[Candidate]) -> Option<usize> {
        let needed = self
            .has_values
            .iter()
            .filter(|has_values| **has_values)
            .count()
            .clamp(1, 2);
        // pandas numbers the columns that have no names.
        let is_numbered = |cells: &[String]| {
            cells[0].is_empty()
                && (0..)
                    .zip(&cells[1..])
                    .all(|(n, cell)| cell.parse() == Ok(n))
        };
        let top = usize::from(rows.len() > 1 && is_numbered(&rows[0].cells));
        let mut first = (top..rows.len()).find(|&index| {
            self.value_cells(&rows[index])
                .filter(|cell| is_value(cell))
                .count()
                >= needed
        })?;
        // A faulty first row must be reported, and not be taken for a title.
        while first > top
            && self.is_faulty_data(&rows[..first - 1], &rows[first - 1], rows[first].line)
        {
            first -= 1;
        }
        Some(first)
    }

    /// Whether `row` is meant as data, given the `higher` rows above it and the line of the next.
    fn is_faulty_data(&self, higher: &[Candidate], row: &Candidate, next_line: u64) -> bool {
        let is_adjacent = row.line + 1 == next_line;
        let follows_header = || {
            higher.iter().any(|row| {
                row.cells.len() >= self.width() && !row.cells.iter().any(|cell| is_value(cell))
            })
        };
        let ends_in_fraction = |text: &str| {
            text.rsplit(' ')
                .next()
                .is_some_and(|last| last.contains(['.', ',']) && is_number(last))
        };
        if self.width() > 1 {
            let has_value = self
                .value_cells(row)
                .any(|cell| is_value(cell) || is_missing(cell) || ends_in_fraction(cell));
            return has_value
                && (follows_header() || (is_adjacent && row.cells.len() <= self.width() + 1));
        }
        is_adjacent
            && match &row.cells[..] {
                [cell] => {
                    is_missing(cell)
                        || cell
                            .trim_start_matches(['-', '+', '.', '<', '>', '~'])
                            .starts_with(char::is_numeric)
                }
                [_, last] => ends_in_fraction(last) || (is_number(last) && follows_header()),
                _ => false,
            }
    }
}

pub(super) fn open_quote(line: u64) -> Error {
    Error::row(
        line,
        "a quote is opened and never closed; close or remove it",
    )
}

fn is_content(line: &str) -> bool {
    comment(line).is_none() && !line.trim().is_empty()
}

fn find_separator(
    content: &[(u64, &str)],
    format: &TableFormat,
    expect: Expect,
) -> Result<Separator, Error> {
    let lines: Vec<&str> = content.iter().map(|&(_, line)| line).collect();
    match detect(&lines) {
        Verdict::Clear(separator) => Ok(separator),
        Verdict::CommaOrDecimal(_)
            if expect == Expect::Packets && format.decimal_mark == Some(DecimalMark::Comma) =>
        {
            Ok(Separator::Space)
        }
        Verdict::CommaOrDecimal(_) if expect != Expect::AnyColumns => Ok(Separator::Comma),
        // A single name above the lines, or one without a comma, shows that there is one column.
        Verdict::CommaOrDecimal(_)
            if format.decimal_mark.is_some() || lines.iter().any(|line| !line.contains(',')) =>
        {
            Ok(Separator::Space)
        }
        Verdict::CommaOrDecimal(index) => {
            let (number, line) = content[index];
            let problem = format!("{} may be one number or two", quoted(line.trim()));
            Err(Fault::ambiguous(problem, &[Setting::DecimalMark, Setting::Column]).at(number))
        }
    }
}

/// The first rows that have any cells.
fn candidates<'a>(
    mut lines: impl Iterator<Item = (u64, &'a str)>,
    separator: Separator,
) -> Result<Vec<Candidate>, Error> {
    let (mut rows, mut ranges) = (Vec::<Candidate>::new(), Vec::new());
    while let Some((line, start)) = lines
        .find(|(_, line)| is_content(line))
        .filter(|_| rows.len() < SAMPLE_LINES)
    {
        let mut text = start.to_owned();
        while !separator.split(&text, &mut ranges) {
            match lines
                .next()
                .filter(|&(number, _)| number - line <= MAX_ROW_LINES)
            {
                Some((_, more)) => text.extend(["\n", more]),
                // The quote may be closed beyond these lines; the scanner will see.
                None if rows.len() > 2 => return Ok(rows),
                None => return Err(open_quote(line)),
            }
        }
        if ranges.len() > MAX_COLUMNS {
            let problem = format!(
                "there are more than {MAX_COLUMNS} columns; put each value or packet on a line of its own"
            );
            return Err(Error::row(line, problem));
        }
        if !ranges.is_empty() {
            let cells = ranges
                .iter()
                .map(|range| text[range.clone()].to_owned())
                .collect();
            rows.push(Candidate { line, text, cells });
        }
    }
    Ok(rows)
}

/// The columns that hold a value on most of the rows of the usual width.
fn value_columns(rows: &[Candidate], separator: Separator) -> Vec<bool> {
    let mut data: Vec<_> = rows
        .iter()
        .filter(|row| row.cells.iter().any(|cell| is_value(cell)))
        .collect();
    let counts = widths(
        &data.iter().map(|row| row.text.as_str()).collect::<Vec<_>>(),
        separator,
    );
    let last = data.last().map(|row| row.cells.len());
    let usual = counts
        .into_iter()
        .max_by_key(|&(width, count)| (count, Some(width) == last))
        .map_or(0, |(width, _)| width);
    data.retain(|row| row.cells.len() == usual);
    (0..usual)
        .map(|column| {
            2 * data
                .iter()
                .filter(|row| is_value(&row.cells[column]))
                .count()
                > data.len()
        })
        .collect()
}

/// Whether the cell stands for a number that is missing or not finite.
fn is_missing(cell: &str) -> bool {
    const WORDS: [&str; 9] = [
        "nan", "inf", "infinity", "∞", "na", "n/a", "null", "none", "?",
    ];
    let word = cell.trim_start_matches(['-', '+']).to_lowercase();
    WORDS.contains(&word.as_str()) || (cell.len() > 1 && cell.starts_with('#'))
}
