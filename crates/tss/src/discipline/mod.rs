//! Queue disciplines: what a link drops or marks before its buffer is full.

mod codel;
mod definition;
mod offer;
mod pie;
mod red;
mod step_mark;

pub use codel::{Codel, FqCodel};
pub(crate) use definition::AnyDiscipline;
pub use definition::{Discipline, DropTail};
pub use offer::{Departures, Offer, Verdict};
pub use pie::Pie;
pub use red::Red;
pub use step_mark::StepMark;
