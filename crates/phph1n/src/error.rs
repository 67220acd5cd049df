use phasetype::{MAX_RATE, MIN_RATE};

use crate::limits::MAX_CAPACITY;

/// Why a queue could not be built or solved.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields hold")]
pub enum Error {
    #[error(transparent)]
    Distribution(#[from] phasetype::Error),

    #[error("the capacity must be from 1 to {MAX_CAPACITY}, not {capacity}")]
    InvalidCapacity { capacity: usize },

    #[error(
        "a capacity of {capacity} cannot keep {servers} servers busy: it counts the requests in service too"
    )]
    CapacityBelowServers { capacity: usize, servers: usize },

    #[error("{what} must be from {:e} to {:e}, not {value:?}", 1.0 / MAX_RATE, 1.0 / MIN_RATE)]
    TimeOutOfRange { what: &'static str, value: f64 },

    #[error("{what} must not be negative, but is {value:?}")]
    Negative { what: &'static str, value: f64 },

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
        "{service_phases}-phase service on {servers} servers, with {arrival_phases}-phase arrivals, has too many states: the most phases that fit are {fitting_phases}, and with these phases the most servers are {fitting_servers}"
    )]
    TooManyPhases {
        servers: usize,
        arrival_phases: usize,
        service_phases: usize,
        fitting_phases: usize,
        fitting_servers: usize,
    },

    #[error("{what} is not available with {with}")]
    NotAvailable {
        what: &'static str,
        with: &'static str,
    },

    #[error(
        "at a load of {load:.6} a queue of infinite capacity grows without end: the load on each server must be below 1"
    )]
    Unstable { load: f64 },

    #[error(
        "the queue reaches beyond {MAX_CAPACITY} requests, which is too long to solve with an infinite capacity: give a finite one"
    )]
    TooLong,

    #[error("the target needs more servers than the capacity of {capacity} can keep busy")]
    ServersAboveCapacity { capacity: usize },

    #[error(
        "no number of servers gives a mean sojourn of {target:?}: a service alone takes {service:?}"
    )]
    SojournBelowService { target: f64, service: f64 },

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

/// A mean time whose rate is within the limits of [`phasetype`].
pub(crate) fn time(what: &'static str, value: f64) -> Result<f64, Error> {
    if !(MIN_RATE..=MAX_RATE).contains(&positive(what, value)?.recip()) {
        return Err(Error::TimeOutOfRange { what, value });
    }
    Ok(value)
}

pub(crate) fn not_negative(what: &'static str, value: f64) -> Result<f64, Error> {
    if !(value >= 0.0) {
        return Err(Error::Negative { what, value });
    }
    Ok(value)
}

/// Refuses a load that an infinite capacity cannot bear. Rounding must not make 1 pass for less.
pub(crate) fn stable(load: f64) -> Result<(), Error> {
    if !(load < 1.0 - 1e-13) {
        return Err(Error::Unstable { load });
    }
    Ok(())
}

pub(crate) fn not_with_constant_service(what: &'static str) -> Error {
    Error::NotAvailable {
        what,
        with: "constant service; an Erlang time of many phases comes close",
    }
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
