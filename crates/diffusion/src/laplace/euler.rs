//! Abate and Whitt's method: the trapezoidal rule on a Bromwich line, summed by Euler's
//! transformation.

use std::f64::consts::PI;

use num_complex::Complex64;

use super::{Inverter, Node};
use crate::{Error, MAX_TERMS};

/// The line lies at Re s = `DAMPING`/t. Aliasing is e^(−2·DAMPING) ≈ 1e-10, and rounding is
/// magnified by e^DAMPING ≈ 1e5, which balances the two in `f64`.
pub(crate) const DAMPING: f64 = 11.5;

/// How many of the last terms are tapered.
const AVERAGED: usize = 16;

/// `TAPER[j]` is the chance of at most j heads in `AVERAGED` tosses: the weight that the
/// binomial average of partial sums gives to the term j places from the end.
const TAPER: [f64; AVERAGED] = {
    let mut taper = [0.0; AVERAGED];
    let mut mass = 1.0 / (1 << AVERAGED) as f64;
    let mut sum = 0.0;
    let mut j = 0;
    while j < AVERAGED {
        sum += mass;
        taper[j] = sum;
        mass = mass * (AVERAGED - j) as f64 / (j + 1) as f64;
        j += 1;
    }
    taper
};

/// The signed weight of term `k` among `terms`, without the factor e^DAMPING.
#[inline(always)]
pub(crate) fn weight(k: usize, terms: usize) -> f64 {
    let size = match k {
        0 => 0.5,
        _ => TAPER.get(terms - 1 - k).copied().unwrap_or(1.0),
    };
    if k.is_multiple_of(2) { size } else { -size }
}

/// Inversion on complex arguments, to about 1e-10 of the function's size.
#[derive(Debug, Clone, PartialEq)]
pub struct Euler {
    nodes: Vec<Node>,
    check_nodes: Vec<Node>,
}

impl Euler {
    /// A rule that evaluates the transform at `terms` points. The default is 32.
    ///
    /// Add 2·t/σ terms for a front of width σ, and ω·t/π for an oscillation of angular
    /// frequency ω.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidEulerTerms`] unless `terms` lies between 20 and [`MAX_TERMS`].
    pub fn new(terms: usize) -> Result<Self, Error> {
        if !(20..=MAX_TERMS).contains(&terms) {
            return Err(Error::InvalidEulerTerms { terms });
        }
        Ok(Self::with_terms(terms))
    }

    fn with_terms(terms: usize) -> Self {
        Self {
            nodes: rule(DAMPING, terms),
            // Another line as well as more terms, so that aliasing shows in the difference too.
            check_nodes: rule(DAMPING + 1.0, terms + terms / 2),
        }
    }
}

impl Default for Euler {
    fn default() -> Self {
        Self::with_terms(32)
    }
}

impl Inverter for Euler {
    fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    fn check_nodes(&self) -> &[Node] {
        &self.check_nodes
    }
}

fn rule(damping: f64, terms: usize) -> Vec<Node> {
    let gain = damping.exp();
    (0..terms)
        .map(|k| {
            let point = Complex64::new(damping, PI * k as f64);
            Node::new(point, (gain * weight(k, terms)).into())
        })
        .collect()
}
