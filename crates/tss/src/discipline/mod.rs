//! Queue disciplines: what a link drops or marks before its buffer is full.

mod definition;
mod offer;
mod red;

pub(crate) use definition::AnyDiscipline;
pub use definition::{Discipline, DropTail};
pub use offer::{Departures, Offer, Verdict};
pub use red::Red;
