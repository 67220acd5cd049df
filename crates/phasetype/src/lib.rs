//! Phase-type distributions, Markovian arrival processes and their fitting.
//!
//! ```
//! use phasetype::PhaseType;
//!
//! // The fewest phases that have these three raw moments.
//! let gaps = PhaseType::from_moments([1.25, 9.0, 150.0])?;
//! assert_eq!(gaps.phases(), 2);
//! assert!((gaps.scv() - 4.76).abs() < 1e-12);
//!
//! let rare = gaps.quantile(0.999)?;
//! assert!((gaps.survival(rare)? - 0.001).abs() < 1e-15);
//! # Ok::<(), phasetype::Error>(())
//! ```
//!
//! # Conventions
//!
//! - A phase-type time is how long a Markov chain takes to leave its phases. There is no
//!   mass at zero. A [`PhaseType`] is *acyclic*: no phase can be visited twice. The phases of
//!   a [`GeneralPhaseType`] may form cycles.
//! - Time has no unit of its own: rates are per whatever unit the means are in.
//! - Moments are raw, `E[X^k]`. The SCV is the variance over the squared mean.
//! - Phases are numbered from 0, in errors too.
//! - Probabilities are computed without subtraction, so the smallest keep their
//!   relative accuracy down to about 1e-280.
//!
//! # Features
//!
//! `serde` stores either distribution as `{"initial": […], "generator": [[…]]}`, and an
//! [`ArrivalProcess`] as `{"hidden": [[…]], "arrivals": [[…]]}`.

mod algebra;
mod canonical;
mod check;
mod countdown;
mod dense;
mod distribution;
mod elimination;
mod error;
mod evaluation;
mod families;
pub mod fit;
mod general;
mod matching;
mod matrices;
mod modulated;
mod moments;
mod parts;
mod process;
mod progress;
mod sample_moments;
mod sampling;
#[cfg(feature = "serde")]
mod stored;
mod transform;
mod transition;

pub use countdown::Countdown;
pub use distribution::PhaseType;
pub use error::Error;
pub use general::GeneralPhaseType;
pub use matching::MomentFit;
pub use modulated::ModulatedFit;
pub use nalgebra;
pub use num_complex::Complex64;
pub use process::{ArrivalProcess, Gaps};
pub use progress::Progress;
pub use rand;
pub use sample_moments::SampleMoments;
pub use transition::Transition;

/// The most phases that a distribution may have.
pub const MAX_PHASES: usize = 2048;

/// The most phases that an arrival process may have.
pub const MAX_PROCESS_PHASES: usize = 512;

/// The highest rate of a phase. With [`MIN_RATE`] it keeps moments within `f64`.
pub const MAX_RATE: f64 = 1e50;

/// The lowest rate of a phase.
pub const MIN_RATE: f64 = 1e-50;

/// How far probabilities may miss a sum of 1 and still be taken as rounded, and rescaled.
pub const ROUNDING_TOLERANCE: f64 = 1e-4;

/// The most arithmetic operations that one probability or quantile may take.
pub const MAX_OPERATIONS: f64 = 1e10;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
