//! The engine against closed forms, a packet-level simulator and measurements of its peers.

mod algebra;
mod conservation;
mod control;
mod discipline;
mod ensemble;
mod extension;
mod feedback;
mod hardware;
mod invariance;
mod management;
mod networks;
mod packet_level;
mod queues;
mod refusals;
mod rfc;
mod routes;
mod stack;
mod steering;
mod sweep;
mod tcp;
mod topology;
mod workloads;

#[cfg(feature = "serde")]
mod agreement;
#[cfg(feature = "serde")]
mod band;
#[cfg(feature = "serde")]
mod files;
