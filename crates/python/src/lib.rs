//! The private native module of the Python package `teletraffic_rs`.
//!
//! It only calls the libraries. Defaults, documentation and the public classes are in
//! `python/teletraffic_rs`, and the types of this module in `_native.pyi` there.

mod distributions;
mod error;
mod files;
mod fits;
mod fractional;
mod networks;
mod queues;
mod sizing;
mod slotted;
mod traces;
mod transient;
mod values;
mod work;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    #[expect(non_upper_case_globals, reason = "Python's name for it")]
    const __version__: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_export]
    use crate::{
        distributions::{Distribution, Process},
        files::{parse_toml, read_column, read_text},
        fits::{fit_samples, fit_tail},
        fractional::{Fluid, Noise, hurst},
        networks::{Ensemble, Scenario},
        queues::{Queue, Solution},
        sizing::size,
        slotted::{Slotted, SlottedSolution},
        traces::Traffic,
        transient::Transient,
    };
}
