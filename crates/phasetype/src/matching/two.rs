//! Matching a mean and an SCV.

use super::series::{BOUNDARY_TOLERANCE, optional_start};
use crate::{Error, PhaseType, check};

pub(super) fn fit(mean: f64, scv: f64, limit: usize) -> Result<PhaseType, Error> {
    check::positive("the mean", mean)?;
    if check::not_negative("the SCV", scv)? == 0.0 {
        return Err(Error::Constant { value: mean });
    }
    let is_bursty = scv > 1.0 + BOUNDARY_TOLERANCE;
    let k = if is_bursty {
        2.0
    } else {
        ((1.0 - BOUNDARY_TOLERANCE) / scv).ceil()
    };
    if k > limit as f64 {
        return Err(Error::OrderAboveLimit { limit });
    }
    if is_bursty {
        let common = 0.5 * (1.0 + ((scv - 1.0) / (scv + 1.0)).sqrt());
        // The two probabilities multiply to 1 / (2 (scv + 1)), which spares a subtraction.
        let rare = 0.5 / ((scv + 1.0) * common);
        return PhaseType::hyperexponential_with_rates(
            &[common, rare],
            &[2.0 * common / mean, 2.0 * rare / mean],
        );
    }
    if k * scv <= 1.0 + BOUNDARY_TOLERANCE {
        return PhaseType::erlang(k as usize, mean);
    }
    // Tijms's mix of the Erlangs with k − 1 and k phases of one rate.
    let skip = (k * scv - (k * (1.0 - (k - 1.0) * scv)).max(0.0).sqrt()) / (1.0 + scv);
    optional_start(
        &vec![(k - skip) / mean; k as usize],
        (1.0 - skip).clamp(0.0, 1.0),
        1,
    )
}
