//! Quantiles in bounded memory, which merge exactly.

/// Leading bits of the mantissa that a bucket keeps. Whole numbers under 256 are exact.
const PRECISION_BITS: u32 = 7;
const DROPPED_BITS: u32 = f32::MANTISSA_DIGITS - 1 - PRECISION_BITS;

/// Counts of values at or above zero, each rounded to within 0.4%, sorted by value.
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(transparent)
)]
pub(crate) struct Histogram(Vec<(u16, u64)>);

impl Histogram {
    pub(crate) fn add(&mut self, value: f64) {
        let bits = (value.clamp(0.0, 1e38) as f32).abs().to_bits();
        self.add_to_bucket(
            ((bits + (1 << (DROPPED_BITS - 1))) >> DROPPED_BITS) as u16,
            1,
        );
    }

    fn add_to_bucket(&mut self, bucket: u16, count: u64) {
        match self.0.binary_search_by_key(&bucket, |entry| entry.0) {
            Ok(index) => self.0[index].1 = self.0[index].1.saturating_add(count),
            Err(index) => self.0.insert(index, (bucket, count)),
        }
    }

    pub(crate) fn merge(&mut self, other: &Self) {
        other
            .0
            .iter()
            .for_each(|&(bucket, count)| self.add_to_bucket(bucket, count));
    }

    pub(crate) fn count(&self) -> u64 {
        self.0
            .iter()
            .fold(0, |sum, entry| sum.saturating_add(entry.1))
    }

    /// The least value with at least `probability` of the count at or below it, or 0 if empty.
    pub(crate) fn quantile(&self, probability: f64) -> f64 {
        let mut rank = (probability * self.count() as f64 * (1.0 - f64::EPSILON)).ceil() as u64;
        let found = self.0.iter().find(|entry| {
            rank = rank.saturating_sub(entry.1);
            rank == 0
        });
        found
            .or(self.0.last())
            .map_or(0.0, |entry| value_of(entry.0))
    }

    #[cfg(feature = "serde")]
    pub(crate) fn is_sound(&self) -> bool {
        self.0.is_sorted_by(|a, b| a.0 < b.0)
            && self
                .0
                .iter()
                .all(|entry| (0.0..f64::INFINITY).contains(&value_of(entry.0)))
    }
}

fn value_of(bucket: u16) -> f64 {
    f32::from_bits(u32::from(bucket) << DROPPED_BITS).into()
}
