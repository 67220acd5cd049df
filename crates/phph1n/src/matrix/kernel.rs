//! Products on the widest vector instructions that the processor has.

use std::ops::Range;

use pulp::{Arch, Simd, WithSimd};

use super::{Matrix, PADDING};

/// Sets `result` to `left · right + base`. `left` has `rows` rows that start `left_stride` apart.
pub(super) fn multiply(
    left: &[f64],
    rows: usize,
    left_stride: usize,
    right: &Matrix<impl AsRef<[f64]>>,
    base: Option<&[f64]>,
    result: &mut [f64],
) {
    let (depth, columns, stride, support) = (
        right.rows,
        right.columns,
        right.stride(),
        &right.support[..],
    );
    let mut product = Product {
        left,
        left_stride,
        rows,
        right: right.data(),
        depth,
        columns,
        stride,
        support,
        base,
        result,
    };
    Arch::new().dispatch(&mut product);
}

struct Product<'a> {
    left: &'a [f64],
    left_stride: usize,
    rows: usize,
    right: &'a [f64],
    depth: usize,
    columns: usize,
    stride: usize,
    support: &'a [Range<usize>],
    base: Option<&'a [f64]>,
    result: &'a mut [f64],
}

impl WithSimd for &mut Product<'_> {
    type Output = ();

    /// Tiles of four rows by three vectors fill the sixteen registers of AVX2, and those of six by
    /// four the thirty-two of AVX-512 and NEON.
    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let vectors = self.columns.div_ceil(S::F64_LANES);
        let mut vector = 0;
        while vector < vectors {
            vector += match vectors - vector {
                1 => self.band::<S, 1>(simd, vector),
                2 => self.band::<S, 2>(simd, vector),
                4 | 7.. if S::REGISTER_COUNT >= 32 => self.band::<S, 4>(simd, vector),
                4 if self.rows == 3 => self.tile::<S, 3, 4>(simd, 0, vector),
                4 => self.band::<S, 2>(simd, vector),
                _ => self.band::<S, 3>(simd, vector),
            };
        }
    }
}

impl Product<'_> {
    /// Fills `WIDTH` vectors of every row, and returns that width.
    #[inline(always)]
    fn band<S: Simd, const WIDTH: usize>(&mut self, simd: S, vector: usize) -> usize {
        let mut whole = 0;
        while S::REGISTER_COUNT >= 32 && self.rows - whole >= 6 {
            self.tile::<S, 6, WIDTH>(simd, whole, vector);
            whole += 6;
        }
        while self.rows - whole >= 4 {
            self.tile::<S, 4, WIDTH>(simd, whole, vector);
            whole += 4;
        }
        match self.rows - whole {
            1 => self.tile::<S, 1, WIDTH>(simd, whole, vector),
            2 => self.tile::<S, 2, WIDTH>(simd, whole, vector),
            3 => self.tile::<S, 3, WIDTH>(simd, whole, vector),
            _ => WIDTH,
        }
    }

    #[inline(always)]
    fn tile<S: Simd, const HEIGHT: usize, const WIDTH: usize>(
        &mut self,
        simd: S,
        row: usize,
        vector: usize,
    ) -> usize {
        let stride = self.stride / S::F64_LANES;
        let groups =
            vector * S::F64_LANES / PADDING..((vector + WIDTH) * S::F64_LANES).div_ceil(PADDING);
        let Range { start, end } = match self.support.get(groups) {
            Some(ranges) => ranges.iter().fold(ranges[0].clone(), |all, one| {
                all.start.min(one.start)..all.end.max(one.end)
            }),
            None => 0..self.depth,
        };
        let mut sums = [[simd.splat_f64s(0.0); WIDTH]; HEIGHT];
        if let Some(base) = self.base {
            let base = S::as_simd_f64s(base).0;
            for (offset, sums) in sums.iter_mut().enumerate() {
                sums.copy_from_slice(&base[(row + offset) * stride + vector..][..WIDTH]);
            }
        }
        let lefts: [&[f64]; HEIGHT] = std::array::from_fn(|offset| {
            &self.left[(row + offset) * self.left_stride + start..][..end - start]
        });
        let right = &S::as_simd_f64s(self.right).0[start * stride..];
        for inner in 0..end - start {
            let factors = &right[inner * stride + vector..][..WIDTH];
            for (sums, left) in sums.iter_mut().zip(lefts) {
                let weight = simd.splat_f64s(left[inner]);
                for (sum, &factor) in sums.iter_mut().zip(factors) {
                    *sum = simd.mul_add_e_f64s(weight, factor, *sum);
                }
            }
        }
        let result = S::as_mut_simd_f64s(self.result).0;
        for (offset, sums) in sums.iter().enumerate() {
            result[(row + offset) * stride + vector..][..WIDTH].copy_from_slice(sums);
        }
        WIDTH
    }
}

/// Sets `result` to the sum of the rows, each times its weight. For one row of weights, setting up
/// the general product would take longer than the arithmetic.
pub(super) fn combine_rows(
    matrix: &Matrix<impl AsRef<[f64]>>,
    weights: &[f64],
    result: &mut [f64],
) {
    let result = &mut result[..matrix.stride()];
    Arch::new().dispatch(&mut Combination {
        data: matrix.data(),
        columns: matrix.columns,
        weights,
        result,
    });
}

struct Combination<'a> {
    data: &'a [f64],
    columns: usize,
    weights: &'a [f64],
    result: &'a mut [f64],
}

impl WithSimd for &mut Combination<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let vectors = self.columns.div_ceil(S::F64_LANES);
        let mut vector = 0;
        while vector < vectors {
            vector += match vectors - vector {
                1 => self.strip::<S, 1>(simd, vector),
                2 => self.strip::<S, 2>(simd, vector),
                3 => self.strip::<S, 3>(simd, vector),
                4 => self.strip::<S, 4>(simd, vector),
                5 => self.strip::<S, 5>(simd, vector),
                6 => self.strip::<S, 6>(simd, vector),
                _ => self.strip::<S, 7>(simd, vector),
            };
        }
    }
}

impl Combination<'_> {
    /// Fills `WIDTH` vectors of the result, and returns that width.
    #[inline(always)]
    fn strip<S: Simd, const WIDTH: usize>(&mut self, simd: S, vector: usize) -> usize {
        let (data, result) = (
            S::as_simd_f64s(self.data).0,
            S::as_mut_simd_f64s(self.result).0,
        );
        let mut sums = [simd.splat_f64s(0.0); WIDTH];
        for (row, &weight) in self.weights.iter().enumerate() {
            for (sum, &factor) in sums
                .iter_mut()
                .zip(&data[row * result.len() + vector..][..WIDTH])
            {
                *sum = simd.mul_add_e_f64s(simd.splat_f64s(weight), factor, *sum);
            }
        }
        result[vector..][..WIDTH].copy_from_slice(&sums);
        WIDTH
    }
}

/// Sets each entry of `result` to the dot product of a row with `column`.
pub(super) fn dot_rows(matrix: &Matrix<impl AsRef<[f64]>>, column: &[f64], result: &mut [f64]) {
    let (stride, columns) = (matrix.stride(), matrix.columns);
    Arch::new().dispatch(&mut DotRows {
        data: matrix.data(),
        stride,
        columns,
        column,
        result,
    });
}

struct DotRows<'a> {
    data: &'a [f64],
    stride: usize,
    columns: usize,
    column: &'a [f64],
    result: &'a mut [f64],
}

impl WithSimd for &mut DotRows<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        if self.columns <= 4 {
            // A vector load would have to wait for the single stores that made so short a column.
            for (result, row) in self.result.iter_mut().zip(self.data.chunks_exact(PADDING)) {
                *result = row
                    .iter()
                    .zip(&self.column[..self.columns])
                    .map(|(x, y)| x * y)
                    .sum();
            }
            return;
        }
        let column = &S::as_simd_f64s(self.column).0[..self.columns.div_ceil(S::F64_LANES)];
        for (row, result) in self.result.iter_mut().enumerate() {
            let mut sum = simd.splat_f64s(0.0);
            for (&x, &y) in S::as_simd_f64s(&self.data[row * self.stride..])
                .0
                .iter()
                .zip(column)
            {
                sum = simd.mul_add_e_f64s(x, y, sum);
            }
            *result = simd.reduce_sum_f64s(sum);
        }
    }
}
