//! Several complex numbers side by side, in a layout that compiles to vector instructions.

use std::array::from_fn;

use num_complex::Complex64;

/// Aligned to a cache line, so that no vector straddles two.
#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
pub(super) struct Lanes<const L: usize> {
    pub re: [f64; L],
    pub im: [f64; L],
}

#[allow(
    clippy::needless_range_loop,
    reason = "the loops walk several arrays in step"
)]
impl<const L: usize> Lanes<L> {
    pub const ZERO: Self = Self::real(0.0);

    pub const fn real(value: f64) -> Self {
        Self {
            re: [value; L],
            im: [0.0; L],
        }
    }

    pub fn get(&self, lane: usize) -> Complex64 {
        Complex64::new(self.re[lane], self.im[lane])
    }

    #[inline(always)]
    pub fn add_scaled(&mut self, weight: f64, other: &Self) {
        for lane in 0..L {
            self.re[lane] += weight * other.re[lane];
            self.im[lane] += weight * other.im[lane];
        }
    }

    #[inline(always)]
    pub fn add_product(&mut self, left: &Self, right: &Self) {
        for lane in 0..L {
            self.re[lane] += left.re[lane] * right.re[lane] - left.im[lane] * right.im[lane];
            self.im[lane] += left.re[lane] * right.im[lane] + left.im[lane] * right.re[lane];
        }
    }

    #[inline(always)]
    pub fn times(&self, other: &Self) -> Self {
        let mut product = Self::ZERO;
        product.add_product(self, other);
        product
    }

    /// Scales, and drops what would soon be subnormal and slow.
    #[inline(always)]
    pub fn scale(&mut self, factor: f64) {
        for parts in [&mut self.re, &mut self.im] {
            for part in parts {
                let scaled = *part * factor;
                *part = if scaled.abs() < 1e-290 { 0.0 } else { scaled };
            }
        }
    }

    /// One over each number, and 0 for 0. Each is brought near 1 before it is squared.
    #[inline(always)]
    pub fn reciprocal(&self) -> Self {
        let mut result = Self::ZERO;
        for lane in 0..L {
            let shrink = 1.0 / (self.re[lane].abs() + self.im[lane].abs()).max(1e-300);
            let (re, im) = (self.re[lane] * shrink, self.im[lane] * shrink);
            let factor = shrink / (re * re + im * im).max(1e-5);
            (result.re[lane], result.im[lane]) = (re * factor, -im * factor);
        }
        result
    }

    #[inline(always)]
    pub fn conjugate(&self) -> Self {
        Self {
            re: self.re,
            im: from_fn(|lane| -self.im[lane]),
        }
    }
}

/// The largest size of any of these numbers, to within a factor of √2.
#[inline(always)]
pub(super) fn size<const L: usize>(values: &[Lanes<L>]) -> f64 {
    let larger = |x: f64, y: f64| if x > y { x } else { y };
    let mut sizes = [0.0; L];
    for value in values {
        for (lane, size) in sizes.iter_mut().enumerate() {
            *size = larger(*size, value.re[lane].abs() + value.im[lane].abs());
        }
    }
    sizes.into_iter().fold(0.0, larger)
}

/// Brings the largest of these numbers near 1, and gives the power of two that it was divided by.
/// `None` if they are all too small or too large for that.
#[inline(always)]
pub(super) fn normalize<const L: usize>(values: &mut [Lanes<L>]) -> Option<i64> {
    let size = size(values);
    if (1.0 / 1024.0..1024.0).contains(&size) {
        return Some(0);
    } else if !(1e-280..1e280).contains(&size) {
        return None;
    }
    let shift = libm::ilogb(size);
    for value in values {
        value.scale(power_of_two(-i64::from(shift)));
    }
    Some(shift.into())
}

pub(super) fn power_of_two(exponent: i64) -> f64 {
    match exponent {
        ..-1022 => 0.0,
        _ => f64::from_bits(((exponent.min(1023) + 1023) as u64) << 52),
    }
}
