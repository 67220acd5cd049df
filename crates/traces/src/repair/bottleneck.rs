//! A link upstream that has already spaced the packets out.
//!
//! Packets that waited in its queue leave back to back, each after its own time on the wire, and
//! none leaves sooner.

use crate::{Flaw, Trace};

const FEWEST_GAPS: usize = 100;
/// The most gaps that are looked at.
const SAMPLE: usize = 100_000;

/// The least share of gaps that are back to back, and the most that are shorter still.
const LEAST_SHARE: f64 = 0.3;
const FASTER_SHARE: f64 = 0.05;

/// How far a gap may be from the time on the wire: a share of that, the time of the preamble,
/// checksum and gap that captures leave out, and a microsecond stamp's rounding.
const TOLERANCE: f64 = 0.04;
const UNSEEN_BYTES: f64 = 24.0;
const ROUNDING_SECONDS: f64 = 1e-6;

/// A link within this factor of the bottleneck's rate may be that same link.
const SAME_LINK: f64 = 1.1;

#[derive(Debug, Clone, Copy)]
pub(super) struct Bottleneck {
    bits_per_second: f64,
    share: f64,
    /// Whether small packets too follow at the rate, which a sender with a timer does not do.
    has_mixed_sizes: bool,
    /// Whether the link idles often, for times as irregular as those of a queue that runs empty.
    idles_at_random: bool,
    load: f64,
}

impl Bottleneck {
    pub fn find(trace: &Trace) -> Option<Self> {
        let sizes = trace.sizes().filter(|sizes| sizes.len() > FEWEST_GAPS)?;
        let stride = sizes.len().div_ceil(SAMPLE) | 1;
        let gap = |packet: usize| {
            trace.seconds(trace.closed_gap(trace.ticks[packet + 1] - trace.ticks[packet]))
        };
        // A stamp is taken at the end of a frame or at its start.
        let found = [1, 0].into_iter().filter_map(|offset| {
            let packets = (0..sizes.len() - 1).step_by(stride);
            Self::from_pairs(&Vec::from_iter(
                packets.map(|packet| (sizes[packet + offset].into(), gap(packet))),
            ))
        });
        found.max_by(|a, b| a.share.total_cmp(&b.share))
    }

    /// Looks for the link in pairs of a packet's size and the gap in which it was sent.
    fn from_pairs(pairs: &[(f64, f64)]) -> Option<Self> {
        let count = pairs.len() as f64;
        let large = 0.5 * quantile(pairs.iter().map(|pair| pair.0), 0.9);
        let paces = pairs
            .iter()
            .filter(|pair| pair.0 >= large)
            .map(|(size, gap)| gap / size);
        // Large packets show the rate best, and the shortest of their gaps are back to back.
        let seconds_per_byte = quantile(paces, LEAST_SHARE / 2.0);
        if large * seconds_per_byte < 2.0 * ROUNDING_SECONDS {
            return None;
        }
        let (mut back_to_back, mut small, mut faster, mut idle) = (0.0, 0.0, 0.0, Vec::new());
        for &(size, gap) in pairs {
            let excess = gap - size * seconds_per_byte;
            let slack = TOLERANCE * size * seconds_per_byte + ROUNDING_SECONDS;
            if excess < -slack {
                faster += 1.0;
            } else if excess <= slack + UNSEEN_BYTES * seconds_per_byte {
                back_to_back += 1.0;
                small += f64::from(size < large);
            } else {
                idle.push(excess);
            }
        }
        if back_to_back < LEAST_SHARE * count || faster > FASTER_SHARE * count {
            return None;
        }
        let idle_quantile = |share| quantile(idle.iter().copied(), share);
        let (bytes, seconds) = pairs
            .iter()
            .fold((0.0, 0.0), |sums, pair| (sums.0 + pair.0, sums.1 + pair.1));
        Some(Self {
            bits_per_second: 8.0 / seconds_per_byte,
            share: back_to_back / count,
            has_mixed_sizes: small >= 0.1 * back_to_back,
            idles_at_random: idle.len() as f64 >= 0.01 * count
                && idle_quantile(0.9) > 3.0 * idle_quantile(0.1),
            load: bytes * seconds_per_byte / seconds,
        })
    }

    /// The flaw, if a queue and not a paced sender caused the spacing, and if it matters on a
    /// link of `link` bits a second.
    pub fn flaw(self, link: Option<f64>) -> Option<Flaw> {
        let is_clear = self.has_mixed_sizes && self.idles_at_random && self.load >= 0.2;
        let is_found = match link.map(|link| link / self.bits_per_second) {
            Some(ratio) if ratio < 1.0 / SAME_LINK => false,
            Some(ratio) if ratio <= SAME_LINK => self.has_mixed_sizes || self.idles_at_random,
            _ => is_clear,
        };
        let Self {
            bits_per_second,
            share,
            ..
        } = self;
        is_found.then_some(Flaw::BehindAQueue {
            bits_per_second,
            share,
        })
    }
}

/// There must be at least one value.
fn quantile(values: impl Iterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<f64> = values.collect();
    let rank = (share * values.len() as f64) as usize;
    *values.select_nth_unstable_by(rank, f64::total_cmp).1
}
