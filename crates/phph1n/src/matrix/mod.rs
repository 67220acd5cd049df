//! Dense matrices of probabilities, padded for vector instructions.
//!
//! A general library would allocate in its products and subtract in its inverses, and the
//! solver can afford neither.

mod aligned;
mod blocked;
mod elimination;
mod kernel;
mod product;
mod vector;

use std::ops::{Index, IndexMut, Range};

use phasetype::Transition;

pub(crate) use self::aligned::Aligned;
use self::aligned::PADDING;
pub(crate) use self::vector::{add_scaled, dot, flush, padded, scale, sum};

/// A row-major matrix, which owns its numbers or borrows them.
#[derive(Debug, Clone)]
pub(crate) struct Matrix<Data = Aligned> {
    rows: usize,
    columns: usize,
    data: Data,
    /// For each group of [`PADDING`] columns, the rows outside which it is zero. May be empty.
    support: Vec<Range<usize>>,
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
