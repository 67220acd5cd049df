use rand::{Rng, RngExt};
use rand_distr::Exp1;

use super::ArrivalProcess;
use crate::sampling::pick;
use crate::transition;

/// The successive gaps of an [`ArrivalProcess`], without end.
#[derive(Debug)]
pub struct Gaps<'a, R: ?Sized> {
    process: &'a ArrivalProcess,
    rates: Vec<f64>,
    phase: usize,
    rng: &'a mut R,
}

impl ArrivalProcess {
    /// Draws gaps from the stationary process, starting at a typical arrival.
    pub fn gaps<'a, R: Rng + ?Sized>(&'a self, rng: &'a mut R) -> Gaps<'a, R> {
        let phase = pick(rng, 1.0, self.arrival_probabilities().into_iter());
        Gaps {
            process: self,
            rates: self.rates(),
            phase,
            rng,
        }
    }
}

impl<R: ?Sized> Gaps<'_, R> {
    /// The phase that the latest arrival left the process in.
    pub fn phase(&self) -> usize {
        self.phase
    }
}

impl<R: Rng + ?Sized> Iterator for Gaps<'_, R> {
    type Item = f64;

    fn next(&mut self) -> Option<f64> {
        let mut gap = 0.0;
        loop {
            let rate = self.rates[self.phase];
            gap += self.rng.sample::<f64, _>(Exp1) / rate;
            let arrivals = transition::leaving(&self.process.arrivals, self.phase);
            let hidden = transition::leaving(&self.process.hidden, self.phase);
            let chosen = pick(
                self.rng,
                rate,
                arrivals.iter().chain(hidden).map(|t| t.rate),
            );
            if let Some(arrival) = arrivals.get(chosen) {
                self.phase = arrival.to;
                return Some(gap);
            }
            self.phase = hidden[chosen - arrivals.len()].to;
        }
    }
}
