//! Reasons to doubt a result that is otherwise valid.

use std::fmt;

/// A reason to doubt a result. Each kind is reported once, for the group that it affects most.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(tag = "kind", rename_all = "snake_case")
)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's text documents its fields")]
pub enum Warning {
    /// The step is more than a third of the round trip of a `group` that reacts to feedback.
    StepTooLong {
        group: String,
        step_s: f64,
        round_trip_s: f64,
    },
    /// The `group`'s round trip is simulated too long. Where routes form a cycle of links, some
    /// hops take a whole step, and this route has too little other delay to make up for that.
    RoundTripStretched {
        group: String,
        round_trip_s: f64,
        stretched_s: f64,
    },
    /// The `group` has no route from `at_s` on, and delivers nothing until it has one.
    NoRoute { group: String, at_s: f64 },
    /// Some of the `group`'s transfers had to wait for one of its connections.
    TransfersWaited { group: String },
    /// With one replication, the intervals come from ten consecutive parts of it.
    SingleReplication,
    /// This many `links` treat the packets of their many flows as one even stream.
    CrowdsApproximated { links: usize },
    /// The buffer of `link` holds fewer than three of the bursts that `group`'s offload can send.
    BufferBelowBursts {
        link: String,
        group: String,
        burst_packets: u64,
    },
    /// The TCP flows in the several queues of `link` have under twelve packets each in a round trip.
    SmallFairShares { link: String },
    /// PIE on `link` updates every `update_s`, because more updates would not fit in a step.
    UpdatesTooFrequent { link: String, update_s: f64 },
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::StepTooLong { group, step_s, round_trip_s } => write!(
                f,
                "the step of {step_s} s is too long for the {round_trip_s:.2e} s round trip of \
                 flow group {group}: use at most a quarter of it"
            ),
            Self::RoundTripStretched { group, round_trip_s, stretched_s } => write!(
                f,
                "the {round_trip_s:.2e} s round trip of flow group {group} is simulated as \
                 {stretched_s:.2e} s: use a shorter step"
            ),
            Self::NoRoute { group, at_s } => write!(
                f,
                "flow group {group} has no route from {at_s} s on, and delivers nothing until it \
                 has one"
            ),
            Self::TransfersWaited { group } => write!(
                f,
                "transfers of flow group {group} waited for a connection: its route is \
                 overloaded or max_concurrent is too low"
            ),
            Self::CrowdsApproximated { links } => write!(
                f,
                "{links} of the links treat their many flows as one even stream, which can \
                 understate queues and loss by a third: set approximate_crowds = false for a \
                 slower run without that"
            ),
            Self::BufferBelowBursts { link, group, burst_packets } => write!(
                f,
                "the buffer of link {link} holds fewer than three of the {burst_packets}-packet \
                 bursts of flow group {group}: on real hosts, senders that do not pace have got \
                 up to ten times less than is simulated there"
            ),
            Self::SmallFairShares { link } => write!(
                f,
                "the flows in the queues of link {link} have under twelve packets each in a round \
                 trip: they back off together more than real ones, so its utilization and queue \
                 can be too low"
            ),
            Self::UpdatesTooFrequent { link, update_s } => write!(
                f,
                "PIE on link {link} is simulated with updates {update_s:.2e} s apart, which is \
                 longer than its update_s: use a shorter step"
            ),
            Self::SingleReplication => f.write_str(
                "with one replication the intervals come from ten parts of it, and may be too narrow",
            ),
        }
    }
}
