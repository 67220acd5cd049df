//! Standard normal draws in bulk.
//!
//! The Box–Muller transform has no branches and no tables, so it vectorizes where the ziggurat
//! does not. Its bits come from 32 xoshiro256++ generators (Blackman and Vigna), which the
//! caller's generator seeds.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, PI};

use pulp::{Arch, Simd, WithSimd};
use rand::Rng;

/// With fewer, the compiler vectorizes the rotations only in part.
const LANES: usize = 32;
const PAIRS: usize = 128;

/// The number of draws made at a time.
pub(crate) const BATCH: usize = 2 * PAIRS;

/// A source of independent standard normal numbers.
pub(crate) struct Normals {
    state: [[u64; LANES]; 4],
}

impl Normals {
    pub(crate) fn new<R: Rng + ?Sized>(rng: &mut R) -> Self {
        let mut state = [[0; LANES]; 4];
        state.as_flattened_mut().fill_with(|| rng.next_u64());
        // A state of all zeros would never leave zero.
        state[0] = state[0].map(|word| word | 1);
        Self { state }
    }

    pub(crate) fn fill(&mut self, draws: &mut [f64]) {
        Arch::new().dispatch(Fill {
            normals: self,
            draws,
        });
    }

    #[inline(always)]
    fn fill_bits(&mut self, bits: &mut [u64; BATCH]) {
        let [a, b, c, d] = &mut self.state;
        for words in bits.as_chunks_mut::<LANES>().0 {
            for i in 0..LANES {
                words[i] = a[i].wrapping_add(d[i]).rotate_left(23).wrapping_add(a[i]);
                let shifted = b[i] << 17;
                c[i] ^= a[i];
                d[i] ^= b[i];
                b[i] ^= c[i];
                a[i] ^= d[i];
                c[i] ^= shifted;
                d[i] = d[i].rotate_left(45);
            }
        }
    }

    #[inline(always)]
    fn fill_batch<S: Simd>(&mut self, batch: &mut [f64; BATCH]) {
        let mut bits = [0; BATCH];
        self.fill_bits(&mut bits);
        let (radial, angular) = bits.split_at(PAIRS);
        let (xs, ys) = batch.split_at_mut(PAIRS);
        for i in 0..PAIRS {
            let (length, (cosine, sine)) = (radius::<S>(radial[i]), direction::<S>(angular[i]));
            (xs[i], ys[i]) = (length * cosine, length * sine);
        }
    }
}

struct Fill<'a> {
    normals: &'a mut Normals,
    draws: &'a mut [f64],
}

impl WithSimd for Fill<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        let (batches, rest) = self.draws.as_chunks_mut::<BATCH>();
        for batch in batches {
            self.normals.fill_batch::<S>(batch);
        }
        if !rest.is_empty() {
            let mut batch = [0.0; BATCH];
            self.normals.fill_batch::<S>(&mut batch);
            rest.copy_from_slice(&batch[..rest.len()]);
        }
    }
}

/// a·b + c, fused only where the processor does that in one instruction.
#[inline(always)]
fn multiply_add<S: Simd>(a: f64, b: f64, c: f64) -> f64 {
    if S::IS_SCALAR || cfg!(target_family = "wasm") {
        a * b + c
    } else {
        a.mul_add(b, c)
    }
}

#[inline(always)]
fn polynomial<S: Simd, const N: usize>(x: f64, coefficients: [f64; N]) -> f64 {
    let mut sum = coefficients[N - 1];
    for &coefficient in coefficients[..N - 1].iter().rev() {
        sum = multiply_add::<S>(sum, x, coefficient);
    }
    sum
}

/// A number in [1, 2) from the upper 52 bits.
#[inline(always)]
fn one_to_two(bits: u64) -> f64 {
    f64::from_bits(bits >> 12 | 1.0_f64.to_bits())
}

/// √(−2 ln u) for a uniform u in (0, 1].
#[inline(always)]
fn radius<S: Simd>(bits: u64) -> f64 {
    const TWO_52: f64 = (1_u64 << 52) as f64;
    /// Chebyshev fit of 4 atanh(s)/s, in powers of the argument's square.
    const ATANH: [f64; 7] = [
        4.000000000000001,
        1.3333333333310584,
        0.8000000012348323,
        0.5714283204221534,
        0.4444686909503581,
        0.3624386886243043,
        0.33675319941360976,
    ];
    // Write u = 2ᵉ·m with m in [√½, √2); then ln m = 2 atanh((m − 1)/(m + 1)).
    let lowest = FRAC_1_SQRT_2.to_bits();
    let u = 2.0 - one_to_two(bits);
    let shifted = u.to_bits().wrapping_add(1.0_f64.to_bits() - lowest);
    let exponent = f64::from_bits(shifted >> 52 | TWO_52.to_bits()) - (TWO_52 + 1023.0);
    let m = f64::from_bits((shifted & ((1 << 52) - 1)).wrapping_add(lowest));
    let s = (1.0 - m) / (1.0 + m);
    let series = s * polynomial::<S, 7>(s * s, ATANH);
    multiply_add::<S>(exponent, -2.0 * LN_2, series).sqrt()
}

/// A uniform point on the unit circle.
#[inline(always)]
fn direction<S: Simd>(bits: u64) -> (f64, f64) {
    /// Chebyshev fit of sin(x)/x, in powers of the argument's square.
    const SINE: [f64; 8] = [
        0.9999999999999999,
        -0.16666666666666072,
        0.008333333333282756,
        -0.00019841269824861897,
        2.7557316609073673e-06,
        -2.505188194671259e-08,
        1.6048168318165643e-10,
        -7.374387503862757e-13,
    ];
    /// Chebyshev fit of cos(x), in powers of the argument's square.
    const COSINE: [f64; 9] = [
        1.0,
        -0.4999999999999997,
        0.04166666666666388,
        -0.001388888888877299,
        2.4801587277414926e-05,
        -2.755731639102575e-07,
        2.0876561839933163e-09,
        -1.1462901901757276e-11,
        4.608977003001797e-14,
    ];
    // The angle covers the right half of the circle, and the lowest bit mirrors it.
    let angle = multiply_add::<S>(one_to_two(bits), PI, -1.5 * PI);
    let square = angle * angle;
    let cosine = polynomial::<S, 9>(square, COSINE);
    let mirrored = f64::from_bits(cosine.to_bits() ^ bits << 63);
    (mirrored, angle * polynomial::<S, 8>(square, SINE))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::special::{chi_squared_survival, normal_survival};
    use pulp::Scalar;
    use rand::SeedableRng;
    use rand_chacha::ChaCha8Rng;

    #[test]
    fn the_polynomials_match_the_standard_library() {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        let extremes = (0..64).flat_map(|shift| [u64::MAX << shift, u64::MAX >> shift, 0]);
        for bits in extremes.chain((0..100_000).map(|_| rng.next_u64())) {
            let unit = one_to_two(bits);
            let expected = (-2.0 * (2.0 - unit).ln()).sqrt();
            assert!((radius::<Scalar>(bits) - expected).abs() <= 2e-15 * expected);
            let (cosine, sine) = direction::<Scalar>(bits);
            let angle = (unit - 1.5) * PI;
            assert!((cosine.abs() - angle.cos()).abs() < 2e-15);
            assert!((sine - angle.sin()).abs() < 2e-15);
        }
    }

    #[test]
    fn every_instruction_set_draws_the_same_numbers() {
        let normals = || Normals::new(&mut ChaCha8Rng::seed_from_u64(2));
        let (mut wide, mut plain) = ([0.0; 1000], [0.0; 1000]);
        normals().fill(&mut wide);
        Fill {
            normals: &mut normals(),
            draws: &mut plain,
        }
        .with_simd(Scalar::new());
        assert!(wide.iter().zip(plain).all(|(a, b)| (a - b).abs() < 1e-14));
    }

    /// Each of the checks has a false-alarm rate of about 1e-4.
    #[test]
    fn the_draws_are_normal_and_uncorrelated() {
        const CELLS: usize = 40;
        let mut draws = vec![0.0; 1 << 21];
        Normals::new(&mut ChaCha8Rng::seed_from_u64(3)).fill(&mut draws);
        let count = draws.len() as f64;
        let mut cells = [0.0; CELLS];
        for &x in &draws {
            cells[(normal_survival(x) * CELLS as f64) as usize] += 1.0;
        }
        let even = count / CELLS as f64;
        let statistic = cells.iter().map(|seen| (seen - even).powi(2) / even).sum();
        assert!(chi_squared_survival(statistic, CELLS - 1) > 1e-4);

        let far = draws.iter().filter(|x| x.abs() > 4.0).count() as f64;
        let expected = 2.0 * normal_survival(4.0) * count;
        assert!((far - expected).abs() < 4.0 * expected.sqrt());

        for lag in [1, LANES, PAIRS, BATCH] {
            let pairs = || draws.iter().zip(&draws[lag..]);
            let plain: f64 = pairs().map(|(a, b)| a * b).sum();
            let squares: f64 = pairs()
                .map(|(a, b)| (a * a - 1.0) * (b * b - 1.0) / 2.0)
                .sum();
            assert!(
                plain.abs().max(squares.abs()) < 4.0 * count.sqrt(),
                "lag {lag}"
            );
        }
    }
}
