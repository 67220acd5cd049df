//! Elimination in the manner of Grassmann, Taksar and Heyman: each pivot is the sum of the rest
//! of its row, so nothing is subtracted and small entries keep their relative accuracy.
//!
//! Unlike the sparse factors in `phasetype`, this works on dense, padded matrices in place.

use pulp::{Arch, Simd, WithSimd};

use super::{Matrix, PADDING, add_scaled, padded, scale, sum};

/// A larger matrix is inverted by halves.
const LARGEST_UNSPLIT: usize = 32;

impl Matrix {
    /// Replaces `X` by `(I − X)⁻¹`, given what each row of `X` lacks of 1. That is the mean
    /// number of visits before leaving; with rates in place of probabilities, the mean time.
    ///
    /// The diagonal is not read, and `deficits` is used up. If `is_transposed`, the deficits
    /// are those of the columns.
    pub fn invert_complement(&mut self, deficits: &mut [f64], is_transposed: bool) {
        if self.rows > LARGEST_UNSPLIT {
            return self.invert_by_halves(deficits, is_transposed);
        }
        Arch::new().dispatch(Inversion {
            matrix: self,
            deficits,
            is_transposed,
        });
    }

    /// Eliminates the first half of the states at once, which puts the work into products.
    fn invert_by_halves(&mut self, deficits: &mut [f64], is_transposed: bool) {
        let (size, half) = (self.rows, (self.rows / 2).next_multiple_of(PADDING));
        let (mut first, forth) = (
            self.block(0..half, 0..half),
            self.block(0..half, half..size),
        );
        let (back, second) = (
            self.block(half..size, 0..half),
            self.block(half..size, half..size),
        );
        // Carries a vector from one half of the states to the other.
        let carried = |matrix: &Matrix, values: &[f64]| match is_transposed {
            true => {
                let mut result = padded(matrix.columns);
                matrix.premultiply(values, &mut result);
                result
            }
            false => matrix.times(values),
        };
        let crossing = carried(
            if is_transposed { &back } else { &forth },
            &vec![1.0; size - half],
        );
        first.invert_complement(&mut sum(&deficits[..half], 1.0, &crossing), is_transposed);
        let (onward, returning) = (
            Matrix::product(&first, &forth),
            Matrix::product(&back, &first),
        );
        let leaving = carried(
            if is_transposed { &onward } else { &returning },
            &deficits[..half],
        );
        let mut second = second.plus_product(&back, &onward);
        second.invert_complement(
            &mut sum(&deficits[half..size], 1.0, &leaving),
            is_transposed,
        );

        let (forth, back) = (
            Matrix::product(&onward, &second),
            Matrix::product(&second, &returning),
        );
        let first = first.plus_product(&forth, &returning);
        for row in 0..size {
            let (left, right) = self.row_mut(row).split_at_mut(half);
            let (from_left, from_right, row) = match row.checked_sub(half) {
                None => (&first, &forth, row),
                Some(row) => (&back, &second, row),
            };
            left.copy_from_slice(from_left.row(row));
            right.copy_from_slice(from_right.row(row));
        }
    }

    /// Sets `weights` to the stationary vector of this stochastic matrix, which is used up.
    ///
    /// If a state cannot reach an earlier one, all earlier states get a probability of 0.
    pub fn stationary(&mut self, weights: &mut [f64]) {
        let (size, stride) = (self.rows, self.stride());
        let mut root = 0;
        for last in (1..size).rev() {
            let (earlier, rest) = self.data.split_at_mut(last * stride);
            let pivot: f64 = rest[..last].iter().sum();
            if pivot < 1e-300 {
                root = last;
                break;
            }
            for row in earlier.chunks_exact_mut(stride) {
                row[last] /= pivot;
                let weight = row[last];
                add_scaled(row, weight, &rest[..last]);
            }
        }
        weights.fill(0.0);
        weights[root] = 1.0;
        for state in root + 1..size {
            let weight: f64 = (root..state)
                .map(|from| weights[from] * self[(from, state)])
                .sum();
            weights[state] = weight;
            scale(&mut weights[root..=state], 1.0 / (1.0 + weight));
        }
    }

    pub fn transpose_square(&mut self) {
        let stride = self.stride();
        for row in 1..self.rows {
            (0..row)
                .for_each(|column| self.data.swap(row * stride + column, column * stride + row));
        }
    }
}

struct Inversion<'a> {
    matrix: &'a mut Matrix,
    deficits: &'a mut [f64],
    is_transposed: bool,
}

impl WithSimd for Inversion<'_> {
    type Output = ();

    /// Gauss–Jordan in place.
    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let (size, stride) = (self.matrix.rows, self.matrix.stride());
        let width = size.next_multiple_of(S::F64_LANES);
        let (data, deficits) = (&mut self.matrix.data[..], &mut self.deficits[..size]);
        let step = if self.is_transposed { stride } else { 1 };
        let across = stride + 1 - step;
        for state in 0..size {
            let diagonal = state * (stride + 1);
            let rest: f64 = (1..size - state)
                .map(|later| data[diagonal + later * step])
                .sum();
            let inverse = 1.0 / (deficits[state] + rest);
            let leaving = deficits[state] * inverse;
            for later in 1..size - state {
                deficits[state + later] += data[diagonal + later * across] * leaving;
            }

            let (before, rest) = data.split_at_mut(state * stride);
            let (pivot_row, after) = rest.split_at_mut(stride);
            let pivot_row = S::as_mut_simd_f64s(&mut pivot_row[..width]).0;
            for part in pivot_row.iter_mut() {
                *part = simd.mul_f64s(*part, simd.splat_f64s(inverse));
            }
            for row in before
                .chunks_exact_mut(stride)
                .chain(after.chunks_exact_mut(stride))
            {
                let weight = row[state];
                if weight != 0.0 {
                    for (part, &pivot) in S::as_mut_simd_f64s(row).0.iter_mut().zip(&*pivot_row) {
                        *part = simd.mul_add_e_f64s(simd.splat_f64s(weight), pivot, *part);
                    }
                    row[state] = weight * inverse;
                }
            }
            data[diagonal] = inverse;
        }
    }
}
