//! The values that a map lacked, and what was taken for them.

use std::fmt;

use super::Location;

/// Something that had to be filled in or changed. Nodes go by their names in the scenario.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's text documents its fields")]
pub enum Assumption {
    /// The `label` is not unique or cannot stand in a link's name, so the node is called `node`.
    Name { node: String, label: String },
    /// The `node` has no location, and was put at the mean of its neighbors.
    Location { node: String, location: Location },
    /// The edge has no rate, and got the default.
    Rate {
        from: String,
        to: String,
        rate_bps: f64,
    },
    /// An end of the edge could not be placed, so it got the default delay.
    Delay {
        from: String,
        to: String,
        delay_s: f64,
    },
    /// The edge is shorter than a kilometer, and got the delay of one.
    ZeroLength {
        from: String,
        to: String,
        delay_s: f64,
    },
    /// These `edges` became one, with the sum of their rates and the least of their delays.
    Parallel {
        from: String,
        to: String,
        edges: usize,
        rate_bps: f64,
    },
    /// An edge from the `node` to itself was left out.
    Loop { node: String },
    /// The `node` and the largest part of the network cannot both reach each other.
    CutOff { node: String },
}

impl fmt::Display for Assumption {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name { node, label } => write!(f, "a node labelled {label} is called {node}"),
            Self::Location { node, location } => write!(
                f,
                "{node} has no location: put at latitude {:.2}, longitude {:.2}",
                location.latitude(),
                location.longitude()
            ),
            Self::Rate { from, to, rate_bps } => {
                write!(
                    f,
                    "the edge from {from} to {to} has no rate: took {rate_bps:e} bit/s"
                )
            }
            Self::Delay { from, to, delay_s } => {
                write!(
                    f,
                    "the edge from {from} to {to} has no length: took {delay_s:.2e} s"
                )
            }
            Self::ZeroLength { from, to, delay_s } => {
                write!(
                    f,
                    "the edge from {from} to {to} is under 1 km long: took {delay_s:.2e} s"
                )
            }
            Self::Parallel {
                from,
                to,
                edges,
                rate_bps,
            } => {
                write!(
                    f,
                    "{edges} edges from {from} to {to} became one of {rate_bps:e} bit/s"
                )
            }
            Self::Loop { node } => write!(f, "left out an edge from {node} to itself"),
            Self::CutOff { node } => write!(f, "{node} is cut off from the rest of the network"),
        }
    }
}
