//! Tests of the public API.

mod algebra;
mod construction;
mod countdown;
mod evaluation;
mod matching;
mod modulated;
mod process;
mod sampling;
#[cfg(feature = "serde")]
mod stored;
mod support;
