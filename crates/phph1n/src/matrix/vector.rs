//! Arithmetic on vectors.

use super::aligned::PADDING;

/// A vector of zeros with the padding that products write into.
pub(crate) fn padded(length: usize) -> Vec<f64> {
    vec![0.0; length.next_multiple_of(PADDING)]
}

/// Over the length of the shorter. Four running sums keep each addition from waiting for the last.
pub(crate) fn dot(left: &[f64], right: &[f64]) -> f64 {
    let length = left.len().min(right.len());
    let ((left, left_rest), (right, right_rest)) = (
        left[..length].as_chunks::<4>(),
        right[..length].as_chunks::<4>(),
    );
    let sums = left.iter().zip(right).fold([0.0; 4], |sums, (x, y)| {
        std::array::from_fn(|lane| sums[lane] + x[lane] * y[lane])
    });
    let rest = left_rest.iter().zip(right_rest).map(|(x, y)| x * y);
    rest.fold((sums[0] + sums[2]) + (sums[1] + sums[3]), |sum, term| {
        sum + term
    })
}

#[inline(always)]
pub(crate) fn add_scaled(sum: &mut [f64], weight: f64, values: &[f64]) {
    if weight != 0.0 {
        sum.iter_mut()
            .zip(values)
            .for_each(|(sum, value)| *sum += weight * value);
    }
}

pub(crate) fn scale(values: &mut [f64], factor: f64) {
    values.iter_mut().for_each(|value| *value *= factor);
}

/// Sets subnormal numbers to zero.
pub(crate) fn flush(values: &mut [f64]) {
    for value in values {
        *value = if *value < f64::MIN_POSITIVE {
            0.0
        } else {
            *value
        };
    }
}

/// `base + weight × values`.
pub(crate) fn sum(base: &[f64], weight: f64, values: &[f64]) -> Vec<f64> {
    base.iter()
        .zip(values)
        .map(|(base, value)| base + weight * value)
        .collect()
}
