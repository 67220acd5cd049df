//! Products of matrices that do not fit the processor's nearest cache.
//!
//! A block of the right factor is copied into narrow panels, which are then read in order for every
//! few rows of the left one. Leading and trailing zeros of both are skipped, so banded and
//! triangular factors cost less.

use std::ops::Range;

use pulp::{Simd, WithSimd};

use super::{Aligned, Matrix};

/// The rows and columns of one block of the right factor, which is at most 0.5 MB.
const DEPTH: usize = 256;
const BREADTH: usize = 240;

/// The vectors across a panel.
const WIDTH: usize = 3;

/// Adds `left · right` to `result`.
pub(super) struct Blocked<'a> {
    pub left: &'a Matrix,
    pub right: &'a Matrix,
    pub result: &'a mut Matrix,
}

impl WithSimd for Blocked<'_> {
    type Output = ();

    /// A tile of the result takes three quarters of the registers.
    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        match S::REGISTER_COUNT {
            32.. => self.by_tiles::<S, 8>(simd),
            _ => self.by_tiles::<S, 4>(simd),
        }
    }
}

impl Blocked<'_> {
    #[inline(always)]
    fn by_tiles<S: Simd, const HEIGHT: usize>(self, simd: S) {
        let Self {
            left,
            right,
            result,
        } = self;
        let (vectors, stride) = (
            right.columns.div_ceil(S::F64_LANES),
            right.stride() / S::F64_LANES,
        );
        let (zero, result) = (
            simd.splat_f64s(0.0),
            S::as_mut_simd_f64s(&mut result.data).0,
        );
        let depth = right.rows.div_ceil(right.rows.div_ceil(DEPTH));
        let per_block = (BREADTH / S::F64_LANES).min(vectors.next_multiple_of(WIDTH));
        let mut buffer = Aligned::zeros(depth * per_block * S::F64_LANES);
        let packed = S::as_mut_simd_f64s(&mut buffer)
            .0
            .as_chunks_mut::<WIDTH>()
            .0;
        let mut used = Vec::new();

        for start in (0..right.rows).step_by(depth) {
            let inner = start..right.rows.min(start + depth);
            for first in (0..vectors).step_by(per_block) {
                let panels = (first..vectors.min(first + per_block)).step_by(WIDTH);
                used.clear();
                for (vector, panel) in panels.clone().zip(packed.chunks_exact_mut(depth)) {
                    for (row, packed) in inner.clone().zip(&mut *panel) {
                        let row = &S::as_simd_f64s(&right.data).0[row * stride..][vector..vectors];
                        *packed = std::array::from_fn(|k| row.get(k).copied().unwrap_or(zero));
                    }
                    let is_used = |row: &[S::f64s; WIDTH]| {
                        pulp::bytemuck::cast_slice::<_, f64>(row)
                            .iter()
                            .any(|&x| x != 0.0)
                    };
                    used.push(used_part(&panel[..inner.len()], is_used));
                }
                for top in (0..left.rows).step_by(HEIGHT) {
                    // The last row is repeated to fill a tile.
                    let rows: [&[f64]; HEIGHT] = std::array::from_fn(|k| {
                        &left.row((top + k).min(left.rows - 1))[inner.clone()]
                    });
                    let parts = rows
                        .iter()
                        .map(|row| used_part(row, |&x| x != 0.0))
                        .filter(|part| !part.is_empty());
                    let Some(own) =
                        parts.reduce(|all, one| all.start.min(one.start)..all.end.max(one.end))
                    else {
                        continue;
                    };
                    for ((vector, panel), used) in
                        panels.clone().zip(packed.chunks_exact(depth)).zip(&used)
                    {
                        let both = own.start.max(used.start)..own.end.min(used.end);
                        if both.is_empty() {
                            continue;
                        }
                        let sums = tile(simd, rows.map(|row| &row[both.clone()]), &panel[both]);
                        for (row, sums) in (top..left.rows).zip(&sums) {
                            for (entry, &sum) in
                                result[row * stride..][vector..vectors].iter_mut().zip(sums)
                            {
                                *entry = simd.add_f64s(*entry, sum);
                            }
                        }
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn used_part<T>(values: &[T], is_used: impl Fn(&T) -> bool) -> Range<usize> {
    let end = values.iter().rposition(&is_used).map_or(0, |last| last + 1);
    values[..end].iter().position(&is_used).unwrap_or(0)..end
}

#[inline(always)]
fn tile<S: Simd, const HEIGHT: usize>(
    simd: S,
    rows: [&[f64]; HEIGHT],
    panel: &[[S::f64s; WIDTH]],
) -> [[S::f64s; WIDTH]; HEIGHT] {
    let mut sums = [[simd.splat_f64s(0.0); WIDTH]; HEIGHT];
    // This lets the compiler drop the checks inside the loop.
    assert!(rows.iter().all(|row| row.len() == panel.len()));
    for (inner, factors) in panel.iter().enumerate() {
        for row in 0..HEIGHT {
            let weight = simd.splat_f64s(rows[row][inner]);
            for (sum, &factor) in sums[row].iter_mut().zip(factors) {
                *sum = simd.mul_add_e_f64s(weight, factor, *sum);
            }
        }
    }
    sums
}
