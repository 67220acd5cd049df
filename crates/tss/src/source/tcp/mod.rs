//! One TCP for every congestion control: sending, loss recovery and the retransmission timer.

mod connection;
mod control;
mod cumulative;
mod progress;
mod rate;
mod recovery;
mod selective;
mod stepping;
mod timer;

pub use connection::Tcp;
pub use control::{Acknowledgment, Congestion, CongestionControl, Window};
pub(super) use stepping::tcp_source;
