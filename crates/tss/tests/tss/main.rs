//! The engine against closed forms, a packet-level simulator and ns-2.

mod algebra;
mod conservation;
mod control;
mod discipline;
mod ensemble;
mod extension;
mod feedback;
mod invariance;
mod networks;
mod packet_level;
mod queues;
mod refusals;
mod rfc;
mod routes;
mod steering;
mod tcp;

#[cfg(feature = "serde")]
mod agreement;
#[cfg(feature = "serde")]
mod band;
#[cfg(feature = "serde")]
mod files;
