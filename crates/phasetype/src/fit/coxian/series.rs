//! The parameters of a Coxian distribution.

use nalgebra::DVector;

use crate::{Error, PhaseType, Transition};

#[derive(Debug, Clone, Copy)]
pub(super) struct Phase {
    pub rate: f64,
    /// The probabilities of going on and of ending. Both are kept, since either may be tiny.
    pub onward: f64,
    pub exit: f64,
}

impl Phase {
    /// The phase that goes on and ends in these proportions.
    pub(crate) fn new(rate: f64, onward: f64, exit: f64) -> Self {
        let total = onward + exit;
        let (onward, exit) = if total > 0.0 {
            (onward / total, exit / total)
        } else {
            (0.0, 1.0)
        };
        Self { rate, onward, exit }
    }
}

/// Phases that are entered at the first. The last one always ends.
#[derive(Debug, Clone)]
pub(super) struct Series {
    pub phases: Vec<Phase>,
}

impl Series {
    /// The series with these pairs of a rate and a weight. It ends after each phase with a
    /// probability in proportion to the weight.
    pub(crate) fn ending(stops: impl DoubleEndedIterator<Item = (f64, f64)>) -> Self {
        let mut later = 0.0;
        let phase = |(rate, weight)| {
            let phase = Phase::new(rate, later, weight);
            later += weight;
            phase
        };
        let mut phases: Vec<_> = stops.rev().map(phase).collect();
        phases.reverse();
        Self { phases }
    }

    /// Each rate, with the probability of ending after its phase.
    pub(crate) fn stops(&self) -> Vec<(f64, f64)> {
        let mut reached = 1.0;
        let stop = |phase: &Phase| {
            let weight = reached * phase.exit;
            reached *= phase.onward;
            (phase.rate, weight)
        };
        self.phases.iter().map(stop).collect()
    }

    /// The same distribution with falling rates, which is its canonical form run backwards.
    pub(crate) fn from_distribution(distribution: &PhaseType, unit: f64) -> Result<Self, Error> {
        let canonical = distribution.canonical()?;
        let rates = canonical.rates().iter().map(|rate| rate * unit);
        Ok(Self::ending(
            rates.zip(canonical.initial().iter().copied()).rev(),
        ))
    }

    pub(crate) fn distribution(&self, unit: f64) -> Result<PhaseType, Error> {
        let mut initial = vec![0.0; self.phases.len()];
        initial[0] = 1.0;
        let exit_rates = self
            .phases
            .iter()
            .map(|phase| phase.rate / unit * phase.exit);
        let onward = (self.phases.iter().enumerate())
            .map(|(from, phase)| Transition::new(from, from + 1, phase.rate / unit * phase.onward));
        PhaseType::from_parts(initial, exit_rates.collect(), onward.collect())
    }

    /// For each phase, the logarithm of its rate and the angle whose squared sine is `onward`.
    ///
    /// Many of the best probabilities are 0 or 1, which EM only creeps towards. As angles they are
    /// ordinary points.
    pub(crate) fn coordinates(&self) -> DVector<f64> {
        let pair = |phase: &Phase| {
            [
                phase.rate.ln(),
                phase.onward.sqrt().atan2(phase.exit.sqrt()),
            ]
        };
        DVector::from_vec(self.phases.iter().flat_map(pair).collect())
    }

    pub(crate) fn at(coordinates: &DVector<f64>) -> Self {
        let phase = |pair: &[f64]| Phase {
            rate: pair[0].exp(),
            onward: pair[1].sin().powi(2),
            exit: pair[1].cos().powi(2),
        };
        Self {
            phases: coordinates.as_slice().chunks(2).map(phase).collect(),
        }
    }
}
