//! Lists that hold a label for each packet, such as its regime, numbered from 0.

use std::ops::Range;

/// The number of labels.
pub(super) fn count(labels: &[u8]) -> usize {
    labels.iter().max().map_or(0, |&last| usize::from(last) + 1)
}

/// Each run of one label, with the packets that it covers.
pub(super) fn visits(labels: &[u8]) -> impl Iterator<Item = (usize, Range<usize>)> {
    labels.chunk_by(|a, b| a == b).scan(0, |end, run| {
        *end += run.len();
        Some((run[0].into(), *end - run.len()..*end))
    })
}

/// Closes the holes that unused labels leave.
pub(super) fn renumber(labels: &mut [u8]) {
    let (mut numbers, mut next) = ([None; 256], 0..=u8::MAX);
    for label in labels {
        let number = &mut numbers[usize::from(*label)];
        *number = number.or_else(|| next.next());
        *label = number.unwrap_or_default();
    }
}
