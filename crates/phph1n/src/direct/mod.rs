//! The direct method for phase-type service: level crossings.
//!
//! The *climb* goes up from the empty queue and finds, for each level, where the next step up leads
//! after a step down. That alone gives the loss for every capacity. It has *settled* once its
//! matrices no longer change from level to level. The *descent* goes down from the *top*, the full
//! queue, and finds the flows through each level. The formulas are in
//! `docs/methods/exact-queue.md`.

mod birth_death;
mod climb;
mod counting;
mod curve;
mod descent;
mod history;
mod solve;
mod span;
mod top;
mod unbounded;

pub(crate) use self::birth_death::Recursion;
pub(crate) use self::curve::Curve;
pub(crate) use self::solve::solve;
pub(crate) use self::top::saturated_load;
