//! The library through its public names.

mod attributes;
mod external;
mod gml;
mod graphml;
mod matrix;
mod robustness;
mod sndlib;
mod speeds;
mod support;
