//! What can be wrong with a map, its demands or their conversion.

use std::fmt::Display;

use traces::quoted;
use tss::topology;

use crate::MAX_NAME_BYTES;

/// Why there is no map or no scenario.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields hold")]
pub enum Error {
    /// The input cannot be read as text, or a matrix as a table.
    #[error(transparent)]
    Text(#[from] traces::Error),

    #[error("this is not GraphML, GML or an SNDlib network; convert the map to one of them")]
    UnknownFormat,

    #[error(
        "this XML has no <graph> in a <graphml>, and is no SNDlib <network>; export it as GraphML"
    )]
    UnknownXml,

    #[error("it defines XML entities, which are not expanded; export it again without them")]
    Entities,

    #[error("the {format} is cut short; copy the file again")]
    CutShort { format: &'static str },

    /// The file breaks a rule of its format.
    #[error("line {line}: {problem}")]
    Malformed { line: u64, problem: String },

    #[error("there are more than {limit} {what}; take a part of the file")]
    TooMany { what: &'static str, limit: usize },

    #[error("line {line}: {} is longer than {MAX_NAME_BYTES} bytes; shorten it", quoted(.start))]
    TooLong { line: u64, start: String },

    /// A node, an edge or a demand cannot be part of a network.
    #[error("line {line}: {cause}{}", remedy(.cause))]
    Entry { line: u64, cause: topology::Error },

    /// The map as a whole, or a setting for its links, gives no network.
    #[error(transparent)]
    Network(topology::Error),

    #[error("it has demands and no links")]
    OnlyDemands,

    #[error("all its edges are only planned")]
    OnlyPlanned,

    #[error("{} is none of dumbbell, parking-lot, ring, fat-tree and leaf-spine", quoted(.name))]
    UnknownShape { name: String },

    #[error("it needs a whole number of {what}; write for example {example}")]
    ShapeSizes {
        what: &'static str,
        example: &'static str,
    },

    #[error("line {line}: there is no node {}; {}", quoted(.node), suggestion(.nearest))]
    UnknownNode {
        line: u64,
        node: String,
        nearest: Option<String>,
    },

    #[error("no one column holds the amounts; call it flows, weight or rate_bps")]
    NoAmounts,

    #[error(
        "this is neither a list of pairs nor a table of nodes; head it from,to,flows, or name the nodes along its top and its left, with an empty corner"
    )]
    NotAMatrix,

    #[error("the map has no demands, and no number of flows is given")]
    NoTraffic,

    /// The flows cannot be placed on a map without demands.
    #[error(transparent)]
    Flows(topology::Error),

    /// The demands give no flows.
    #[error(transparent)]
    Demands(topology::Error),

    /// The demands have no unit, and cannot be numbers of flows either.
    #[error(transparent)]
    Counts(topology::Error),

    /// The scenario is not valid, as when a demand has no route.
    #[error(transparent)]
    Scenario(#[from] tss::Error),

    #[error("{what} must be a finite number above 0, not {value:?}")]
    Unit { what: &'static str, value: f64 },
}

impl Error {
    /// The line of the file that the error is about, counted from 1.
    pub fn line(&self) -> Option<u64> {
        match self {
            Self::Text(error) => error.line(),
            Self::Malformed { line, .. }
            | Self::TooLong { line, .. }
            | Self::Entry { line, .. }
            | Self::UnknownNode { line, .. } => Some(*line),
            _ => None,
        }
    }

    pub(crate) fn malformed(line: u64, problem: impl Display) -> Self {
        let problem = problem.to_string();
        Self::Malformed { line, problem }
    }
}

/// Refuses a name that is too long. Names are copied for every link and flow, so a long one would
/// fill the memory.
pub(crate) fn check_length(line: u64, text: &str) -> Result<&str, Error> {
    if text.len() > MAX_NAME_BYTES {
        let start = text.chars().take(100).collect();
        return Err(Error::TooLong { line, start });
    }
    Ok(text)
}

/// Refuses another item if `count` has reached the limit.
pub(crate) fn check_room(count: usize, limit: usize, what: &'static str) -> Result<(), Error> {
    if count >= limit {
        return Err(Error::TooMany { what, limit });
    }
    Ok(())
}

pub(crate) fn check_unit(what: &'static str, value: Option<f64>) -> Result<(), Error> {
    match value {
        Some(value) if !(value > 0.0 && value.is_finite()) => Err(Error::Unit { what, value }),
        _ => Ok(()),
    }
}

fn remedy(cause: &topology::Error) -> &'static str {
    use topology::Error::*;
    match cause {
        NodeId { .. } => "; give each node an id of its own",
        LooseEdge { .. } | InEdge { .. } => "; correct or remove the edge",
        OffTheGlobe { .. } => "; correct or remove them",
        AmbiguousLabel { .. } => "; give such a name, or the node's id",
        _ => "",
    }
}

fn suggestion(nearest: &Option<String>) -> String {
    match nearest {
        Some(name) => format!("did you mean '{name}'?"),
        None => "give a label or id of the topology".to_owned(),
    }
}
