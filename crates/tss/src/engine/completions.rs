//! The times that transfers took, all together and by size.

use crate::histogram::Histogram;

/// The transfers that have ended since this was last emptied.
#[derive(Debug, Clone, Default)]
pub(crate) struct Completions {
    pub times_s: Histogram,
    pub sum_s: f64,
    /// Whether a transfer had to wait for a connection.
    pub waited: bool,
    /// By rising size.
    pub classes: Vec<SizeClass>,
}

/// The transfers that are larger than those of the class before, up to `most_packets`.
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(deny_unknown_fields)
)]
pub(crate) struct SizeClass {
    pub most_packets: Option<u64>,
    pub times_s: Histogram,
    pub sum_s: f64,
    pub slowdowns: Histogram,
    pub slowdown_sum: f64,
}

impl Completions {
    /// With a class up to each of `bounds`, and one beyond.
    pub(super) fn new(bounds: &[u64]) -> Self {
        let bounds = bounds.iter().copied().map(Some).chain([None]);
        let class = |most_packets| SizeClass {
            most_packets,
            ..SizeClass::default()
        };
        Self {
            classes: bounds.map(class).collect(),
            ..Self::default()
        }
    }

    /// Adds a transfer that took `time_s`, and could have taken `least_s`.
    pub(super) fn add(&mut self, packets: u64, time_s: f64, least_s: f64) {
        self.times_s.add(time_s);
        self.sum_s += time_s;
        let is_below = |class: &SizeClass| class.most_packets.is_some_and(|most| most < packets);
        let index = self.classes.partition_point(is_below);
        let class = &mut self.classes[index];
        class.times_s.add(time_s);
        class.sum_s += time_s;
        class.slowdowns.add(time_s / least_s);
        class.slowdown_sum += time_s / least_s;
    }

    /// Empties it, and returns what it held.
    pub(super) fn take(&mut self) -> Self {
        let bounds: Vec<_> = self
            .classes
            .iter()
            .filter_map(|class| class.most_packets)
            .collect();
        std::mem::replace(self, Self::new(&bounds))
    }
}

impl SizeClass {
    /// Adds one list of classes to another, which may be empty.
    pub(crate) fn merge(ours: &mut Vec<Self>, theirs: &[Self]) {
        ours.resize(ours.len().max(theirs.len()), Self::default());
        for (ours, theirs) in ours.iter_mut().zip(theirs) {
            ours.most_packets = theirs.most_packets;
            ours.times_s.merge(&theirs.times_s);
            ours.sum_s += theirs.sum_s;
            ours.slowdowns.merge(&theirs.slowdowns);
            ours.slowdown_sum += theirs.slowdown_sum;
        }
    }

    #[cfg(feature = "serde")]
    pub(crate) fn is_sound(&self) -> bool {
        let sums = [self.sum_s, self.slowdown_sum];
        self.times_s.is_sound()
            && self.slowdowns.is_sound()
            && sums.iter().all(|sum| (0.0..1e300).contains(sum))
    }
}
