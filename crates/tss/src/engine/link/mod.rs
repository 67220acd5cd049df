//! One step of one link: lose some arrivals, queue the rest, and send those whose turn has come.

mod ends;
mod engine;
mod fair;
mod forward;
mod level;
mod overflow;
mod queue;
mod scan;
mod upstream;
mod variability;
mod verdict;
mod waiting;

pub(super) use engine::{LinkEngine, Scratch, Transport};
pub(super) use variability::scv_after_split;
