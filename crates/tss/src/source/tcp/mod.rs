//! One TCP for every congestion control: sending, loss recovery and the timers.

mod connection;
mod control;
mod cumulative;
mod effect;
mod host;
mod hystart;
mod offload;
mod rate;
mod receiver;
mod receiving;
mod recovery;
mod reduction;
mod selective;
mod sending;
mod stack;
mod stepping;
mod timer;
mod waking;

pub use connection::Tcp;
pub use control::{Acknowledgment, Congestion, CongestionControl, Window};
pub(super) use effect::DUPLICATE_THRESHOLD;
pub(crate) use offload::{PACING_GAIN, burst_packets};
pub use stack::Stack;
pub(super) use stepping::tcp_source;
