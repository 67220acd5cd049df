//! What the fits of two and of three moments share.

use crate::{Error, PhaseType};

/// Moments within this relative distance of a boundary between two forms count as on it.
pub(super) const BOUNDARY_TOLERANCE: f64 = 1e-12;

/// Phases in series that are entered at the first with `probability`, and else at `shortcut`.
pub(super) fn optional_start(
    rates: &[f64],
    probability: f64,
    shortcut: usize,
) -> Result<PhaseType, Error> {
    let mut initial = vec![0.0; rates.len()];
    initial[0] = probability;
    initial[shortcut] += 1.0 - probability;
    PhaseType::series(initial, rates, |_| 1.0)
}
