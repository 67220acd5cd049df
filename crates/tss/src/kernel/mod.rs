//! One step of one queue: from its arrivals and service to its losses and next length.

mod bridge;
mod laplace;

pub(crate) use bridge::{bridge, bridge_with_variance};
pub(crate) use laplace::Laplace;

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

/// The counts of a step, or of a part of one, already drawn. They need not be whole.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Step {
    pub held: f64,
    pub limit: f64,
    pub arrivals: f64,
    pub arrival_scv: f64,
    pub service: f64,
    pub mean_service: f64,
    pub service_scv: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Outcome {
    pub lost: f64,
    pub held: f64,
}

impl Step {
    /// The outcome nearest to the one drawn that conserves packets.
    ///
    /// Departures, which are whatever is neither lost nor held, lie between zero and the service.
    fn settle(&self, lost: f64, held: f64) -> Outcome {
        let present = self.held + self.arrivals;
        let lost = lost
            .max(present - self.service - self.limit)
            .clamp(0.0, self.arrivals);
        let kept = present - lost;
        let held = held.max(kept - self.service).min(kept).min(self.limit);
        Outcome {
            lost,
            held: held.max(0.0),
        }
    }
}
