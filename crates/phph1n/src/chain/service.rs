//! The phases of one server.

use phasetype::{GeneralPhaseType, Transition};

use super::nonzero;
use crate::model::distinct_chains;

/// The phases of all service distributions together.
#[derive(Debug, Clone, Default)]
pub(crate) struct ServicePhases {
    pub rates: Vec<f64>,
    pub exit_rates: Vec<f64>,
    pub transitions: Vec<Transition>,
    /// The probability of starting in a service phase, by that phase and then by arrival phase.
    pub starts: Vec<f64>,
}

impl ServicePhases {
    pub fn new(services: &[GeneralPhaseType], arrival_phases: usize) -> Self {
        let (chains, offsets) = distinct_chains(services);
        let mut all = Self::default();
        for chain in chains {
            let offset = all.rates.len();
            let shifted = |t: &Transition| Transition {
                from: t.from + offset,
                to: t.to + offset,
                rate: t.rate,
            };
            all.transitions
                .extend(chain.transitions().iter().map(shifted));
            all.rates.extend(chain.rates());
            all.exit_rates.extend(chain.exit_rates());
        }
        all.starts = vec![0.0; all.rates.len() * arrival_phases];
        for (arrival_phase, (service, offset)) in services
            .iter()
            .zip(offsets)
            .cycle()
            .take(arrival_phases)
            .enumerate()
        {
            for (phase, share) in nonzero(service.initial()) {
                all.starts[(offset + phase) * arrival_phases + arrival_phase] = share;
            }
        }
        all
    }

    pub fn phases(&self) -> usize {
        self.rates.len()
    }

    /// The probability of starting in this phase, by arrival phase.
    pub fn starts_in(&self, phase: usize) -> &[f64] {
        let arrival_phases = self.starts.len() / self.phases();
        &self.starts[phase * arrival_phases..][..arrival_phases]
    }

    /// Whether the arrival phase decides how a service starts.
    pub fn is_modulated(&self) -> bool {
        let varies = |shares: &[f64]| shares.iter().any(|&share| share != shares[0]);
        (0..self.phases()).any(|phase| varies(self.starts_in(phase)))
    }
}
