//! Timestep stochastic simulation of TCP and UDP networks.
//!
//! Describe a [`Scenario`], then run an [`Ensemble`] of replications for its statistics, or
//! advance one [`Simulation`] by hand. The cost depends on flows, links and steps, and not on
//! the number of packets.
//!
//! ```
//! use tss::{Ensemble, FlowGroup, Link, Rate, Route, Scenario, Udp};
//!
//! // M/M/1 at load 0.8, where 3.2 packets wait on average.
//! let link = Link::new("a", "b", Rate::PacketsPerSecond(1000.0), 100).with_service_scv(1.0);
//! let poisson = FlowGroup::new("poisson", Udp::new(800.0, 1.0)?, Route::path(["a", "b"]));
//! let scenario = Scenario::builder(300.0).with_link(link).with_group(poisson).build()?;
//!
//! let summary = Ensemble::new(&scenario).with_replications(10).run()?;
//! assert!((summary.link("a->b")?.mean_queue().mean() - 3.2).abs() < 0.2);
//! # Ok::<(), tss::Error>(())
//! ```
//!
//! # Conventions
//!
//! - Times are in seconds and rates in packets a second. All packets have one size.
//! - A link is one-way and is named `"from->to"`. Its queue counts waiting packets, without the
//!   one in transmission, and its buffer is the limit of that.
//! - Acknowledgments return after a fixed delay, without loss or queueing.
//! - `scv` is the squared coefficient of variation: 0 is constant, 1 is exponential.
//!
//! For today's hosts put a TCP on [`Stack::linux`]. [`Sweep`] finds the buffer that a link needs.
//!
//! To add a TCP implement [`CongestionControl`], for any other protocol [`Source`], and for active
//! queue management [`Discipline`].

pub mod algebra;
pub mod topology;

mod batch;
mod bounds;
mod check;
mod discipline;
mod engine;
mod ensemble;
mod error;
mod histogram;
mod kernel;
mod limits;
mod plan;
mod random;
mod routing;
mod scenario;
mod source;
#[cfg(feature = "serde")]
mod version;
mod warning;

pub use rand;

pub use discipline::{
    Codel, Departures, Discipline, DropTail, FqCodel, Offer, Pie, Red, StepMark, Verdict,
};
pub use engine::{FlowState, LinkState, Simulation};
pub use ensemble::{
    Ensemble, Estimate, GroupSummary, LinkSummary, Probe, Progress, Series, Shard,
    SizeClassSummary, Summary, Sweep, SweepCurve, SweepPoint, TransferSummary,
};
pub use error::Error;
pub use kernel::Kernel;
pub use limits::*;
pub use scenario::{
    FlowGroup, Link, Rate, Route, Scenario, ScenarioBuilder, TransferSize, Transfers,
};
pub use source::{
    Acknowledgment, AdaptiveUdp, Bbr, Congestion, CongestionControl, Cubic, Dctcp, Feedback,
    NewReno, Source, Stack, Tcp, Traffic, Udp, Window,
};
pub use warning::Warning;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
