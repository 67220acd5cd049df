//! One step of one link: lose some arrivals, queue the rest, and send those whose turn has come.

mod ends;
mod engine;
mod fair;
mod feed;
mod level;
mod onward;
mod overflow;
mod queue;
mod sweep;
mod variability;
mod verdict;
mod waiting;

pub(super) use engine::{LinkEngine, Scratch, Stops};
pub(super) use variability::scv_after_split;
