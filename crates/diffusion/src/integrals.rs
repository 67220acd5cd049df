//! Integrals of an exponential that stay accurate as its rate tends to zero.

use num_complex::ComplexFloat;

/// ∫₀¹ uⁿ·e^(−zu) du for n = 0, 1, 2, where Re z ≥ 0.
pub(crate) fn decay_moments<T>(z: T) -> [T; 3]
where
    T: ComplexFloat<Real = f64> + From<f64>,
{
    let real = <T as From<f64>>::from;
    let decay = (-z).exp();
    if z.l1_norm() > 1.0 {
        let zeroth = (real(1.0) - decay) / z;
        let first = (zeroth - decay) / z;
        return [zeroth, first, (first + first - decay) / z];
    }
    // The last is e^(−z)·Σ 2zʲ/(j + 3)!, and the recurrence is stable downwards.
    let series = (4..=20).rev().fold(real(1.0), |sum, j| {
        real(1.0) + sum * z * real(1.0 / f64::from(j))
    });
    let second = decay * series * real(1.0 / 3.0);
    let first = (z * second + decay) * real(0.5);
    [z * first + decay, first, second]
}

/// ∫₀^length e^(−rate·u) du.
pub(crate) fn decay_integral(rate: f64, length: f64) -> f64 {
    let exponent = rate * length;
    if exponent.abs() < f64::EPSILON {
        length
    } else {
        -(-exponent).exp_m1() / rate
    }
}

/// The convolution of the functions e^(rate·u), at `x`. The rates must be sorted.
///
/// It is xⁿ times the divided difference of exp over the n + 1 points rate·x.
pub(crate) fn convolved_exponentials(rates: &[f64], x: f64) -> f64 {
    let order = rates.len() - 1;
    let spread = rates[order] - rates[0];
    if spread * x > 2.0 {
        let (upper, lower) = (&rates[1..], &rates[..order]);
        return (convolved_exponentials(upper, x) - convolved_exponentials(lower, x)) / spread;
    }
    // Close points: Σ hⱼ/(j + n)!, with hⱼ the complete symmetric polynomials of their offsets.
    let mut symmetric = [0.0; 26];
    symmetric[0] = 1.0;
    for rate in &rates[1..] {
        for j in 1..symmetric.len() {
            symmetric[j] += (rate - rates[0]) * x * symmetric[j - 1];
        }
    }
    let series = (symmetric.iter().enumerate().rev())
        .fold(0.0, |sum, (j, h)| h + sum / (j + order + 1) as f64);
    (1..=order).fold(series * (rates[0] * x).exp(), |value, j| {
        value * x / j as f64
    })
}
