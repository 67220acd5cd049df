//! Tests of the public API.

mod catalogue;
mod closed_forms;
mod constant;
mod erlang;
mod full_chain;
mod infinite;
mod iteration;
mod properties;
mod reference;
mod replay;
mod servers;
mod sizing;
mod staffing;
#[cfg(feature = "serde")]
mod stored;
mod support;
mod waits;
