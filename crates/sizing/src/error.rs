use crate::{Link, MAX_CAPACITY, MAX_INTERVALS};

/// Why a question has no answer.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields hold")]
pub enum Error {
    #[error("a link's rate must be from 1e-30 to 1e30, not {rate:?}")]
    InvalidRate { rate: f64 },

    #[error("the loss target must be at least 0 and below 1, not {loss:?}")]
    InvalidLoss { loss: f64 },

    #[error("the capacity must be from 1 to {MAX_CAPACITY}, not {capacity}")]
    InvalidCapacity { capacity: usize },

    #[error("a buffer must be above 0 and finite, not {amount:?} {unit}")]
    InvalidBuffer { amount: f64, unit: &'static str },

    #[error(
        "the trace would be sped up {scale:e} times, but the factor must be from 1e-12 to 1e12"
    )]
    InvalidScale { scale: f64 },

    #[error("an interval must be above 0 and finite, not {seconds:?} s")]
    InvalidInterval { seconds: f64 },

    #[error("the trace would have more than {MAX_INTERVALS} intervals")]
    TooManyIntervals { seconds: f64 },

    #[error("a load needs a link rate")]
    LoadWithoutLink,

    #[error("the trace has times alone, and {needed_for} needs packet sizes")]
    NoSizes { needed_for: &'static str },

    #[error("a link counted in packets a second takes no longer for an overhead")]
    OverheadWithoutBits,

    #[error("all packets have one time stamp, so the traffic has no rate")]
    NoDuration,

    /// `offered` is the link that the traffic would just fill.
    #[error(
        "no capacity reaches a loss of {target:e}: at this load at least {floor:.6} of the arrivals{} are lost",
        of_stream(.stream)
    )]
    Overload {
        stream: Option<String>,
        target: f64,
        floor: f64,
        offered: Link,
    },

    #[error(
        "no link reaches a loss of {target:e}: even the fastest loses {floor:.3e} of the arrivals{}, which do not fit the buffer",
        of_stream(.stream)
    )]
    BufferTooSmall {
        stream: Option<String>,
        target: f64,
        floor: f64,
    },

    #[error("a model counts its buffer in packets, and always loses some")]
    NotForModels,

    #[error("one link counts bits and the other packets")]
    OtherUnit,

    #[error(transparent)]
    Model(#[from] phph1n::Error),

    #[error("the work was cancelled")]
    Cancelled,
}

fn of_stream(stream: &Option<String>) -> String {
    stream
        .as_ref()
        .map_or(String::new(), |name| format!(" ({name})"))
}
