//! A result, which prints as a short table with units or as one JSON object.

use serde::Serialize;
use serde_json::{Map, Value};

use super::cell::Cell;
use super::table::{Table, aligned};
use crate::error::{printable, warn};

/// Adds a line to a report for each `key, label, value, unit;`.
///
/// The key is for JSON and the label for the text, and `_` leaves the value out of that form. So
/// does a label of `None`. The unit is optional.
///
/// ```text
/// rows! { report:
///     "mean_wait", "Mean wait", solution.mean_wait(), "s";
///     "probabilities", _, solution.probabilities();
///     _, "Link", format_link(link);
/// }
/// ```
macro_rules! rows {
    ($report:ident:) => {};
    ($report:ident: _, $label:expr, $value:expr $(, $unit:expr)?; $($rest:tt)*) => {
        $report.row(&$label, $value, String::new() $(+ &$unit)?);
        rows! { $report: $($rest)* }
    };
    ($report:ident: $key:expr, _, $value:expr; $($rest:tt)*) => {
        $report.json($key, $value);
        rows! { $report: $($rest)* }
    };
    ($report:ident: $key:expr, $label:expr, $value:expr $(, $unit:expr)?; $($rest:tt)*) => {
        $report.value($key, $label.into(), $value.into(), String::new() $(+ &$unit)?);
        rows! { $report: $($rest)* }
    };
}
pub(crate) use rows;

/// A result under construction. Both forms keep the order in which things were added.
///
/// Headings, tables and notes are for the text alone.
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
    /// A value for JSON, and for the text if it has a label.
    pub fn value(&mut self, key: &str, label: Option<&str>, value: Cell, unit: String) {
        self.json(key, &value);
        if let Some(label) = label {
            self.row(label, value, unit);
        }
    }

    /// Anything serializable, for JSON alone.
    pub fn json(&mut self, key: &str, value: impl Serialize) {
        let value = serde_json::to_value(value).expect("results have strings as keys");
        self.object.insert(key.to_owned(), value);
    }

    /// A value for the text alone.
    pub fn row(&mut self, label: &str, value: impl Into<Cell>, unit: String) {
        let value = value.into();
        let unit = if value == Cell::Missing { "" } else { &unit };
        let row = (printable(label), format!("{value} {unit}"));
        match self.blocks.last_mut() {
            Some(Block::Rows(rows)) => rows.push(row),
            _ => self.blocks.push(Block::Rows(vec![row])),
        }
    }

    /// Starts a new group under a heading, or with `""` after an empty line alone.
    pub fn heading(&mut self, text: &str) {
        self.blocks.push(Block::Heading(printable(text)));
    }

    pub fn table<T: Copy>(&mut self, table: Table<T>) {
        self.blocks.push(Block::Table(table.rows().collect()));
    }

    /// A sentence on a line of its own. What a reader of JSON must not miss belongs in a warning.
    pub fn note(&mut self, text: &str) {
        match self.blocks.last_mut() {
            Some(Block::Notes(notes)) => notes.push(printable(text)),
            _ => self.blocks.push(Block::Notes(vec![printable(text)])),
        }
    }

    /// Appends the text of `part`, and puts its JSON under `key`.
    pub fn nest(&mut self, key: &str, part: Self) {
        self.blocks.extend(part.blocks);
        self.json(key, part.object);
    }

    /// Prints the warnings on standard error now, and lists them under the key `warnings`.
    pub fn warnings(&mut self, warnings: Vec<String>) {
        warnings.iter().for_each(warn);
        self.json("warnings", warnings);
    }

    pub(super) fn to_json(&self) -> String {
        serde_json::to_string_pretty(&self.object).expect("a JSON value serializes") + "\n"
    }

    pub(super) fn to_text(&self) -> String {
        let mut lines = Vec::new();
        let mut follows_heading = true;
        for block in &self.blocks {
            lines.extend((!follows_heading).then(String::new));
            follows_heading = matches!(block, Block::Heading(_));
            match block {
                Block::Heading(text) => lines.extend((!text.is_empty()).then(|| text.clone())),
                Block::Rows(rows) => {
                    let widths = rows.iter().map(|(label, _)| label.chars().count());
                    let width = widths.max().unwrap_or(0);
                    let line = |(label, value): &(_, _)| format!("{label:width$}  {value}");
                    lines.extend(rows.iter().map(line));
                }
                Block::Table(rows) => lines.extend(aligned(rows)),
                Block::Notes(notes) => lines.extend_from_slice(notes),
            }
        }
        String::from_iter(lines.iter().flat_map(|line| [line.trim_end(), "\n"]))
    }
}
