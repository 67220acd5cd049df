//! The Gaver–Stehfest method.

use std::f64::consts::LN_2;

use super::{Inverter, Node};
use crate::Error;
use crate::limits::MAX_STEHFEST_TERMS;

/// Inversion on real arguments, to about 1e-6 for a smooth function.
///
/// It fails on a sharp front or an oscillation, however many terms it has.
#[derive(Debug, Clone, PartialEq)]
pub struct Stehfest {
    nodes: Vec<Node>,
    check_nodes: Vec<Node>,
}

impl Stehfest {
    /// A rule that evaluates the transform at `terms` points. The default is 16.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidStehfestTerms`] unless `terms` is even and from 4 to [`MAX_STEHFEST_TERMS`].
    pub fn new(terms: usize) -> Result<Self, Error> {
        if !(4..=MAX_STEHFEST_TERMS).contains(&terms) || !terms.is_multiple_of(2) {
            return Err(Error::InvalidStehfestTerms { terms });
        }
        Ok(Self::with_terms(terms))
    }

    fn with_terms(terms: usize) -> Self {
        Self {
            nodes: rule(terms),
            check_nodes: rule(terms - 2),
        }
    }
}

impl Default for Stehfest {
    fn default() -> Self {
        Self::with_terms(16)
    }
}

impl Inverter for Stehfest {
    fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    fn check_nodes(&self) -> &[Node] {
        &self.check_nodes
    }
}

/// With M = terms/2, node i lies at i·ln 2 and has the weight
///
/// ln 2 · (−1)^(M+i)/M! · Σ_k k^(M+1) · C(M, k) · C(2k, k) · C(k, i − k).
///
/// This is (3.19) of the dissertation, where the power of k is misprinted. The sum is exact in
/// integers, which matters because the terms cancel to ten digits.
fn rule(terms: usize) -> Vec<Node> {
    let half = terms as u32 / 2;
    let factorial = f64::from((1..=half).product::<u32>());
    (1..=2 * half)
        .map(|i| {
            let sum: u128 = (i.div_ceil(2)..=i.min(half))
                .map(|k| {
                    u128::from(k).pow(half + 1)
                        * binomial(half, k)
                        * binomial(2 * k, k)
                        * binomial(k, i - k)
                })
                .sum();
            let sign = if (half + i).is_multiple_of(2) {
                1.0
            } else {
                -1.0
            };
            let weight = sign * LN_2 * sum as f64 / factorial;
            Node::new((LN_2 * f64::from(i)).into(), weight.into())
        })
        .collect()
}

fn binomial(n: u32, k: u32) -> u128 {
    (0..k).fold(1, |c, j| c * u128::from(n - j) / u128::from(j + 1))
}
