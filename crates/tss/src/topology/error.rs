//! What can be wrong with a map or its traffic.

/// Why a network or its traffic was refused.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its fields")]
pub enum Error {
    /// A number is out of range, or a size is past its limit.
    #[error(transparent)]
    Value(#[from] crate::Error),
    /// A place is not on the globe.
    #[error("latitude {latitude} and longitude {longitude} must lie within ±90 and ±180 degrees")]
    OffTheGlobe { latitude: f64, longitude: f64 },
    /// The node at `position` (from 0) has an empty id, or that of an earlier node.
    #[error("the node id '{id}' is empty or already in use")]
    NodeId { id: String, position: usize },
    /// The edge at `position` (from 0) ends at an id that no node has.
    #[error("an edge ends at '{id}', which is no node's id")]
    LooseEdge { id: String, position: usize },
    /// The edge at `position` (from 0) has a rate or delay out of range.
    #[error("the edge from '{from}' to '{to}': {cause}")]
    InEdge {
        from: String,
        to: String,
        position: usize,
        cause: crate::Error,
    },
    /// No edge joins two different nodes.
    #[error("no edge joins two nodes")]
    NoEdges,
    /// A shape is too small to be what its name says.
    #[error("{what} must be at least {least}, not {value}")]
    TooFew {
        what: &'static str,
        value: usize,
        least: usize,
    },
    /// A fat tree's switches cannot have as many ports up as down.
    #[error("a fat tree needs an even number of ports, not {ports}")]
    OddPorts { ports: usize },
    /// No node has this name, label or id.
    #[error("there is no node '{node}'")]
    UnknownNode { node: String },
    /// Several nodes have this label; `name` is the name of one of them.
    #[error("several nodes are labelled '{label}', such as '{name}'")]
    AmbiguousLabel { label: String, name: String },
    /// Random flows have nowhere to go.
    #[error("no two nodes that send and receive can reach each other")]
    NoPairs,
    /// No demand is above zero and between two different nodes.
    #[error("there is no demand between two different nodes")]
    NoDemand,
    /// A demand that counts flows is not a whole number.
    #[error("the demand from '{from}' to '{to}' is {amount}, which is no whole number of flows")]
    FractionalFlows {
        from: String,
        to: String,
        amount: f64,
    },
    /// The routes of so many pairs would not fit in memory.
    #[error("more than {limit} pairs of nodes have traffic, which is the limit on this network")]
    TooManyPairs { limit: usize },
}
