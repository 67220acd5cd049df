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
#[derive(Debug, Clone)]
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

#[inline]
fn mix(mut z: u64) -> u64 {
    z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ (z >> 31)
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
    // Only a foreign `Debug` can fail, and what it wrote until then still identifies it.
    let _ = fmt::write(&mut fnv, text);
    fnv.0
}

/// A neighbouring whole number, with mean `value`.
#[inline]
pub(crate) fn round<R: Rng + ?Sized>(value: f64, rng: &mut R) -> u64 {
    (value + rng.random::<f64>()) as u64
}

pub(crate) fn binomial<R: Rng + ?Sized>(trials: u64, probability: f64, rng: &mut R) -> u64 {
    Binomial::new(trials, probability.clamp(0.0, 1.0)).map_or(0, |law| law.sample(rng))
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
            // The second term gives the skew of a count with gamma gaps, which small losses depend
            // on.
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
