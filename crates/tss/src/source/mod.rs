//! Senders. They take batches that have come back and give new ones, and know nothing of links.

mod bbr;
mod cubic;
mod dctcp;
mod definition;
mod feedback;
mod flows;
mod reno;
mod sender;
mod stepped;
mod tcp;
mod traffic;
mod udp;

pub use bbr::Bbr;
pub use cubic::Cubic;
pub use dctcp::Dctcp;
pub use definition::Source;
pub use feedback::Feedback;
pub(crate) use flows::{Flows, Totals};
pub use reno::NewReno;
pub(crate) use sender::{Outbox, Period};
pub use tcp::{Acknowledgment, Congestion, CongestionControl, Stack, Tcp, Window};
pub(crate) use tcp::{PACING_GAIN, burst_packets};
pub use traffic::Traffic;
pub use udp::{AdaptiveUdp, Udp};
