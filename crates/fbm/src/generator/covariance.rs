use std::f64::consts::LN_2;

use crate::{Error, check};

/// The autocovariance of standard fractional Gaussian noise, with full precision at any lag.
///
/// γ(k) = ½((k + 1)²ᴴ − 2k²ᴴ + |k − 1|²ᴴ)
///
/// ```
/// assert!((fbm::autocovariance(0.8, 1)? - 0.5157).abs() < 1e-4);
/// # Ok::<(), fbm::Error>(())
/// ```
///
/// # Errors
/// [`Error::InvalidHurst`] unless 0 < `hurst` ≤ 1.
pub fn autocovariance(hurst: f64, lag: usize) -> Result<f64, Error> {
    check::hurst(hurst)?;
    Ok(at_lag(hurst, lag))
}

pub(super) fn at_lag(hurst: f64, lag: usize) -> f64 {
    let a = 2.0 * hurst;
    match lag {
        0 => return 1.0,
        1 => return ((a - 1.0) * LN_2).exp_m1(),
        _ => {}
    }
    // The second difference loses k² of its precision. Its binomial series,
    // k^a Σ C(a, 2j) k^(−2j) over j ≥ 1, has terms of one sign.
    let k = lag as f64;
    let inverse_square = 1.0 / (k * k);
    let mut term = 0.5 * a * (a - 1.0);
    let mut sum = term;
    let mut order = 2.0;
    while term.abs() * inverse_square > 1e-17 * sum.abs() {
        term *= (a - order) * (a - order - 1.0) / ((order + 1.0) * (order + 2.0)) * inverse_square;
        sum += term;
        order += 2.0;
    }
    sum * k.powf(a - 2.0)
}
