//! Four `f64` at once, with AVX2 where the processor has it.
//!
//! Nothing is fused or reordered, so both instruction sets give the same bits.

use std::array::from_fn;
use std::ops::{Add, Div, Mul, Sub};

pub(crate) const LANES: usize = 4;

type Array = [f64; LANES];

/// Evaluates the body with `$simd` bound to the best instruction set at hand.
///
/// Only what is inlined into the body is compiled for that set.
macro_rules! vectorized {
    (|$simd:ident| $body:expr) => {
        'chosen: {
            #[cfg(target_arch = "x86_64")]
            if let Some($simd) = pulp::x86::V3::try_new() {
                break 'chosen $crate::simd::with_avx2(
                    $simd,
                    #[inline(always)]
                    || $body,
                );
            }
            let $simd = $crate::simd::Portable;
            $body
        }
    };
}
pub(crate) use vectorized;

/// The bound makes `work` an `FnOnce` alone. Any other closure is called through a shim that is
/// not inlined, and then every instruction becomes a call.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub(crate) fn with_avx2<T>(simd: pulp::x86::V3, work: impl FnOnce() -> T) -> T {
    simd.vectorize(work)
}

/// An instruction set. A value of the type is proof that the processor has it.
pub(crate) trait Simd: Copy {
    fn add(self, a: Array, b: Array) -> Array;
    fn sub(self, a: Array, b: Array) -> Array;
    fn mul(self, a: Array, b: Array) -> Array;
    fn div(self, a: Array, b: Array) -> Array;
    fn sqrt(self, a: Array) -> Array;
    /// Moves the low twelve bits into the sign and the exponent.
    fn low_bits_to_exponent(self, a: Array) -> Array;
    /// `a`, but zero where `key < floor`.
    fn zero_below(self, a: Array, key: Array, floor: f64) -> Array;
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Portable;

macro_rules! portable {
    ($($method:ident),*) => {$(
        #[inline(always)]
        fn $method(self, a: Array, b: Array) -> Array {
            from_fn(|i| a[i].$method(b[i]))
        }
    )*};
}

impl Simd for Portable {
    portable!(add, sub, mul, div);

    #[inline(always)]
    fn sqrt(self, a: Array) -> Array {
        a.map(f64::sqrt)
    }

    #[inline(always)]
    fn low_bits_to_exponent(self, a: Array) -> Array {
        a.map(|x| f64::from_bits(x.to_bits() << 52))
    }

    #[inline(always)]
    fn zero_below(self, a: Array, key: Array, floor: f64) -> Array {
        from_fn(|i| if key[i] < floor { 0.0 } else { a[i] })
    }
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::_CMP_LT_OQ;

    // pulp's own `cast`, and the methods built on it, are ten times slower under debug assertions.
    use pulp::bytemuck::cast;

    use super::{Array, Simd};

    macro_rules! forward {
        ($($method:ident => $instruction:ident),*) => {$(
            #[inline(always)]
            fn $method(self, a: Array, b: Array) -> Array {
                cast(self.avx.$instruction(cast(a), cast(b)))
            }
        )*};
    }

    impl Simd for pulp::x86::V3 {
        forward!(add => _mm256_add_pd, sub => _mm256_sub_pd, mul => _mm256_mul_pd, div => _mm256_div_pd);

        #[inline(always)]
        fn sqrt(self, a: Array) -> Array {
            cast(self.avx._mm256_sqrt_pd(cast(a)))
        }

        #[inline(always)]
        fn low_bits_to_exponent(self, a: Array) -> Array {
            cast(self.avx2._mm256_slli_epi64::<52>(cast(a)))
        }

        #[inline(always)]
        fn zero_below(self, a: Array, key: Array, floor: f64) -> Array {
            let is_below = self
                .avx
                ._mm256_cmp_pd::<_CMP_LT_OQ>(cast(key), cast([floor; 4]));
            cast(self.avx._mm256_andnot_pd(is_below, cast(a)))
        }
    }
}

/// Real lanes, with the usual operators.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Reals<S> {
    pub simd: S,
    pub values: Array,
}

impl<S: Simd> Reals<S> {
    #[inline(always)]
    pub(crate) fn with(self, values: Array) -> Self {
        Self { values, ..self }
    }

    #[inline(always)]
    pub(crate) fn splat(self, value: f64) -> Self {
        self.with([value; LANES])
    }

    #[inline(always)]
    pub(crate) fn sqrt(self) -> Self {
        self.with(self.simd.sqrt(self.values))
    }

    #[inline(always)]
    pub(crate) fn low_bits_to_exponent(self) -> Self {
        self.with(self.simd.low_bits_to_exponent(self.values))
    }

    #[inline(always)]
    pub(crate) fn zero_below(self, key: Self, floor: f64) -> Self {
        self.with(self.simd.zero_below(self.values, key.values, floor))
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident),*) => {$(
        impl<S: Simd> $trait for Reals<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.with(self.simd.$method(self.values, other.values))
            }
        }

        impl<S: Simd> $trait<f64> for Reals<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(self.splat(other))
            }
        }
    )*};
}

operators!(Add add, Sub sub, Mul mul, Div div);
