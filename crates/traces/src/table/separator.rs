//! Finds the separator of a table from its first lines.

use std::collections::BTreeMap;

use super::split::Separator;
use crate::calendar::parse_clock_time;
use crate::number::is_number;

/// Whether the cell is a number or a time.
pub(super) fn is_value(cell: &str) -> bool {
    is_number(cell) || parse_clock_time(cell).is_some()
}

/// What the lines say about their separator.
pub(super) enum Verdict {
    Clear(Separator),
    /// The line with this index is like `1,25`, which may be one number or two, and so are the rest.
    CommaOrDecimal(usize),
}

pub(super) fn detect(lines: &[&str]) -> Verdict {
    let mut best = (Separator::Space, 0);
    // On a tie the earlier wins, since a comma also occurs inside numbers.
    for separator in [
        Separator::Tab,
        Separator::Semicolon,
        Separator::Bar,
        Separator::Comma,
    ] {
        let values = values_found(lines, separator);
        if values > best.1 {
            best = (separator, values);
        }
    }
    match best.0 {
        Separator::Comma => comma_or_space(lines),
        // Columns lined up with more tabs on some rows than on others.
        Separator::Tab
            if widths(lines, Separator::Tab).len() > 1
                && widths(lines, Separator::Space).len() == 1 =>
        {
            Verdict::Clear(Separator::Space)
        }
        separator => Verdict::Clear(separator),
    }
}

/// How many lines with a value have each number of cells.
pub(super) fn widths(lines: &[&str], separator: Separator) -> BTreeMap<usize, usize> {
    let mut counts = BTreeMap::new();
    for cells in lines.iter().map(|line| separator.cells(line)) {
        if cells.iter().any(|cell| is_value(cell)) {
            *counts.entry(cells.len()).or_default() += 1;
        }
    }
    counts
}

/// The number of values on the lines that have this separator; 0 if most lines of data lack it.
fn values_found(lines: &[&str], separator: Separator) -> usize {
    let (mut values, mut with, mut without) = (0, 0, 0);
    for line in lines {
        let found = separator
            .cells(line)
            .into_iter()
            .filter(|cell| is_value(cell))
            .count();
        if found > 0 && line.as_bytes().contains(&separator.byte()) {
            values += found;
            with += 1;
        } else if with > 0 && Separator::Space.cells(line).into_iter().any(is_value) {
            without += 1;
        }
    }
    if with > without { values } else { 0 }
}

fn comma_or_space(lines: &[&str]) -> Verdict {
    let is_data =
        |line: &&str| line.contains(',') && Separator::Comma.cells(line).into_iter().any(is_value);
    let first = lines.iter().position(is_data).unwrap_or(0);
    let data: Vec<_> = lines.iter().copied().filter(is_data).collect();
    let words: Vec<_> = data
        .iter()
        .map(|line| Separator::Space.cells(line))
        .collect();
    let is_inside_number = |words: &&Vec<&str>| {
        words
            .iter()
            .all(|word| !word.contains(',') || (is_number(word) && !word.ends_with(',')))
    };
    // A bad cell should be reported as such, and not change how the others are read.
    if 2 * words.iter().filter(is_inside_number).count() <= words.len() {
        return Verdict::Clear(Separator::Comma);
    }
    if 2 * words.iter().filter(|words| words.len() > 1).count() > words.len() {
        return Verdict::Clear(Separator::Space);
    }
    let heading = lines[..first]
        .iter()
        .rev()
        .find(|line| line.contains(char::is_alphabetic) && !is_number(line.trim()));
    if heading.is_some_and(|heading| heading.contains(',')) {
        return Verdict::Clear(Separator::Comma);
    }
    let is_fraction = |line: &&str| match Separator::Comma.cells(line)[..] {
        [_, fraction] => fraction.len() > 1 && fraction.starts_with('0') && !fraction.contains('.'),
        _ => false,
    };
    if data.iter().any(is_fraction) {
        Verdict::Clear(Separator::Space)
    } else {
        Verdict::CommaOrDecimal(first)
    }
}
