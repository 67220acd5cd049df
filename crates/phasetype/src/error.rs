use crate::{MAX_OPERATIONS, MAX_RATE, MIN_RATE};

/// Why a distribution or process could not be built or evaluated.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields hold")]
pub enum Error {
    #[error("at least one phase is needed")]
    NoPhases,

    #[error("{phases} phases are more than the limit of {limit}")]
    TooManyPhases { phases: usize, limit: usize },

    #[error("{what} must have {expected} entries, not {found}")]
    LengthMismatch {
        what: &'static str,
        expected: usize,
        found: usize,
    },

    #[error("{what} must be positive and finite, not {value:?}")]
    NotPositive { what: &'static str, value: f64 },

    #[error("{what} must be finite and not negative, not {value:?}")]
    Negative { what: &'static str, value: f64 },

    #[error("a probability must lie between 0 and 1, not {value:?}")]
    InvalidProbability { value: f64 },

    #[error("{what} sum to {sum:?}, not 1")]
    ProbabilitySum { what: &'static str, sum: f64 },

    #[error(
        "phase {phase} is left at rate {rate:?}, but a rate must be positive, from {MIN_RATE:e} to {MAX_RATE:e}"
    )]
    InvalidRate { phase: usize, rate: f64 },

    #[error(
        "the rate from phase {from} to phase {to} is {rate:?}, but must be finite and not negative"
    )]
    InvalidTransitionRate { from: usize, to: usize, rate: f64 },

    #[error("there is no phase {phase} among {phases}, counting from 0")]
    UnknownPhase { phase: usize, phases: usize },

    #[error("the rates in row {phase} sum to {sum:?}, which does not balance the diagonal")]
    RowSum { phase: usize, sum: f64 },

    #[error(
        "phases {phases:?} form a cycle, and the distribution must be acyclic; only a GeneralPhaseType may have cycles"
    )]
    Cycle { phases: Vec<usize> },

    #[error("phase {phase} never leads to an arrival or other counted transition")]
    NeverCounts { phase: usize },

    #[error("phase {from} never leads to phase {to}, so the long run depends on the start")]
    Disconnected { from: usize, to: usize },

    #[error(
        "no distribution has these moments: the second is {second:?}, and must exceed the squared mean, {bound:?}"
    )]
    ImpossibleSecondMoment { second: f64, bound: f64 },

    #[error(
        "no distribution without mass at zero has these moments: the third is {third:?}, and must exceed {bound:?}"
    )]
    ImpossibleThirdMoment { third: f64, bound: f64 },

    #[error(
        "the constant {value:?} has no exact phase-type form: use an Erlang with n phases, whose SCV is 1/n"
    )]
    Constant { value: f64 },

    #[error("these moments need more than {limit} phases")]
    OrderAboveLimit { limit: usize },

    #[error("the fit's moment {order} is {reached:?} where {target:?} was asked")]
    MomentMissed {
        order: u32,
        target: f64,
        reached: f64,
    },

    #[error("at least {needed} samples are needed, not {found}")]
    TooFewSamples { needed: usize, found: usize },

    #[error("sample {index} is {value:?}, but samples must be finite and not negative")]
    InvalidSample { index: usize, value: f64 },

    #[error("{what} is not a number")]
    NotANumber { what: &'static str },

    #[error("{what} is beyond the range of floating point")]
    OutOfRange { what: &'static str },

    #[error(
        "this would take about {operations:.0e} operations, more than the limit of {MAX_OPERATIONS:e}"
    )]
    TooMuchWork { operations: f64 },

    #[error("this far into a tail the result is only known to be {value:.1e} ± {error:.0e}")]
    Unresolved { value: f64, error: f64 },

    #[error("phase {phase} never leads to the exit, so the time would not end")]
    NeverEnds { phase: usize },
}
