use super::MAX_BRANCHES;

/// Why there is no fit.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields hold")]
pub enum Error {
    /// The input breaks a rule of all distributions, or the fit would.
    #[error(transparent)]
    Distribution(#[from] crate::Error),

    #[error("weight {index} is {value:?}, but weights must be finite and not negative")]
    InvalidWeight { index: usize, value: f64 },

    #[error("no sample is above zero and has a weight above zero")]
    NoPositiveSample,

    #[error("{branches} branches are more than the limit of {MAX_BRANCHES}")]
    TooManyBranches { branches: usize },

    #[error("some samples are zero, where only a branch of one phase has any density")]
    ZerosNeedExponential,

    #[error("the log-likelihood still rose by {gain:e} a step after {steps} steps")]
    NotConverged { steps: usize, gain: f64 },

    #[error("a Weibull tail is heavy only for a shape of at most 1, not {shape:?}")]
    LightTail { shape: f64 },

    #[error("the tail must be followed down to a probability from 1e-100 to 0.1, not {value:?}")]
    InvalidDepth { value: f64 },

    #[error("the survival function is {value:?} at {x:?}, but must fall from 1 to 0")]
    InvalidSurvival { x: f64, value: f64 },

    #[error("the fit was cancelled")]
    Cancelled,
}
