//! From a packet trace to the buffer, the loss or the link rate that it needs.
//!
//! ```
//! use sizing::Question;
//!
//! # // Fifty packets of 1,000 bytes within 5 ms, ten times a second.
//! # let time = |n: u32| f64::from(n / 50) * 0.1 + f64::from(n % 50) * 1e-4;
//! # let table: String = (0..20_000).map(|n| format!("{:.4} 1000\n", time(n))).collect();
//! # let file = table.as_bytes();
//! let traffic = traces::read(file)?.repair()?; // a `File` with a capture or a table in it
//! let question = Question::buffer("16Mbps".parse()?, 1e-3)?;
//! let answer = sizing::size(&traffic, question)?;
//! answer.findings.iter().for_each(|finding| eprintln!("{finding}"));
//! assert_eq!((answer.capacity, answer.capacity_bytes), (41, Some(41_000)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Conventions
//!
//! - The link sends packets first in, first out, and starts empty.
//! - A capacity counts the packet being sent, in a buffer of bytes with all its bytes.
//! - A packet that arrives just as another leaves finds that place free. Times are compared as
//!   whole numbers, so rounding never decides this.
//! - Loss is the share of packets lost, also in a buffer of bytes.
//! - Where the trace would lose ten packets or more, the answer is its replay. For rarer losses
//!   it is extrapolated from the peaks of the trace's highest busy periods.
//! - What an answer cannot be relied on for is in its [`cautions`](Answer::cautions), and what is
//!   wrong with the trace in the [`findings`](Recommendation::findings).
//!
//! [`bursts`] lists the worst bursts with their flows, and [`intervals`] the rate over time. A
//! [`Model`] answers the same questions from an exact queue, and a [`Comparison`] says where two
//! such models disagree with the replay.
//!
//! # Features
//!
//! `parallel`, on by default, uses a second thread. The results are the same without it.

mod answer;
mod bursts;
mod caution;
mod comparison;
mod counter;
mod curve;
mod delay;
mod error;
mod hurst;
mod intervals;
mod link;
mod lowest_link;
mod margin;
mod model;
mod offered;
mod outcome;
mod peaks;
mod point;
mod profile;
mod progress;
mod question;
mod recommendation;
mod replay;
mod search;
mod smallest;
mod tail;
mod threads;
mod units;

pub use answer::Answer;
pub use bursts::{Burst, bursts};
pub use caution::Caution;
pub use comparison::Comparison;
pub use curve::{LossCurve, capacities_around};
pub use delay::Delay;
pub use error::Error;
pub use hurst::hurst;
pub use intervals::{Interval, intervals};
pub use link::{Link, Overhead};
pub use model::{Model, Shortfall};
pub use point::Point;
pub use progress::Progress;
pub use question::{Buffer, Question};
pub use recommendation::{Recommendation, size, size_with_progress};
pub use units::ParseError;
pub use {fbm, traces};

/// The most packets that a given buffer may hold.
pub const MAX_CAPACITY: usize = phph1n::MAX_CAPACITY;

/// The most [`intervals`] that a trace is cut into.
pub const MAX_INTERVALS: usize = 10_000_000;

/// The most that a trace may be sped up or slowed down.
pub const MAX_SCALE: f64 = 1e12;

/// The least and the most bits or packets a second of a link.
pub const LINK_RATES: std::ops::RangeInclusive<f64> = 1e-30..=1e30;

/// A loss that rests on fewer lost packets than this is an extrapolation.
pub const FEWEST_LOSSES: usize = 10;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
