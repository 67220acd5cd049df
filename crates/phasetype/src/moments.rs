//! Moments.

use crate::{Error, GeneralPhaseType, PhaseType};

/// The mean and the second and third central moments of a time.
#[derive(Clone, Copy, Default)]
struct Central {
    mean: f64,
    second: f64,
    third: f64,
}

impl Central {
    fn of_mixture(parts: impl Iterator<Item = (f64, Self)> + Clone) -> Self {
        let mean = parts.clone().map(|(weight, part)| weight * part.mean).sum();
        let (mut second, mut third) = (0.0, 0.0);
        for (weight, part) in parts {
            let shift = part.mean - mean;
            second += weight * (part.second + shift * shift);
            third += weight * (part.third + shift * (3.0 * part.second + shift * shift));
        }
        Self {
            mean,
            second,
            third,
        }
    }
}

impl PhaseType {
    /// The mean.
    pub fn mean(&self) -> f64 {
        self.as_ref().mean()
    }

    /// The variance.
    pub fn variance(&self) -> f64 {
        self.as_ref().variance()
    }

    /// The squared coefficient of variation: the variance over the squared mean.
    pub fn scv(&self) -> f64 {
        self.as_ref().scv()
    }

    /// The third central moment over the cubed standard deviation.
    pub fn skewness(&self) -> f64 {
        self.as_ref().skewness()
    }

    /// The raw moment `E[X^order]`.
    ///
    /// # Errors
    ///
    /// The moment, or a lower one, overflows or underflows.
    pub fn moment(&self, order: u32) -> Result<f64, Error> {
        self.as_ref().moment(order)
    }
}

impl GeneralPhaseType {
    /// The mean.
    pub fn mean(&self) -> f64 {
        self.occupancy().iter().sum()
    }

    /// The variance.
    pub fn variance(&self) -> f64 {
        self.central().second
    }

    /// The squared coefficient of variation: the variance over the squared mean.
    pub fn scv(&self) -> f64 {
        let Central { mean, second, .. } = self.central();
        second / (mean * mean)
    }

    /// The third central moment over the cubed standard deviation.
    pub fn skewness(&self) -> f64 {
        let Central { second, third, .. } = self.central();
        third / (second * second.sqrt())
    }

    /// The raw moment `E[X^order]`.
    ///
    /// # Errors
    ///
    /// The moment, or a lower one, overflows or underflows.
    pub fn moment(&self, order: u32) -> Result<f64, Error> {
        raw(self.initial().to_vec(), order, |weights| {
            self.accumulate_occupancy(weights)
        })
    }

    /// The mean time spent in each phase.
    pub(crate) fn occupancy(&self) -> Vec<f64> {
        let mut weights = self.initial().to_vec();
        self.accumulate_occupancy(&mut weights);
        weights
    }

    /// Multiplies a row vector by `(−generator)⁻¹`.
    fn accumulate_occupancy(&self, weights: &mut [f64]) {
        if let Some(factors) = self.factors() {
            return factors.solve(weights);
        }
        let mut transitions = self.transitions().iter().peekable();
        for (phase, rate) in self.rates().iter().enumerate() {
            weights[phase] /= rate;
            while let Some(t) = transitions.next_if(|t| t.from == phase) {
                weights[t.to] += weights[phase] * t.rate;
            }
        }
    }

    fn central(&self) -> Central {
        match self.factors() {
            None => self.central_by_phase(),
            Some(_) => self.central_from_raw(),
        }
    }

    /// This subtracts, but loses few digits: the SCV is at least 1 over the number of phases.
    fn central_from_raw(&self) -> Central {
        let mut weights = self.initial().to_vec();
        let [mean, second, third] = [1.0, 2.0, 6.0].map(|factorial| {
            self.accumulate_occupancy(&mut weights);
            factorial * weights.iter().sum::<f64>()
        });
        let variance = second - mean * mean;
        Central {
            mean,
            second: variance,
            third: third - mean * (3.0 * variance + mean * mean),
        }
    }

    /// From the exit backwards, which keeps every digit for long Erlangs.
    fn central_by_phase(&self) -> Central {
        let mut from_phase = vec![Central::default(); self.phases()];
        for phase in (0..self.phases()).rev() {
            let stay = 1.0 / self.rates()[phase];
            let onward = self
                .leaving(phase)
                .iter()
                .map(|t| (t.rate * stay, from_phase[t.to]));
            let exit = (self.exit_rates()[phase] * stay, Central::default());
            let rest = Central::of_mixture(onward.chain([exit]));
            from_phase[phase] = Central {
                mean: rest.mean + stay,
                second: rest.second + stay * stay,
                third: rest.third + 2.0 * stay.powi(3),
            };
        }
        Central::of_mixture(
            self.initial()
                .iter()
                .copied()
                .zip(from_phase.iter().copied()),
        )
    }
}

/// `order! · initial · M^order · 1`, where `multiply` applies `M` to a row vector.
pub(crate) fn raw(
    mut weights: Vec<f64>,
    order: u32,
    multiply: impl Fn(&mut [f64]),
) -> Result<f64, Error> {
    let mut moment = 1.0;
    for k in 1..=order {
        weights
            .iter_mut()
            .for_each(|weight| *weight *= f64::from(k));
        multiply(&mut weights);
        moment = weights.iter().sum();
        if !f64::is_normal(moment) {
            return Err(Error::OutOfRange { what: "the moment" });
        }
    }
    Ok(moment)
}
