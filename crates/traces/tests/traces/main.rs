//! The readers and repairs, on captures and tables that are made here.

mod compression;
mod filters;
mod lookalikes;
mod offload;
mod pieces;
mod robustness;
mod sound;
mod streams;
mod support;
mod timing;
mod units;
