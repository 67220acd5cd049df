//! The libraries' errors as Python's exceptions.

use std::fmt::Display;

use pyo3::PyErr;

pyo3::import_exception!(teletraffic_rs._messages, Error);

/// An exception that `?` can make of any library's error.
pub struct Failure(PyErr);

pub type Outcome<T> = Result<T, Failure>;

impl Failure {
    pub fn new(message: impl Display) -> Self {
        Self(Error::new_err(message.to_string()))
    }
}

impl From<PyErr> for Failure {
    fn from(exception: PyErr) -> Self {
        Self(exception)
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        failure.0
    }
}

macro_rules! in_the_librarys_words {
    ($($error:ty),*) => {$(
        impl From<$error> for Failure {
            fn from(error: $error) -> Self {
                Self::new(error)
            }
        }
    )*};
}

in_the_librarys_words!(
    diffusion::Error,
    discrete::Error,
    fbm::Error,
    phasetype::Error,
    phasetype::fit::Error,
    phph1n::Error,
    sizing::Error,
    traces::Error,
    tss::Error
);

/// Names the argument that an error is about.
pub trait Context<T> {
    fn for_argument(self, name: &str) -> Outcome<T>;
}

impl<T, E: Display> Context<T> for Result<T, E> {
    fn for_argument(self, name: &str) -> Outcome<T> {
        self.map_err(|error| Failure::new(format!("{name}: {error}")))
    }
}

/// The value that an argument names.
pub fn choice<T: Copy>(argument: &str, name: &str, choices: &[(&str, T)]) -> Outcome<T> {
    let found = choices.iter().find(|choice| choice.0 == name);
    found.map(|choice| choice.1).ok_or_else(|| {
        let names = Vec::from_iter(choices.iter().map(|choice| format!("{:?}", choice.0)));
        let names = names.join(", ");
        Failure::new(format!("{argument}: {name:?} is none of {names}"))
    })
}
