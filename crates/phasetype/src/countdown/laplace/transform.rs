//! The Laplace transform of a whole countdown: the walk's transforms, weighted by the start.

use std::borrow::Cow;
use std::cell::Cell;
use std::f64::consts::LN_2;

use num_complex::Complex64;
use pulp::{Arch, Simd, WithSimd};

use super::lanes::{self, Lanes};
use super::walk::{Kind, Rates, Walk};

/// The points that are transformed at once.
pub(super) const BATCH: usize = 32;

/// Once every step of the walk multiplies by the same ratio, levels are summed or skipped in blocks
/// of this many.
const BLOCK: usize = 64;

/// A relative change that is no more than rounding.
const ROUNDING: f64 = 64.0 * f64::EPSILON;

/// Levels that add less than two to this power of the transform are left out.
const NEGLIGIBLE: i64 = -100;

pub(super) struct Transform<'a> {
    rates: &'a Rates<'a>,
    kind: Kind,
    /// Added to `s`.
    discount: f64,
    /// By phase, for each level from the highest down.
    weights: Cow<'a, [f64]>,
    /// Their sums, for each level and each block from the lowest up.
    level_weights: Vec<f64>,
    block_weights: Vec<f64>,
    pub operations: Cell<f64>,
}

/// A sum of terms of very different sizes.
pub(super) struct Sum<const L: usize> {
    /// Over two to the power of `exponent`.
    value: Lanes<L>,
    pub exponent: i64,
    /// The sizes of the terms, each times its level.
    moment: f64,
}

impl<const L: usize> Sum<L> {
    #[inline(always)]
    fn add(&mut self, term: &Lanes<L>, exponent: i64, level: usize) {
        let size = lanes::size(std::slice::from_ref(term));
        if size < f64::MIN_POSITIVE {
            return;
        }
        let rise = exponent + i64::from(libm::ilogb(size)) - self.exponent;
        if rise > 0 {
            self.value.scale(lanes::power_of_two(-rise));
            self.moment *= lanes::power_of_two(-rise);
            self.exponent += rise;
        }
        let factor = lanes::power_of_two(exponent - self.exponent);
        self.value.add_scaled(factor, term);
        self.moment += factor * size * level as f64;
    }
}

impl Sum<1> {
    pub fn ln(&self) -> f64 {
        self.value.re[0].ln() + self.exponent as f64 * LN_2
    }

    /// The level that the terms come from, on average.
    pub fn mean_level(&self) -> f64 {
        self.moment / self.value.re[0]
    }
}

impl<'a> Transform<'a> {
    /// That of the density, times `exp(−discount × time)`. `start` begins with the highest level.
    pub fn of_density(rates: &'a Rates, start: &'a [f64], discount: f64) -> Self {
        Self::new(rates, Kind::Density, discount, start.into())
    }

    /// That of the survival function.
    pub fn of_survival(rates: &'a Rates, start: &'a [f64]) -> Self {
        if rates.abandonment > 0.0 {
            return Self::new(rates, Kind::Survival, 0.0, start.into());
        }
        // The n-th count is made by all that start with n or more to go.
        let (mut at_least, phases) = (start.to_vec(), rates.chain.phases);
        (phases..start.len()).for_each(|index| at_least[index] += at_least[index - phases]);
        Self::new(rates, Kind::LastCount, 0.0, at_least.into())
    }

    fn new(rates: &'a Rates, kind: Kind, discount: f64, weights: Cow<'a, [f64]>) -> Self {
        let rows = weights.rchunks(rates.chain.phases);
        let level_weights: Vec<f64> = rows.map(|row| row.iter().sum()).collect();
        Self {
            rates,
            kind,
            discount,
            weights,
            block_weights: level_weights
                .chunks(BLOCK)
                .map(|block| block.iter().sum())
                .collect(),
            level_weights,
            operations: Cell::new(0.0),
        }
    }

    pub fn is_of_density(&self) -> bool {
        self.kind == Kind::Density
    }

    /// An upper bound on the transform at a real point; `None` where it cannot be had.
    pub fn bound(&self, s: f64) -> Option<Sum<1>> {
        let sum = self.sum(Lanes::<1>::real(s), None);
        sum.filter(|sum| sum.value.re[0] > 0.0)
    }

    /// The transform at points with one real part, over two to the power of `exponent`, which is
    /// that of its bound there.
    pub fn at(&self, re: f64, im: [f64; BATCH], exponent: i64) -> [Complex64; BATCH] {
        struct Batch<'a>(&'a Transform<'a>, Lanes<BATCH>, i64);
        impl WithSimd for Batch<'_> {
            type Output = Option<Sum<BATCH>>;

            #[inline(always)]
            fn with_simd<S: Simd>(self, _: S) -> Self::Output {
                self.0.sum(self.1, Some(self.2))
            }
        }
        let sum = Arch::new().dispatch(Batch(
            self,
            Lanes {
                re: [re; BATCH],
                im,
            },
            exponent,
        ));
        let (value, shift) =
            sum.map_or((Lanes::ZERO, 0), |sum| (sum.value, sum.exponent - exponent));
        std::array::from_fn(|lane| value.get(lane) * lanes::power_of_two(shift))
    }

    /// The transform at `s`, given the `exponent` of its bound. Without one, the bound itself.
    #[inline(always)]
    fn sum<const L: usize>(&self, mut s: Lanes<L>, exponent: Option<i64>) -> Option<Sum<L>> {
        s.add_scaled(self.discount, &Lanes::real(1.0));
        let only_falls = s.re[0] >= 0.0 && self.kind != Kind::Survival;
        let mut walk = Walk::new(self.rates, self.kind, s);
        let mut sum = Sum {
            value: Lanes::ZERO,
            exponent: exponent.unwrap_or(i64::MIN / 2),
            moment: 0.0,
        };
        // A bound may be off by a few percent after all levels.
        let tolerance =
            exponent.map_or(0.01 / (self.level_weights.len() + 100) as f64, |_| ROUNDING);
        // A ratio is trusted when it was found twice, a quarter of the levels apart.
        let (mut next_check, mut has_ratio) = (2, false);
        for row in self.weights.rchunks(self.rates.chain.phases) {
            match walk.step() {
                // Away from the real axis the terms die out, and cannot outgrow the bound.
                None if exponent.is_some() => break,
                other => other?,
            }
            sum.add(&weighted(row, &walk.values), walk.exponent, walk.level);
            if only_falls && walk.exponent < sum.exponent + NEGLIGIBLE {
                break;
            }
            if walk.level == next_check && self.rates.abandonment == 0.0 {
                next_check += 1 + next_check / 4;
                // A block's powers of the ratio must stay in range.
                let is_mild =
                    |ratio: &Lanes<L>| (1.0 / 16.0..16.0).contains(&lanes::size(&[*ratio]));
                match walk.common_ratio(tolerance).filter(is_mild) {
                    Some(ratio) if has_ratio => {
                        self.add_geometric(&walk, &ratio, exponent.is_none(), &mut sum);
                        break;
                    }
                    ratio => has_ratio = ratio.is_some(),
                }
            }
        }
        self.spend::<L>(4 * self.rates.pattern.work + walk.level * self.rates.step_cost());
        Some(sum)
    }

    /// Adds the levels above the walk, each of which multiplies its transforms by `ratio`.
    #[inline(always)]
    fn add_geometric<const L: usize>(
        &self,
        walk: &Walk<L>,
        ratio: &Lanes<L>,
        is_bound: bool,
        sum: &mut Sum<L>,
    ) {
        let mut powers = vec![*ratio; BLOCK];
        for k in 1..BLOCK {
            powers[k] = powers[k - 1].times(ratio);
            powers[k].scale(1.0);
        }
        let (largest, phases) = (lanes::size(&walk.values), walk.values.len());
        let reach = largest * lanes::size(&powers);
        let (mut power, mut exponent) = ([Lanes::real(1.0)], walk.exponent);
        let (mut level, levels) = (walk.level, self.level_weights.len());
        while level < levels {
            let length = (BLOCK - level % BLOCK).min(levels - level);
            let most = self.block_weights[level / BLOCK] * reach;
            if most * lanes::power_of_two(exponent - sum.exponent - NEGLIGIBLE) > 1.0 {
                let mut block = Lanes::ZERO;
                let rows = self.weights[..(levels - level) * phases].rchunks(phases);
                for ((row, total), power) in rows
                    .zip(&self.level_weights[level..])
                    .zip(&powers[..length])
                {
                    match is_bound {
                        true => block.add_scaled(largest * total, power),
                        false => block.add_product(&weighted(row, &walk.values), power),
                    }
                }
                sum.add(&block.times(&power[0]), exponent, level + length);
                self.spend::<L>(length * if is_bound { 1 } else { phases + 2 });
            }
            level += length;
            power[0] = power[0].times(&powers[length - 1]);
            match lanes::normalize(&mut power) {
                Some(shift) => exponent += shift,
                None => break,
            }
        }
    }

    fn spend<const L: usize>(&self, operations: usize) {
        // Vector instructions take four lanes or more at a time.
        self.operations
            .update(|spent| spent + (operations * L.div_ceil(4)) as f64);
    }
}

#[inline(always)]
fn weighted<const L: usize>(weights: &[f64], values: &[Lanes<L>]) -> Lanes<L> {
    let mut sum = Lanes::ZERO;
    for (&weight, value) in weights.iter().zip(values) {
        sum.add_scaled(weight, value);
    }
    sum
}
