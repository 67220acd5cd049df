//! BBR, version 1 (Cardwell and others, 2016), with the constants of Linux.

mod control;
mod estimates;
mod policer;

pub use control::Bbr;
