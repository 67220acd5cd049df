//! One step of one queue: from its arrivals and service to its losses and next length.

mod bridge;
mod laplace;
mod step;

pub(crate) use bridge::{bridge, bridge_with_variance};
pub(crate) use laplace::Laplace;
pub(crate) use step::Step;

/// How a link's next queue is drawn when its arrivals come at random.
///
/// Packets whose times are known, such as those of TCP, are queued in their order by either.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum Kernel {
    /// From the extremes of a Brownian bridge between the step's counts.
    #[default]
    Bridge,
    /// From the transient law of the diffusion with holding barriers, by Laplace inversion.
    /// This is the dissertation's kernel, and far slower.
    Laplace,
}
