//! The engine against closed forms, a packet-level simulator and ns-2.

mod algebra;
mod conservation;
mod ensemble;
mod extension;
mod networks;
mod packet_level;
mod queues;
mod refusals;
mod routes;
mod tcp;

#[cfg(feature = "serde")]
mod agreement;
#[cfg(feature = "serde")]
mod band;
#[cfg(feature = "serde")]
mod files;
