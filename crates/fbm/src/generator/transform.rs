//! The first half of a Fourier transform, which is all that a path needs.

use std::f64::consts::TAU;
use std::sync::Arc;

use pulp::{Arch, Simd, WithSimd, bytemuck};
use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

/// The spectrum is interleaved over this many rows, which are transformed separately and then
/// combined.
///
/// The rows fit the cache where the whole would not. Filling them directly saves a transposition,
/// and combining them skips the half of the result that is not needed.
const ROWS: usize = 4;

/// A row holds a whole number of vectors of any width.
const ROW_MULTIPLE: usize = 4;

pub(super) struct HalfTransform {
    row: Arc<dyn Fft<f64>>,
    /// exp(−2πi·t/length) for each position t in a row.
    twiddles: Vec<Complex64>,
}

/// Where the coefficient of `frequency` lies in a spectrum of `length`.
#[inline(always)]
pub(super) fn position(frequency: usize, length: usize) -> usize {
    frequency % ROWS * (length / ROWS) + frequency / ROWS
}

impl HalfTransform {
    /// Plans a transform of a fast length, no less than `least`.
    pub(super) fn new(least: usize) -> Self {
        let row = ROW_MULTIPLE * fast_length(least.div_ceil(ROWS * ROW_MULTIPLE));
        let twiddle = |t: usize| Complex64::cis(-TAU * t as f64 / (ROWS * row) as f64);
        Self {
            row: FftPlanner::new().plan_fft_forward(row),
            twiddles: (0..row).map(twiddle).collect(),
        }
    }

    pub(super) fn len(&self) -> usize {
        ROWS * self.row.len()
    }

    pub(super) fn work_len(&self) -> usize {
        self.row.get_inplace_scratch_len()
    }

    /// Fills `parts`, at most [`len`](Self::len) values, with the real and imaginary parts in turn.
    pub(super) fn process(
        &self,
        spectrum: &mut [Complex64],
        work: &mut [Complex64],
        parts: &mut [f64],
    ) {
        self.row.process_with_scratch(spectrum, work);
        Arch::new().dispatch(Combine {
            rows: spectrum,
            twiddles: &self.twiddles,
        });
        parts.copy_from_slice(&bytemuck::cast_slice(spectrum)[..parts.len()]);
    }
}

/// A radix-4 pass that leaves the first two quarters of the result in the first two rows.
struct Combine<'a> {
    rows: &'a mut [Complex64],
    twiddles: &'a [Complex64],
}

impl WithSimd for Combine<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let twiddles = S::as_simd_c64s(self.twiddles).0;
        let (a, rest) = S::as_mut_simd_c64s(self.rows)
            .0
            .split_at_mut(twiddles.len());
        let (b, rest) = rest.split_at_mut(twiddles.len());
        let (c, d) = rest.split_at(twiddles.len());
        let minus_i = simd.splat_c64s(-Complex64::I);
        for ((((a, b), &c), &d), &w) in a.iter_mut().zip(b).zip(c).zip(d).zip(twiddles) {
            let square = simd.mul_e_c64s(w, w);
            let (c, d) = (simd.mul_e_c64s(square, c), simd.mul_e_c64s(square, d));
            let first = simd.mul_add_e_c64s(w, simd.add_c64s(*b, d), simd.add_c64s(*a, c));
            let turned = simd.mul_e_c64s(w, minus_i);
            *b = simd.mul_add_e_c64s(turned, simd.sub_c64s(*b, d), simd.sub_c64s(*a, c));
            *a = first;
        }
    }
}

/// The least 2ᵃ·3ᵇ from `length` up, with few threes: such transforms are the fastest.
fn fast_length(length: usize) -> usize {
    let with_factor = |odd: usize| odd * length.div_ceil(odd).next_power_of_two();
    [3, 9, 27]
        .map(with_factor)
        .into_iter()
        .fold(with_factor(1), usize::min)
}
