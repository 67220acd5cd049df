//! Tests of the public API.

mod bad_input;
mod cases;
mod closed_forms;
mod cyclic;
#[path = "../../examples/accuracy/exact.rs"]
mod exact;
mod laplace;
mod oracle;
mod overflow;
mod properties;
mod reference;
mod sampling;
#[cfg(feature = "serde")]
mod stored;
