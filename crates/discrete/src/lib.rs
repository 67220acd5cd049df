//! Exact loss and delay of a link that sends one byte a slot from a buffer counted in bytes.
//!
//! ```
//! use discrete::{Arrivals, Queue};
//!
//! let arrivals = Arrivals::new(0.95, 10)?; // load, bytes in a packet
//! let solution = Queue::new(arrivals, 100)?.solve()?;
//! assert!((solution.loss_probability() - 0.025_515_545_7).abs() < 1e-10);
//! assert!((solution.mean_bytes() - 38.363_683_8).abs() < 1e-7);
//! # Ok::<(), discrete::Error>(())
//! ```
//!
//! [`Arrivals::mix`] takes several packet sizes, [`Solution::delay`] gives the distribution of the
//! delay, [`Queue::smallest_buffer`] sizes the buffer, and [`continuous`] has the M/D/1/k queue.
//!
//! # Conventions
//!
//! This is the Geo/D/1/k queue of S. T. Mirtchev and R. Goleva, "A Discrete Time Queueing Model
//! with a Constant Packet Size". Time runs in slots. In each slot one byte leaves, if there is one;
//! then a packet arrives with probability p, and is dropped whole unless it fits. The `buffer` k
//! counts the waiting bytes, so the system holds k + 1 with the byte in service. The state is the
//! number of bytes in the system at the end of a slot.
//!
//! Nothing is subtracted on the way to a probability, so each keeps its relative accuracy down to
//! about 10⁻²⁹⁰.
//!
//! # Features
//!
//! - `serde`: models and results serialize, and models are validated as they are read.

mod arrivals;
pub mod continuous;
mod cuts;
mod delay;
mod error;
mod growth;
mod levels;
mod limits;
mod queue;
mod search;
mod sizing;
mod solution;
mod weights;

pub use arrivals::Arrivals;
pub use delay::Delay;
pub use error::Error;
pub use limits::{MAX_BUFFER, MAX_OPERATIONS, MAX_PACKET_BYTES, MAX_SIZES};
pub use queue::Queue;
pub use sizing::Sizing;
pub use solution::{SizeClass, Solution};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
