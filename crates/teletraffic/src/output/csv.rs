//! CSV with full precision, safe to open in a spreadsheet.

use std::io::{self, Write};

use super::Cell;

pub(super) fn write(
    file: &mut dyn Write,
    header: impl IntoIterator<Item = impl Into<Cell>>,
    rows: impl IntoIterator<Item = impl IntoIterator<Item = impl Into<Cell>>>,
) -> io::Result<()> {
    let mut writer = csv::WriterBuilder::new().flexible(true).from_writer(file);
    write_row(&mut writer, header)?;
    for row in rows {
        write_row(&mut writer, row)?;
    }
    writer.flush()
}

fn write_row(
    writer: &mut csv::Writer<&mut dyn Write>,
    row: impl IntoIterator<Item = impl Into<Cell>>,
) -> io::Result<()> {
    let mut fields = Vec::new();
    for cell in row {
        match cell.into() {
            Cell::Missing => fields.push(String::new()),
            Cell::Number(value) => fields.push(number(value)),
            Cell::Count(count) => fields.push(count.to_string()),
            Cell::Flag(flag) => fields.push(flag.to_string()),
            Cell::Text(text) => fields.push(inert(text)),
            Cell::Estimate { mean, ci95 } => fields.extend([number(mean), number(ci95)]),
        }
    }
    writer
        .write_record(fields)
        .map_err(|error| match error.into_kind() {
            // The kind must survive, so that a closed pipe is recognized.
            csv::ErrorKind::Io(error) => error,
            other => io::Error::other(format!("{other:?}")),
        })
}

/// The shortest text that reads back as the same number.
fn number(value: f64) -> String {
    if value.is_nan() {
        String::new()
    } else if value == 0.0 || (1e-5..1e16).contains(&value.abs()) {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}

/// A spreadsheet runs a cell that starts like a formula; a leading apostrophe keeps it text.
fn inert(text: String) -> String {
    if text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']) {
        format!("'{text}")
    } else {
        text
    }
}

#[cfg(test)]
mod tests {
    use crate::output::{Cell, cells};

    #[test]
    fn names_stay_text_and_numbers_stay_numbers() {
        let mut file = Vec::new();
        let rows = [
            cells!["=1+1", -2.5, 1e-300],
            cells!["a,b", Cell::estimate(1.0, 0.5), None::<f64>],
        ];
        super::write(&mut file, ["name", "@x", "y"], rows).unwrap();
        assert_eq!(
            String::from_utf8(file).unwrap(),
            "name,'@x,y\n'=1+1,-2.5,1e-300\n\"a,b\",1,0.5,\n"
        );
    }
}
