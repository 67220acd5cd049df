//! The library through its public names.

mod attributes;
mod external;
mod gml;
mod graphml;
mod robustness;
mod sndlib;
mod speeds;
mod support;
