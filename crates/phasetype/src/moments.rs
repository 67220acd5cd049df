//! Moments and transforms, all by substitution through the ordered phases.

use crate::{Complex64, Error, PhaseType};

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

    /// The Laplace transform of the density, `E[exp(−sX)]`, continued to every `s` but its poles.
    ///
    /// # Errors
    ///
    /// `s` is not finite, or is at a pole: the negated rate of a phase.
    pub fn laplace_transform(&self, s: Complex64) -> Result<Complex64, Error> {
        self.resolvent(s, |phase| self.exit_rates()[phase])
    }

    /// The Laplace transform of the survival function, `(1 − E[exp(−sX)]) / s`, without the
    /// cancellation of that form near zero.
    ///
    /// # Errors
    ///
    /// As for [`laplace_transform`](Self::laplace_transform).
    pub fn survival_transform(&self, s: Complex64) -> Result<Complex64, Error> {
        self.resolvent(s, |_| 1.0)
    }

    /// `initial · (sI − generator)⁻¹ · reward`.
    fn resolvent(&self, s: Complex64, reward: impl Fn(usize) -> f64) -> Result<Complex64, Error> {
        if s.is_nan() {
            return Err(Error::NotANumber {
                what: "the argument",
            });
        }
        // Callers invert transforms in inner loops, where an allocation would show.
        let mut on_stack = [Complex64::ZERO; 16];
        let mut on_heap;
        let inflow = match on_stack.get_mut(..self.phases()) {
            Some(inflow) => inflow,
            None => {
                on_heap = vec![Complex64::ZERO; self.phases()];
                &mut on_heap
            }
        };
        let mut transitions = self.transitions().iter().peekable();
        let mut sum = Complex64::ZERO;
        for (phase, (start, rate)) in self.initial().iter().zip(self.rates()).enumerate() {
            let weight = (inflow[phase] + start) * reciprocal(s + rate);
            sum += weight * reward(phase);
            while let Some(t) = transitions.next_if(|t| t.from == phase) {
                inflow[t.to] += weight * t.rate;
            }
        }
        if !sum.is_finite() {
            return Err(Error::OutOfRange {
                what: "the transform at this argument",
            });
        }
        Ok(sum)
    }

    /// The mean time spent in each phase.
    pub(crate) fn occupancy(&self) -> Vec<f64> {
        let mut weights = self.initial().to_vec();
        self.accumulate_occupancy(&mut weights);
        weights
    }

    /// Multiplies a row vector by `(−generator)⁻¹`.
    fn accumulate_occupancy(&self, weights: &mut [f64]) {
        let mut transitions = self.transitions().iter().peekable();
        for (phase, rate) in self.rates().iter().enumerate() {
            weights[phase] /= rate;
            while let Some(t) = transitions.next_if(|t| t.from == phase) {
                weights[t.to] += weights[phase] * t.rate;
            }
        }
    }

    /// Central moments directly, since raw ones cancel for long Erlangs.
    fn central(&self) -> Central {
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
    multiply: impl Fn(&mut Vec<f64>),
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

/// `1 / z`, taking the slow path only where the squared norm leaves the range of `f64`.
fn reciprocal(z: Complex64) -> Complex64 {
    if z.norm_sqr().is_normal() {
        z.inv()
    } else {
        z.finv()
    }
}
