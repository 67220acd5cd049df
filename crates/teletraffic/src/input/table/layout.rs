//! Works out from the first lines where a table starts, what its header is and which columns hold values.

use std::path::Path;

use super::names::is_unit;
use super::separator::{Verdict, detect, is_value, widths};
use super::split::{Separator, comment};
use super::{Expect, TableOptions};
use crate::error::{Error, file_name, quoted, warn};
use crate::input::number::{Mark, is_number};

/// The lines that are looked at.
const SAMPLE_LINES: usize = 1000;

/// A row near the top of the file.
#[derive(Debug)]
pub(in crate::input) struct SampleRow {
    pub line: u64,
    pub cells: Vec<String>,
}

#[derive(Debug)]
pub(in crate::input) struct Layout {
    pub separator: Separator,
    pub header: Option<Vec<String>>,
    /// The header as written, to know it again in files that were joined.
    pub header_line: Option<String>,
    /// The words of a comment just above the data, if there is one for each column.
    pub commented_header: Option<Vec<String>>,
    /// For each column, whether it holds numbers or times.
    pub has_values: Vec<bool>,
    /// The first rows of data; at least one.
    pub sample: Vec<SampleRow>,
}

impl Layout {
    pub fn detect(
        path: &Path,
        head: &str,
        options: &TableOptions,
        expect: Expect,
    ) -> Result<Self, Error> {
        let all: Vec<&str> = head.split('\n').collect();
        let is_content =
            |&index: &usize| comment(all[index]).is_none() && !all[index].trim().is_empty();
        let content: Vec<usize> = (0..all.len())
            .filter(is_content)
            .take(SAMPLE_LINES)
            .collect();
        let lines: Vec<&str> = content.iter().map(|&index| all[index]).collect();
        if lines.is_empty() {
            return Err(Error::file(path, "the file is empty").remedy("export it again"));
        }
        let separator = match options
            .separator
            .map_or_else(|| detect(&lines), Verdict::Clear)
        {
            Verdict::Clear(separator) => separator,
            Verdict::CommaOrDecimal(_) if expect == Expect::SeveralColumns => Separator::Comma,
            Verdict::CommaOrDecimal(index) => one_column_of_commas(&lines, index, options.decimal)
                .ok_or_else(|| {
                    let problem =
                        format!("{} may be one number or two", quoted(lines[index].trim()));
                    Error::line(path, content[index] as u64 + 1, problem)
                        .remedy("pass --decimal comma, or --column to pick one of two")
                })?,
        };
        let rows: Vec<Vec<&str>> = lines.iter().map(|line| separator.cells(line)).collect();
        let has_values = value_columns(&lines, &rows, separator);
        let is_clean = |row: &Vec<&str>| value_cells(row, &has_values).all(is_value);
        let Some(clean) = rows
            .iter()
            .position(is_clean)
            .filter(|_| has_values.contains(&true))
        else {
            let error = Error::line(
                path,
                content[0] as u64 + 1,
                format!("no row of numbers follows {}", quoted(lines[0].trim())),
            );
            return Err(error.remedy("give a table with numbers, and --separator if it needs one"));
        };
        let mut layout = Self {
            separator,
            header: None,
            header_line: None,
            commented_header: None,
            has_values,
            sample: Vec::new(),
        };

        // A faulty first row must be reported, and not be taken for a title.
        let mut first = clean;
        while first > 0
            && layout.is_faulty_data(&rows[..first], content[first - 1] + 1 == content[first])
        {
            first -= 1;
        }
        // pandas numbers the columns that have no names.
        let is_numbered = |row: &[&str]| {
            row.len() > 1
                && row[0].is_empty()
                && (0..).zip(&row[1..]).all(|(n, cell)| cell.parse() == Ok(n))
        };
        if first < clean && is_numbered(&rows[first]) {
            first += 1;
        }
        let data = content
            .iter()
            .zip(&rows)
            .skip(first)
            .filter(|(_, row)| !row.is_empty());
        layout.sample = data
            .map(|(&index, row)| SampleRow {
                line: index as u64 + 1,
                cells: row.iter().map(|&cell| cell.to_owned()).collect(),
            })
            .collect();
        layout.find_header(&lines[..first]);
        if let Some([name]) = layout
            .header
            .as_deref()
            .filter(|header| header[0].split(' ').any(is_number))
        {
            warn(format!(
                "{}: took {} for the name of the column",
                file_name(path),
                quoted(name)
            ));
        }
        let above = all[..content[first]]
            .iter()
            .rev()
            .filter_map(|line| comment(line));
        layout.commented_header = above
            .take(2)
            .filter(|text| text.contains(char::is_alphabetic))
            .find_map(|text| {
                let spaced = || layout.names(&text.replace([',', ';'], " "), Separator::Space);
                layout
                    .names(text, separator)
                    .or_else(spaced)
                    .filter(|names| names.len() == layout.width())
            });
        Ok(layout)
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

    /// Whether the column numbers the rows, from 0 or 1.
    pub fn counts_rows(&self, column: usize) -> bool {
        (0..2).any(|first| {
            (first..)
                .zip(self.sampled(column))
                .all(|(count, cell)| cell.parse::<u64>() == Ok(count))
        })
    }

    /// Whether the last of the rows above the clean ones is data.
    fn is_faulty_data(&self, above: &[Vec<&str>], is_adjacent: bool) -> bool {
        let Some((row, higher)) = above.split_last() else {
            return false;
        };
        let is_text = |row: &Vec<&str>| !row.is_empty() && !row.iter().any(|cell| is_value(cell));
        if self.width() == 1 {
            let has_number = |cell: &&str| {
                is_missing(cell)
                    || is_number(cell.trim_end_matches(char::is_alphabetic))
                    || cell.starts_with(|c: char| !c.is_ascii() && c.is_numeric())
            };
            let is_measured = higher.last().is_some_and(is_text)
                || row
                    .iter()
                    .any(|cell| cell.contains(['.', ',']) && is_number(cell));
            return is_adjacent
                && row.last().is_some_and(has_number)
                && (row.len() == 1 || (row.len() == 2 && is_measured));
        }
        let mut cells = value_cells(row, &self.has_values);
        let has_value = cells.any(|cell| {
            is_value(cell)
                || is_missing(cell)
                || cell
                    .rsplit(' ')
                    .next()
                    .is_some_and(|last| last.contains('.') && is_number(last))
        });
        let follows_header = || {
            higher
                .iter()
                .any(|row| is_text(row) && row.len() >= self.width())
        };
        has_value && (follows_header() || (is_adjacent && row.len() <= self.width() + 1))
    }

    /// The header is the last line of names above the data; units below it join the names.
    fn find_header(&mut self, above: &[&str]) {
        let is_units = |line: &str| self.separator.cells(line).into_iter().all(is_unit);
        let mut lines = above
            .iter()
            .rev()
            .filter(|line| line.contains(char::is_alphanumeric));
        let Some(&last) = lines.next() else { return };
        let over_units = lines
            .next()
            .filter(|_| is_units(last))
            .and_then(|&line| Some((line, self.names(line, self.separator)?)));
        let (line, mut names) = match over_units {
            Some((line, mut names)) => {
                for (name, unit) in names.iter_mut().zip(self.separator.cells(last)) {
                    if unit.contains(char::is_alphabetic) {
                        *name = format!("{name} {unit}");
                    }
                }
                (line, names)
            }
            None => match self.names(last, self.separator) {
                Some(names) => (last, names),
                None => return,
            },
        };
        names.resize(names.len().max(self.width()), String::new());
        self.has_values.resize(names.len(), false);
        self.header_line = Some(line.to_owned()).filter(|_| self.width() > 1);
        self.header = Some(names);
    }

    /// The line as a header, if it has a name for each column of values.
    fn names(&self, line: &str, separator: Separator) -> Option<Vec<String>> {
        let mut names: Vec<String> = separator
            .cells(line)
            .into_iter()
            .map(|name| name.replace("\"\"", "\""))
            .collect();
        if separator == Separator::Space && names.len() > self.width() {
            names = if self.width() == 1 {
                vec![line.trim().to_owned()]
            } else {
                spaced_names(line, &names, self.width())?
            };
        }
        // R leaves the column of row numbers out of the header.
        if names.len() + 1 == self.width() && names.len() > 1 && self.counts_rows(0) {
            names.insert(0, String::new());
        }
        let is_named = |column: usize| names.get(column).is_some_and(|name| !name.is_empty());
        let unnamed =
            (0..self.width()).filter(|&column| self.has_values[column] && !is_named(column));
        let is_complete = unnamed
            .into_iter()
            .all(|column| self.width() > 1 && self.counts_rows(column));
        let is_short = names.len() < self.width().min(2);
        (is_complete && !is_short).then_some(names)
    }
}

/// Names of several words, in a table whose separator is the space.
fn spaced_names(line: &str, words: &[String], width: usize) -> Option<Vec<String>> {
    let with_units = words
        .chunk_by(|_, next| next.starts_with(['(', '[']))
        .map(|name| name.join(" "))
        .collect();
    let far_apart = line
        .replace('\t', "  ")
        .split("  ")
        .map(str::trim)
        .filter(|name| !name.is_empty())
        .map(str::to_owned)
        .collect();
    [with_units, far_apart]
        .into_iter()
        .find(|names: &Vec<String>| names.len() == width)
}

/// Settles lines such as `1,25` by an option, a single name above them, or a line without a comma.
fn one_column_of_commas(lines: &[&str], first: usize, decimal: Option<Mark>) -> Option<Separator> {
    let is_single = decimal.is_some() || first > 0 || lines.iter().any(|line| !line.contains(','));
    is_single.then_some(Separator::Space)
}

/// The columns that hold a value on most of the rows of the usual width.
fn value_columns(lines: &[&str], rows: &[Vec<&str>], separator: Separator) -> Vec<bool> {
    let counts = widths(lines, separator);
    let last = rows
        .iter()
        .rfind(|row| row.iter().any(|cell| is_value(cell)))
        .map(Vec::len);
    let usual = counts
        .into_iter()
        .max_by_key(|&(width, count)| (count, Some(width) == last))
        .map_or(0, |(width, _)| width);
    let data: Vec<_> = rows
        .iter()
        .filter(|row| row.len() == usual && row.iter().any(|cell| is_value(cell)))
        .collect();
    (0..usual)
        .map(|column| 2 * data.iter().filter(|row| is_value(row[column])).count() > data.len())
        .collect()
}

fn value_cells<'a>(row: &'a [&str], has_values: &'a [bool]) -> impl Iterator<Item = &'a str> {
    (0..has_values.len())
        .filter(|&column| has_values[column])
        .map(|column| row.get(column).copied().unwrap_or(""))
}

/// Whether the cell stands for a number that is missing or not finite.
fn is_missing(cell: &str) -> bool {
    const WORDS: [&str; 9] = [
        "nan", "inf", "infinity", "∞", "na", "n/a", "null", "none", "?",
    ];
    let word = cell.trim_start_matches(['-', '+']).to_lowercase();
    WORDS.contains(&word.as_str()) || (cell.len() > 1 && cell.starts_with('#'))
}
