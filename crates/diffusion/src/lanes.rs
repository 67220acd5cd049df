//! Complex arithmetic on several inversion nodes at once.
//!
//! Nearly all the time of a solution goes into complex exponentials. These have no branches and
//! no library calls, so the compiler turns them into vector instructions. Nothing is fused,
//! which keeps the bits the same whichever instructions are chosen.

use std::array::from_fn;
use std::f64::consts::{FRAC_1_PI, LOG2_E};
use std::ops::{Add, Mul, Neg, Sub};

use num_complex::Complex64;

pub(crate) const LANES: usize = 4;

/// Runs `work`, which must be inlined, with the widest vector instructions at hand.
#[inline(always)]
pub(crate) fn vectorized<T>(work: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(work)
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Lanes {
    pub re: [f64; LANES],
    pub im: [f64; LANES],
}

impl Lanes {
    #[inline(always)]
    pub fn from_fn(mut lane: impl FnMut(usize) -> Complex64) -> Self {
        let mut lanes = Self::default();
        for i in 0..LANES {
            Complex64 {
                re: lanes.re[i],
                im: lanes.im[i],
            } = lane(i);
        }
        lanes
    }

    #[inline(always)]
    pub fn lane(&self, i: usize) -> Complex64 {
        Complex64::new(self.re[i], self.im[i])
    }

    #[inline(always)]
    pub fn real_sum(self) -> f64 {
        self.re.iter().sum()
    }

    #[inline(always)]
    pub fn abs_parts(self) -> Self {
        Self {
            re: from_fn(|i| self.re[i].abs()),
            im: from_fn(|i| self.im[i].abs()),
        }
    }

    #[inline(always)]
    pub fn recip(self) -> Self {
        Self::from_fn(
            #[inline(always)]
            |i| self.lane(i).conj() * self.lane(i).norm_sqr().recip(),
        )
    }

    /// The square root, for a positive real part.
    #[inline(always)]
    pub fn sqrt(self) -> Self {
        let re = from_fn(|i| (0.5 * (self.lane(i).norm_sqr().sqrt() + self.re[i])).sqrt());
        Self {
            re,
            im: from_fn(|i| 0.5 * self.im[i] / re[i]),
        }
    }

    #[inline(always)]
    pub fn exp(self) -> Self {
        self.exp_and_complement().0
    }

    /// e^z, and 1 − e^z without cancellation.
    #[inline(always)]
    pub fn exp_and_complement(self) -> (Self, Self) {
        let (mut exp, mut complement) = (Self::default(), Self::default());
        for i in 0..LANES {
            // An angle that goes with a vanishing modulus may be too large to reduce.
            let vanishes = self.re[i] < -708.0;
            let (power, excess) = split_exp(if vanishes { 0.0 } else { self.re[i] });
            let (sign, sine, cosine_excess) = split_angle(if vanishes { 0.0 } else { self.im[i] });
            let scale = if vanishes { 0.0 } else { sign * power };
            let modulus = scale + scale * excess;
            exp.re[i] = modulus + modulus * cosine_excess;
            exp.im[i] = modulus * sine;
            complement.re[i] = (1.0 - scale) - scale * excess - modulus * cosine_excess;
            complement.im[i] = -exp.im[i];
        }
        (exp, complement)
    }
}

/// Adding this rounds to a whole number and leaves it in the low bits.
const ROUNDER: f64 = 1.5 * (1_u64 << 52) as f64;

/// ±1/n! for n = `first`, `first` + `step`, …, each `sign` times the one before.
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
fn polynomial<const N: usize>(coefficients: &[f64; N], x: f64) -> f64 {
    let square = x * x;
    let mut sum = coefficients[N - 2] + coefficients[N - 1] * x;
    for j in (0..N / 2 - 1).rev() {
        sum = sum * square + (coefficients[2 * j] + coefficients[2 * j + 1] * x);
    }
    sum
}

/// e^x as a power of two times (1 + excess), for |x| ≤ 708.
#[inline(always)]
fn split_exp(x: f64) -> (f64, f64) {
    const LN_2_HEAD: f64 = 0.693_147_180_369_123_8;
    const LN_2_TAIL: f64 = 1.908_214_929_270_587_7e-10;
    let rounded = x * LOG2_E + ROUNDER;
    let n = rounded - ROUNDER;
    let r = (x - n * LN_2_HEAD) - n * LN_2_TAIL;
    let power = f64::from_bits(rounded.to_bits().wrapping_add(1023) << 52);
    (
        power,
        r + r * r * polynomial(&const { taylor::<12>(2, 1, 1.0) }, r),
    )
}

/// e^(ix) as sign · (1 + cosine excess + i · sine).
#[inline(always)]
fn split_angle(x: f64) -> (f64, f64, f64) {
    const PI_HEAD: f64 = 2.0 * 1.570_796_326_734_125_6;
    const PI_TAIL: f64 = 2.0 * 6.077_100_506_506_192e-11;
    let rounded = x * FRAC_1_PI + ROUNDER;
    let n = rounded - ROUNDER;
    let r = (x - n * PI_HEAD) - n * PI_TAIL;
    let square = r * r;
    (
        f64::from_bits(1.0_f64.to_bits() | (rounded.to_bits() << 63)),
        r + r * square * polynomial(&const { taylor::<10>(3, 2, -1.0) }, square),
        square * polynomial(&const { taylor::<10>(2, 2, -1.0) }, square),
    )
}

macro_rules! lanewise {
    ($trait:ident, $method:ident) => {
        impl $trait for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self::from_fn(
                    #[inline(always)]
                    |i| self.lane(i).$method(other.lane(i)),
                )
            }
        }

        impl $trait<f64> for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                Self::from_fn(
                    #[inline(always)]
                    |i| self.lane(i).$method(other),
                )
            }
        }
    };
}

lanewise!(Add, add);
lanewise!(Sub, sub);
lanewise!(Mul, mul);

impl Neg for Lanes {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        self * -1.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_exponential_agrees_with_the_standard_one() {
        for j in 0..20_000 {
            let z = Complex64::new(
                -700.0 + 0.07 * f64::from(j),
                1e4 * f64::from(j).sin().powi(9),
            );
            let ours = Lanes::from_fn(|_| z).exp().lane(0);
            assert!((ours - z.exp()).norm() < 1e-15 * z.exp().norm(), "{z}");
        }
    }

    #[test]
    fn the_complement_keeps_its_digits_at_both_ends() {
        let complement = |z| Lanes::from_fn(|_| z).exp_and_complement().1.lane(0);
        let tiny = Complex64::new(-3e-12, 1e-11);
        assert!((complement(tiny) + tiny + 0.5 * tiny * tiny).norm() < 1e-26);
        assert_eq!(complement(Complex64::new(-1e200, 1e200)), 1.0.into());
    }
}
