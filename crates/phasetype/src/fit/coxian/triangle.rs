//! Upper triangular matrices without negative entries, and the derivatives of their products.

use std::ops::{Index, IndexMut};

/// Entries below this are dropped, which keeps products clear of subnormals.
pub(super) const NEGLIGIBLE: f64 = 1e-150;

#[derive(Debug, Clone)]
pub(super) struct Triangle {
    size: usize,
    /// By rows, with the zeros below the diagonal.
    entries: Vec<f64>,
}

impl Triangle {
    pub(crate) fn zeros(size: usize) -> Self {
        Self {
            size,
            entries: vec![0.0; size * size],
        }
    }

    /// Row `index`, from the diagonal on.
    fn row(&self, index: usize) -> &[f64] {
        &self.entries[index * (self.size + 1)..(index + 1) * self.size]
    }

    fn row_mut(&mut self, index: usize) -> &mut [f64] {
        &mut self.entries[index * (self.size + 1)..(index + 1) * self.size]
    }

    /// Adds `row · self` to `sum`. Both may leave out the same number of leading zeros.
    pub(crate) fn multiply(&self, row: &[f64], sum: &mut [f64]) {
        let first = self.size - row.len();
        for (index, &weight) in row.iter().enumerate().filter(|(_, weight)| **weight > 0.0) {
            for (sum, entry) in sum[index..].iter_mut().zip(self.row(first + index)) {
                *sum += weight * entry;
            }
        }
        for entry in sum {
            *entry = if *entry < NEGLIGIBLE { 0.0 } else { *entry };
        }
    }

    /// Given the derivative of something by `row · self`, adds its derivatives by `row` and by
    /// `self`. Those by entries that are zero are left out, since no path takes them.
    pub(crate) fn differentiate(
        &self,
        row: &[f64],
        by_product: &[f64],
        by_row: &mut [f64],
        by_self: &mut Self,
    ) {
        let first = self.size - row.len();
        for (index, &weight) in row.iter().enumerate().filter(|(_, weight)| **weight > 0.0) {
            let by_product = &by_product[index..];
            by_row[index] += dot(self.row(first + index), by_product);
            for (sum, slope) in by_self.row_mut(first + index).iter_mut().zip(by_product) {
                *sum += weight * slope;
            }
        }
    }

    pub(crate) fn squared(&self) -> Self {
        let mut square = Self::zeros(self.size);
        for index in 0..self.size {
            self.multiply(self.row(index), square.row_mut(index));
        }
        square
    }

    /// Given the derivative of something by the square, adds its derivative by `self`.
    pub(crate) fn differentiate_square(&self, by_square: &Self, by_self: &mut Self) {
        let mut by_row = vec![0.0; self.size];
        for index in 0..self.size {
            let by_row = &mut by_row[index..];
            self.differentiate(self.row(index), by_square.row(index), by_row, by_self);
            for (sum, slope) in by_self.row_mut(index).iter_mut().zip(by_row) {
                *sum += std::mem::take(slope);
            }
        }
    }
}

impl Index<(usize, usize)> for Triangle {
    type Output = f64;

    fn index(&self, (row, column): (usize, usize)) -> &f64 {
        &self.entries[row * self.size + column]
    }
}

impl IndexMut<(usize, usize)> for Triangle {
    fn index_mut(&mut self, (row, column): (usize, usize)) -> &mut f64 {
        &mut self.entries[row * self.size + column]
    }
}

/// Four running sums, so that each addition need not wait for the last.
pub(super) fn dot(left: &[f64], right: &[f64]) -> f64 {
    let ((left, left_rest), (right, right_rest)) = (left.as_chunks::<4>(), right.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (left, right) in left.iter().zip(right) {
        sums = std::array::from_fn(|lane| sums[lane] + left[lane] * right[lane]);
    }
    let rest = left_rest.iter().zip(right_rest);
    rest.fold((sums[0] + sums[2]) + (sums[1] + sums[3]), |sum, (x, y)| {
        sum + x * y
    })
}
