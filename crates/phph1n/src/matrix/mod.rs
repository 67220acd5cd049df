//! Dense matrices of probabilities, padded for vector instructions.
//!
//! A general library would allocate in its products and subtract in its inverses, and the
//! solver can afford neither.

mod aligned;
mod blocked;
mod elimination;
mod kernel;

use std::ops::{Index, IndexMut, Range};

use phasetype::Transition;

pub(crate) use self::aligned::Aligned;

/// Rows are padded with zeros to a multiple of the widest vector.
const PADDING: usize = 8;

/// A right factor with more numbers than this is multiplied block by block.
const CACHED_VALUES: usize = 1 << 15;

/// A row-major matrix, which owns its numbers or borrows them.
#[derive(Debug, Clone)]
pub(crate) struct Matrix<Data = Aligned> {
    rows: usize,
    columns: usize,
    data: Data,
    /// For each group of [`PADDING`] columns, the rows outside which it is zero. May be empty.
    support: Vec<Range<usize>>,
}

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

impl<Data: AsRef<[f64]>> Matrix<Data> {
    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn columns(&self) -> usize {
        self.columns
    }

    fn stride(&self) -> usize {
        self.columns.next_multiple_of(PADDING)
    }

    /// All numbers, with the padding.
    pub fn data(&self) -> &[f64] {
        self.data.as_ref()
    }

    pub fn row(&self, row: usize) -> &[f64] {
        &self.data()[row * self.stride()..][..self.columns]
    }

    pub fn row_sums(&self) -> Vec<f64> {
        (0..self.rows)
            .map(|row| self.row(row).iter().sum())
            .collect()
    }

    /// The product with a column that need not be padded.
    pub fn times(&self, column: &[f64]) -> Vec<f64> {
        (0..self.rows)
            .map(|row| dot(self.row(row), column))
            .collect()
    }

    pub fn transposed(&self) -> Matrix {
        let mut result = Matrix::zeros(self.columns, self.rows);
        let stride = result.stride();
        // A few rows at a time, so that each cache line of the result is written once.
        for first in (0..self.rows).step_by(PADDING) {
            let band = result.data.get_mut(first..).unwrap_or(&mut []);
            for (offset, row) in (first..self.rows).take(PADDING).enumerate() {
                for (column, &value) in self.row(row).iter().enumerate() {
                    band[column * stride + offset] = value;
                }
            }
        }
        result
    }

    /// Sets the padded vector `result` to `row · self`.
    pub fn premultiply(&self, row: &[f64], result: &mut [f64]) {
        kernel::combine_rows(self, &row[..self.rows], result);
    }

    /// Sets `result` to `self · column`, for a padded `column`.
    pub fn postmultiply(&self, column: &[f64], result: &mut [f64]) {
        kernel::dot_rows(self, column, &mut result[..self.rows]);
    }
}

impl<'a> Matrix<&'a [f64]> {
    /// A matrix of this shape over the first of these numbers.
    pub fn view(rows: usize, columns: usize, data: &'a [f64]) -> Self {
        Self {
            rows,
            columns,
            data: &data[..rows * columns.next_multiple_of(PADDING)],
            support: Vec::new(),
        }
    }
}

impl Matrix {
    pub fn zeros(rows: usize, columns: usize) -> Self {
        Self {
            rows,
            columns,
            data: Aligned::zeros(rows * columns.next_multiple_of(PADDING)),
            support: Vec::new(),
        }
    }

    /// The square matrix that holds these rates.
    pub fn from_transitions(size: usize, transitions: &[Transition]) -> Self {
        let mut matrix = Self::zeros(size, size);
        (transitions.iter()).for_each(|t| matrix[(t.from, t.to)] += t.rate);
        matrix
    }

    pub fn row_mut(&mut self, row: usize) -> &mut [f64] {
        let start = row * self.stride();
        &mut self.data[start..][..self.columns]
    }

    /// A copy of some rows and columns.
    pub fn block(&self, rows: Range<usize>, columns: Range<usize>) -> Self {
        let mut block = Self::zeros(rows.len(), columns.len());
        for (place, row) in rows.enumerate() {
            block
                .row_mut(place)
                .copy_from_slice(&self.row(row)[columns.clone()]);
        }
        block
    }

    /// A copy, transposed or not.
    pub fn oriented(&self, is_transposed: bool) -> Self {
        match is_transposed {
            true => self.transposed(),
            false => self.clone(),
        }
    }

    /// Without subnormal numbers, on which arithmetic is a hundred times slower.
    pub fn flushed(mut self) -> Self {
        flush(&mut self.data);
        self
    }

    /// Notes where the zeros are, for products to skip. The matrix must not change afterwards.
    pub fn with_support(mut self) -> Self {
        let group = |start: usize| {
            let is_used = |row: &usize| {
                self.row(*row)[start..]
                    .iter()
                    .take(PADDING)
                    .any(|&value| value != 0.0)
            };
            let end = (0..self.rows).rfind(is_used).map_or(0, |last| last + 1);
            (0..end).find(is_used).unwrap_or(0)..end
        };
        self.support = (0..self.columns).step_by(PADDING).map(group).collect();
        self
    }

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

impl Index<(usize, usize)> for Matrix {
    type Output = f64;

    fn index(&self, (row, column): (usize, usize)) -> &f64 {
        &self.data[row * self.stride() + column]
    }
}

impl IndexMut<(usize, usize)> for Matrix {
    fn index_mut(&mut self, (row, column): (usize, usize)) -> &mut f64 {
        let place = row * self.stride() + column;
        &mut self.data[place]
    }
}
