//! The dissertation's kernel.

use super::{Outcome, Step, bridge};
use crate::Error;
use crate::random::Stream;

#[derive(Debug, Clone, Default)]
pub(crate) struct Laplace;

impl Laplace {
    pub(crate) fn advance(&mut self, step: &Step, rng: &mut Stream) -> Result<Outcome, Error> {
        Ok(bridge(step, rng))
    }
}
