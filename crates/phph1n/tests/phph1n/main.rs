//! Tests of the public API.

mod catalogue;
mod closed_forms;
mod full_chain;
mod iteration;
mod properties;
mod reference;
mod replay;
mod sizing;
#[cfg(feature = "serde")]
mod stored;
mod support;
