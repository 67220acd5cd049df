//! Long-range dependent traffic and the fluid queue that it feeds.
//!
//! ```
//! use fbm::{Bridge, Queue, Traffic};
//!
//! let traffic = Traffic::new(0.8, 0.8, 0.1)?; // H, mean, σ
//! let queue = Queue::new(traffic, 1.0)?;
//! let overflow = Bridge::new(queue, 10.0)?.with_paths(2000).run()?;
//! assert!((overflow.mean() / 1.13e-12 - 1.0).abs() < 0.1);
//! # Ok::<(), fbm::Error>(())
//! ```
//!
//! | to | use |
//! |---|---|
//! | estimate overflow, however rare | [`Bridge`] |
//! | count overflow and loss for many buffers | [`Ensemble`] |
//! | size a link or a buffer by formula | [`Queue::smallest_buffer`], [`Traffic::smallest_rate`] |
//! | size them, checked by the estimator | [`Bridge::sufficient_buffer`], [`Bridge::sufficient_rate`] |
//! | get the mean, σ and H of a series | [`Fit::whittle`], [`VarianceTime`] |
//! | draw fractional noise or motion | [`CirculantEmbedding`], [`MidpointDisplacement`] |
//! | feed a queue your own series | [`Replay`] |
//!
//! # Conventions
//!
//! Time runs in steps. The mean, σ and the service rate are volumes per step, and a buffer is a
//! volume, all in one unit of your choice. *Overflow* is the share of the time that a queue with an
//! infinite buffer holds more than the buffer. *Loss* is the share of the volume that a queue with
//! that finite buffer drops.
//!
//! The model is that of O. V. Lukashenko and M. Nasadkin, "Simulation of the fluid system with
//! long-range dependent input".
//!
//! # Features
//!
//! - `parallel` (default): simulations use several threads.
//! - `serde`: models and results serialize, and models are validated as they are read.

mod barrier;
mod bridge;
mod check;
mod ensemble;
mod error;
mod estimate;
mod fit;
mod generator;
mod normal;
mod progress;
mod queue;
mod replay;
mod replicator;
mod simd;
mod special;
mod tally;
mod traffic;
mod warning;

pub use rand;
/// A seedable generator to draw paths with. Any other [`rand::Rng`] does as well.
pub use rand_chacha::ChaCha8Rng;

pub use bridge::{Bridge, Sizing};
pub use ensemble::{BufferOutcome, Ensemble, GeneratorKind};
pub use error::Error;
pub use estimate::Estimate;
pub use fit::{Anomaly, AnomalyKind, Fit, Misfit, VarianceTime};
pub use generator::{CirculantEmbedding, Generator, MidpointDisplacement, Scratch, autocovariance};
pub use progress::Progress;
pub use queue::Queue;
pub use replay::{Replay, ReplayOutcome};
pub use traffic::Traffic;
pub use warning::Warning;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

/// The most steps in a path. An exact simulation of this length needs about 1.5 GB.
pub const MAX_STEPS: usize = 1 << 24;

/// The most paths in one run.
pub const MAX_PATHS: u64 = 1_000_000_000;

/// The most buffers in one [`Ensemble`].
pub const MAX_BUFFERS: usize = 10_000;

/// The most threads in one run.
pub const MAX_THREADS: usize = 1024;

/// The fewest values in a series to fit.
pub const MIN_SERIES: usize = 32;

/// The most values in a series to fit.
pub const MAX_SERIES: usize = 10_000_000;
