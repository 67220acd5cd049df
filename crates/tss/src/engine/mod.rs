//! One replication, advanced a step at a time.
//!
//! Packets travel in batches. Groups of senders are gathered into *blocks*, and a batch goes from
//! *stop* to stop: from its block through each link of its path and back. Each stop has an inbox.
//! To follow a packet, read in this order:
//!
//! 1. `source/tcp/sending.rs` sends it in a batch.
//! 2. `engine/group.rs` puts the batch on its path.
//! 3. `engine/link/engine.rs` takes it in at each link, and sends it on.
//! 4. `engine/link/queue.rs` finds its turn there, or that it is lost.
//! 5. `source/tcp/receiving.rs` takes in its acknowledgment.

mod block;
mod completions;
mod group;
mod inbox;
mod link;
mod network;
mod reading;
mod sharing;
mod simulation;
mod state;
mod steering;
mod threads;
mod transfers;

pub(crate) use completions::SizeClass;
pub use simulation::Simulation;
pub use state::{FlowState, LinkState};
