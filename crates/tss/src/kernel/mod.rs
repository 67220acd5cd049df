//! One step of one queue: from its arrivals and service to its losses and next length.

mod bridge;
mod laplace;

pub(crate) use bridge::bridge;
pub(crate) use laplace::Laplace;

/// How a link's next queue is drawn.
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

/// The counts of a step, already drawn.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Step {
    pub held: u64,
    pub limit: u64,
    pub arrivals: u64,
    pub arrival_scv: f64,
    pub service: u64,
    pub mean_service: f64,
    pub service_scv: f64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Outcome {
    pub lost: u64,
    pub held: u64,
}

impl Step {
    /// The outcome nearest to the one drawn that conserves packets.
    ///
    /// Departures, which are whatever is neither lost nor held, lie between zero and the service.
    fn settle(&self, lost: i64, held: i64) -> Outcome {
        let present = self.held + self.arrivals;
        let lost = (lost.max(0) as u64)
            .max(present.saturating_sub(self.service + self.limit))
            .min(self.arrivals);
        let kept = present - lost;
        let held = (held.max(0) as u64)
            .max(kept.saturating_sub(self.service))
            .min(kept)
            .min(self.limit);
        Outcome { lost, held }
    }
}
