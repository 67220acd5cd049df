use rand::distr::{Distribution, Open01};
use rand::{Rng, RngExt};
use rand_distr::Exp1;

use crate::{GeneralPhaseType, PhaseType};

/// Up to this many phases a quantile always stays within the limit on operations.
const MOST_PHASES_TO_INVERT: usize = 128;

/// Walks the phases, so a draw takes time in proportion to those that it visits.
impl Distribution<f64> for PhaseType {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        self.as_ref().sample(rng)
    }
}

/// Walks the phases, so a draw takes time in proportion to its visits. Up to 128 phases, a walk
/// that cycles for long is finished by drawing a quantile, which bounds that time.
impl Distribution<f64> for GeneralPhaseType {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        // A walk this long has cost about as much as a quantile.
        let most_visits = 10_000 + 400 * (self.phases() as u64).pow(2);
        let mut visits = 0;
        let mut next = Some(pick(rng, 1.0, self.initial().iter().copied()));
        let mut time = 0.0;
        while let Some(phase) = next {
            visits += 1;
            if visits == most_visits
                && let Some(rest) = self.draw_by_inversion(phase, rng)
            {
                return time + rest;
            }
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

impl GeneralPhaseType {
    /// A time from `phase` to the exit.
    #[cold]
    fn draw_by_inversion<R: Rng + ?Sized>(&self, phase: usize, rng: &mut R) -> Option<f64> {
        if self.phases() > MOST_PHASES_TO_INVERT {
            return None;
        }
        let start = (0..self.phases()).map(|other| f64::from(other == phase));
        let rest = self.restarted(start.collect());
        rest.inverse_survival(rng.sample(Open01)).ok()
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
