//! Everything that can be refused.

/// Why a scenario, a run or a merge was refused.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its fields")]
pub enum Error {
    /// A number that must be finite and above zero is not.
    #[error("{what} must be a finite number above zero, not {value}")]
    NotPositive { what: &'static str, value: f64 },
    /// A number that must be finite and at least zero is not.
    #[error("{what} must be a finite number, zero or more, not {value}")]
    Negative { what: &'static str, value: f64 },
    /// A probability lies outside [0, 1].
    #[error("{what} must lie between 0 and 1, not {value}")]
    InvalidProbability { what: &'static str, value: f64 },
    /// Two values are in the wrong order, such as a stop before its start.
    #[error("{upper_name} ({upper}) must be greater than {lower_name} ({lower})")]
    OutOfOrder {
        lower_name: &'static str,
        lower: f64,
        upper_name: &'static str,
        upper: f64,
    },
    /// A size is past its limit.
    #[error("{what} is {}, above the limit of {}", short(*value), short(*limit))]
    TooLarge {
        what: &'static str,
        value: f64,
        limit: f64,
    },
    /// A list or name that needs content has none.
    #[error("{what} must not be empty")]
    Empty { what: &'static str },
    /// A required field is absent.
    #[error("{field} is missing")]
    MissingField { field: &'static str },
    /// A field was given where it has no meaning.
    #[error("{field} cannot be used with {other}")]
    ConflictingField {
        field: &'static str,
        other: &'static str,
    },
    /// Something is wrong with one link.
    #[error("link {link}: {cause}")]
    InLink { link: String, cause: Box<Error> },
    /// Something is wrong with one group of flows.
    #[error("flow group {group}: {cause}")]
    InGroup { group: String, cause: Box<Error> },
    /// Two nodes, links or groups have one name.
    #[error("{kind} {name} appears twice")]
    Duplicate { kind: &'static str, name: String },
    /// No node has this name.
    #[error("there is no node {node}")]
    UnknownNode { node: String },
    /// No link has this name, as in a broken path.
    #[error("there is no link {link}")]
    UnknownLink { link: String },
    /// No group of flows has this name.
    #[error("there is no flow group {group}")]
    UnknownGroup { group: String },
    /// A group has no flow of this index.
    #[error("flow group {group} has no flow {index}")]
    UnknownFlow { group: String, index: usize },
    /// A link or route comes back to a node.
    #[error("it visits node {node} twice")]
    Loop { node: String },
    /// A path has fewer than two nodes.
    #[error("a path needs at least two nodes, not {nodes}")]
    ShortPath { nodes: usize },
    /// No chain of links joins two nodes, even with every link up.
    #[error("no links lead from {from} to {to}")]
    NoRoute { from: String, to: String },
    /// The probabilities of a split do not add up to 1.
    #[error("the split at {node} has probabilities that add up to {sum}, not 1")]
    SplitSum { node: String, sum: f64 },
    /// A split is at a node that the group's packets never leave.
    #[error("the split at {node} is on none of its routes")]
    UnusedSplit { node: String },
    /// The group's source has no rate to set.
    #[error("the source of flow group {group} has no rate to set")]
    NoRate { group: String },
    /// A stored file is of a format that this release cannot read.
    #[error("format version {version} is not supported: this release reads version {supported}")]
    UnsupportedVersion { version: u32, supported: u32 },
    /// A shard's number is not one of 1 to `count`.
    #[error("there is no shard {index}/{count}: shards are numbered from 1 to their count")]
    NoSuchShard { index: u64, count: u64 },
    /// A merge lacks a shard.
    #[error("shard {index}/{count} is missing")]
    MissingShard { index: u64, count: u64 },
    /// A merge was given a shard again, at `position` (from 0) in its input.
    #[error("shard {index}/{count} is given twice")]
    RepeatedShard {
        index: u64,
        count: u64,
        position: usize,
    },
    /// The shard at `position` (from 0) in a merge's input is from another run than the rest.
    #[error("shard {index}/{count} belongs to another run: its {differs} differs")]
    ForeignShard {
        index: u64,
        count: u64,
        position: usize,
        differs: &'static str,
    },
    /// A stored shard contradicts itself.
    #[error("shard {index}/{count} is damaged: its parts do not fit together")]
    DamagedShard { index: u64, count: u64 },
    /// The `laplace` kernel could not evaluate its law.
    #[error("the laplace kernel failed: {message}")]
    Kernel { message: String },
    /// The simulation was stepped past its duration.
    #[error("the simulation has reached its duration of {duration_s} s")]
    Finished { duration_s: f64 },
    /// The progress callback asked to stop.
    #[error("the run was cancelled")]
    Cancelled,
    /// A table of cumulative probabilities is not one.
    #[error("the table of sizes {problem}")]
    InvalidTable { problem: &'static str },
}

/// Writes large numbers with an exponent.
fn short(value: f64) -> String {
    if value.abs() < 1e15 {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}

impl Error {
    pub(crate) fn in_link(self, link: impl Into<String>) -> Self {
        Self::InLink {
            link: link.into(),
            cause: Box::new(self),
        }
    }

    pub(crate) fn in_group(self, group: impl Into<String>) -> Self {
        Self::InGroup {
            group: group.into(),
            cause: Box::new(self),
        }
    }
}
