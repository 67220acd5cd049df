//! An entry of a traffic matrix.

use super::Error;
use crate::check;

/// One entry of a traffic matrix. What its amount means depends on the call that takes it.
///
/// Amounts for the same pair add up. One from a node to itself crosses no link and is left out.
#[derive(Debug, Clone, PartialEq)]
pub struct Demand {
    from: String,
    to: String,
    amount: f64,
}

impl Demand {
    /// Nodes are given as [`Network::node`](super::Network::node) takes them.
    ///
    /// # Errors
    ///
    /// If `amount` is negative or not finite.
    pub fn new(from: impl Into<String>, to: impl Into<String>, amount: f64) -> Result<Self, Error> {
        let amount = check::non_negative("a demand", amount)?;
        Ok(Self {
            from: from.into(),
            to: to.into(),
            amount,
        })
    }

    /// The node that sends.
    pub fn from(&self) -> &str {
        &self.from
    }

    /// The node that receives.
    pub fn to(&self) -> &str {
        &self.to
    }

    /// The amount: a weight, a number of flows or a rate.
    pub fn amount(&self) -> f64 {
        self.amount
    }
}
