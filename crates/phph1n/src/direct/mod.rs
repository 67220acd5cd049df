//! The direct method: level crossings.
//!
//! One pass climbs from the empty queue and finds, for each level, where the next step up leads
//! after a step down. That alone gives the loss for every capacity. A second pass walks down from
//! the full queue and finds the flows through each level. The formulas are in `docs/phph1n.md`.

mod climb;
mod descent;
mod history;
mod losses;
mod span;
mod top;

pub use self::losses::Losses;
pub(crate) use self::top::saturated_throughput;
