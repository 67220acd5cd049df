//! Exact loss and delay of queues with phase-type times, from PH/PH/1/N to many servers with
//! abandonment.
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
//! - The servers take requests first come, first served, from one line.
//! - The capacity N counts the requests in service, and so do the states 0 to N.
//! - The load is the offered one, on each server. It may pass 1 unless the queue can grow without
//!   end.
//! - Wait and sojourn are those of accepted requests. The wait ends when service begins or the
//!   request abandons.
//! - Times are in the unit of the two distributions.
//! - [`Queue::solve`] never subtracts, so probabilities keep their relative accuracy down to
//!   1e-280. Smaller ones may come out as 0.
//!
//! [`Queue::general`] takes correlated arrivals, cyclic distributions and constant service, and
//! leads on to several servers, abandonment and an infinite capacity. [`Iteration`] is the method
//! of Brandwajn and Begin, and [`Replay`] runs a recorded trace through a single server.
//!
//! # Features
//!
//! `serde` stores and loads a [`Queue`].

mod chain;
mod constant;
mod direct;
mod doublings;
mod error;
mod iteration;
mod limits;
mod losses;
mod matrix;
mod model;
mod progress;
mod queue;
mod replay;
mod search;
mod settling;
mod shares;
mod sizing;
mod solution;
mod solve;
#[cfg(feature = "serde")]
mod stored;
mod tally;
mod target;
mod waiting;
mod weights;

pub use error::Error;
pub use iteration::{Iteration, IterativeSolution};
pub use limits::{
    MAX_BUSY_STATES, MAX_CAPACITY, MAX_COUNT_STATES, MAX_ITERATION_VALUES, MAX_LEVEL_STATES,
    MAX_MODULATED_STATES, MAX_SERVER_STATES, MAX_WAITING_STATES,
};
pub use losses::Losses;
pub use model::{Arrivals, Service};
pub use phasetype::{self, ArrivalProcess, Countdown, GeneralPhaseType, PhaseType};
pub use progress::Progress;
pub use queue::{Overflow, Queue};
pub use replay::{Replay, ReplayOutcome};
pub use search::Sizing;
pub use solution::Solution;
pub use target::Target;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
