use crate::MAX_CAPACITY;

/// Why a queue could not be built or solved.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields hold")]
pub enum Error {
    #[error(transparent)]
    Distribution(#[from] phasetype::Error),

    #[error("the capacity must be from 1 to {MAX_CAPACITY}, not {capacity}")]
    InvalidCapacity { capacity: usize },

    #[error("{what} must be positive and finite, not {value:?}")]
    NotPositive { what: &'static str, value: f64 },

    #[error("{what} must lie strictly between 0 and 1, not {value:?}")]
    InvalidProbability { what: &'static str, value: f64 },

    #[error("{what} would have {states} states, more than the limit of {limit}")]
    TooManyStates {
        what: &'static str,
        states: usize,
        limit: usize,
    },

    #[error(
        "{services} service times do not fit {phases} arrival phases: give one, or one for each"
    )]
    ServiceCount { services: usize, phases: usize },

    #[error(
        "no capacity reaches a loss of {target:e}: at this load at least {floor:.6} of the arrivals are lost"
    )]
    LossFloor { target: f64, floor: f64 },

    #[error(
        "a loss of {target:e} needs a capacity above {MAX_CAPACITY}, which still loses {loss:.3e}"
    )]
    CapacityAboveLimit { target: f64, loss: f64 },

    #[error("no load meets the target of {target:?}: even the lightest gives {floor:?}")]
    TargetFloor { target: f64, floor: f64 },

    #[error("every load meets the target of {target:?}: even the heaviest gives only {ceiling:?}")]
    TargetCeiling { target: f64, ceiling: f64 },

    #[error("blocked arrivals are never lost, so a loss target has no meaning")]
    NothingIsLost,

    #[error(
        "the waiting time is not available when arrivals are blocked and service depends on their phase"
    )]
    WaitDependsOnBlocking,

    #[error("the iteration needs renewal arrivals: use the direct method")]
    NotRenewal,

    #[error(
        "the iteration still changed by {change:.1e} after {sweeps} sweeps: allow more, or use the direct method"
    )]
    NotConverged { sweeps: usize, change: f64 },

    #[error(
        "the iteration's rates underflow with {number} requests present: use the direct method"
    )]
    RateUnderflow { number: usize },

    #[error(
        "the warm start has {found:?} arrival and service phases, but the queue has {expected:?}"
    )]
    WarmStartMismatch {
        expected: (usize, usize),
        found: (usize, usize),
    },

    #[error(
        "a trace needs a size for each time and at least one packet, but has {times} times and {sizes} sizes"
    )]
    TraceLength { times: usize, sizes: usize },

    #[error("packet {index} has time {time:?}, but times must be finite and never decrease")]
    InvalidTime { index: usize, time: f64 },

    #[error("packet {index} has size {size:?}, but sizes must be finite and not negative")]
    InvalidSize { index: usize, size: f64 },

    #[error("the work was cancelled")]
    Cancelled,
}

pub(crate) fn positive(what: &'static str, value: f64) -> Result<f64, Error> {
    if !(value > 0.0 && value.is_finite()) {
        return Err(Error::NotPositive { what, value });
    }
    Ok(value)
}

pub(crate) fn probability(what: &'static str, value: f64) -> Result<f64, Error> {
    if !(value > 0.0 && value < 1.0) {
        return Err(Error::InvalidProbability { what, value });
    }
    Ok(value)
}

pub(crate) fn capacity(capacity: usize) -> Result<usize, Error> {
    if !(1..=MAX_CAPACITY).contains(&capacity) {
        return Err(Error::InvalidCapacity { capacity });
    }
    Ok(capacity)
}

pub(crate) fn states(what: &'static str, states: usize, limit: usize) -> Result<(), Error> {
    if states > limit {
        return Err(Error::TooManyStates {
            what,
            states,
            limit,
        });
    }
    Ok(())
}
