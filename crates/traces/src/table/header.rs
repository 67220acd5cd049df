//! Finds the header among the titles, units and comments above the data.

use super::layout::Layout;
use super::names::is_unit;
use super::split::Separator;

impl Layout {
    /// The header is the last line of names above the data; units below it join the names.
    pub(super) fn find_header(&mut self, above: &[&str]) {
        let mut lines = above
            .iter()
            .copied()
            .rev()
            .filter(|line| line.contains(char::is_alphanumeric));
        let Some(last) = lines.next() else { return };
        let units = self.separator.cells(last);
        let named = |line| Some((line, self.names(line, self.separator)?));
        let over_units = lines
            .next()
            .filter(|_| units.iter().all(|unit| is_unit(unit)))
            .and_then(named);
        let with_units = over_units.map(|(line, mut names)| {
            for (name, unit) in names
                .iter_mut()
                .zip(units)
                .filter(|(_, unit)| unit.contains(char::is_alphabetic))
            {
                name.extend([" ", unit]);
            }
            (line, names)
        });
        let Some((line, mut names)) = with_units.or_else(|| named(last)) else {
            return;
        };
        names.resize(names.len().max(self.width()), String::new());
        self.has_values.resize(names.len(), false);
        self.header_line = Some(line.to_owned());
        self.header = Some(names);
    }

    /// numpy and gnuplot write the header as a comment.
    pub(super) fn find_commented_header(&mut self, comments: &[&str]) {
        let mut last = comments
            .iter()
            .rev()
            .take(2)
            .filter(|text| text.contains(char::is_alphabetic));
        self.commented_header = last.find_map(|text| {
            let spaced = || self.names(&text.replace([',', ';'], " "), Separator::Space);
            self.names(text, self.separator)
                .or_else(spaced)
                .filter(|names| names.len() == self.width())
        });
    }

    /// The line as a header, if it names every column of values. Row numbers need no name.
    fn names(&self, line: &str, separator: Separator) -> Option<Vec<String>> {
        let width = self.width();
        let mut names: Vec<String> = separator
            .cells(line)
            .into_iter()
            .map(|name| name.replace("\"\"", "\""))
            .collect();
        if separator == Separator::Space && names.len() > width {
            names = if width == 1 {
                vec![line.trim().to_owned()]
            } else {
                spaced_names(line, &names, width)?
            };
        }
        // R leaves the column of row numbers out of the header.
        if names.len() + 1 == width && width > 2 && self.counts_rows(0) {
            names.insert(0, String::new());
        }
        let is_named = |column: usize| names.get(column).is_some_and(|name| !name.is_empty());
        let needs_no_name =
            |column: usize| !self.has_values[column] || (width > 1 && self.counts_rows(column));
        let is_complete = (0..width).all(|column| is_named(column) || needs_no_name(column));
        (is_complete && names.len() >= width.min(2)).then_some(names)
    }
}

/// Names of several words, in a table whose separator is the space.
fn spaced_names(line: &str, words: &[String], width: usize) -> Option<Vec<String>> {
    let with_units = words
        .chunk_by(|_, next| next.starts_with(['(', '[']))
        .map(|name| name.join(" "));
    let line = line.replace('\t', "  ");
    let far_apart = line
        .split("  ")
        .map(str::trim)
        .filter(|name| !name.is_empty())
        .map(str::to_owned);
    [with_units.collect(), far_apart.collect()]
        .into_iter()
        .find(|names: &Vec<String>| names.len() == width)
}
