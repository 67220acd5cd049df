//! What can go wrong.

use num_complex::Complex64;

use crate::limits::{
    MAX_CAPACITY, MAX_LISTED_CAPACITY, MAX_SCV, MAX_STEHFEST_TERMS, MAX_TERMS, MIN_MEAN_SCV,
};

/// A broken rule, with the value that broke it.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields hold")]
pub enum Error {
    /// The arrival rate is negative or not finite.
    #[error("the arrival rate must be finite and not negative, but is {rate:?}")]
    InvalidArrivalRate { rate: f64 },
    /// The service rate is negative or not finite.
    #[error("the service rate must be finite and not negative, but is {rate:?}")]
    InvalidServiceRate { rate: f64 },
    /// The two rates add up to zero, or to something that `f64` cannot hold or divide by.
    #[error("the two rates must add up to a positive, normal number, but add up to {rate:?}")]
    InvalidTotalRate { rate: f64 },
    /// The squared coefficient of variation of arrivals is out of range.
    #[error("the arrival SCV must lie between 0 and {MAX_SCV:e}, but is {scv:?}")]
    InvalidArrivalScv { scv: f64 },
    /// The squared coefficient of variation of service is out of range.
    #[error("the service SCV must lie between 0 and {MAX_SCV:e}, but is {scv:?}")]
    InvalidServiceScv { scv: f64 },
    /// The queue is deterministic, or all but: the mean SCV is below [`MIN_MEAN_SCV`].
    #[error(
        "a diffusion cannot have zero variance: the mean of the two SCVs, weighted by \
         their rates, must be at least {MIN_MEAN_SCV:e}, but is {scv:?}"
    )]
    ZeroVariance { scv: f64 },
    /// The capacity is zero or above [`MAX_CAPACITY`].
    #[error("the capacity must lie between 1 and {MAX_CAPACITY}, but is {capacity}")]
    InvalidCapacity { capacity: usize },
    /// The capacity is above [`MAX_LISTED_CAPACITY`].
    #[error("whole packets are listed up to a capacity of {MAX_LISTED_CAPACITY}, not {capacity}")]
    TooManyToList { capacity: usize },
    /// A mean holding time is out of all proportion to the rates.
    #[error("a mean holding time of {mean:?} is too far from the time between two events")]
    InvalidHoldingMean { mean: f64 },
    /// The initial level lies outside the barriers.
    #[error("the initial level must lie between 0 and the capacity {capacity}, but is {initial:?}")]
    InvalidInitial {
        /// The level asked for.
        initial: f64,
        /// The queue's capacity.
        capacity: usize,
    },
    /// A time is negative or not finite.
    #[error("the time must be finite and not negative, but is {time:?}")]
    InvalidTime { time: f64 },
    /// A distribution was asked for its value at NaN.
    #[error("the argument of a distribution must be a number, but is NaN")]
    NotANumber,
    /// A probability lies outside [0, 1].
    #[error("a probability must lie between 0 and 1, but is {value:?}")]
    InvalidProbability { value: f64 },
    /// An inversion was asked for at time zero, where every node lies at infinity.
    #[error("a Laplace transform can be inverted only at a positive time, not at zero")]
    InversionAtZero,
    /// A transform returned NaN or an infinity, or overflowed the sum.
    #[error("the transform is not finite, or too large to sum, at s = {point}")]
    TransformNotFinite { point: Complex64 },
    /// Stehfest's method was given an odd or unusable number of terms.
    #[error(
        "Stehfest's method takes an even number of terms from 4 to {MAX_STEHFEST_TERMS}, not {terms}"
    )]
    InvalidStehfestTerms { terms: usize },
    /// Euler's method was given too few or too many terms.
    #[error("Euler's method takes from 20 to {MAX_TERMS} terms, not {terms}")]
    InvalidEulerTerms { terms: usize },
    /// An inverter has no nodes, or one that the queue's transform is not defined at.
    #[error("an inverter for a queue needs finite nodes, all with a positive real part")]
    InvalidNodes,
    /// Resolving the law would take more than [`MAX_TERMS`] terms.
    #[error("the front is too sharp: it needs {terms} terms, and the limit is {MAX_TERMS}")]
    FrontTooSharp { terms: usize },
    /// Rounding would swamp the answer, because the time spans too many crossings of the buffer.
    #[error("the time {time:?} is too long to invert at; use the stationary law")]
    TimeTooLong { time: f64 },
    /// A moment or quantile of the time to overflow is beyond `f64`.
    #[error("the buffer fills so rarely, if ever, that the time is beyond the range of f64")]
    OverflowTooRare,
}

pub(crate) fn check_argument(x: f64) -> Result<(), Error> {
    if x.is_nan() {
        return Err(Error::NotANumber);
    }
    Ok(())
}

pub(crate) fn check_probability(probability: f64) -> Result<(), Error> {
    if !(0.0..=1.0).contains(&probability) {
        return Err(Error::InvalidProbability { value: probability });
    }
    Ok(())
}

pub(crate) fn check_time(time: f64) -> Result<(), Error> {
    if !(0.0..f64::INFINITY).contains(&time) {
        return Err(Error::InvalidTime { time });
    }
    Ok(())
}

pub(crate) fn check_listable(capacity: usize) -> Result<(), Error> {
    if capacity > MAX_LISTED_CAPACITY {
        return Err(Error::TooManyToList { capacity });
    }
    Ok(())
}
