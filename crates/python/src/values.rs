//! Arrays and results on their way to and from Python.

use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::error::Outcome;

pub type Array<'py> = Bound<'py, PyArray1<f64>>;
pub type Fields<'py> = Bound<'py, PyDict>;
pub type Floats<'py> = PyReadonlyArray1<'py, f64>;

/// A kind and a message.
pub type Finding = (&'static str, String);

/// Findings that say how far a result can be trusted.
pub fn cautions(messages: impl IntoIterator<Item = impl ToString>) -> Vec<Finding> {
    let finding = |message: String| ("caution", message);
    Vec::from_iter(messages.into_iter().map(|it| finding(it.to_string())))
}

/// A copy, since other threads may change the array once the GIL is released.
pub fn owned(array: &Floats<'_>) -> Vec<f64> {
    array.as_array().to_vec()
}

/// An empty vector with room for `length` values. Rust would abort where there is none.
pub fn room_for(length: Option<usize>) -> Outcome<Vec<f64>> {
    let mut values = Vec::new();
    match length.map(|length| values.try_reserve_exact(length)) {
        Some(Ok(())) => Ok(values),
        _ => Err(PyMemoryError::new_err("so many values do not fit in memory").into()),
    }
}

/// A dict of these keys and values.
macro_rules! fields {
    ($py:expr, $($key:ident: $value:expr),* $(,)?) => {{
        let fields = pyo3::types::PyDict::new($py);
        $(fields.set_item(pyo3::intern!($py, stringify!($key)), $value)?;)*
        fields
    }};
}
pub(crate) use fields;

/// A dict of lists, each with a value for every item.
macro_rules! columns {
    ($py:expr, $items:expr, |$item:pat_param| $($key:ident: $value:expr),* $(,)?) => {
        crate::values::fields!($py, $($key: Vec::from_iter($items.iter().map(|$item| $value))),*)
    };
}
pub(crate) use columns;

/// Applies an option if it was given.
pub fn set<S, T>(settings: S, option: Option<T>, with: fn(S, T) -> S) -> S {
    option.into_iter().fold(settings, with)
}
