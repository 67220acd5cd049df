//! Tells when a recursion over the levels has stopped changing.

/// A relative change that is no more than rounding.
const ROUNDING: f64 = 64.0 * f64::EPSILON;

/// The level from which the recursion is taken as constant, once that is known.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Settling(Option<usize>);

impl Settling {
    /// Takes note of the values at this level and at the one before.
    pub fn compare(&mut self, level: usize, new: &[f64], old: &[f64]) {
        let is_same = |(new, old): (&f64, &f64)| (new - old).abs() <= ROUNDING * new;
        if self.0.is_none() && new.iter().zip(old).all(is_same) {
            // Convergence is geometric, so a quarter more levels gain four more digits.
            self.0 = Some(level + level / 4 + 2);
        }
    }

    pub fn has_settled(&self, level: usize) -> bool {
        self.0.is_some_and(|last| level >= last)
    }
}
