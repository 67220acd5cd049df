//! Cumani's first canonical form.
//!
//! With rates r₁ ≥ r₂ ≥ …, call the sum of the first k exponentials Bₖ. Every acyclic time
//! is a mixture of the Bₖ, because for rates slow ≤ fast and w = slow / fast
//!
//! ```text
//! Exp(slow) = w · Exp(fast) + (1 − w) · [Exp(fast) + Exp(slow)]
//! ```
//!
//! Phases join the list of rates one at a time, from the exit backwards. A mixture is a
//! vector whose entry k is the weight of Bₖ.

use crate::{Error, PhaseType};

impl PhaseType {
    /// The same distribution as one series of phases with rising rates, which may be entered
    /// at any phase and is left from the last (Cumani's first canonical form).
    ///
    /// # Errors
    ///
    /// None is expected: the result passes the checks of every constructor.
    pub fn canonical(&self) -> Result<Self, Error> {
        let mut first_source = vec![usize::MAX; self.phases()];
        for t in self.transitions().iter().rev() {
            first_source[t.to] = t.from;
        }
        let mut falling_rates: Vec<f64> = Vec::new();
        let mut from_phase = vec![Vec::new(); self.phases()];
        let mut whole = vec![0.0];
        for phase in (0..self.phases()).rev() {
            let rate = self.rates()[phase];
            let mut afterwards = vec![0.0; whole.len()];
            afterwards[0] = self.exit_rates()[phase] / rate;
            for t in self.leaving(phase) {
                add(&mut afterwards, t.rate / rate, &from_phase[t.to]);
                if first_source[t.to] == phase {
                    from_phase[t.to] = Vec::new();
                }
            }
            let place = falling_rates.partition_point(|&other| other >= rate);
            for mixture in from_phase
                .iter_mut()
                .chain([&mut whole])
                .filter(|mixture| !mixture.is_empty())
            {
                make_room(mixture, &falling_rates, place, rate);
            }
            let own = lengthened(&afterwards, &falling_rates[..place], rate);
            falling_rates.insert(place, rate);
            add(&mut whole, self.initial()[phase], &own);
            if first_source[phase] != usize::MAX {
                from_phase[phase] = own;
            }
        }
        falling_rates.reverse();
        Self::series(
            whole[1..].iter().rev().copied().collect(),
            &falling_rates,
            |_| 1.0,
        )
    }
}

fn add(sum: &mut [f64], weight: f64, mixture: &[f64]) {
    sum.iter_mut()
        .zip(mixture)
        .for_each(|(sum, part)| *sum += weight * part);
}

/// Rewrites a mixture for the list that has `rate` inserted at `place`.
fn make_room(mixture: &mut Vec<f64>, falling_rates: &[f64], place: usize, rate: f64) {
    mixture.push(0.0);
    for k in (place + 1..=falling_rates.len()).rev() {
        let slow = falling_rates[k - 1];
        mixture[k + 1] += mixture[k] * ((rate - slow) / rate);
        mixture[k] *= slow / rate;
    }
}

/// A mixture plus one exponential of `rate`, for the list that has `rate` after `faster`.
fn lengthened(mixture: &[f64], faster: &[f64], rate: f64) -> Vec<f64> {
    let mut result = vec![0.0];
    let mut carried = 0.0;
    for (k, weight) in mixture.iter().enumerate() {
        let fast = faster.get(k).copied().unwrap_or(rate);
        carried += weight;
        result.push(carried * (rate / fast));
        carried *= (fast - rate) / fast;
    }
    result
}
