//! Exact loss and delay of the finite-buffer PH/PH/1/N queue.
//!
//! ```
//! use phph1n::{PhaseType, Queue};
//!
//! let arrivals = PhaseType::from_moments([1.25, 9.0, 150.0])?;
//! let service = PhaseType::erlang(10, 1.0)?;
//! let queue = Queue::new(arrivals, service, 80)?;
//! assert!((queue.solve()?.loss_probability() - 5.41e-5).abs() < 1e-7);
//! assert_eq!(queue.smallest_capacity(1e-6)?.capacity(), 120);
//! # Ok::<(), phph1n::Error>(())
//! ```
//!
//! # Conventions
//!
//! - One server takes requests first come, first served.
//! - The capacity N counts the request in service, and so do the states 0 to N.
//! - The load is the offered one, and may pass 1.
//! - Wait and sojourn are those of accepted requests. The wait ends when service begins.
//! - Times are in the unit of the two distributions.
//! - [`Queue::solve`] never subtracts, so probabilities keep their relative accuracy down to
//!   1e-280. Smaller ones may come out as 0.
//!
//! [`Queue::modulated`] takes correlated arrivals, [`Iteration`] is the method of Brandwajn and
//! Begin, and [`Replay`] runs a recorded trace through the same queue.
//!
//! # Features
//!
//! `serde` stores and loads a [`Queue`].

mod crossings;
mod direct;
mod error;
mod iteration;
mod level;
mod matrix;
mod progress;
mod queue;
mod replay;
mod search;
mod sizing;
mod solution;
#[cfg(feature = "serde")]
mod stored;
mod waiting;

pub use direct::Losses;
pub use error::Error;
pub use iteration::{Iteration, IterativeSolution};
pub use phasetype::{self, ArrivalProcess, Countdown, PhaseType};
pub use progress::Progress;
pub use queue::{Overflow, Queue};
pub use replay::{Replay, ReplayOutcome};
pub use sizing::{Sizing, Target};
pub use solution::Solution;

/// The largest capacity of a queue, and the end of a search for one.
pub const MAX_CAPACITY: usize = 10_000_000;

/// The largest product of arrival phases and service phases with renewal arrivals.
pub const MAX_LEVEL_STATES: usize = 1 << 18;

/// The largest product of arrival phases and service phases with modulated arrivals.
pub const MAX_MODULATED_STATES: usize = 1 << 12;

/// The most numbers that the iteration may keep: twice the capacity times the summed phases.
pub const MAX_ITERATION_VALUES: usize = 1 << 27;

/// The most states that a waiting-time distribution may start from: requests found times phases.
pub const MAX_WAITING_STATES: usize = 1 << 22;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
