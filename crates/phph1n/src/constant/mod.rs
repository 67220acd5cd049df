//! The MAP/D/1/N queue, from the chain of what each departure leaves behind.
//!
//! That chain falls by at most one level at a time, so the levels can be eliminated from the empty
//! queue up, without subtraction. The formulas are in `docs/methods/exact-queue.md`.

mod climb;
mod counts;
mod solve;
mod wait;

pub(crate) use self::climb::Curve;
pub(crate) use self::solve::solve;
pub(crate) use self::wait::Wait;
