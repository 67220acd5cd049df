//! Products, each sent to the kernel that suits its size.

use super::{Matrix, blocked, kernel};

/// A right factor with more numbers than this is multiplied block by block.
const CACHED_VALUES: usize = 1 << 15;

impl<Data: AsRef<[f64]>> Matrix<Data> {
    /// Sets the padded vector `result` to `row · self`.
    pub fn premultiply(&self, row: &[f64], result: &mut [f64]) {
        kernel::combine_rows(self, &row[..self.rows], result);
    }

    /// Sets `result` to `self · column`, for a padded `column`.
    pub fn postmultiply(&self, column: &[f64], result: &mut [f64]) {
        kernel::dot_rows(self, column, &mut result[..self.rows]);
    }
}

impl Matrix {
    pub fn product(left: &Self, right: &Self) -> Self {
        let mut result = Self::zeros(left.rows, right.columns);
        result.set_product(left, right, None);
        result
    }

    /// This matrix plus `left · right`.
    pub fn plus_product(&self, left: &Self, right: &Self) -> Self {
        let mut result = Self::zeros(self.rows, self.columns);
        result.set_product(left, right, Some(self));
        result
    }

    /// Sets this matrix to `left · right`, plus `base` if there is one.
    pub fn set_product(&mut self, left: &Self, right: &Self, base: Option<&Self>) {
        if left.rows >= 16 && right.data.len() > CACHED_VALUES {
            match base {
                Some(base) => self.data.copy_from_slice(&base.data),
                None => self.data.fill(0.0),
            }
            return pulp::Arch::new().dispatch(blocked::Blocked {
                left,
                right,
                result: self,
            });
        }
        kernel::multiply(
            &left.data,
            left.rows,
            left.stride(),
            right,
            base.map(Self::data),
            &mut self.data,
        );
    }
}
