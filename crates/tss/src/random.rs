//! Random streams, one for each link and flow.
//!
//! A replication's ChaCha stream gives a key. Each link and flow mixes that key with its own
//! name, so its stream does not depend on what else is in the scenario.

use std::convert::Infallible;
use std::fmt;

use rand::{Rng, RngExt, SeedableRng, TryRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::{Binomial, Distribution, Gamma, Poisson, StandardNormal};

/// SplitMix64. Its eight bytes of state let each of a million flows own one.
#[derive(Debug, Clone, Default)]
pub(crate) struct Stream(u64);

impl Stream {
    pub(crate) fn for_replication(seed: u64, replication: u64) -> Self {
        let mut chacha = ChaCha8Rng::seed_from_u64(seed);
        chacha.set_stream(replication);
        Self(chacha.next_u64())
    }

    /// An independent stream, the same for the same label.
    pub(crate) fn child(&self, label: u64) -> Self {
        Self(mix(self.0 ^ mix(label.wrapping_add(GOLDEN_GAMMA))))
    }

    pub(crate) fn named(&self, kind: &str, name: &str) -> Self {
        self.child(hash(format_args!("{kind} {name}")))
    }
}

const GOLDEN_GAMMA: u64 = 0x9e37_79b9_7f4a_7c15;

/// Scrambles bits.
#[inline]
pub(crate) fn mix(mut z: u64) -> u64 {
    z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ (z >> 31)
}

/// A number from 0 to below 1, from random bits.
#[inline]
pub(crate) fn fraction(bits: u64) -> f64 {
    f64::from_bits(1.0_f64.to_bits() | bits >> 12) - 1.0
}

impl TryRng for Stream {
    type Error = Infallible;

    #[inline]
    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok((self.next_u64() >> 32) as u32)
    }

    #[inline]
    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        self.0 = self.0.wrapping_add(GOLDEN_GAMMA);
        Ok(mix(self.0))
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        for chunk in bytes.chunks_mut(8) {
            chunk.copy_from_slice(&self.next_u64().to_le_bytes()[..chunk.len()]);
        }
        Ok(())
    }
}

/// FNV-1a of formatted text. Unlike the standard hasher it is the same in every release.
pub(crate) fn hash(text: fmt::Arguments<'_>) -> u64 {
    struct Fnv(u64);
    impl fmt::Write for Fnv {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            for byte in text.bytes() {
                self.0 = (self.0 ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
            }
            Ok(())
        }
    }
    let mut fnv = Fnv(0xcbf2_9ce4_8422_2325);
    // Writing to this cannot fail.
    let _ = fmt::write(&mut fnv, text);
    fnv.0
}

/// Rounds up or down at random, so that the mean is `value`.
#[inline]
pub(crate) fn round<R: Rng + ?Sized>(value: f64, rng: &mut R) -> u64 {
    (value + rng.random::<f64>()) as u64
}

pub(crate) fn binomial<R: Rng + ?Sized>(trials: u64, probability: f64, rng: &mut R) -> u64 {
    Binomial::new(trials, probability.clamp(0.0, 1.0)).map_or(0, |law| law.sample(rng))
}

/// Shuffles `chosen` and `others` packets together, and returns how many of the others come before
/// the first chosen one.
#[inline]
pub(crate) fn ahead_of_first<R: Rng + ?Sized>(chosen: u32, others: u32, rng: &mut R) -> u32 {
    if others == 0 {
        return 0;
    }
    let uniform = rng.random::<f64>();
    let first = match chosen {
        1 => uniform,
        2 => 1.0 - uniform.sqrt(),
        _ => 1.0 - f64::from((uniform as f32).powf(1.0 / chosen as f32)),
    };
    ((f64::from(others + 1) * first) as u32).min(others)
}

/// Picks exactly `wanted` of `total` packets, so that each batch gets its share to within one
/// packet.
///
/// This is systematic sampling in 64-bit fixed point. The random start is at least `total`,
/// which makes up for rounding the fraction down.
pub(crate) struct SystematicSample {
    fraction: u64,
    position: u64,
    everything: bool,
}

impl SystematicSample {
    #[inline]
    pub(crate) fn new<R: Rng + ?Sized>(wanted: u64, total: u64, rng: &mut R) -> Self {
        let everything = wanted >= total;
        let fraction = if everything {
            0
        } else {
            ((u128::from(wanted) << 64) / u128::from(total)) as u64
        };
        Self {
            fraction,
            position: rng.next_u64().max(total),
            everything,
        }
    }

    /// How many are picked of the next batch's `count`.
    #[inline]
    pub(crate) fn pick(&mut self, count: u32) -> u32 {
        let reached = u128::from(self.position) + u128::from(count) * u128::from(self.fraction);
        self.position = reached as u64;
        if self.everything {
            count
        } else {
            (reached >> 64) as u32
        }
    }
}

/// Picks exactly `wanted` of `total` packets at random, a batch at a time.
///
/// If each batch can expect several, a [`SystematicSample`] is used, which costs less.
pub(crate) enum RandomSample {
    Systematic(SystematicSample),
    Singly {
        wanted: u32,
        /// The packets that will not be picked, and how many of them come before the next that is.
        others: u32,
        ahead: u32,
    },
}

impl RandomSample {
    #[inline]
    pub(crate) fn new<R: Rng + ?Sized>(
        wanted: u64,
        total: u64,
        batches: usize,
        rng: &mut R,
    ) -> Self {
        const SEVERAL: u64 = 4;
        match u32::try_from(total) {
            Ok(total) if wanted < u64::from(total).min(SEVERAL * batches as u64) => {
                let (wanted, others) = (wanted as u32, total - wanted as u32);
                let ahead = if wanted > 0 {
                    ahead_of_first(wanted, others, rng)
                } else {
                    others
                };
                Self::Singly {
                    wanted,
                    others,
                    ahead,
                }
            }
            _ => Self::Systematic(SystematicSample::new(wanted, total, rng)),
        }
    }

    /// How many are picked of the next batch's `count`.
    #[inline]
    pub(crate) fn pick<R: Rng + ?Sized>(&mut self, mut count: u32, rng: &mut R) -> u32 {
        let (wanted, others, ahead) = match self {
            Self::Systematic(sample) => return sample.pick(count),
            Self::Singly {
                wanted,
                others,
                ahead,
            } => (wanted, others, ahead),
        };
        let before = *wanted;
        while *ahead < count {
            (count, *others, *wanted) = (count - *ahead - 1, *others - *ahead, *wanted - 1);
            *ahead = if *wanted > 0 {
                ahead_of_first(*wanted, *others, rng)
            } else {
                *others
            };
        }
        (*ahead, *others) = (*ahead - count, *others - count);
        before - *wanted
    }
}

/// The events of a renewal process, counted step by step.
///
/// The fraction of an event is carried over, so that a constant rate gives regular counts.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct RenewalCount {
    carry: f64,
}

impl RenewalCount {
    pub(crate) fn with_phase(carry: f64) -> Self {
        Self { carry }
    }

    /// The count in a step, which has variance `mean × scv`.
    #[inline]
    pub(crate) fn draw<R: Rng + ?Sized>(&mut self, mean: f64, scv: f64, rng: &mut R) -> u64 {
        // Five deviations above zero, so that the normal law needs no truncation.
        const NORMAL_FROM: f64 = 25.0;
        let amount = if scv == 0.0 {
            mean
        } else if scv == 1.0 && mean < NORMAL_FROM {
            Poisson::new(mean).map_or(0.0, |law| law.sample(rng))
        } else if mean >= NORMAL_FROM * scv {
            // The last term adds the skew of a count with gamma gaps, which matters to rare losses.
            let normal: f64 = rng.sample(StandardNormal);
            (mean + (mean * scv).sqrt() * normal + scv * (normal * normal - 1.0) / 6.0).max(0.0)
        } else {
            Gamma::new(mean / scv, scv).map_or(0.0, |law| law.sample(rng))
        };
        let total = self.carry + amount;
        let count = total as u64;
        self.carry = (total - count as f64).min(1.0);
        count
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_random_sample_has_its_exact_size_and_is_hypergeometric() {
        let rng = &mut Stream::for_replication(1, 0);
        let mut spared = [0; 10];
        for _ in 0..20_000 {
            let mut sample = RandomSample::new(10, 1000, 10, rng);
            let picked = [100; 10].map(|count| sample.pick(count, rng));
            assert_eq!(picked.iter().sum::<u32>(), 10);
            spared
                .iter_mut()
                .zip(picked)
                .for_each(|(sum, picked)| *sum += u32::from(picked == 0));
        }
        // C(900, 10) / C(1000, 10) is 0.3469. This allows four deviations.
        assert!(
            spared.iter().all(|sum| sum.abs_diff(6938) < 270),
            "{spared:?}"
        );
    }

    #[test]
    fn a_systematic_sample_has_its_exact_size_and_favors_no_one() {
        let rng = &mut Stream::for_replication(1, 0);
        let counts = [1, 0, 3_000_000_000, 7, 1_000_000_000];
        let total = counts.iter().copied().map(u64::from).sum();
        let mut first = 0;
        for _ in 0..10_000 {
            let wanted = rng.random_range(0..=total);
            let mut sample = SystematicSample::new(wanted, total, rng);
            let picked = counts.map(|count| sample.pick(count));
            assert_eq!(picked.iter().copied().map(u64::from).sum::<u64>(), wanted);
            assert!(
                picked
                    .iter()
                    .zip(counts)
                    .all(|(&picked, count)| picked <= count)
            );
            first += picked[0];
        }
        assert!(first.abs_diff(5000) < 200);
    }
}
