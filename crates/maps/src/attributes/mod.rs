//! The named values of a node or an edge, which mean the same in GraphML and GML.

mod delay;
mod graph;
mod names;
mod rate;
mod speed_words;
mod status;
mod unused;
mod values;

pub use delay::delay_s;
pub use graph::Graph;
pub use names::Meaning;
pub use rate::rate_bps;
pub use status::planned;
pub use unused::unused_of_node;
pub use values::{Attribute, Attributes, flag};
