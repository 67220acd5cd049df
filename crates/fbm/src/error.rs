use crate::{MAX_BUFFERS, MAX_PATHS, MAX_SERIES, MAX_STEPS, MAX_THREADS, MIN_SERIES};

/// Why a model was refused or a computation stopped.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields hold")]
pub enum Error {
    /// The Hurst parameter lies outside (0, 1].
    #[error("the Hurst parameter must be above 0 and at most 1, not {hurst:?}")]
    InvalidHurst { hurst: f64 },
    /// The mean input is not positive and finite.
    #[error("the mean input must be positive and finite, not {mean:?}")]
    InvalidMean { mean: f64 },
    /// The standard deviation of the input is not positive and finite.
    #[error("sigma must be positive and finite, not {sigma:?}")]
    InvalidSigma { sigma: f64 },
    /// The service rate is negative or not finite.
    #[error("the service rate must be finite and not negative, not {rate:?}")]
    InvalidRate { rate: f64 },
    /// The server is no faster than the mean input.
    #[error("the service rate {rate:?} must exceed the mean input {mean:?}")]
    Unstable {
        /// The mean input per step.
        mean: f64,
        /// The service per step.
        rate: f64,
    },
    /// A quantity is so far from σ that their ratio cannot be computed with.
    #[error("{value:?} and sigma {sigma:?} are more than 100 orders of magnitude apart")]
    OutOfScale {
        /// The mean, the spare rate or the buffer.
        value: f64,
        /// The standard deviation of the input per step.
        sigma: f64,
    },
    /// A buffer or level is negative or not finite.
    #[error("the buffer must be finite and not negative, not {buffer:?}")]
    InvalidBuffer { buffer: f64 },
    /// There are no buffers, or more than [`MAX_BUFFERS`].
    #[error("a simulation takes 1 to {MAX_BUFFERS} buffers, not {buffers}")]
    BufferCount { buffers: usize },
    /// The initial workload does not fit in the buffer.
    #[error("the initial workload must be finite and between 0 and the buffer, not {workload:?}")]
    InvalidWorkload { workload: f64 },
    /// A target probability lies outside (0, 1).
    #[error("the target probability must be above 0 and below 1, not {target:?}")]
    InvalidTarget { target: f64 },
    /// No finite rate or buffer meets the target.
    #[error("no finite value brings the overflow probability down to {target:?}")]
    Unreachable { target: f64 },
    /// A path has no steps, or more than [`MAX_STEPS`].
    #[error("a path must have 1 to {MAX_STEPS} steps, not {steps}")]
    InvalidSteps { steps: usize },
    /// The output does not hold a whole number of paths.
    #[error("an output of {length} values does not hold whole paths of {steps} steps")]
    OutputLength {
        /// The length of the output.
        length: usize,
        /// The length of one path.
        steps: usize,
    },
    /// The circulant has an eigenvalue that is negative beyond rounding.
    #[error("the circulant embedding has the negative eigenvalue {value:?}")]
    NegativeEigenvalue { value: f64 },
    /// The warm-up leaves no step to measure.
    #[error("a warm-up of {warmup} steps leaves nothing of a path of {steps}")]
    WarmupTooLong {
        /// The steps to discard.
        warmup: usize,
        /// The length of a path.
        steps: usize,
    },
    /// There are too few paths for an interval, or more than [`MAX_PATHS`].
    #[error("an estimate takes 2 to {MAX_PATHS} paths, not {paths}")]
    InvalidPaths { paths: u64 },
    /// There are no threads, or more than [`MAX_THREADS`].
    #[error("the number of threads must be 1 to {MAX_THREADS}, not {threads}")]
    InvalidThreads { threads: usize },
    /// Overflow builds up over more steps than can be simulated.
    #[error("overflow builds up over {steps:.1e} steps, which is too many to simulate")]
    HorizonTooLong { steps: f64 },
    /// The progress callback asked to stop.
    #[error("the run was cancelled")]
    Cancelled,
    /// A series has no values.
    #[error("the series is empty")]
    EmptySeries,
    /// A series to fit is shorter than [`MIN_SERIES`] or longer than [`MAX_SERIES`].
    #[error("a series to fit must have {MIN_SERIES} to {MAX_SERIES} values, not {length}")]
    SeriesLength { length: usize },
    /// A value of a series is not a number, or beyond ±10²⁵⁰.
    #[error("the series has {value:?} at index {index}, where a number within ±1e250 is needed")]
    InvalidSample {
        /// The position, counted from 0.
        index: usize,
        /// The value there.
        value: f64,
    },
    /// A series to fit does not vary.
    #[error("the series is constant, so it has no Hurst parameter")]
    ConstantSeries,
}
