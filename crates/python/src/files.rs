//! Opens files for the readers of `traces`, and words what those say with Python's arguments.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use numpy::IntoPyArray;
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use traces::{ColumnReader, DecimalMark, Separator, Setting, TableFormat, Warning};

use crate::error::{Failure, Outcome, choice};
use crate::values::{Array, Finding, set};
use crate::work::{self, Watch};

/// A file whose reading reports progress, and can be stopped.
pub struct Watched<'a> {
    file: File,
    watch: &'a Watch,
    position: u64,
    length: u64,
}

impl Read for Watched<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.watch.report(self.position, self.length).is_break() {
            return Err(io::Error::other("the work was cancelled"));
        }
        let count = self.file.read(buffer)?;
        self.position += count as u64;
        Ok(count)
    }
}

pub fn open<'a>(path: &Path, watch: &'a Watch) -> Outcome<Watched<'a>> {
    let file = File::open(path).map_err(|error| explain(path, error.into()))?;
    let length = file.metadata().map_or(0, |metadata| metadata.len());
    Ok(Watched {
        file,
        watch,
        position: 0,
        length,
    })
}

pub fn explain(path: &Path, error: traces::Error) -> Failure {
    use traces::Error::*;
    let message = located(path, error.line(), &error);
    Failure::new(match error {
        Io(error) => match error.raw_os_error() {
            // From the number, Python chooses a subclass such as FileNotFoundError.
            Some(number) if cfg!(unix) => {
                let reason = error
                    .to_string()
                    .replace(&format!(" (os error {number})"), "");
                return PyOSError::new_err((number, reason, path.as_os_str().to_owned())).into();
            }
            _ => return PyErr::from(io::Error::new(error.kind(), message)).into(),
        },
        Ambiguous { settings, .. } => format!("{message}; pass {}", arguments(settings)),
        InvalidRow {
            settings: settings @ [_, ..],
            ..
        } => format!("{message}, or pass {}", arguments(settings)),
        NoSuchColumn { setting, .. } => format!("{message} ({})", arguments(&[setting])),
        NotATrace { .. } => format!(
            "{message}; Trace.read(as_captured=True) takes each row for a packet all the same"
        ),
        _ => message,
    })
}

/// What a reader had to assume.
pub fn reading(path: &Path, warning: &Warning) -> Finding {
    let message = located(path, warning.line(), warning);
    match warning.settings() {
        [] => ("reading", message),
        settings => (
            "reading",
            format!("{message}; pass {} to choose", arguments(settings)),
        ),
    }
}

/// A message that has a line begins with it.
fn located(path: &Path, line: Option<u64>, message: impl Display) -> String {
    let mark = if line.is_some() { "," } else { ":" };
    format!("{}{mark} {message}", path.display())
}

fn arguments(settings: &[Setting]) -> String {
    let argument = |setting: &Setting| match setting {
        Setting::Separator => "separator=",
        Setting::DecimalMark => "decimal=\".\" or decimal=\",\"",
        Setting::Column => "column=",
        Setting::WeightColumn => "weights=",
        Setting::TimeColumn => "time_column=",
        Setting::SizeColumn => "size_column=",
        Setting::TimeUnit => "time_unit=",
        Setting::DateOrder => "date_order=\"dmy\" or date_order=\"mdy\"",
        Setting::Gaps => "gaps=True",
        Setting::Filter => "src= or dst=",
        _ => "another option",
    };
    let joint = match settings {
        [Setting::DecimalMark, Setting::Column] => ", or ",
        _ => " and ",
    };
    Vec::from_iter(settings.iter().map(argument)).join(joint)
}

pub fn table_format(separator: Option<&str>, decimal: Option<&str>) -> Outcome<TableFormat> {
    let separators = [
        (",", Separator::Comma),
        (";", Separator::Semicolon),
        ("\t", Separator::Tab),
        ("|", Separator::Bar),
        (" ", Separator::Space),
    ];
    let marks = [(".", DecimalMark::Point), (",", DecimalMark::Comma)];
    let separator = separator.map(|name| choice("separator", name, &separators));
    let mark = decimal.map(|name| choice("decimal", name, &marks));
    let format = set(
        TableFormat::default(),
        separator.transpose()?,
        TableFormat::with_separator,
    );
    Ok(set(
        format,
        mark.transpose()?,
        TableFormat::with_decimal_mark,
    ))
}

/// The values, their weights and the findings.
#[pyfunction]
pub fn read_column<'py>(
    py: Python<'py>,
    path: PathBuf,
    column: Option<String>,
    weights: Option<String>,
    separator: Option<&str>,
    decimal: Option<&str>,
) -> Outcome<(Array<'py>, Option<Array<'py>>, Vec<Finding>)> {
    let reader = ColumnReader::new().with_format(table_format(separator, decimal)?);
    let reader = set(reader, column, ColumnReader::with_column);
    let reader = set(reader, weights, ColumnReader::with_weight_column);
    let (values, weights, findings) = work::run(py, None, move |watch| {
        let read = reader.read(open(&path, watch)?);
        let column = read.map_err(|error| explain(&path, error))?;
        let findings = column
            .warnings
            .iter()
            .map(|it| reading(&path, it))
            .collect();
        Ok((column.values, column.weights, findings))
    })?;
    let weights = weights.map(|weights| weights.into_pyarray(py));
    Ok((values.into_pyarray(py), weights, findings))
}

/// The text in any encoding, and the findings.
#[pyfunction]
pub fn read_text(py: Python<'_>, path: PathBuf) -> Outcome<(String, Vec<Finding>)> {
    work::run(py, None, move |watch| {
        let read = traces::read_text(open(&path, watch)?);
        let (text, warning) = read.map_err(|error| explain(&path, error))?;
        Ok((text, Vec::from_iter(warning.map(|it| reading(&path, &it)))))
    })
}

/// By the command's parser, since Python's own reads an older TOML.
#[pyfunction]
pub fn parse_toml<'py>(py: Python<'py>, text: String) -> Outcome<Bound<'py, PyAny>> {
    let table = work::run(py, None, move |_| {
        text.parse::<toml::Table>().map_err(|error| {
            let before = error.span().and_then(|span| text.get(..span.start));
            let line = 1 + before.map_or(0, |before| before.matches('\n').count());
            Failure::new(format!("line {line}: {}", error.message()))
        })
    })?;
    Ok(object(py, table.into())?)
}

fn object(py: Python<'_>, value: toml::Value) -> PyResult<Bound<'_, PyAny>> {
    use pyo3::IntoPyObjectExt;
    use toml::Value::*;
    match value {
        String(text) => text.into_bound_py_any(py),
        Integer(number) => number.into_bound_py_any(py),
        Float(number) => number.into_bound_py_any(py),
        Boolean(flag) => flag.into_bound_py_any(py),
        Datetime(moment) => moment.to_string().into_bound_py_any(py),
        Array(items) => {
            let items = items.into_iter().map(|item| object(py, item));
            items.collect::<PyResult<Vec<_>>>()?.into_bound_py_any(py)
        }
        Table(entries) => {
            let table = PyDict::new(py);
            for (key, value) in entries {
                table.set_item(key, object(py, value)?)?;
            }
            Ok(table.into_any())
        }
    }
}
