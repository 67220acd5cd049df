//! Fits that go beyond moments: to samples by maximum likelihood, and to a heavy tail.
//!
//! | given | call | gives |
//! |---|---|---|
//! | samples, with or without weights | [`HyperErlangFit::new`] | a hyper-Erlang distribution |
//! | the same | [`CoxianFit::new`] | a Coxian distribution, which is at least as likely |
//! | a Pareto, Weibull or lognormal law | [`TailFit::new`] | a hyperexponential distribution |
//! | any survival function | [`TailFit::from_survival`] | a hyperexponential distribution |
//!
//! ```
//! use phasetype::fit::{HyperErlangFit, Samples};
//!
//! // Acknowledgments and full packets.
//! let sizes = Samples::weighted(&[52.0, 64.0, 1400.0, 1500.0], &[10.0, 30.0, 10.0, 50.0])?;
//! let fit = HyperErlangFit::new(&sizes, 10)?;
//! assert_eq!(fit.branches().len(), 2);
//! assert!((fit.branches()[0].probability() - 0.399_998_8).abs() < 1e-7);
//! assert!((fit.distribution().mean() - sizes.mean()).abs() < 1e-9);
//! # Ok::<(), phasetype::fit::Error>(())
//! ```
//!
//! The fits use no random numbers: the same input gives the same result. None promises more
//! moments than the mean; [`MissedMoment`] says which of the first three a fit misses, and
//! [`Warning`] describes that and any other flaw.

mod branch;
mod candidates;
mod coxian;
mod error;
mod heavy_tail;
mod hyper_erlang;
mod limits;
mod missed;
mod observer;
mod samples;
mod tail_fit;
mod warning;

pub use branch::Branch;
pub use coxian::CoxianFit;
pub use error::Error;
pub use heavy_tail::HeavyTail;
pub use hyper_erlang::HyperErlangFit;
pub use limits::{MAX_BRANCHES, MAX_PHASES};
pub use missed::{MissedMoment, Moment};
pub use samples::Samples;
pub use tail_fit::TailFit;
pub use warning::Warning;
