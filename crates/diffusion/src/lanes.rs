//! Complex arithmetic on several inversion nodes at once.
//!
//! Nearly all the time of a solution goes into complex exponentials, so they are written here
//! without branches or library calls.

use std::array::from_fn;
use std::f64::consts::{FRAC_1_PI, LOG2_E};
use std::ops::{Add, Mul, Neg, Sub};

use num_complex::Complex64;

use crate::simd::{LANES, Reals, Simd};

/// Complex lanes in storage.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Packed {
    pub re: [f64; LANES],
    pub im: [f64; LANES],
}

impl Packed {
    #[inline(always)]
    pub(crate) fn from_fn(lane: impl FnMut(usize) -> Complex64) -> Self {
        let lanes: [Complex64; LANES] = from_fn(lane);
        Self {
            re: lanes.map(|z| z.re),
            im: lanes.map(|z| z.im),
        }
    }

    #[inline(always)]
    pub(crate) fn lane(&self, i: usize) -> Complex64 {
        Complex64::new(self.re[i], self.im[i])
    }

    #[inline(always)]
    pub(crate) fn load<S: Simd>(&self, simd: S) -> Lanes<S> {
        Lanes {
            re: Reals {
                simd,
                values: self.re,
            },
            im: Reals {
                simd,
                values: self.im,
            },
        }
    }
}

/// Complex lanes in registers.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Lanes<S> {
    pub re: Reals<S>,
    pub im: Reals<S>,
}

impl<S: Simd> Lanes<S> {
    #[inline(always)]
    pub(crate) fn zero(simd: S) -> Self {
        Packed::default().load(simd)
    }

    #[inline(always)]
    pub(crate) fn store(self) -> Packed {
        Packed {
            re: self.re.values,
            im: self.im.values,
        }
    }

    #[inline(always)]
    pub(crate) fn real_sum(self) -> f64 {
        let [a, b, c, d] = self.re.values;
        (a + c) + (b + d)
    }

    #[inline(always)]
    pub(crate) fn largest_real(self) -> f64 {
        let [a, b, c, d] = self.re.values;
        a.max(c).max(b.max(d))
    }

    #[inline(always)]
    fn norm_sqr(self) -> Reals<S> {
        self.re * self.re + self.im * self.im
    }

    #[inline(always)]
    pub(crate) fn recip(self) -> Self {
        let scale = self.re.splat(1.0) / self.norm_sqr();
        Self {
            re: self.re * scale,
            im: self.im * -1.0 * scale,
        }
    }

    /// The square root, for a positive real part.
    #[inline(always)]
    pub(crate) fn sqrt(self) -> Self {
        let re = ((self.norm_sqr().sqrt() + self.re) * 0.5).sqrt();
        Self {
            re,
            im: self.im * 0.5 / re,
        }
    }

    /// e^z, down to the edge of underflow.
    #[inline(always)]
    pub(crate) fn exp(self) -> Self {
        self.exp_above(-708.0).0
    }

    /// e^z, but 0 below e^−200. Products with smaller values could be subnormal numbers, which take
    /// a hundred cycles each.
    #[inline(always)]
    pub(crate) fn decay(self) -> Self {
        self.decay_and_complement().0
    }

    /// As `decay`, with 1 − e^z free of cancellation.
    #[inline(always)]
    pub(crate) fn decay_and_complement(self) -> (Self, Self) {
        self.exp_above(-200.0)
    }

    #[inline(always)]
    fn exp_above(self, floor: f64) -> (Self, Self) {
        // Where the result is 0 anyway, the angle may be too large to reduce, so it is set to 0.
        let (power, excess) = split_exp(self.re.zero_below(self.re, floor));
        let (sign, sine, cosine_excess) = split_angle(self.im.zero_below(self.re, floor));
        let scale = (sign * power).zero_below(self.re, floor);
        let modulus = scale + scale * excess;
        let exp = Self {
            re: modulus + modulus * cosine_excess,
            im: modulus * sine,
        };
        let re = (scale.splat(1.0) - scale) - scale * excess - modulus * cosine_excess;
        (
            exp,
            Self {
                re,
                im: exp.im * -1.0,
            },
        )
    }
}

/// Adding this rounds to a whole number and leaves it in the low bits.
const ROUNDER: f64 = 1.5 * (1_u64 << 52) as f64;

/// 1/n! for n = `first`, `first` + `step`, …, times `sign`, `sign`², ….
const fn taylor<const N: usize>(first: usize, step: usize, sign: f64) -> [f64; N] {
    let mut coefficients = [0.0; N];
    let (mut factorial, mut n, mut signed) = (1.0, 1, sign);
    let mut j = 0;
    while j < N {
        while n < first + j * step {
            n += 1;
            factorial *= n as f64;
        }
        coefficients[j] = signed / factorial;
        signed *= sign;
        j += 1;
    }
    coefficients
}

/// A polynomial with an even number of coefficients, in pairs for a shorter chain of dependence.
#[inline(always)]
fn polynomial<S: Simd, const N: usize>(coefficients: &[f64; N], x: Reals<S>) -> Reals<S> {
    let square = x * x;
    let mut sum = x * coefficients[N - 1] + coefficients[N - 2];
    for j in (0..N / 2 - 1).rev() {
        sum = sum * square + (x * coefficients[2 * j + 1] + coefficients[2 * j]);
    }
    sum
}

/// e^x as a power of two times (1 + excess), for |x| ≤ 708.
#[inline(always)]
fn split_exp<S: Simd>(x: Reals<S>) -> (Reals<S>, Reals<S>) {
    const LN_2_HEAD: f64 = 0.693_147_180_369_123_8;
    const LN_2_TAIL: f64 = 1.908_214_929_270_587_7e-10;
    const BIASED_ROUNDER: f64 = ROUNDER + 1023.0;
    let rounded = x * LOG2_E + BIASED_ROUNDER;
    let n = rounded - BIASED_ROUNDER;
    let r = (x - n * LN_2_HEAD) - n * LN_2_TAIL;
    (
        rounded.low_bits_to_exponent(),
        r + r * r * polynomial(&const { taylor::<12>(2, 1, 1.0) }, r),
    )
}

/// e^(ix) as sign · (1 + cosine excess + i · sine).
#[inline(always)]
fn split_angle<S: Simd>(x: Reals<S>) -> (Reals<S>, Reals<S>, Reals<S>) {
    const PI_HEAD: f64 = 2.0 * 1.570_796_326_734_125_6;
    const PI_TAIL: f64 = 2.0 * 6.077_100_506_506_192e-11;
    let n = (x * FRAC_1_PI + ROUNDER) - ROUNDER;
    let r = (x - n * PI_HEAD) - n * PI_TAIL;
    let square = r * r;
    (
        // The parity of n lands in the sign bit, over the exponent of 1.
        (n * 2048.0 + (ROUNDER + 1023.0)).low_bits_to_exponent(),
        r + r * square * polynomial(&const { taylor::<10>(3, 2, -1.0) }, square),
        square * polynomial(&const { taylor::<10>(2, 2, -1.0) }, square),
    )
}

macro_rules! operators {
    ($($trait:ident<$other:ty> $method:ident: |$a:ident, $b:ident| ($re:expr, $im:expr);)*) => {$(
        impl<S: Simd> $trait<$other> for Lanes<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, $b: $other) -> Self {
                let $a = self;
                Self { re: $re, im: $im }
            }
        }
    )*};
}

operators! {
    Add<Self> add: |a, b| (a.re + b.re, a.im + b.im);
    Sub<Self> sub: |a, b| (a.re - b.re, a.im - b.im);
    Mul<Self> mul: |a, b| (a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re);
    Add<f64> add: |a, b| (a.re + b, a.im);
    Sub<f64> sub: |a, b| (a.re - b, a.im);
    Mul<f64> mul: |a, b| (a.re * b, a.im * b);
}

impl<S: Simd> Neg for Lanes<S> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        self * -1.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::{Portable, vectorized};

    #[test]
    fn the_exponential_is_right_and_the_same_on_every_processor() {
        for j in 0..20_000 {
            let z = Complex64::new(
                -800.0 + 0.07 * f64::from(j),
                1e4 * f64::from(j).sin().powi(9),
            );
            let packed = Packed::from_fn(|_| z);
            let ours = vectorized!(|simd| packed.load(simd).exp().store().lane(0));
            assert!(
                (ours - z.exp()).norm() < 1e-15 * z.exp().norm() + 1e-307,
                "{z}"
            );
            assert_eq!(ours, packed.load(Portable).exp().store().lane(0));
        }
    }

    #[test]
    fn the_complement_keeps_its_digits_at_both_ends() {
        let complement = |z| {
            Packed::from_fn(|_| z)
                .load(Portable)
                .decay_and_complement()
                .1
                .store()
                .lane(0)
        };
        let tiny = Complex64::new(-3e-12, 1e-11);
        assert!((complement(tiny) + tiny + 0.5 * tiny * tiny).norm() < 1e-26);
        assert_eq!(complement(Complex64::new(-1e200, 1e200)), 1.0.into());
    }
}
