//! A result, which prints as a short table with units or as one JSON object.

use serde::Serialize;
use serde_json::{Map, Value};

use super::Cell;
use crate::error::printable;

/// A result under construction. Both forms keep the order in which things were added.
///
/// | method | table | JSON |
/// |---|---|---|
/// | [`value`](Self::value) | yes | yes |
/// | [`row`](Self::row), [`heading`](Self::heading), [`table`](Self::table), [`note`](Self::note) | yes | no |
/// | [`json`](Self::json) | no | yes |
#[derive(Debug, Default)]
pub struct Report {
    blocks: Vec<Block>,
    object: Map<String, Value>,
}

#[derive(Debug)]
enum Block {
    Heading(String),
    /// Labels, each with its value and unit.
    Rows(Vec<(String, String)>),
    /// The header, then the rows.
    Table(Vec<Vec<Cell>>),
    Notes(Vec<String>),
}

impl Report {
    pub fn new() -> Self {
        Self::default()
    }

    /// A value under `key` in JSON, and under `label` with its unit (or `""`) in the table.
    pub fn value(
        &mut self,
        key: &str,
        label: &str,
        value: impl Into<Cell>,
        unit: &str,
    ) -> &mut Self {
        let value = value.into();
        self.json(key, &value).row(label, value, unit)
    }

    /// Anything serializable, such as a slice or a `serde_json::json!` object, for JSON alone.
    pub fn json(&mut self, key: &str, value: impl Serialize) -> &mut Self {
        let value = serde_json::to_value(value).expect("results have strings as keys");
        self.object.insert(key.to_owned(), value);
        self
    }

    /// A labelled value with its unit (or `""`), for the table alone.
    pub fn row(&mut self, label: &str, value: impl Into<Cell>, unit: &str) -> &mut Self {
        let value = value.into();
        let unit = if value == Cell::Missing { "" } else { unit };
        let row = (printable(label), format!("{value} {unit}"));
        match self.blocks.last_mut() {
            Some(Block::Rows(rows)) => rows.push(row),
            _ => self.blocks.push(Block::Rows(vec![row])),
        }
        self
    }

    /// Starts a new group under a heading, or with `""` after an empty line alone.
    pub fn heading(&mut self, text: &str) -> &mut Self {
        self.blocks.push(Block::Heading(printable(text)));
        self
    }

    /// A table of several columns, with units in the header. Build rows with [`cells!`](super::cells).
    pub fn table(
        &mut self,
        header: impl IntoIterator<Item = impl Into<Cell>>,
        rows: impl IntoIterator<Item = impl IntoIterator<Item = impl Into<Cell>>>,
    ) -> &mut Self {
        let mut lines = vec![header.into_iter().map(Into::into).collect()];
        lines.extend(
            rows.into_iter()
                .map(|row| row.into_iter().map(Into::into).collect()),
        );
        self.blocks.push(Block::Table(lines));
        self
    }

    /// A sentence on a line of its own. What a reader of JSON must not miss belongs in a warning.
    pub fn note(&mut self, text: impl AsRef<str>) -> &mut Self {
        let text = printable(text.as_ref());
        match self.blocks.last_mut() {
            Some(Block::Notes(notes)) => notes.push(text),
            _ => self.blocks.push(Block::Notes(vec![text])),
        }
        self
    }

    pub(super) fn to_json(&self) -> String {
        serde_json::to_string_pretty(&self.object).expect("a JSON value serializes") + "\n"
    }

    pub(super) fn to_text(&self) -> String {
        let mut lines = Vec::new();
        let mut follows_heading = true;
        for block in &self.blocks {
            if !follows_heading {
                lines.push(String::new());
            }
            follows_heading = matches!(block, Block::Heading(_));
            match block {
                Block::Heading(text) if text.is_empty() => {}
                Block::Heading(text) => lines.push(text.clone()),
                Block::Rows(rows) => {
                    let width = rows
                        .iter()
                        .map(|(label, _)| label.chars().count())
                        .max()
                        .unwrap_or(0);
                    lines.extend(rows.iter().map(|(label, value)| {
                        format!("{label}{}  {value}", padding(label, width))
                    }));
                }
                Block::Table(rows) => lines.extend(aligned(rows)),
                Block::Notes(notes) => lines.extend_from_slice(notes),
            }
        }
        lines
            .iter()
            .flat_map(|line| [line.trim_end(), "\n"])
            .collect()
    }
}

fn padding(text: &str, width: usize) -> String {
    " ".repeat(width.saturating_sub(text.chars().count()))
}

/// Columns of text go to the left, columns with numbers to the right.
fn aligned(rows: &[Vec<Cell>]) -> Vec<String> {
    // One very long name should not push every other row off the screen.
    const WIDEST: usize = 60;
    let mut lines = vec![String::new(); rows.len()];
    for column in 0..rows.iter().map(Vec::len).max().unwrap_or(0) {
        let cells = || rows.iter().map(|row| row.get(column));
        let is_text = cells()
            .flatten()
            .all(|cell| matches!(cell, Cell::Text(_) | Cell::Missing));
        let texts: Vec<_> = cells()
            .map(|cell| cell.map(Cell::to_string).unwrap_or_default())
            .collect();
        let width = texts
            .iter()
            .map(|text| text.chars().count())
            .max()
            .unwrap_or(0)
            .min(WIDEST);
        for (line, text) in lines.iter_mut().zip(&texts) {
            let padding = padding(text, width);
            line.extend(if is_text {
                [text, &padding, "  "]
            } else {
                [&padding, text, "  "]
            });
        }
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::output::cells;

    #[test]
    fn a_report_has_two_forms() {
        let mut report = Report::new();
        report
            .value("loss", "Loss", 1.234_567e-9, "")
            .row("Capacity", 80_usize, "packets");
        report.json("curve", [1, 2]).heading("Models");
        report.table(
            ["model", "capacity"],
            [cells!["replay", 223_u64], cells!["a\nb", 10_u64]],
        );
        report.note("They disagree.");
        let expected = "Loss      1.2346e-9\nCapacity  80 packets\n\nModels\nmodel   capacity\n\
                        replay       223\na b           10\n\nThey disagree.\n";
        assert_eq!(report.to_text(), expected);
        let object: Value = serde_json::from_str(&report.to_json()).unwrap();
        assert_eq!(
            object,
            serde_json::json!({"loss": 1.234_567e-9, "curve": [1, 2]})
        );
    }
}
