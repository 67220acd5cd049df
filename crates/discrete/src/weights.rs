//! Unnormalized probabilities that may grow or shrink geometrically.

/// When a weight passes this, all are scaled down by it. A power of two scales without rounding.
const CEILING: f64 = f64::from_bits((1023 + 500) << 52);

const SCALE_DOWN: f64 = 1.0 / CEILING;

/// A growing list of weights that never overflow.
///
/// A weight has underflowed to zero after four rescalings and is then left alone, so rescaling
/// costs a constant for each weight.
pub(crate) struct Weights {
    values: Vec<f64>,
    first_positive: usize,
}

impl Weights {
    /// Starts with `zeros` zeros and a one, with room for `capacity` weights.
    pub(crate) fn new(zeros: usize, capacity: usize) -> Self {
        let mut values = Vec::with_capacity(capacity);
        values.resize(zeros, 0.0);
        values.push(1.0);
        Self {
            values,
            first_positive: zeros,
        }
    }

    /// Appends `weight` and leaves it as stored. Returns the factor if all were then scaled down.
    #[inline(always)]
    pub(crate) fn push(&mut self, weight: &mut f64) -> Option<f64> {
        if (f64::MIN_POSITIVE..=CEILING).contains(weight) {
            self.values.push(*weight);
            None
        } else if *weight > CEILING {
            self.values.push(*weight);
            self.rescale();
            *weight *= SCALE_DOWN;
            Some(SCALE_DOWN)
        } else {
            // Subnormal numbers are slow, and a decaying tail can stick at the least of them.
            *weight = 0.0;
            self.values.push(0.0);
            None
        }
    }

    #[cold]
    fn rescale(&mut self) {
        let live = &mut self.values[self.first_positive..];
        live.iter_mut().for_each(|weight| *weight *= SCALE_DOWN);
        self.first_positive += live.iter().take_while(|&&weight| weight == 0.0).count();
    }

    pub(crate) fn as_slice(&self) -> &[f64] {
        &self.values
    }

    pub(crate) fn into_vec(self) -> Vec<f64> {
        self.values
    }

    /// The weights, divided by their sum.
    pub(crate) fn normalized(mut self) -> Vec<f64> {
        let scale = sum(&self.values).recip();
        self.values.iter_mut().for_each(|weight| *weight *= scale);
        self.values
    }
}

pub(crate) fn sum(values: &[f64]) -> f64 {
    weighted_sum(values, 0.0, |_| 1.0)
}

/// Σ values[i]·`factor`(`origin` + i), added pairwise so that rounding does not grow with the
/// length.
pub(crate) fn weighted_sum(values: &[f64], origin: f64, factor: impl Fn(f64) -> f64 + Copy) -> f64 {
    if values.len() > 256 {
        let (left, right) = values.split_at(values.len() / 2);
        return weighted_sum(left, origin, factor)
            + weighted_sum(right, origin + left.len() as f64, factor);
    }
    let mut sums = [0.0; 4];
    let mut positions = [0.0, 1.0, 2.0, 3.0].map(|offset| origin + offset);
    let (chunks, rest) = values.as_chunks::<4>();
    let mut add = |chunk: &[f64]| {
        for ((sum, position), value) in sums.iter_mut().zip(&mut positions).zip(chunk) {
            *sum += value * factor(*position);
            *position += 4.0;
        }
    };
    chunks.iter().for_each(|chunk| add(chunk));
    add(rest);
    (sums[0] + sums[1]) + (sums[2] + sums[3])
}
