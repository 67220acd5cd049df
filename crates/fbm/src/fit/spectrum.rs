//! The measured and the theoretical spectrum.

use std::f64::consts::{PI, TAU};

use realfft::RealFftPlanner;

/// The periodogram averaged over neighboring Fourier frequencies.
pub(super) struct Band {
    /// The mean frequency, in radians per step.
    pub(super) frequency: f64,
    /// The mean of |Σ xₜ e^(−iλt)|² / n.
    pub(super) power: f64,
    /// The number of frequencies; that of Nyquist counts half, as it has no imaginary part.
    pub(super) count: f64,
    /// The group of frequencies 1–3, 4–7, 8–15 and so on, from 0.
    pub(super) octave: usize,
}

/// The periodogram, in bands no wider than 1% of their frequency.
///
/// The model's spectrum is a power law, nearly constant over such a band, so a fit costs some
/// hundreds of its values for any length of series.
pub(super) fn periodogram(mut deviations: Vec<f64>) -> Vec<Band> {
    let length = deviations.len();
    let plan = RealFftPlanner::new().plan_fft_forward(length);
    let mut transform = plan.make_output_vec();
    plan.process(&mut deviations, &mut transform)
        .expect("the buffers have the plan's lengths");

    let last = length / 2;
    // The highest octave joins the one below it unless it is at least half complete.
    let top_octave = (last * 2 / 3).ilog2();
    let mut bands = Vec::new();
    let mut first = 1;
    while first <= last {
        let octave_end = (first + 1).next_power_of_two();
        let end = (first + 1 + first / 100).min(octave_end).min(last + 1);
        let (mut count, mut position, mut power) = (0.0, 0.0, 0.0);
        for (index, value) in (first..end).zip(&transform[first..end]) {
            let weight = if 2 * index == length { 0.5 } else { 1.0 };
            count += weight;
            position += weight * index as f64;
            power += weight * value.norm_sqr();
        }
        bands.push(Band {
            frequency: TAU * position / (count * length as f64),
            power: power / (count * length as f64),
            count,
            octave: first.ilog2().min(top_octave).saturating_sub(1) as usize,
        });
        first = end;
    }
    bands
}

/// The spectral density of standard fractional Gaussian noise, scaled to average 1 over (0, π):
///
/// 4 sin(πH) Γ(2H + 1) sin²(λ/2) Σ |λ + 2πj|^(−2H−1), over all integers j
pub(super) fn density(hurst: f64) -> impl Fn(f64) -> f64 {
    const TERMS: u8 = 3;
    let s = 2.0 * hurst + 1.0;
    let factor = 4.0 * (PI * hurst).sin() * libm::tgamma(s) * TAU.powf(-s);
    // Σ (x + j)^(−s) over j ≥ 0, with the Euler–Maclaurin formula for all but the first terms.
    let hurwitz_zeta = move |x: f64| {
        let head: f64 = (0..TERMS).map(|j| (x + f64::from(j)).powf(-s)).sum();
        let y = x + f64::from(TERMS);
        let third = (s + 1.0) * (s + 2.0) / (y * y);
        let fifth = third * (s + 3.0) * (s + 4.0) / (y * y);
        let derivatives = s / y * (1.0 / 12.0 - third / 720.0 + fifth / 30240.0);
        head + y.powf(-s) * (y / (s - 1.0) + 0.5 + derivatives)
    };
    move |frequency| {
        let x = frequency / TAU;
        factor * (0.5 * frequency).sin().powi(2) * (hurwitz_zeta(x) + hurwitz_zeta(1.0 - x))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_density_transforms_back_to_the_autocovariance() {
        const POINTS: u32 = 4000;
        for hurst in [0.1, 0.5, 0.7, 0.95] {
            let density = density(hurst);
            // 1 − cos(kλ) tames the pole at zero and gives 1 − γ(k).
            for lag in [1, 5] {
                let term = |i: u32| {
                    let frequency = PI * (f64::from(i) + 0.5) / f64::from(POINTS);
                    density(frequency) * (1.0 - (lag as f64 * frequency).cos())
                };
                let integral = (0..POINTS).map(term).sum::<f64>() / f64::from(POINTS);
                let expected = 1.0 - crate::autocovariance(hurst, lag).unwrap();
                assert!((integral - expected).abs() < 1e-6, "H {hurst}, lag {lag}");
            }
        }
    }
}
