//! The statistics of any number of replications, in memory that does not grow with them.

use super::Probe;
use super::estimate::Moments;
use super::measure::{PER_GROUP, PER_LINK};
use super::replicate::Record;
use crate::engine::SizeClass;
use crate::histogram::Histogram;
use crate::{Kernel, Warning};

/// What was run and recorded. Shards of one run have the same.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(deny_unknown_fields)
)]
pub(super) struct Run {
    pub seed: u64,
    pub replications: u64,
    pub kernel: Kernel,
    pub step_s: f64,
    pub window_s: (f64, f64),
    pub links: Vec<String>,
    pub groups: Vec<String>,
    /// The stack of each group that is TCP. Shards of the first release have none.
    #[cfg_attr(
        feature = "serde",
        serde(default, skip_serializing_if = "Vec::is_empty")
    )]
    pub stacks: Vec<Option<String>>,
    /// The indices of the groups that have transfers.
    pub transfer_groups: Vec<usize>,
    pub probes: Vec<Probe>,
    pub times_s: Vec<f64>,
    /// The replications whose readings are kept whole, in order.
    pub sample_paths: Vec<u64>,
    pub warnings: Vec<Warning>,
}

#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(deny_unknown_fields)
)]
pub(super) struct Totals {
    pub measures: Vec<Moments>,
    /// The same over the parts of a lone replication, and otherwise empty.
    pub parts: Vec<Moments>,
    pub transfers: Vec<(Histogram, bool)>,
    /// For each group with transfers. Shards of the first release have none.
    #[cfg_attr(
        feature = "serde",
        serde(default, skip_serializing_if = "Vec::is_empty")
    )]
    pub size_classes: Vec<Vec<SizeClass>>,
    /// By time, then by probe.
    pub readings: Vec<(Moments, Histogram)>,
    pub sample_paths: Vec<(u64, Vec<f64>)>,
}

impl Run {
    fn measures(&self) -> usize {
        PER_LINK * self.links.len() + PER_GROUP * self.groups.len()
    }

    fn readings(&self) -> usize {
        self.probes.len().saturating_mul(self.times_s.len())
    }
}

impl Totals {
    pub(super) fn new(run: &Run) -> Self {
        Self {
            measures: vec![Moments::default(); run.measures()],
            parts: Vec::new(),
            transfers: vec![Default::default(); run.transfer_groups.len()],
            size_classes: vec![Vec::new(); run.transfer_groups.len()],
            readings: vec![Default::default(); run.readings()],
            sample_paths: Vec::new(),
        }
    }

    pub(super) fn add(&mut self, run: &Run, replication: u64, record: Record) {
        for (moments, value) in self.measures.iter_mut().zip(record.measures) {
            value.into_iter().for_each(|value| moments.add(value));
        }
        self.parts = record.parts;
        self.merge_transfers(&record.transfers, &record.size_classes);
        for ((moments, histogram), &value) in self.readings.iter_mut().zip(&record.readings) {
            moments.add(value);
            histogram.add(value);
        }
        if run.sample_paths.binary_search(&replication).is_ok() {
            self.sample_paths.push((replication, record.readings));
        }
    }

    /// Takes in the replications that follow these.
    pub(super) fn merge(&mut self, other: Self) {
        self.measures
            .iter_mut()
            .zip(&other.measures)
            .for_each(|(ours, theirs)| ours.merge(theirs));
        self.parts.extend(other.parts);
        self.merge_transfers(&other.transfers, &other.size_classes);
        for (ours, theirs) in self.readings.iter_mut().zip(&other.readings) {
            ours.0.merge(&theirs.0);
            ours.1.merge(&theirs.1);
        }
        self.sample_paths.extend(other.sample_paths);
    }

    fn merge_transfers(
        &mut self,
        transfers: &[(Histogram, bool)],
        size_classes: &[Vec<SizeClass>],
    ) {
        for (ours, theirs) in self.size_classes.iter_mut().zip(size_classes) {
            SizeClass::merge(ours, theirs);
        }
        for (ours, theirs) in self.transfers.iter_mut().zip(transfers) {
            ours.0.merge(&theirs.0);
            ours.1 |= theirs.1;
        }
    }

    /// Whether these can be the totals of `replications` in `run`.
    #[cfg(feature = "serde")]
    pub(super) fn is_consistent(&self, run: &Run, replications: std::ops::Range<u64>) -> bool {
        let count = replications.end - replications.start;
        let (links, groups) = self
            .measures
            .split_at_checked(PER_LINK * run.links.len())
            .unwrap_or_default();
        let paths = run
            .sample_paths
            .iter()
            .filter(|path| replications.contains(path));
        let finite = |values: &[f64]| values.iter().all(|value| value.is_finite());
        self.measures.len() == run.measures()
            && links.iter().all(|moments| moments.is_sound(count..=count))
            && groups.iter().all(|moments| moments.is_sound(0..=count))
            && (self.parts.is_empty() || self.parts.len() == run.measures())
            && self
                .parts
                .iter()
                .all(|moments| moments.is_sound(0..=u32::MAX.into()))
            && self.transfers.len() == run.transfer_groups.len()
            && run.transfer_groups.is_sorted_by(|a, b| a < b)
            && run
                .transfer_groups
                .iter()
                .all(|&group| group < run.groups.len())
            && self
                .transfers
                .iter()
                .all(|transfers| transfers.0.is_sound())
            && [0, self.transfers.len()].contains(&self.size_classes.len())
            && self.size_classes.iter().flatten().all(SizeClass::is_sound)
            && self.readings.len() == run.readings()
            && self
                .readings
                .iter()
                .all(|(m, h)| m.is_sound(count..=count) && h.is_sound() && h.count() == count)
            && self.sample_paths.iter().map(|path| &path.0).eq(paths)
            && self
                .sample_paths
                .iter()
                .all(|path| path.1.len() == run.readings() && finite(&path.1))
            && finite(&run.times_s)
            && finite(&[run.step_s, run.window_s.0, run.window_s.1])
    }
}
