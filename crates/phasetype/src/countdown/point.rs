//! What is known of a distribution at one time.

use crate::Error;

/// A value, and about how far off it may be.
#[derive(Debug, Clone, Copy)]
pub(super) struct Estimate {
    pub value: f64,
    pub error: f64,
}

impl Estimate {
    pub fn exact(value: f64) -> Self {
        Self { value, error: 0.0 }
    }

    /// `added + factor × self`.
    pub fn affine(self, factor: f64, added: f64) -> Self {
        Self {
            value: added + factor * self.value,
            error: factor * self.error,
        }
    }

    /// Whether it is good enough to be given out. The estimate of the error is a cautious one.
    pub fn is_accurate(self) -> bool {
        self.error <= 1e-6 * self.value + 1e-290
    }

    pub fn unresolved(self) -> Error {
        let Self { value, error } = self;
        Error::Unresolved { value, error }
    }
}

/// The part of a [`Point`] that has to be accurate.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    Below,
    Above,
    Density,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Point {
    /// The probabilities of a time up to this one, and beyond it.
    pub below: Estimate,
    pub above: Estimate,
    pub density: Estimate,
}

impl Point {
    /// Whether this `time` is accurate as a quantile: the tail is accurate, or so steep that its
    /// error hardly moves the time.
    pub fn fixes_quantile(&self, wanted: Wanted, time: f64) -> bool {
        let tail = self.get(wanted);
        tail.is_accurate() || tail.error <= 1e-6 * time * (self.density.value - self.density.error)
    }

    pub fn get(&self, wanted: Wanted) -> Estimate {
        match wanted {
            Wanted::Below => self.below,
            Wanted::Above => self.above,
            Wanted::Density => self.density,
        }
    }
}
