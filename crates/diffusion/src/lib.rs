//! The transient finite-buffer queue as a diffusion, and numerical Laplace inversion.
//!
//! ```
//! use diffusion::Queue;
//!
//! // Rates and squared coefficients of variation of arrivals and service, then the capacity.
//! let queue = Queue::new(1800.0, 1.0, 1900.0, 0.05, 300)?;
//! // Where is a queue that starts empty, 0.05 s later?
//! let solution = queue.solve(0.0, 0.05)?;
//! assert!((solution.empty_probability() - 0.072_531_2).abs() < 1e-7);
//! assert!((solution.cdf(9.734)? - 0.823_066_3).abs() < 1e-7);
//! # Ok::<(), diffusion::Error>(())
//! ```
//!
//! The number in a GI/G/1/K queue is replaced by a Brownian motion on [0, K] with drift
//! λ − μ and variance λ·c_A + μ·c_S per unit of time. It waits when it meets a barrier,
//! then jumps to 1 or K − 1. This is Gelenbe's model, as used in chapter 3 of Kochut's
//! dissertation on timestep stochastic simulation.
//!
//! | question | call |
//! |---|---|
//! | the law at a time, and losses until then | [`Queue::solve`], [`Queue::solve_into`] |
//! | the law in the long run | [`Queue::stationary`] |
//! | the time until the buffer first fills | [`Queue::overflow_time`] |
//! | whether the approximation can be trusted | [`Solution::warnings`], [`Queue::warnings`] |
//! | the inverse of any Laplace transform | [`laplace`] |
//!
//! # Conventions
//!
//! The capacity K counts the packet in service. A level is a real number of packets. Rates
//! and times may be in any unit, if it is the same one. Distribution values are within
//! 1e-8 of the diffusion's own; how close the diffusion is to a real queue is another
//! matter, and it is closest under heavy load. [`Solution::warnings`] says when it may be far.
//!
//! *Empty* stands for the real queue's share of the time empty. *Full* stands for the share of
//! its arrivals that are lost, which is its share of the time full only for Poisson arrivals.

mod barrier;
mod contour;
mod entry;
mod error;
mod gaussian;
mod holding;
mod integrals;
mod lanes;
pub mod laplace;
mod limits;
mod overflow;
mod process;
mod queue;
mod root;
mod simd;
mod solution;
mod solve;
mod stationary;
#[cfg(feature = "serde")]
mod stored;
mod transient;
mod warning;
mod wave;

pub use error::Error;
pub use limits::{MAX_CAPACITY, MAX_LISTED_CAPACITY, MAX_SCV, MAX_TERMS, MIN_MEAN_SCV};
pub use num_complex::Complex64;
pub use overflow::OverflowTime;
pub use phasetype::{self, GeneralPhaseType, PhaseType};
pub use queue::Queue;
pub use rand;
pub use solution::Solution;
pub use stationary::Stationary;
pub use warning::Warning;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
