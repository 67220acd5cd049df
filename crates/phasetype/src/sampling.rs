use rand::distr::Distribution;
use rand::{Rng, RngExt};
use rand_distr::Exp1;

use crate::PhaseType;

/// Walks the phases, so a draw takes time in proportion to those that it visits.
impl Distribution<f64> for PhaseType {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        let mut next = Some(pick(rng, 1.0, self.initial().iter().copied()));
        let mut time = 0.0;
        while let Some(phase) = next {
            let (rate, exit) = (self.rates()[phase], self.exit_rates()[phase]);
            time += rng.sample::<f64, _>(Exp1) / rate;
            next = match self.leaving(phase) {
                [] => None,
                [only] if exit == 0.0 => Some(only.to),
                onward => {
                    let weights = onward.iter().map(|t| t.rate).chain([exit]);
                    onward.get(pick(rng, rate, weights)).map(|t| t.to)
                }
            };
        }
        time
    }
}

/// An index drawn in proportion to weights that sum to `total`.
pub(crate) fn pick<R: Rng + ?Sized>(
    rng: &mut R,
    total: f64,
    weights: impl Iterator<Item = f64>,
) -> usize {
    let mut left = total * rng.random::<f64>();
    let mut chosen = 0;
    // If rounding leaves something over, the last possible index takes it.
    for (index, weight) in weights.enumerate().filter(|(_, weight)| *weight > 0.0) {
        chosen = index;
        left -= weight;
        if left < 0.0 {
            break;
        }
    }
    chosen
}
