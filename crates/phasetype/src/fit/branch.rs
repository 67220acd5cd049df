use crate::PhaseType;

/// One Erlang branch of a mixture.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Branch {
    pub(super) probability: f64,
    pub(super) phases: usize,
    pub(super) rate: f64,
}

impl Branch {
    pub(super) fn new(probability: f64, phases: usize, mean: f64) -> Self {
        Self {
            probability,
            phases,
            rate: phases as f64 / mean,
        }
    }

    /// The branch with the same mean in another number of phases.
    pub(super) fn with_phases(self, phases: usize) -> Self {
        Self::new(self.probability, phases, self.mean())
    }

    /// The probability of taking this branch.
    pub fn probability(&self) -> f64 {
        self.probability
    }

    /// The number of its phases.
    pub fn phases(&self) -> usize {
        self.phases
    }

    /// The rate of each phase.
    pub fn rate(&self) -> f64 {
        self.rate
    }

    /// The mean time through the branch.
    pub fn mean(&self) -> f64 {
        self.phases as f64 / self.rate
    }
}

/// Sorts the branches by mean and mixes them.
pub(super) fn mixture(branches: &mut [Branch]) -> Result<PhaseType, crate::Error> {
    branches.sort_by(|a, b| a.mean().total_cmp(&b.mean()));
    let probabilities: Vec<_> = branches.iter().map(Branch::probability).collect();
    let phases: Vec<_> = branches.iter().map(Branch::phases).collect();
    let rates: Vec<_> = branches.iter().map(Branch::rate).collect();
    PhaseType::hyper_erlang(&probabilities, &phases, &rates)
}
