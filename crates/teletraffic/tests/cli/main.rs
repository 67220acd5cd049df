//! Runs the built command as a user would: a module for each subcommand, and for what they share.

mod captures;
mod conventions;
mod fit;
mod flawed;
mod fluid;
mod hurst;
mod inspect;
mod merge;
mod queue;
mod scenario;
mod servers;
mod simulate;
mod size;
mod slotted;
#[cfg(target_os = "linux")]
mod slurm;
mod support;
mod sweep;
mod tables;
mod transient;
