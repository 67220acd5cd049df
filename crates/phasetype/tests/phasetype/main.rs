//! Tests of the public API.

mod algebra;
mod construction;
mod countdown;
mod coxian;
mod evaluation;
mod general;
mod matching;
mod matrices;
mod missed;
mod modulated;
mod process;
mod sampling;
#[cfg(feature = "serde")]
mod stored;
mod support;
