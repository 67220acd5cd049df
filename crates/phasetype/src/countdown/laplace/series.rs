//! The trapezoid rule along a contour. Cutting the sum off would cause ringing, so its last terms
//! are tapered smoothly to zero. Terms are added until a shorter taper gives the same sum.

use std::f64::consts::{LN_2, TAU};

use num_complex::Complex64;

use super::contour::Line;
use super::transform::{BATCH, Transform};
use crate::countdown::point::Estimate;
use crate::{Error, MAX_OPERATIONS};

/// The relative error that an inversion aims for.
const TOLERANCE: f64 = 1e-12;

pub(super) const FEWEST_TERMS: usize = 128;
const MOST_TERMS: usize = 1 << 18;

/// The transform's values along a line. They serve all times near the one that it was chosen for.
pub(super) struct Series {
    line: Line,
    values: Vec<Complex64>,
}

impl Series {
    pub fn new(line: Line) -> Self {
        let values = Vec::new();
        Self { line, values }
    }

    pub fn period(&self) -> f64 {
        self.line.period
    }

    pub fn serves(&self, time: f64) -> bool {
        let shift = (time - self.line.time).abs();
        shift * self.line.sigma.abs() <= 1.0 && shift <= 0.02 * self.line.period
    }

    fn point(&self, k: usize) -> Complex64 {
        Complex64::new(self.line.sigma, TAU * k as f64 / self.line.period)
    }

    /// The function and its slope. For the transform of a density, that is its integral.
    pub fn at(&mut self, transform: &Transform, time: f64) -> Result<(Estimate, Estimate), Error> {
        let Line {
            sigma,
            period,
            exponent,
            mean_level,
            ..
        } = self.line;
        // Each level adds its rounding to the next.
        let rounding = f64::EPSILON * (4.0 + mean_level + (sigma * time).abs());
        let mut length = ((28.0 * period / time) as usize).clamp(FEWEST_TERMS, MOST_TERMS);
        let (terms, tail) = loop {
            self.extend(transform, length)?;
            let turned =
                |(k, value): (usize, &Complex64)| value * Complex64::cis(self.point(k).im * time);
            let terms: Vec<_> = self.values.iter().enumerate().map(turned).collect();
            let tail = Tapered::new(&terms, rounding);
            if tail.change <= TOLERANCE * tail.sum + tail.noise || terms.len() >= MOST_TERMS {
                break (terms, tail);
            }
            length = terms.len() * 4 / 3;
        };
        let slopes: Vec<_> = (0..terms.len()).map(|k| terms[k] * self.point(k)).collect();
        // The factor is applied in two halves, so that only a result can underflow.
        let root = (0.5 * (sigma * time + exponent as f64 * LN_2)).exp();
        let estimate = |tapered: Tapered| Estimate {
            value: tapered.sum * root * root,
            error: (tapered.change + tapered.noise) * root * root,
        };
        let tail = Tapered {
            sum: tail.sum.max(0.0),
            ..tail
        };
        Ok((estimate(tail), estimate(Tapered::new(&slopes, rounding))))
    }

    fn extend(&mut self, transform: &Transform, length: usize) -> Result<(), Error> {
        while self.values.len() < length {
            let points: [_; BATCH] =
                std::array::from_fn(|lane| self.point(self.values.len() + lane));
            let values = transform.at(self.line.sigma, points.map(|s| s.im), self.line.exponent);
            let period = self.line.period;
            self.values
                .extend(points.iter().zip(values).map(
                    |(s, value)| match transform.is_of_density() {
                        true => value / (s * period),
                        false => value / period,
                    },
                ));
            let operations = transform.operations.get();
            if operations > MAX_OPERATIONS {
                return Err(Error::TooMuchWork { operations });
            }
        }
        Ok(())
    }
}

/// The sum of some terms and their conjugates.
struct Tapered {
    sum: f64,
    /// How far the sum moves with a shorter taper, and how far rounding may have moved it.
    change: f64,
    noise: f64,
}

impl Tapered {
    fn new(terms: &[Complex64], rounding: f64) -> Self {
        let tapered = |length: usize| {
            // Falls from 2 to 0. The factor 2 counts the conjugate of each term.
            let taper = |k: usize| libm::erfc(11.8 * (k as f64 / length as f64 - 0.5));
            terms[0].re + (1..length).map(|k| taper(k) * terms[k].re).sum::<f64>()
        };
        let sum = tapered(terms.len());
        Self {
            sum,
            change: (sum - tapered(terms.len() * 3 / 4)).abs(),
            noise: rounding * terms.iter().map(Complex64::l1_norm).sum::<f64>(),
        }
    }
}
