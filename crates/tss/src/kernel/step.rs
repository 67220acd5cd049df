//! What a kernel is given, and what it returns.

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
    pub(super) fn settle(&self, lost: f64, held: f64) -> Outcome {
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
